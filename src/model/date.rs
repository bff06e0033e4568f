//! Dates, for problems that say when time 0 is.

use std::fmt;
use std::str::FromStr;

use jiff::SignedDuration;
use jiff::civil::DateTime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;

use super::Decimal;
use crate::error::Error;

/// A date with a time of day, and perhaps an offset from UTC. There are no daylight saving rules.
///
/// ```
/// use gcdo::Date;
///
/// let origin: Date = "2027-03-01T08:00Z".parse()?;
/// assert_eq!(origin.seconds_until("2027-03-01T10:30+01:00".parse()?), 5400.into());
/// assert_eq!(origin.after(86_400.into()).unwrap().to_string(), "2027-03-02T08:00Z");
/// # Ok::<(), gcdo::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Date {
    local: DateTime,
    offset: Option<Offset>,
}

impl Date {
    pub(crate) const A_MONDAY: Self =
        Self { local: DateTime::constant(2001, 1, 1, 0, 0, 0, 0), offset: None };

    /// The seconds from [`A_MONDAY`](Self::A_MONDAY) by its own clock, whatever its offset.
    pub(crate) fn on_own_clock(self) -> Decimal {
        Decimal::from_billionths(self.local.duration_since(Self::A_MONDAY.local).as_nanos())
    }

    /// The seconds from this to another. Without an offset, the other has this one's, and this is in UTC.
    pub fn seconds_until(self, other: Self) -> Decimal {
        let own = self.offset.unwrap_or(Offset::UTC);
        let shift = own.duration_since(other.offset.unwrap_or(own));
        Decimal::from_billionths((other.local.duration_since(self.local) + shift).as_nanos())
    }

    /// The date so many seconds later, at the same offset; `None` outside the years 0 to 9999.
    pub fn after(self, seconds: Decimal) -> Option<Self> {
        let (whole, rest) = num_integer::div_rem(seconds.billionths(), Decimal::ONE.billionths());
        let local = self.local.checked_add(SignedDuration::new(whole.try_into().ok()?, rest as i32)).ok()?;
        (local.year() >= 0).then_some(Self { local, ..self })
    }

    /// As `Mon 2027-03-01 09:30`, or `Mon 09:30`.
    pub(crate) fn with_weekday(self, has_date: bool) -> String {
        format!("{} {}", self.local.strftime(if has_date { "%a %Y-%m-%d" } else { "%a" }), self.time_of_day())
    }

    /// In seconds.
    pub(crate) fn since_midnight(self) -> Decimal {
        Decimal::from_billionths(self.local.duration_since(self.local.start_of_day()).as_nanos())
    }

    /// As `2027-03-01T09:30`, which means the same after an origin of the same offset.
    pub(crate) fn without_offset(self) -> String {
        format!("{}T{}", self.local.date(), self.time_of_day())
    }

    fn time_of_day(self) -> String {
        let time = self.local.time().to_string();
        time.strip_suffix(":00").unwrap_or(&time).to_owned()
    }
}

impl FromStr for Date {
    type Err = Error;

    /// Reads `2027-03-01` or `2027-03-01T09:30`, which may go on with seconds, and with `Z` or an offset.
    fn from_str(text: &str) -> Result<Self, Error> {
        let is_plain =
            |pieces: &Pieces<'_>| pieces.time_zone_annotation().is_none() && pieces.date().year() >= 0;
        let pieces = Pieces::parse(text).ok().filter(is_plain).ok_or_else(|| {
            Error::Invalid(
                "this is not a date of the calendar, or not a time of day up to 23:59:59".to_owned(),
            )
        })?;
        let local = pieces.date().to_datetime(pieces.time().unwrap_or_default());
        Ok(Self { local, offset: pieces.to_numeric_offset() })
    }
}

impl fmt::Display for Date {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let offset = match self.offset.map(|offset| offset.to_string()) {
            None => String::new(),
            Some(_) if self.offset == Some(Offset::UTC) => "Z".to_owned(),
            Some(text) if text.contains(':') => text,
            Some(hours) => format!("{hours}:00"),
        };
        formatter.pad(&(self.without_offset() + &offset))
    }
}
