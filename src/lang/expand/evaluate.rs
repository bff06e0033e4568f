//! From an expression to its value.

use std::ops::Range;

use super::amount::Amount;
use super::bindings::Bindings;
use super::fault::{Fault, Outcome};
use super::paths::head_of;
use super::value::{Items, List, Value};
use super::work::{Work, node};
use crate::engine::Solver;
use crate::lang::expression::{Expression, Form};
use crate::lang::names::brief;
use crate::lang::quantity::{DATE_FORMS, is_date};
use crate::lang::sheets::Cell;
use crate::lang::syntax::{Branch, Let, Name, Quantity};

pub(in crate::lang) struct Evaluator<'e> {
    pub solver: &'e Solver,
    /// The source that the expressions stand in.
    pub text: &'e str,
    pub work: &'e mut Work,
    /// How many cells were read, and the last of them.
    pub cells: (usize, Option<Cell>),
}

/// A variable or table from outside any block.
pub(crate) fn variable<'s>(solver: &'s Solver, name: &str) -> Option<&'s Value> {
    solver.definition(name)?.downcast_ref()
}

impl<'e> Evaluator<'e> {
    pub fn new(solver: &'e Solver, text: &'e str, work: &'e mut Work) -> Self {
        Self { solver, text, work, cells: (0, None) }
    }

    pub fn value(&mut self, expression: &Expression<'_>, bindings: &Bindings) -> Outcome<Value> {
        let is_costly = matches!(
            expression.form,
            Form::Call(..) | Form::Comprehension(..) | Form::List(_) | Form::Quantity(_)
        );
        let outcome = self.work.spend(1).and_then(|()| match is_costly && !bindings.is_empty() {
            true => self.remembered(expression, bindings),
            false => self.computed(expression, bindings),
        });
        outcome.map_err(|fault| fault.at(&expression.bytes, bindings))
    }

    /// `sum(orders.litres)` in a loop over the orders is added up once.
    fn remembered(&mut self, expression: &Expression<'_>, bindings: &Bindings) -> Outcome<Value> {
        match self.work.constants.get(&node(expression)) {
            Some(Some(constant)) => return Ok(constant.clone()),
            Some(None) => return self.computed(expression, bindings),
            None => {}
        }
        let varies = expression.has_word(&|word| bindings.get(head_of(&word.text())).is_some());
        let value = self.computed(expression, bindings)?;
        self.work.constants.insert(node(expression), (!varies).then(|| value.clone()));
        Ok(value)
    }

    fn computed(&mut self, expression: &Expression<'_>, bindings: &Bindings) -> Outcome<Value> {
        match &expression.form {
            Form::Word(word) => self.word(*word, bindings)?.map_or_else(|| self.literal(*word, bindings), Ok),
            Form::Quantity(quantity) => self::quantity(quantity),
            Form::Phrase => Err(Fault::new("expected `,` between these")),
            Form::Enclosed(inner) => self.value(inner, bindings),
            Form::List(items) => Value::of_items(items.iter().map(|item| self.item(item, bindings))),
            Form::Comprehension(item, loops) => {
                let mut items = Items::default();
                self.each_binding(loops, bindings, &mut |this, bindings| {
                    items.push(this.value(item, bindings)?)
                })?;
                Ok(items.into())
            }
            Form::Range(ends) => {
                let (first, last) = (self.value(&ends[0], bindings)?, self.value(&ends[1], bindings)?);
                self.range(&first, &last).map(Value::List)
            }
            Form::Call(function, arguments) => self.call(*function, arguments, bindings),
            Form::Path(head, steps) => self.path(head, steps, bindings),
            Form::Negative(operand) => super::arithmetic::negated(&self.value(operand, bindings)?),
            Form::Arithmetic(first, rest) => {
                rest.iter().try_fold(self.value(first, bindings)?, |left, (operator, operand)| {
                    let right = self.value(operand, bindings)?;
                    self.calculate(&left, *operator, &right)
                })
            }
            Form::Comparison(relation, sides) => {
                let (left, right) = (self.value(&sides[0], bindings)?, self.value(&sides[1], bindings)?);
                self.compare(&left, *relation, &right, node(expression)).map(Value::Truth)
            }
            Form::Not(test) => Ok(Value::Truth(!self.holds(test, bindings)?)),
            Form::And(tests) | Form::Or(tests) => {
                let decisive = matches!(expression.form, Form::Or(_));
                for test in tests {
                    if self.holds(test, bindings)? == decisive {
                        return Ok(Value::Truth(decisive));
                    }
                }
                Ok(Value::Truth(!decisive))
            }
        }
    }

