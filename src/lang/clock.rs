//! Times as their author thinks of them: bare numbers, hours and minutes, or dates.

use super::token::{Token, scan_all};
use crate::model::{Date, Decimal, Plan, Problem};
use crate::theories::spoken_times;

const MINUTE: i128 = 60 * Decimal::ONE.billionths();
const DAY_MINUTES: i128 = 24 * 60;
/// How many constraints, and how much of each, are searched for a unit.
const SAMPLED_CONSTRAINTS: usize = 2000;
const SAMPLED_TOKENS: usize = 200;

#[derive(Clone, Copy)]
pub(crate) enum Clock {
    /// A bare number may be in a unit of the author's own.
    Bare,
    Hours,
    Dates(Date),
}

impl Clock {
    /// For a script, and for answers that have no plan.
    pub fn of(problem: &Problem) -> Self {
        problem.time_origin().map_or(Self::Bare, Self::Dates)
    }

    /// For a plan: hours, if it lasts one and the script has times in minutes or more.
    pub fn for_plan(problem: &Problem, plan: &Plan) -> Self {
        match Self::of(problem) {
            Self::Bare if plan.makespan() >= 3600.into() && speaks_of_hours(problem) => Self::Hours,
            clock => clock,
        }
    }

    /// A length of time, as a script can write it: `1h30min`.
    pub fn span(self, seconds: Decimal) -> String {
        if matches!(self, Self::Bare) || seconds == Decimal::ZERO {
            return seconds.to_string();
        } else if seconds < Decimal::ZERO {
            return format!("-{}", self.span(-seconds));
        }
        let (minutes, rest) = split(seconds);
        let [whole] = spoken_times([seconds - rest]);
        match rest {
            Decimal::ZERO => whole,
            _ if minutes == 0 => format!("{rest}s"),
            _ => format!("{whole}{rest}s"),
        }
    }

    /// A point in time, as a script can write it.
    pub fn written(self, time: Decimal) -> String {
        self.date(time).map_or_else(|| self.span(time), Date::without_offset)
    }

    /// A point in time, for a reader: `9:30`, `2d 09:30` or `Mon 2027-03-01 09:30`.
    pub fn shown(self, time: Decimal) -> String {
        if let Some(date) = self.date(time) {
            return date.with_weekday();
        } else if matches!(self, Self::Bare) || time < Decimal::ZERO {
            return self.span(time);
        }
        let (minutes, rest) = split(time);
        let seconds = match rest {
            Decimal::ZERO => String::new(),
            _ => format!(":{}{rest}", if rest < 10.into() { "0" } else { "" }),
        };
        match (minutes / DAY_MINUTES, minutes % DAY_MINUTES / 60, minutes % 60) {
            (0, hours, minutes) => format!("{hours}:{minutes:02}{seconds}"),
            (days, hours, minutes) => format!("{days}d {hours:02}:{minutes:02}{seconds}"),
        }
    }

    /// The exact seconds, and how they read if that differs: `6000 (1:40)`.
    pub fn glossed(self, time: Decimal) -> String {
        if matches!(self, Self::Bare) { time.to_string() } else { format!("{time} ({})", self.shown(time)) }
    }

    fn date(self, time: Decimal) -> Option<Date> {
        if let Self::Dates(origin) = self { origin.after(time) } else { None }
    }
}

/// The whole minutes, and the seconds that are left.
fn split(seconds: Decimal) -> (i128, Decimal) {
    let (minutes, rest) = num_integer::div_rem(seconds.billionths(), MINUTE);
    (minutes, Decimal::from_billionths(rest))
}

fn speaks_of_hours(problem: &Problem) -> bool {
    let constraints = problem.constraints().take(SAMPLED_CONSTRAINTS);
    constraints.filter_map(|(_, constraint)| constraint.origin.as_ref()).any(|origin| {
        let (text, mut follows_number) = (origin.text(), false);
        scan_all(text).take(SAMPLED_TOKENS).any(|(token, bytes)| {
            let is_unit =
                std::mem::replace(&mut follows_number, matches!(token, Token::Number | Token::Slash));
            let unit = text[bytes.clone()].split(|character: char| character.is_ascii_digit()).next();
            match token {
                Token::Number => text[bytes].contains(':'),
                _ => {
                    is_unit
                        && ["min", "h", "d", "w"]
                            .iter()
                            .any(|long| unit.is_some_and(|unit| long.eq_ignore_ascii_case(unit)))
                }
            }
        })
    })
}
