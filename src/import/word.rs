//! A word of a file with its place, and the number that it stands for.

use std::fmt::Display;
use std::ops::Range;

use super::ImportError;
use crate::engine::MAX_EVENTS;
use crate::model::{Decimal, DecimalError};

/// Each task has two events.
pub(super) const MAX_TASKS: usize = MAX_EVENTS / 2;

#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    start: usize,
}

impl<'a> Word<'a> {
    pub fn new(text: &'a str, start: usize) -> Self {
        Self { text, start }
    }

    pub fn start(&self) -> usize {
        self.start
    }

    pub fn bytes(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    pub fn error(&self, message: impl Into<String>) -> ImportError {
        ImportError::at(self.bytes(), message)
    }

    fn value(&self, factor: u32, shift: i32) -> Result<Decimal, DecimalError> {
        let parse = |text: &str| Decimal::parse_scaled(text, factor, shift, Decimal::MAX);
        if self.text.contains('−') { parse(&self.text.replace('−', "-")) } else { parse(self.text) }
    }

    pub fn is_number(&self) -> bool {
        self.value(1, 0) != Err(DecimalError::Malformed)
    }

    pub fn is_minus_one(&self) -> bool {
        self.value(1, 0) == Ok(-Decimal::ONE)
    }

    /// Its number times `factor` times 10^`shift`.
    pub fn number(&self, factor: u32, shift: i32, what: impl Display) -> Result<Decimal, ImportError> {
        self.value(factor, shift).map_err(|error| {
            self.error(match error {
                DecimalError::Malformed if self.text.contains(',') => {
                    format!("expected {what}: put spaces between numbers, and write decimals with a point")
                }
                DecimalError::Malformed => format!("expected {what}, but this is not a number"),
                DecimalError::TooPrecise => format!("{what} has {error}"),
                _ => format!("{what} is {error}"),
            })
        })
    }

    /// Likewise, for a number that is not negative.
    pub fn amount(&self, factor: u32, shift: i32, what: impl Display) -> Result<Decimal, ImportError> {
        let amount = self.number(factor, shift, &what)?;
        if amount < Decimal::ZERO { Err(self.error(format!("{what} is negative"))) } else { Ok(amount) }
    }

    /// A whole number that counts or names something.
    pub fn count(&self, what: impl Display) -> Result<usize, ImportError> {
        let amount = self.amount(1, 0, &what)?;
        let whole = amount.in_units(Decimal::ONE);
        if amount.billionths() % Decimal::ONE.billionths() != 0 {
            Err(self.error(format!("{what} must be a whole number")))
        } else if whole > MAX_TASKS as i128 {
            Err(self.error(format!("{what} is {whole}, over the limit of {MAX_TASKS}")))
        } else {
            Ok(whole as usize)
        }
    }
}
