//! What a variable can hold.

use std::borrow::Cow;
use std::sync::Arc;

use super::amount::Amount;
use super::fault::{Fault, Outcome};
use crate::lang::lexer::MAX_NESTING;
use crate::lang::names::brief;
use crate::lang::sheets::{Cell, Meaning, written_date};
use crate::model::{Date, Decimal};
use crate::table::{Row, Table};
use crate::theory::Dimension;

/// The most items in a list that is spelled out, with those of the lists in it.
const MAX_LIST_ITEMS: usize = 2_000_000;
pub(super) const DAY: i64 = 86_400;

#[derive(Clone)]
pub(crate) enum Value {
    Text(Arc<str>),
    /// Text that is read as a number or a date where its place needs one.
    Cell(Cell),
    Amount(Amount),
    Date(Date),
    Truth(bool),
    Infinity {
        is_negative: bool,
    },
    Row(Row),
    List(List),
}

/// Only `Items` takes memory for its length.
#[derive(Clone)]
pub(crate) enum List {
    Items(Arc<Items>),
    Rows(Arc<Table>),
    Column(Arc<Table>, usize),
    Numbers {
        first: i64,
        count: usize,
    },
    /// Each is a date of the calendar.
    Days {
        first: Date,
        count: usize,
    },
}

#[derive(Default)]
pub(crate) struct Items {
    values: Vec<Value>,
    /// Both count the lists in it too.
    size: usize,
    depth: usize,
}

impl Items {
    pub(in crate::lang) fn push(&mut self, value: Value) -> Outcome<()> {
        if let Value::List(List::Items(inner)) = &value {
            (self.size, self.depth) = (self.size + inner.size, self.depth.max(inner.depth + 1));
        }
        self.size += 1;
        self.values.push(value);
        if self.size > MAX_LIST_ITEMS {
            Err(Fault::limit(format!("a list may have at most {MAX_LIST_ITEMS} items")))
        } else if self.depth >= MAX_NESTING {
            Err(Fault::limit(format!("lists may be nested at most {MAX_NESTING} deep")))
        } else {
            Ok(())
        }
    }
}

impl From<Items> for Value {
    fn from(items: Items) -> Self {
        Self::List(List::Items(Arc::new(items)))
    }
}

impl List {
    pub fn len(&self) -> usize {
        match self {
            Self::Items(items) => items.values.len(),
            Self::Rows(table) | Self::Column(table, _) => table.len(),
            Self::Numbers { count, .. } | Self::Days { count, .. } => *count,
        }
    }

    pub fn get(&self, index: usize) -> Value {
        match self {
            Self::Items(items) => items.values[index].clone(),
            Self::Rows(table) => Value::Row(Row { table: Arc::clone(table), index }),
            Self::Column(table, column) => Value::Cell(Cell::new(table, index, *column)),
            Self::Numbers { first, .. } => Value::Amount(Amount::plain(i128::from(*first) + index as i128)),
            Self::Days { first, .. } => {
                Value::Date(first.after(Decimal::from(DAY * index as i64)).unwrap_or(*first))
            }
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Value> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// Whether the two are one list, which can be told without looking at the items.
    pub(super) fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Items(one), Self::Items(other)) => Arc::ptr_eq(one, other),
            (Self::Rows(one), Self::Rows(other)) => Arc::ptr_eq(one, other),
            (Self::Column(one, left), Self::Column(other, right)) => Arc::ptr_eq(one, other) && left == right,
            (Self::Numbers { first, count }, Self::Numbers { first: start, count: length }) => {
                (first, count) == (start, length)
            }
            (Self::Days { first, count }, Self::Days { first: start, count: length }) => {
                (first, count) == (start, length)
            }
            _ => false,
        }
    }
}

impl Value {
    pub fn of_items(values: impl IntoIterator<Item = Outcome<Self>>) -> Outcome<Self> {
        let mut items = Items::default();
        values.into_iter().try_for_each(|value| items.push(value?))?;
        Ok(items.into())
    }

    /// How many items it keeps in memory.
    pub fn size(&self) -> usize {
        if let Self::List(List::Items(items)) = self { items.size } else { 0 }
    }

