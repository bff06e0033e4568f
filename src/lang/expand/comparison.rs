//! Tests. Values that could never be equal, such as a time and a plain number, are an error and not just unequal.

use std::cmp::Ordering;
use std::sync::Arc;

use super::arithmetic::{OPERAND, mismatch};
use super::evaluate::Evaluator;
use super::fault::{Fault, Outcome};
use super::value::Value;
use super::work::Node;
use crate::lang::expression::Relation;
use crate::lang::sheets::{Cell, Meaning, Unread};

impl Evaluator<'_> {
    pub(super) fn compare(
        &mut self,
        left: &Value,
        relation: Relation,
        right: &Value,
        place: Node,
    ) -> Outcome<bool> {
        Ok(match relation {
            Relation::Equal => self.are_equal(left, right)?,
            Relation::Unequal => !self.are_equal(left, right)?,
            Relation::Less => self.order(left, right)?.is_lt(),
            Relation::AtMost => self.order(left, right)?.is_le(),
            Relation::Greater => self.order(left, right)?.is_gt(),
            Relation::AtLeast => self.order(left, right)?.is_ge(),
            Relation::In | Relation::NotIn => {
                let found = self.positions(&right.clone().into_list()?, left, place, 1)?;
                found.is_empty() == (relation == Relation::NotIn)
            }
        })
    }

    pub(super) fn are_equal(&mut self, left: &Value, right: &Value) -> Outcome<bool> {
        use Value::*;
        match (left, right) {
            (Cell(left), Cell(right)) if left.text() != right.text() => self.mean_the_same(left, right),
            (Cell(_) | Text(_), Cell(_) | Text(_)) => Ok(left.text() == right.text()),
            (Row(left), Row(right)) if Arc::ptr_eq(&left.table, &right.table) => Ok(left == right),
            (Row(_), _) | (_, Row(_)) => self.are_equal(&left.keyed(), &right.keyed()),
            (List(left), List(right)) => {
                self.work.spend(left.len().min(right.len()))?;
                let mut pairs = left.iter().zip(right.iter());
                pairs.try_fold(left.len() == right.len(), |so_far, (left, right)| {
                    Ok(so_far && self.are_equal(&left, &right)?)
                })
            }
            (Text(text), _) | (_, Text(text))
                if text.is_empty() && !matches!((left, right), (List(_), _) | (_, List(_))) =>
            {
                Ok(false)
            }
            (Truth(_), _) | (_, Truth(_)) => Ok(left.truth()? == right.truth()?),
            (Cell(cell), Amount(_) | Date(_)) | (Amount(_) | Date(_), Cell(cell))
                if matches!(cell.meaning(), Err(Unread::Empty | Unread::Text)) =>
            {
                Ok(false)
            }
            _ => self.order(left, right).map(Ordering::is_eq),
        }
    }

    fn mean_the_same(&self, left: &Cell, right: &Cell) -> Outcome<bool> {
        let first = left.meaning();
        if first.is_err_and(|cause| !cause.is_ambiguous()) {
            return Ok(false);
        }
        match (first, right.meaning()) {
            (Ok(left), Ok(right)) => Ok(self.order_of_meanings(left, right) == Some(Ordering::Equal)),
            (Err(cause), Ok(_)) => Err(Fault::unread(left, cause, OPERAND)),
            (Ok(_), Err(cause)) if cause.is_ambiguous() => Err(Fault::unread(right, cause, OPERAND)),
            _ => Ok(false),
        }
    }

    fn order_of_meanings(&self, left: Meaning, right: Meaning) -> Option<Ordering> {
        match (left, right) {
            (Meaning::Amount(left), Meaning::Amount(right)) => {
                left.shared_measure(right).map(|_| left.number.cmp(&right.number))
            }
            (Meaning::Date(left), Meaning::Date(right)) => Some(self.instant(left).cmp(&self.instant(right))),
            _ => None,
        }
    }

    pub(super) fn order(&self, left: &Value, right: &Value) -> Outcome<Ordering> {
        // What starts with a digit is meant as a number or a date, and would sort wrongly as a text.
        let word = |value: &'_ Value| match value {
            Value::Cell(cell) => {
                cell.text().starts_with(char::is_alphabetic) && matches!(cell.meaning(), Err(Unread::Text))
            }
            _ => matches!(value, Value::Text(_)),
        };
        let side = |value: &Value| match value {
            Value::Infinity { is_negative } => {
                if *is_negative {
                    -1
                } else {
                    1
                }
            }
            _ => 0,
        };
        match (left, right) {
            (Value::Row(left), Value::Row(right)) if Arc::ptr_eq(&left.table, &right.table) => {
                Ok(left.index.cmp(&right.index))
            }
            _ if side(left) != 0 || side(right) != 0 => Ok(side(left).cmp(&side(right))),
            _ if word(left) && word(right) => Ok(left.text().cmp(&right.text())),
            (Value::Text(_), _) | (_, Value::Text(_)) => {
                let fault =
                    Fault::new(format!("`{}` and `{}` cannot be compared", left.summary(), right.summary()));
                Err(fault.with_help("what stands in quotes is a text; write a number or a date without them"))
            }
            _ => {
                let (left, right) = (left.meaning(OPERAND)?, right.meaning(OPERAND)?);
                self.order_of_meanings(left, right).ok_or_else(|| mismatch("compared", left, right))
            }
        }
    }
}
