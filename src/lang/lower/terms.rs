//! Terms as names and lists, be they written out or the values of variables and expressions.

use std::borrow::Cow;
use std::ops::Range;

use super::Lowering;
use crate::lang::expand::{Bindings, Evaluator, Fault, Outcome, Value};
use crate::lang::names::brief;
use crate::lang::sheets::Unread;
use crate::lang::syntax::Term;

/// A name, and the term that it comes from.
pub(super) struct Named<'a> {
    pub text: Cow<'a, str>,
    pub bytes: Range<usize>,
}

impl Lowering<'_, '_> {
    /// Runs the evaluator on what stands at `bytes`.
    pub(super) fn evaluate<T>(
        &mut self,
        bytes: Range<usize>,
        action: impl FnOnce(&mut Evaluator<'_>, &Bindings) -> Outcome<T>,
    ) -> Option<T> {
        let mut evaluator = Evaluator::new(self.stage.view(), &self.source.text, self.work);
        let outcome = action(&mut evaluator, &self.bindings);
        // With two cells in it, neither is to blame.
        if let (count @ 1.., cell) = evaluator.cells {
            self.cells.push((bytes.clone(), cell.filter(|_| count == 1)));
        }
        self.checked(outcome, bytes)
    }

    /// Logs the fault of an outcome, at `bytes` unless it has a place of its own.
    pub(super) fn checked<T>(&mut self, outcome: Outcome<T>, bytes: Range<usize>) -> Option<T> {
        outcome.map_err(|fault| self.report(*fault, bytes)).ok()
    }

    pub(super) fn has_variables(&mut self) -> bool {
        !self.bindings.is_empty() || self.stage.view().variable_names().len() > 0
    }

    /// `Some(None)` for a term that stands as it is written.
    pub(super) fn value_in(&mut self, term: &Term<'_>) -> Option<Option<Value>> {
        let value = match term {
            Term::Name(word) if self.has_variables() => {
                self.evaluate(word.bytes(), |evaluator, bindings| evaluator.word(*word, bindings))?
            }
            Term::Computed(expression) => Some(
                self.evaluate(term.bytes(), |evaluator, bindings| evaluator.value(expression, bindings))?,
            ),
            Term::Given(value, bytes) => {
                if let Value::Cell(cell) = &**value {
                    self.cells.push((bytes.clone(), Some(cell.clone())));
                }
                Some(Value::clone(value))
            }
            _ => None,
        };
        self.is_expanded |= value.is_some();
        Some(value)
    }

    pub(super) fn name_in<'a>(&mut self, term: &Term<'a>, wanted: &str) -> Option<Named<'a>> {
        let bytes = term.bytes();
        let value = match (self.value_in(term)?, term) {
            (None, Term::Name(name)) => return Some(Named { text: name.text(), bytes }),
            (None, _) => {
                let help = "a name that starts with a digit, or is `inf`, needs double quotes";
                let help = matches!(term, Term::Quantity(_)).then(|| help.to_owned());
                return self.fail(bytes, format!("expected {wanted}"), help);
            }
            (Some(value), _) => value,
        };
        let name = match (&value, term) {
            (Value::Cell(cell), _) if cell.text().is_empty() => {
                Err(Fault::unread(cell, Unread::Empty, wanted))
            }
            (_, Term::Name(word)) if self.is_no_name(word.raw, &value) => Err(Fault::new(format!(
                "`{}` is a variable, and holds {}, where {wanted} belongs",
                brief(word.raw, 60),
                value.noun()
            ))
            .with_help("a variable or table cannot share its name with anything that is declared")),
            _ => value.name().and_then(|name| self.work.make_name(name.len()).map(|()| name.into_owned())),
        };
        Some(Named { text: self.checked(name, bytes.clone())?.into(), bytes })
    }

    /// `let due = 5` followed by `due: …` is a clash of names, and not a constraint called `5`.
    fn is_no_name(&self, word: &str, value: &Value) -> bool {
        let is_loops = || self.bindings.get(word).is_some_and(|binding| binding.is_loop);
        match value {
            Value::Text(_) | Value::Cell(_) => false,
            Value::List(_) => !word.contains('.'),
            _ => !word.contains('.') && !is_loops(),
        }
    }

    /// A name that is about to be declared.
    pub(super) fn new_name<'a>(&mut self, term: &Term<'a>) -> Option<Named<'a>> {
        let name = self.name_in(term, "a name")?;
        if self.bindings.get(&name.text).is_none() && self.stage.view().definition(&name.text).is_none() {
            return Some(name);
        }
        let help =
            "a variable or table cannot share its name with anything that is declared; rename the variable";
        self.fail(
            name.bytes,
            format!("`{}` is already the name of a variable", brief(&name.text, 60)),
            help.to_owned(),
        )
    }

    /// The items of a list that is written or computed, or else the term with no need to be computed again.
    pub(super) fn items_in<'t, 'a>(
        &mut self,
        term: &'t Term<'a>,
    ) -> Option<Result<Cow<'t, [Term<'a>]>, Cow<'t, Term<'a>>>> {
        Some(match (self.value_in(term)?, term) {
            (Some(Value::List(list)), _) => {
                let counted = self.work.make(list.len());
                self.checked(counted, term.bytes())?;
                Ok(list.iter().map(|item| Term::Given(Box::new(item), term.bytes())).collect())
            }
            (Some(value), _) => Err(Cow::Owned(Term::Given(Box::new(value), term.bytes()))),
            (None, Term::List(items, _)) => Ok(Cow::Borrowed(items)),
            (None, _) => Err(Cow::Borrowed(term)),
        })
    }

    /// A term for a message: as it is written, or else its value.
    pub(super) fn shown(&mut self, term: &Term<'_>) -> String {
        match self.value_in(term).flatten() {
            Some(value) => value.summary().into_owned(),
            None => brief(&self.source.text[term.bytes()], 40).into_owned(),
        }
    }
}