    pub fn noun(&self) -> &'static str {
        match self {
            Self::Text(_) => "a text",
            Self::Cell(_) => "a cell",
            Self::Amount(amount) => amount.noun(),
            Self::Date(_) => "a date",
            Self::Truth(_) => "the result of a test",
            Self::Infinity { .. } => "infinite",
            Self::Row(_) => "a row",
            Self::List(List::Rows(_)) => "a table",
            Self::List(_) => "a list",
        }
    }

    pub fn misplaced(&self, wanted: &str) -> Box<Fault> {
        Fault::new(format!("this is {}, where {wanted} belongs", self.noun()))
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            Self::Cell(cell) => Some(cell.text()),
            _ => None,
        }
    }

    /// A row goes by its first cell.
    pub(super) fn keyed(&self) -> Cow<'_, Self> {
        match self {
            Self::Row(row) => Cow::Owned(Self::Cell(Cell::new(&row.table, row.index, 0))),
            _ => Cow::Borrowed(self),
        }
    }

    /// `wanted` says what its place takes, should it be neither a number nor a date.
    pub fn meaning(&self, wanted: &str) -> Outcome<Meaning> {
        match self {
            Self::Amount(amount) => Ok(Meaning::Amount(*amount)),
            Self::Date(date) => Ok(Meaning::Date(*date)),
            Self::Cell(cell) => cell.meaning().map_err(|cause| Fault::unread(cell, cause, wanted)),
            _ => Err(self.misplaced(wanted)),
        }
    }

    pub(super) fn truth(&self) -> Outcome<bool> {
        let Self::Cell(cell) = self else {
            return if let Self::Truth(truth) = self { Ok(*truth) } else { Err(self.misplaced("a test")) };
        };
        let is_among = |words: [&str; 4]| words.iter().any(|word| cell.text().eq_ignore_ascii_case(word));
        match (is_among(["true", "yes", "1", "x"]), is_among(["false", "no", "0", ""])) {
            (false, false) => Err(Fault::new(format!("`{}` is neither yes nor no", brief(cell.text(), 60)))
                .with_help("compare it with something, as in `o.kind == \"rush\"`")
                .in_column(cell)),
            (truth, _) => Ok(truth),
        }
    }

    /// The text that it has as a name.
    pub fn name(&self) -> Outcome<Cow<'_, str>> {
        Ok(match self {
            Self::Cell(cell) if cell.is_error() => {
                return Err(Fault::new(format!("a formula has failed with {}", cell.text())).in_column(cell));
            }
            Self::Text(_) | Self::Cell(_) => self.text().unwrap_or_default().into(),
            Self::Amount(amount) => {
                amount.to_decimal(amount.measure.dimension().unwrap_or(Dimension::Number))?;
                amount.to_string().into()
            }
            Self::Date(date) => written_date(*date).into(),
            Self::Truth(truth) => truth.to_string().into(),
            Self::Row(_) => self.keyed().name()?.into_owned().into(),
            Self::Infinity { .. } | Self::List(_) => return Err(self.misplaced("a name")),
        })
    }

    /// The text that it has in the brackets of an indexed name.
    pub(super) fn index(&self) -> Outcome<Cow<'_, str>> {
        match self {
            Self::Row(_) => Ok(self.keyed().index()?.into_owned().into()),
            Self::Cell(cell) if let Ok(date) = cell.date() => Ok(written_date(date).into()),
            _ => self.name(),
        }
    }

    /// In a few words that tell it from the other items of its list.
    pub fn summary(&self) -> Cow<'_, str> {
        match self {
            Self::Row(row) if !row.table.has_keys => format!("row {}", row.number()).into(),
            Self::Row(row) => brief(row.table.cell(row.index, 0), 40),
            Self::Text(_) | Self::Cell(_) => brief(self.text().unwrap_or_default(), 40),
            Self::Amount(amount) => amount.to_string().into(),
            Self::Infinity { is_negative } => if *is_negative { "-inf" } else { "inf" }.into(),
            Self::List(list) => {
                let first = list.iter().take(4).map(|item| match item {
                    Self::List(_) => "[…]".to_owned(),
                    item => item.summary().into_owned(),
                });
                let items: Vec<String> = first.chain((list.len() > 4).then(|| "…".to_owned())).collect();
                format!("[{}]", items.join(", ")).into()
            }
            Self::Date(_) | Self::Truth(_) => self.name().unwrap_or_default(),
        }
    }
}

impl std::fmt::Debug for Value {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.summary())
    }
}
