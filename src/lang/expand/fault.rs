//! Why an expression has no value.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::bindings::Bindings;
use crate::lang::names::brief;
use crate::lang::sheets::{Cell, Unread};

pub(crate) type Outcome<T> = Result<T, Box<Fault>>;

pub(crate) struct Fault {
    pub message: String,
    pub help: Option<String>,
    /// The innermost expression that it is in, and the bindings there.
    pub place: Option<(Range<usize>, Bindings)>,
    pub blame: Blame,
}

pub(crate) enum Blame {
    Script,
    /// This name is no variable, which an earlier error may explain.
    Unknown(String),
    /// The first bad cell of a column, and the rows of all that were met.
    Column(Cell, FxHashSet<u32>),
    /// Reading cannot go on.
    Limit,
}

impl Fault {
    pub fn new(message: impl Into<String>) -> Box<Self> {
        Box::new(Self { message: message.into(), help: None, place: None, blame: Blame::Script })
    }

    pub fn limit(message: impl Into<String>) -> Box<Self> {
        Self::new(message).blaming(Blame::Limit)
    }

    pub fn blaming(mut self: Box<Self>, blame: Blame) -> Box<Self> {
        self.blame = blame;
        self
    }

    pub fn with_help(mut self: Box<Self>, help: impl Into<String>) -> Box<Self> {
        self.help = Some(help.into());
        self
    }

    pub fn in_column(self: Box<Self>, cell: &Cell) -> Box<Self> {
        self.blaming(Blame::Column(cell.clone(), FxHashSet::from_iter([cell.row])))
    }

    pub fn at(mut self: Box<Self>, bytes: &Range<usize>, bindings: &Bindings) -> Box<Self> {
        self.place.get_or_insert_with(|| (bytes.clone(), bindings.clone()));
        self
    }

    pub fn is_limit(&self) -> bool {
        matches!(self.blame, Blame::Limit)
    }

    pub fn unread(cell: &Cell, cause: Unread, wanted: &str) -> Box<Self> {
        let text = brief(cell.text(), 60);
        let (message, help) = match cause {
            Unread::Empty => (
                format!("a cell is empty, where {wanted} belongs"),
                "fill it in, or pass over such rows with `if` or `where`, and `!= \"\"`",
            ),
            Unread::Text if cell.is_error() => {
                (format!("a formula has failed with {text}"), "mend it in the spreadsheet")
            }
            Unread::Text => {
                (format!("`{text}` is not {wanted}"), "write it like 12.5, 90min, 9:30 or 2027-03-01 08:00")
            }
            Unread::DecimalComma => (
                format!("`{text}` has a decimal comma, in a table whose numbers have a decimal point"),
                "write a point, or save the file with `;` between its cells",
            ),
            Unread::EitherMark => (
                format!("`{text}` could have decimals or thousands"),
                "no other number in the table shows which; write thousands without a mark, and decimals with a fourth digit",
            ),
            Unread::EitherOrder => (
                format!("`{text}` could have the day or the month first"),
                "its column does not settle the order; write dates like 2027-03-01",
            ),
            Unread::ShortYear => {
                (format!("the year of `{text}` has two digits"), "write dates like 2027-03-01")
            }
            Unread::NoSuchDate => {
                (format!("`{text}` is not a date of the calendar"), "write it like 2027-03-01 08:00")
            }
            Unread::OutOfRange => (format!("`{text}` has too many digits"), "round it in the spreadsheet"),
        };
        Self::new(message).with_help(help).in_column(cell)
    }
}

/// Lets a loop go on past bad cells, so that one error can count all those of a column.
#[derive(Default)]
pub(super) struct BadCells(Option<Box<Fault>>);

impl BadCells {
    /// Keeps a fault in a cell for later, and passes on any other.
    pub fn tolerate<T>(&mut self, outcome: Outcome<T>) -> Outcome<Option<T>> {
        let fault = match outcome {
            Ok(value) => return Ok(Some(value)),
            Err(fault) => fault,
        };
        let Blame::Column(cell, rows) = &fault.blame else {
            return Err(self.0.take().filter(|_| !fault.is_limit()).unwrap_or(fault));
        };
        match self.0.as_mut().map(|first| &mut first.blame) {
            Some(Blame::Column(first, all))
                if Arc::ptr_eq(&first.table, &cell.table) && first.column == cell.column =>
            {
                all.extend(rows);
            }
            Some(_) => {}
            None => self.0 = Some(fault),
        }
        Ok(None)
    }

    pub fn finish(self) -> Outcome<()> {
        self.0.map_or(Ok(()), Err)
    }
}
