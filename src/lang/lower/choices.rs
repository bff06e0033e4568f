//! `choice NAME in [OPTION, …]`, and conditions on it.

use rustc_hash::FxHashSet;

use super::Lowering;
use crate::lang::names::{brief, quote_name};
use crate::lang::script::Change;
use crate::lang::syntax::{Condition, Term};
use crate::model::{Choice, ChoiceId, Pick};

impl Lowering<'_, '_> {
    pub(super) fn choice(&mut self, name: &Term<'_>, options: &Term<'_>) -> Option<()> {
        let name = self.new_name(name)?;
        let Ok(options) = self.items_in(options)? else {
            return self.fail(
                options.bytes(),
                "expected a list of options",
                "write it like [red, blue]".to_owned(),
            );
        };
        let (options, mut seen) = (self.each(&*options, Self::new_name)?, FxHashSet::default());
        if let Some(again) = options.iter().find(|option| !seen.insert(&option.text)) {
            let help = self.is_expanded.then(|| "`distinct(…)` has each item of a list once".to_owned());
            return self.fail(
                again.bytes.clone(),
                format!("option `{}` is listed twice", brief(&again.text, 60)),
                help,
            );
        }
        let options = options.into_iter().map(|option| option.text.into_owned()).collect();
        self.apply(Change::Choice { name: name.text.into_owned(), options }, name.bytes)
    }

    pub(super) fn condition(&mut self, written: &Condition<'_>) -> Option<Pick> {
        let (choice, text) =
            (self.choice_named(&written.choice)?, self.name_in(&written.option, "an option")?.text);
        let Choice { name, options, .. } = self.stage.view().problem().choice(choice);
        if let Some(option) = options.iter().position(|option| *option == text) {
            return Some(Pick { choice, option, taken: written.taken });
        }
        let help = (self.log.suggest(&text, options.iter().map(String::as_str))).unwrap_or_else(|| {
            let first: Vec<&str> = options.iter().take(50).map(String::as_str).collect();
            format!("its options are {}", brief(&first.join(", "), 100))
        });
        let message = format!("choice `{}` has no option `{}`", brief(name, 60), brief(&text, 60));
        self.fail(written.option.bytes(), message, help)
    }

    fn choice_named(&mut self, term: &Term<'_>) -> Option<ChoiceId> {
        let name = self.name_in(term, "a choice")?;
        let (text, problem) = (&*name.text, self.stage.view().problem());
        if let found @ Some(_) = problem.find_choice(text) {
            return found;
        }
        let help = (self.log.suggest(text, problem.choices().map(|(_, choice)| &*choice.name)))
            .unwrap_or_else(|| {
                format!("declare it first: choice {} in [one, other]", quote_name(&brief(text, 60)))
            });
        self.unknown("choice", &name, Some(help))
    }
}
