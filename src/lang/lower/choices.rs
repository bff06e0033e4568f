//! `choice NAME in [OPTION, …]`, and conditions on it.

use rustc_hash::FxHashSet;

use super::Lowering;
use crate::lang::names::{brief, quote_name};
use crate::lang::script::Change;
use crate::lang::syntax::{Condition, Name};
use crate::model::{ChoiceId, Pick};

impl Lowering<'_, '_> {
    pub(super) fn choice(&mut self, name: Name<'_>, options: &[Name<'_>]) -> Option<()> {
        let mut seen = FxHashSet::default();
        if let Some(again) = options.iter().find(|option| !seen.insert(option.text())) {
            return self.fail(
                again.bytes(),
                format!("option `{}` is listed twice", brief(&again.text(), 60)),
                None,
            );
        }
        let options = options.iter().map(|option| option.text().into_owned()).collect();
        self.apply(Change::Choice { name: name.text().into_owned(), options }, name.bytes())
    }

    pub(super) fn condition(&mut self, written: &Condition<'_>) -> Option<Pick> {
        let (choice, text) = (self.choice_named(written.choice)?, written.option.text());
        let options = &self.stage.view().problem().choice(choice).options;
        if let Some(option) = options.iter().position(|option| *option == text) {
            return Some(Pick { choice, option, taken: written.taken });
        }
        let help = (self.log.suggest(&text, options.iter().map(String::as_str))).unwrap_or_else(|| {
            let first: Vec<&str> = options.iter().take(50).map(String::as_str).collect();
            format!("its options are {}", brief(&first.join(", "), 100))
        });
        let message =
            format!("choice `{}` has no option `{}`", brief(&written.choice.text(), 60), brief(&text, 60));
        self.fail(written.option.bytes(), message, help)
    }

    fn choice_named(&mut self, name: Name<'_>) -> Option<ChoiceId> {
        let (text, problem) = (name.text(), self.stage.view().problem());
        if let found @ Some(_) = problem.find_choice(&text) {
            return found;
        }
        let help = (self.log.suggest(&text, problem.choices().map(|(_, choice)| &*choice.name)))
            .unwrap_or_else(|| {
                format!("declare it first: choice {} in [one, other]", quote_name(&brief(&text, 60)))
            });
        self.unknown("choice", name, Some(help))
    }
}
