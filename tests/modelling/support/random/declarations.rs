//! Random choices, windows, stocks and batteries.

use super::super::model::{Declaration, Step, Stretch, Supply, Window};
use super::{Feature, Generator};

impl Generator {
    pub(super) fn supplies(&self) -> Vec<Supply> {
        let links = [Supply::Link('a', 'b'), Supply::Link('a', 'c'), Supply::Link('c', 'b')];
        let machine = (self.has(Feature::Resources) || self.has(Feature::Setups)).then_some(Supply::Machine);
        let crew = self.has(Feature::Resources).then_some(Supply::Crew);
        machine
            .into_iter()
            .chain(crew)
            .chain(links.into_iter().filter(|_| self.has(Feature::Links)))
            .collect()
    }

    fn declare(&mut self, declaration: Declaration) {
        self.push(Step::Declare(declaration));
    }

    pub(super) fn declare_world(&mut self) {
        if self.chance(20) {
            self.declare(Declaration::FreeEvent);
        }
        if self.has(Feature::Choices) {
            self.declare_choice();
        }
        self.supplies().into_iter().for_each(|supply| self.declare_windows(supply));
        if self.has(Feature::Stocks) {
            let initial = self.random.i64(0..4);
            self.declare(Declaration::Stock { initial });
        }
        if self.has(Feature::Battery) {
            let (capacity, initial) = (self.random.i64(3..5), self.random.i64(1..4));
            self.declare(Declaration::Battery { capacity, initial });
        }
    }

    fn declare_choice(&mut self) {
        let (number, options) = (self.model.choices().len(), self.one_of(&[1, 2, 2, 2, 2, 3]));
        self.declare(Declaration::Choice { number, options });
    }

    /// Cuts time at some moments, and declares most of the stretches, in any order.
    fn declare_windows(&mut self, of: Supply) {
        let mut cuts = vec![None];
        for moment in self.moments.clone() {
            cuts.extend(self.tries(Feature::Windows, 55).then_some(Some(moment)));
        }
        cuts.push(None);
        let mut stretches: Vec<Stretch> = cuts.windows(2).map(|pair| Stretch(pair[0], pair[1])).collect();
        self.random.shuffle(&mut stretches);
        for (index, stretch) in stretches.into_iter().enumerate() {
            let capacity = if of == Supply::Machine { 1 } else { self.one_of(&[0, 1, 2, 2, 2, 3, 3, 3]) };
            let window = Window { of, stretch, capacity, delay: self.random.i64(0..3) };
            self.windows.push(window);
            if index == 0 || self.chance(65) {
                self.declare(Declaration::Window(window));
            }
        }
    }

    /// Something that helps plans, and so voids what was learned.
    pub(super) fn declare_more(&mut self) {
        let lasting = self.lasting_events();
        if let Some(at) = self.random.choice(lasting) {
            let amount = self.random.i64(1..4);
            if self.tries(Feature::Stocks, 80) {
                self.declare(Declaration::Give { at, amount });
            }
            if self.tries(Feature::Battery, 80) {
                self.declare(Declaration::Charge { at, amount });
            }
        }
        let mut spare = self.windows.iter().map(|&window| Declaration::Window(window));
        if let Some(window) = spare.find(|each| !self.model.declarations.contains(each))
            && self.chance(40)
        {
            self.declare(window);
        }
        if self.model.choices().len() < 2 && self.tries(Feature::Choices, 15) {
            self.declare_choice();
        }
    }
}
