//! Times and bandwidths as the author of a problem writes them.

use super::notation::Notation;
use super::{Date, Decimal, Problem};

const MINUTE: i32 = 60;
const HOUR: i32 = 3600;
const DAY: i32 = 86_400;
const WEEK: i32 = 604_800;
const LONG_UNITS: [(i32, &str); 4] = [(WEEK, "w"), (DAY, "d"), (HOUR, "h"), (MINUTE, "min")];

/// Writes quantities in a problem's own terms, for reasons and reports.
///
/// It uses no unit larger than the script has. Where that has only bare numbers, so has this.
///
/// ```
/// let mut solver = gcdo::Solver::new();
/// solver.load("task shift duration=8h; link a -> b bandwidth=1Gbps")?;
/// let units = solver.problem().units();
/// assert_eq!(units.span(33_600.into()), "9h20min");
/// assert_eq!(units.time(33_600.into()), "9:20");
/// assert_eq!(units.bandwidth(2500.into()), "2.5Mbps");
/// # Ok::<(), gcdo::ScriptError>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Units {
    notation: Notation,
    origin: Option<Date>,
    /// Whether a weekday is enough to tell the days apart.
    is_one_week: bool,
}

impl Problem {
    /// How its times and bandwidths are written.
    pub fn units(&self) -> Units {
        let (origin, least) = (self.time_origin(), Notation { seconds: HOUR, ..Notation::default() });
        let notation = if origin.is_some() { self.notation.with(least) } else { self.notation };
        Units { notation, origin, is_one_week: false }
    }
}

impl Units {
    /// For times up to `last`. If all fall on the first seven days, they go by their weekdays.
    pub fn until(self, last: Decimal) -> Self {
        let days = self.origin.map(|origin| (origin.since_midnight() + last).in_units(DAY.into()));
        Self { is_one_week: days.is_some_and(|days| days < 7), ..self }
    }

    /// A length of time, as a script can write it: `1h30min`.
    pub fn span(self, seconds: Decimal) -> String {
        self.sum(seconds, self.notation.seconds)
    }

    /// The delay of a link or route, as a script can write it: `5ms`.
    pub fn delay(self, seconds: Decimal) -> String {
        self.sum(seconds, self.notation.delay_seconds)
    }

    /// A bandwidth or throughput, as a script can write it: `10Gbps`.
    pub fn bandwidth(self, kbps: Decimal) -> String {
        for (size, symbol) in [(1_000_000, "Gbps"), (1000, "Mbps")] {
            let has_few_decimals = kbps.billionths() % (i128::from(size) * 1_000_000) == 0;
            if size <= self.notation.kbps && kbps >= size.into() && has_few_decimals {
                return format!("{}{symbol}", Decimal::from_billionths(kbps.billionths() / i128::from(size)));
            }
        }
        format!("{kbps}kbps")
    }

    /// A point in time, for a reader: `80`, `45min`, `9:30`, `2d 09:30` or `Mon 2027-03-01 09:30`.
    pub fn time(self, time: Decimal) -> String {
        if let Some(date) = self.date(time) {
            return date.with_weekday(!self.is_one_week || time < Decimal::ZERO);
        } else if self.is_bare() {
            return time.to_string();
        } else if !self.has_clock() || time < Decimal::ZERO {
            return self.span(time);
        }
        match split(time, DAY) {
            (0, _) => Self::clock_time(time),
            // As the script has it: a night shift ends at 30:00.
            (1, _) if self.notation.has_clock_times => Self::clock_time(time),
            (days, rest) => {
                format!(
                    "{days}d {}{}",
                    if rest < (10 * HOUR).into() { "0" } else { "" },
                    Self::clock_time(rest)
                )
            }
        }
    }

    /// "from 8h to 12h", "until 12:00", "from 8h on" or "at all times".
    pub fn stretch(self, times: [Option<Decimal>; 2]) -> String {
        let say = |time| if self.origin.is_some() { self.time(time) } else { self.written(time) };
        match times.map(|time| time.map(say)) {
            [Some(from), Some(to)] => format!("from {from} to {to}"),
            [None, Some(to)] => format!("until {to}"),
            [Some(from), None] => format!("from {from} on"),
            [None, None] => "at all times".to_owned(),
        }
    }

    /// A point in time, as a script can write it.
    pub(crate) fn written(self, time: Decimal) -> String {
        match self.date(time).filter(|_| self.notation.has_dates) {
            Some(date) => date.without_offset(),
            None if self.notation.has_clock_times && (Decimal::ZERO..(2 * DAY).into()).contains(&time) => {
                Self::clock_time(time)
            }
            None => self.span(time),
        }
    }

    /// A makespan is a length, and also the time of the last event.
    pub(crate) fn makespan(self, time: Decimal) -> String {
        match self.date(time) {
            Some(_) => format!("{} ({})", self.span(time), self.time(time)),
            None if self.is_bare() => self.time(time),
            None => self.written(time),
        }
    }