    /// In a list, a word that is no variable stands for itself.
    fn item(&mut self, item: &Expression<'_>, bindings: &Bindings) -> Outcome<Value> {
        match item.form {
            Form::Word(word) if !self.is_variable(word, bindings) => Ok(Value::Text(word.text().into())),
            _ => self.value(item, bindings),
        }
    }

    pub fn holds(&mut self, test: &Expression<'_>, bindings: &Bindings) -> Outcome<bool> {
        self.value(test, bindings)?.truth().map_err(|fault| fault.at(&test.bytes, bindings))
    }

    pub(super) fn list(&mut self, list: &Expression<'_>, bindings: &Bindings) -> Outcome<List> {
        self.value(list, bindings)?.into_list().map_err(|fault| fault.at(&list.bytes, bindings))
    }

    /// The block of the first branch whose test holds.
    pub fn chosen<'b, T>(&mut self, branches: &'b [Branch<'_, T>], bindings: &Bindings) -> Outcome<&'b [T]> {
        for Branch { test, block } in branches {
            if test.as_ref().map_or(Ok(true), |test| self.holds(test, bindings))? {
                return Ok(block);
            }
        }
        Ok(&[])
    }

    /// The bindings after a `let` in a block or a group.
    pub fn bound(&mut self, written: &Let<'_>, bindings: &Bindings) -> Outcome<Bindings> {
        if !self.work.vetted.contains(&node(written)) {
            self.vet_variable(written.name, bindings)?;
            self.work.vetted.insert(node(written));
        }
        let value = self.value(&written.value, bindings)?;
        let bound = bindings.with(written.name.text().into(), value, false);
        bound.map_err(|fault| fault.at(&written.name.bytes(), bindings))
    }

    /// Checks that a new variable hides nothing.
    pub fn vet_variable(&self, name: Name<'_>, bindings: &Bindings) -> Outcome<()> {
        let text = name.text();
        let fault = if name.is_quoted() || text.contains('.') {
            Fault::new("a variable's name is one word, without quotes or `.`")
        } else if self.is_variable(name, bindings) {
            Fault::new(format!("variable `{}` is already declared", brief(&text, 60))).with_help(
                "a variable keeps its value until the end of its block or scope; choose another name",
            )
        } else if let Some(kind) = self.solver.declared_as(&text) {
            Fault::new(format!("{kind} `{}` is already declared", brief(&text, 60)))
                .with_help("a variable or table cannot share its name with anything that is declared")
        } else {
            return Ok(());
        };
        Err(fault.at(&name.bytes(), bindings))
    }

    pub(super) fn source(&self, bytes: &Range<usize>) -> &'e str {
        &self.text[bytes.clone()]
    }
}

pub(super) fn quantity(written: &Quantity<'_>) -> Outcome<Value> {
    let Some(digits) = written.digits else { return Ok(Value::Infinity { is_negative: false }) };
    match (is_date(digits.raw), written.unit) {
        (true, Some(_)) => Err(Fault::new("a date takes no unit").with_help(DATE_FORMS)),
        (true, None) => {
            let date = digits.raw.parse().map(Value::Date);
            date.map_err(|error: crate::Error| Fault::new(error.to_string()).with_help(DATE_FORMS))
        }
        (false, unit) => Amount::written(digits.raw, unit.map(|unit| unit.raw))
            .map(Value::Amount)
            .map_err(|refusal| Fault::new(refusal.cause).with_help(refusal.mend)),
    }
}

impl Value {
    pub(in crate::lang) fn into_list(self) -> Outcome<List> {
        match self {
            Self::List(list) => Ok(list),
            Self::Cell(_) | Self::Text(_) => {
                Err(self.misplaced("a list").with_help("`split(…)` lists its pieces"))
            }
            Self::Amount(_) => Err(self.misplaced("a list").with_help("to count up to it, write `1..N`")),
            _ => Err(self.misplaced("a list")),
        }
    }
}
