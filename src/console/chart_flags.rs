//! The flags that say what a chart shows.

use std::str::FromStr;

use crate::chart::{Rows, View};
use crate::lang::{Diagnostic, quantity};
use crate::model::{Date, Decimal, Problem};
use crate::theory::Dimension;

#[derive(Clone, Copy, Default, clap::Args)]
#[command(about = None, long_about = None)]
pub(crate) struct ChartFlags {
    /// What the rows of the SVG and terminal charts stand for
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    rows: Rows,
    /// Where those charts begin, as in 8h, 9:30 or 2027-03-02
    #[arg(long, value_name = "TIME")]
    from: Option<Time>,
    /// Where they end
    #[arg(long, value_name = "TIME")]
    to: Option<Time>,
}

#[derive(Clone, Copy)]
enum Time {
    Seconds(Decimal),
    Date(Date),
}

/// A time with or without a unit, as a script writes it.
fn seconds(text: &str) -> Result<Decimal, String> {
    let (digits, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    if !digits.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        return Err("write it like 90, 1h30min, 9:30 or 2027-03-02T09:30".to_owned());
    }
    let seconds =
        quantity::read(digits.trim_end(), Some(unit).filter(|unit| !unit.is_empty()), Dimension::Time);
    seconds.map_err(|refusal| format!("{}; {}", refusal.cause, refusal.mend))
}

impl FromStr for Time {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match quantity::is_date(text) {
            true => text.parse().map(Self::Date).map_err(|error| error.to_string()),
            false => seconds(text).map(Self::Seconds),
        }
    }
}

impl ChartFlags {
    /// Dates count from the problem's origin.
    pub fn view(self, problem: &Problem) -> Result<View, Diagnostic> {
        let resolve = |time: Time| match (time, problem.time_origin()) {
            (Time::Seconds(seconds), _) => Ok(seconds),
            (Time::Date(date), Some(origin)) => Ok(origin.seconds_until(date)),
            (Time::Date(_), None) => Err(Diagnostic::new("a date for `--from` or `--to` needs an `origin`")),
        };
        let (from, to) = (self.from.map(resolve).transpose()?, self.to.map(resolve).transpose()?);
        if from.zip(to).is_some_and(|(from, to)| from >= to) {
            return Err(Diagnostic::new("`--to` must be later than `--from`"));
        }
        Ok(View { rows: self.rows, from, to })
    }
}
