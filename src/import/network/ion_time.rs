//! ION's times: `+SECONDS` after the reference time, or a date and time in UTC.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

use super::ion_number;
use crate::import::word::Word;
use crate::import::{ImportError, Warnings};
use crate::model::Decimal;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Time {
    /// Whether it counts from 1970, and not from whenever ION reads the file.
    pub is_dated: bool,
    pub seconds: Decimal,
}

impl Time {
    pub fn read(word: Word<'_>, reference: Self, warnings: &mut Warnings) -> Result<Self, ImportError> {
        if word.text.starts_with('+') {
            let seconds = reference.seconds + ion_number::amount(word, (1, 0), "a time", warnings)?;
            if seconds > Decimal::MAX || seconds.billionths() % Decimal::ONE.billionths() != 0 {
                return Err(word.error("a time is a whole number of seconds, up to 10^15"));
            }
            return Ok(Self { seconds, ..reference });
        }
        let date = DateTime::strptime("%Y/%m/%d-%H:%M:%S", word.text)
            .and_then(|date| Offset::UTC.to_timestamp(date));
        match date.map(Timestamp::as_second) {
            Ok(seconds) if seconds >= 0 => Ok(Self { is_dated: true, seconds: seconds.into() }),
            _ => {
                Err(word.error("expected a time: +SECONDS, or a date from 1970 on as in 2027/03/01-09:30:00"))
            }
        }
    }

    /// The seconds since time 0, where `origin` is the date of time 0.
    pub fn since(self, origin: Option<Timestamp>) -> Decimal {
        match origin {
            Some(origin) if self.is_dated => self.seconds - origin.as_second().into(),
            _ => self.seconds,
        }
    }

    /// The start of its second, if it is dated and within the calendar.
    pub fn date(self) -> Option<Timestamp> {
        let seconds = i64::try_from(self.seconds.in_units(Decimal::ONE)).ok().filter(|_| self.is_dated)?;
        Timestamp::from_second(seconds).ok()
    }
}
