//! One cell, or a piece of one, and what it can be read as.

use std::sync::Arc;

use super::{dates, numbers};
use crate::lang::diagnostic::CellPlace;
use crate::lang::expand::Amount;
use crate::model::Date;
use crate::table::{Column, Row, Table};

#[derive(Clone)]
pub(crate) struct Cell {
    pub table: Arc<Table>,
    pub row: u32,
    pub column: u32,
    /// Where it is in the table's text.
    span: (u32, u32),
}

#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    Amount(Amount),
    Date(Date),
}

/// Why a cell is neither a number nor a date.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unread {
    Empty,
    Text,
    /// `7,5` where commas separate the cells.
    DecimalComma,
    /// `1,200`, with nothing to show which it is.
    EitherMark,
    /// `3/1/2027`, likewise.
    EitherOrder,
    ShortYear,
    NoSuchDate,
    OutOfRange,
}

impl Unread {
    /// Whether the cell may well be meant as a number or date that equals another.
    pub fn is_ambiguous(self) -> bool {
        matches!(self, Self::EitherMark | Self::EitherOrder)
    }
}

impl Cell {
    pub fn new(table: &Arc<Table>, row: usize, column: usize) -> Self {
        let span = table.span(row, column);
        let (row, column) = (row as u32, column as u32);
        Self { table: Arc::clone(table), row, column, span: (span.start as u32, span.end as u32) }
    }

    pub fn text(&self) -> &str {
        &self.table.text[self.span.0 as usize..self.span.1 as usize]
    }

    /// `piece` is a slice of [`text`](Self::text).
    pub fn narrowed(&self, piece: &str) -> Self {
        let start = (piece.as_ptr().addr() - self.table.text.as_ptr().addr()) as u32;
        Self { span: (start, start + piece.len() as u32), ..self.clone() }
    }

    pub fn heading(&self) -> &Column {
        &self.table.columns[self.column as usize]
    }

    /// `None` for a value that was given by itself.
    pub fn whole_row(&self) -> Option<Row> {
        Some(Row { table: Arc::clone(&self.table), index: self.row as usize }).filter(|row| row.number() > 0)
    }

    pub fn meaning(&self) -> Result<Meaning, Unread> {
        let (text, column) = (self.text(), self.heading());
        if !text.contains(|c: char| c.is_ascii_digit()) {
            return Err(if text.is_empty() { Unread::Empty } else { Unread::Text });
        }
        match numbers::read(text, column, self.table.takes_decimal_commas) {
            Err(Unread::Text) => self.date().map(Meaning::Date),
            number => number.map(Meaning::Amount),
        }
    }

    pub fn date(&self) -> Result<Date, Unread> {
        dates::read(self.text(), self.heading().date_order)
    }

    /// Whether it is what a spreadsheet shows for a formula that failed.
    pub fn is_error(&self) -> bool {
        let errors =
            ["#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#DATA!"];
        errors.contains(&self.text())
    }

    pub fn place(&self) -> CellPlace {
        CellPlace {
            source: self.table.source.clone(),
            row: self.table.row_numbers[self.row as usize] as usize,
            column: self.heading().letters(),
            heading: self.heading().heading.clone(),
            text: self.table.cell(self.row as usize, self.column as usize).to_owned(),
        }
    }
}