    /// `9:05` or `30:05:00.5`.
    pub(crate) fn clock_time(time: Decimal) -> String {
        let (minutes, seconds) = split(time, MINUTE);
        let clock = format!("{}:{:02}", minutes / 60, minutes % 60);
        match seconds {
            Decimal::ZERO => clock,
            _ => format!("{clock}:{}{seconds}", if seconds < 10.into() { "0" } else { "" }),
        }
    }

    /// What a cost is for, as in `50/h`.
    pub(crate) fn period(seconds: Decimal) -> String {
        let units =
            Self { notation: Notation { has_milliseconds: true, ..Notation::default() }, ..Self::default() };
        let text = units.sum(seconds, WEEK);
        let unit = text.strip_prefix('1').filter(|unit| unit.chars().all(char::is_alphabetic));
        unit.unwrap_or(&text).to_owned()
    }

    /// Whether points in time read as plain numbers.
    pub(crate) fn is_bare(self) -> bool {
        self.notation.seconds < MINUTE
    }

    /// Whether points in time read as hours and minutes.
    pub(crate) fn has_clock(self) -> bool {
        self.notation.seconds >= HOUR
    }

    pub(crate) fn date(self, time: Decimal) -> Option<Date> {
        self.origin?.after(time)
    }

    /// A sum of units, of which none is over `largest` seconds.
    fn sum(self, seconds: Decimal, largest: i32) -> String {
        if largest == 0 || seconds == Decimal::ZERO {
            return seconds.to_string();
        } else if seconds < Decimal::ZERO {
            return format!("-{}", self.sum(-seconds, largest));
        } else if seconds < Decimal::ONE && self.notation.has_milliseconds {
            return format!("{}ms", seconds.times(1000));
        }
        let (mut text, mut left) = (String::new(), seconds);
        for (size, symbol) in LONG_UNITS.into_iter().filter(|&(size, _)| size <= largest) {
            let (count, rest) = split(left, size);
            // A night shift ends at 30h, and not at 1d6h; ten days are not 1w3d.
            let is_awkward = rest > Decimal::ZERO && (size == WEEK || size == DAY && count == 1);
            if count > 0 && !is_awkward {
                text += &format!("{count}{symbol}");
                left = rest;
            }
        }
        if left == Decimal::ZERO { text } else { format!("{text}{left}s") }
    }
}

/// How many whole units there are, and the seconds that are left.
fn split(seconds: Decimal, unit: i32) -> (i128, Decimal) {
    let (count, rest) = num_integer::div_rem(seconds.billionths(), Decimal::from(unit).billionths());
    (count, Decimal::from_billionths(rest))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Gap, Part, Solver};

    fn units(script: &str) -> Units {
        let mut solver = Solver::new();
        solver.load(script).unwrap();
        solver.problem().units()
    }

    #[test]
    fn no_unit_is_larger_than_the_scripts() {
        for (script, span, time) in [
            ("horizon 7200; link a -> b bandwidth=1 delay=2min; soft 1/s horizon 1", "370800", "370800"),
            ("push; horizon 1h; pop; set timeout 1h", "370800", "370800"),
            ("horizon 5s", "370800s", "370800"),
            ("horizon 5min", "6180min", "6180min"),
            ("horizon 9:30", "103h", "4d 07:00"),
            ("horizon 1d", "4d7h", "4d 07:00"),
            ("origin 2027-03-01", "103h", "Fri 2027-03-05 07:00"),
        ] {
            assert_eq!(
                [units(script).span(370_800.into()), units(script).time(370_800.into())],
                [span, time]
            );
        }
        let rates = ["1500", "1Mbps", "1Gbps"].map(|rate| units(&format!("link a -> b bandwidth={rate}")));
        assert_eq!(
            rates.map(|units| units.bandwidth(2_500_000.into())),
            ["2500000kbps", "2500Mbps", "2.5Gbps"]
        );
    }

    #[test]
    fn weekdays_stand_alone_only_while_none_comes_twice() {
        let (units, noon) = (units("origin 2027-03-01T12:00"), Decimal::from(6 * DAY));
        assert_eq!(units.until(noon).time(noon), "Sun 12:00");
        assert_eq!(units.until(noon + (12 * HOUR).into()).time(noon), "Sun 2027-03-07 12:00");
    }

    #[test]
    fn what_is_written_reads_back() {
        let mut random = fastrand::Rng::with_seed(1);
        for script in [
            "",
            "horizon 1ms",
            "horizon 1min",
            "horizon 1:00",
            "horizon 1w",
            "origin 2027-03-01; horizon 2027-03-02",
        ] {
            let mut solver = Solver::new();
            solver.load(&format!("event e; {script}")).unwrap();
            let units = solver.problem().units();
            for _ in 0..100 {
                let step = [1, 1_000_000, 60_000_000_000, 43_200_000_000_000][random.usize(..4)];
                let time = Decimal::from_billionths(step * random.i128(-50..2000));
                solver.load(&format!("time e in [{}, {}]", units.span(time), units.written(time))).unwrap();
                let gap = Gap::at(crate::EventId::new(0)).at_least(time).at_most(time);
                assert_eq!(solver.problem().constraints().last().unwrap().1.parts(), [Part::from(gap)]);
            }
        }
    }
}
