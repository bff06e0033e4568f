//! `len`, `sum`, `min`, `max`, `distinct`, `split`, `round`, `floor`, `ceil` and `weekday`.

use std::cmp::Ordering;

use num_traits::Signed;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::amount::{Amount, Fraction};
use super::arithmetic::{OPERAND, mismatch};
use super::bindings::Bindings;
use super::evaluate::Evaluator;
use super::fault::{BadCells, Fault, Outcome};
use super::value::{DAY, Items, List, Value};
use crate::lang::expression::{Expression, Operator};
use crate::lang::names::{brief, closest};
use crate::lang::sheets::Meaning;
use crate::lang::syntax::Name;

/// Each with an example.
pub(crate) const FUNCTIONS: [(&str, &str); 10] = [
    ("len", "len(orders)"),
    ("sum", "sum(orders.litres)"),
    ("min", "min(orders.due)"),
    ("max", "max(o.length, 15min)"),
    ("distinct", "distinct(orders.colour)"),
    ("split", "split(o.after)"),
    ("round", "round(o.litres / 7, 0.1)"),
    ("floor", "floor(o.due, 1d)"),
    ("ceil", "ceil(o.length, 15min)"),
    ("weekday", "weekday(o.due)"),
];

impl Evaluator<'_> {
    pub(super) fn call(
        &mut self,
        function: Name<'_>,
        arguments: &[Expression<'_>],
        bindings: &Bindings,
    ) -> Outcome<Value> {
        let Some((name, example)) = FUNCTIONS.into_iter().find(|(name, _)| function.is(name)) else {
            let names = FUNCTIONS.map(|(name, _)| name);
            let help = match closest(function.raw, names) {
                _ if function.is("range") => "a range is written `1..5`, with both its ends".to_owned(),
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!("the functions are {}", names.join(", ")),
            };
            let fault = Fault::new(format!("unknown function `{}`", brief(function.raw, 40)));
            return Err(fault.with_help(help).at(&function.bytes(), bindings));
        };
        let values = arguments.iter().map(|argument| self.value(argument, bindings));
        let values: SmallVec<[Value; 2]> = values.collect::<Outcome<_>>()?;
        let list = |value: &Value| value.clone().into_list();
        let side = if name == "min" { Ordering::Less } else { Ordering::Greater };
        match (name, &values[..]) {
            ("len", [items]) => Ok(Value::Amount(Amount::plain(list(items)?.len() as i128))),
            ("sum", [items]) => self.sum(&list(items)?),
            ("min" | "max", [items]) => self.extreme(&list(items)?, side),
            ("min" | "max", [_, _, ..]) => {
                self.extreme(&Value::of_items(values.into_iter().map(Ok))?.into_list()?, side)
            }
            ("distinct", [items]) => self.distinct(&list(items)?),
            ("split", [text]) => self.split(text),
            ("round", [value, step @ ..]) if step.len() < 2 => {
                self.rounded(value, step.first(), Fraction::round)
            }
            ("floor", [value, step @ ..]) if step.len() < 2 => {
                self.rounded(value, step.first(), Fraction::floor)
            }
            ("ceil", [value, step @ ..]) if step.len() < 2 => {
                self.rounded(value, step.first(), Fraction::ceil)
            }
            ("weekday", [date]) => match date.meaning("a date")? {
                Meaning::Date(date) => Ok(Value::Amount(Amount::plain(
                    1 + date.on_own_clock().in_units(DAY.into()).rem_euclid(7),
                ))),
                Meaning::Amount(amount) => Err(Value::Amount(amount).misplaced("a date")),
            },
            _ => Err(Fault::new(format!("`{name}` does not take {} arguments", arguments.len()))
                .with_help(format!("for example: {example}"))),
        }
    }

    fn sum(&mut self, list: &List) -> Outcome<Value> {
        self.work.spend(list.len().saturating_mul(4))?;
        let (mut total, mut bad_cells) = (Value::Amount(Amount::plain(0)), BadCells::default());
        for item in list.iter() {
            if let Some(amount) = bad_cells.tolerate(item.amount())? {
                total = self.calculate(&total, Operator::Add, &Value::Amount(amount))?;
            }
        }
        bad_cells.finish().map(|()| total)
    }

    /// The first of the least or the greatest items.
    fn extreme(&mut self, list: &List, side: Ordering) -> Outcome<Value> {
        self.work.spend(list.len().saturating_mul(4))?;
        let (mut best, mut bad_cells) = (None, BadCells::default());
        for item in list.iter() {
            let is_better = self.order(&item, &item).and_then(|_| match &best {
                Some(best) => Ok(self.order(&item, best)? == side),
                None => Ok(true),
            });
            if bad_cells.tolerate(is_better)? == Some(true) {
                best = Some(item);
            }
        }
        bad_cells.finish()?;
        best.ok_or_else(|| Fault::new("this list is empty").with_help("test it first, with `len(…) > 0`"))
    }

    fn distinct(&mut self, list: &List) -> Outcome<Value> {
        self.work.spend(list.len().saturating_mul(8))?;
        let (mut items, mut seen) = (Items::default(), FxHashMap::<u64, SmallVec<[usize; 1]>>::default());
        'items: for (position, item) in list.iter().enumerate() {
            let hashes = self.deep_hashes(&item)?;
            for &earlier in hashes.iter().filter_map(|hash| seen.get(hash)).flatten() {
                self.work.spend(2)?;
                if self
                    .are_equal(&item, &list.get(earlier))
                    .or_else(|fault| if fault.is_limit() { Err(fault) } else { Ok(false) })?
                {
                    continue 'items;
                }
            }
            hashes.into_iter().for_each(|hash| seen.entry(hash).or_default().push(position));
            items.push(item)?;
        }
        Ok(items.into())
    }

    /// Equal lists start with equal items.
    fn deep_hashes(&mut self, value: &Value) -> Outcome<SmallVec<[u64; 2]>> {
        match value {
            Value::List(list) if list.len() > 0 => self.deep_hashes(&list.get(0)),
            _ => Ok(Some(self.hashes(value).0)
                .filter(|hashes| !hashes.is_empty())
                .unwrap_or(smallvec::smallvec![0])),
        }
    }

    fn split(&mut self, value: &Value) -> Outcome<Value> {
        let text = value.text().ok_or_else(|| value.misplaced("a cell or a text"))?;
        self.work.spend(text.len())?;
        let pieces = text.split([';', ',', '|']).map(str::trim).filter(|piece| !piece.is_empty());
        Value::of_items(pieces.map(|piece| match value {
            Value::Cell(cell) => Ok(Value::Cell(cell.narrowed(piece))),
            _ => Ok(Value::Text(piece.into())),
        }))
    }

    /// A date's steps count from a Monday's midnight, so `floor(day, 1w)` starts its week.
    fn rounded(
        &self,
        value: &Value,
        step: Option<&Value>,
        whole: fn(&Fraction) -> Fraction,
    ) -> Outcome<Value> {
        let meaning = value.meaning(OPERAND)?;
        let (amount, usual_step) = match meaning {
            Meaning::Amount(amount) => (amount, amount.one()),
            Meaning::Date(date) => (Amount::time(date.on_own_clock()), Amount::time(DAY.into())),
        };
        let step = step.map_or(Ok(usual_step), Value::amount)?;
        if !step.number.is_positive() {
            return Err(Fault::new("the step must be positive"));
        }
        let measure = amount
            .shared_measure(step)
            .ok_or_else(|| mismatch("a value and its step", meaning, Meaning::Amount(step)))?;
        let count = Amount::plain(whole(&amount.over(step)?.number));
        let rounded = Amount { measure, notation: amount.notation.with(step.notation), ..count.times(step)? };
        match meaning {
            Meaning::Amount(_) => Ok(Value::Amount(rounded)),
            Meaning::Date(date) => {
                self.later(date, rounded.plus(amount.negated(), measure)?).map(Value::Date)
            }
        }
    }
}
