//! A least distance between two times that may be missed, by the value of a third variable.

use super::{Domains, Literal, Point, Propagated, Var};

/// If it applies, `to + miss >= from + distance`.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub applies: Literal,
    pub from: Point,
    pub to: Point,
    pub distance: i64,
    pub miss: Var,
}

impl Stretch {
    /// Three terms whose sum is at most `-distance`.
    pub fn terms(&self) -> [Point; 3] {
        [self.from, -self.to, (-self.miss).into()]
    }

    pub fn propagate(&self, domains: &mut Domains) -> Propagated {
        let terms = self.terms();
        let least = terms.map(|term| domains.earliest(term));
        let slack = -self.distance - least.iter().sum::<i64>();
        let mut reasons = [0, 1, 2].map(|index| terms[index].at_least(least[index]));
        if slack < 0 && !domains.is_false(self.applies) {
            return domains.set_because(!self.applies, &reasons);
        }
        for index in 0..3 {
            let bound = terms[index].at_most(least[index] + slack);
            if domains.is_true(self.applies) && !domains.is_true(bound) {
                let own = std::mem::replace(&mut reasons[index], self.applies);
                domains.set_because(bound, &reasons)?;
                reasons[index] = own;
            }
        }
        Ok(())
    }
}
