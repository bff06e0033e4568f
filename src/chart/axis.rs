//! The time axis: its range, its ticks, and how times are written.

use crate::model::{Decimal, Plan, Problem};

const CLOCK_STEPS: [i64; 12] = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440];

pub(super) struct Axis {
    first: Decimal,
    last: Decimal,
    /// Whether times read as hours and minutes.
    pub is_clock: bool,
}

impl Axis {
    pub fn of(problem: &Problem, plan: &Plan) -> Self {
        let earliest = plan.times.iter().min().copied().unwrap_or_default();
        let length = plan.makespan() - earliest;
        // A plan that starts soon after time 0 shows that wait; one of timestamps would be a sliver.
        let first = if earliest.times(4) <= length { Decimal::ZERO } else { earliest };
        let last = if length > Decimal::ZERO { plan.makespan() } else { first + Decimal::ONE };
        let is_clock = last - first >= 600.into() && last <= (100 * 86_400).into() && states_minutes(problem);
        Self { first, last, is_clock }
    }

    pub fn contains(&self, time: Decimal) -> bool {
        (self.first..=self.last).contains(&time)
    }

    /// How far along the axis a time is, from 0 to 1.
    pub fn fraction(&self, time: Decimal) -> f64 {
        ((time - self.first).to_f64() / (self.last - self.first).to_f64()).clamp(0.0, 1.0)
    }

    /// Round times, as many as leave each label its room on an axis of this `length`.
    pub fn ticks(&self, length: f64, room: impl Fn(&str) -> f64) -> Vec<Decimal> {
        const MOST: i64 = 16;
        let decimal = (0..36)
            .flat_map(|power| [1, 2, 5].map(|lead| Decimal::from_billionths(lead * 10i128.pow(power))));
        let steps: Vec<Decimal> = if self.is_clock {
            let days = [2, 7, 14, 28].map(|days| days * 1440);
            CLOCK_STEPS.into_iter().chain(days).map(|minutes| (minutes * 60).into()).collect()
        } else {
            decimal.collect()
        };
        let span = self.last - self.first;
        let choices =
            steps.into_iter().filter(|&step| step <= span && step.times(MOST) >= span).map(|step| {
                let first = Decimal::from_billionths(-(-self.first).in_units(step) * step.billionths());
                let ticks =
                    (0..=MOST).map(|count| first + step.times(count)).filter(|&tick| tick <= self.last);
                (length * step.to_f64() / span.to_f64(), ticks.collect::<Vec<_>>())
            });
        let mut fitting =
            choices.filter(|(gap, ticks)| ticks.iter().all(|&tick| room(&self.show(tick)) <= *gap));
        fitting.next().map_or(vec![self.first], |(_, ticks)| ticks)
    }

    pub fn show(&self, time: Decimal) -> String {
        if !self.is_clock || time < Decimal::ZERO {
            return time.to_string();
        }
        let minutes = time.in_units(60.into());
        let seconds = time - Decimal::from_billionths(minutes * Decimal::from(60).billionths());
        let clock = format!("{}:{:02}", minutes / 60, minutes % 60);
        match seconds {
            Decimal::ZERO => clock,
            _ => format!("{clock}:{}{seconds}", if seconds < 10.into() { "0" } else { "" }),
        }
    }

    pub fn show_range(&self, start: Decimal, end: Decimal) -> String {
        if start == end { self.show(start) } else { format!("{}–{}", self.show(start), self.show(end)) }
    }
}

/// Bare numbers may mean any unit, so only a script that writes `min` or `h` gets a clock.
fn states_minutes(problem: &Problem) -> bool {
    let origins = problem.constraints().filter_map(|(_, constraint)| constraint.origin.as_ref());
    origins.filter_map(|origin| origin.source.text.get(origin.bytes.clone())).any(|text| {
        let mut follows_number = false;
        text.split(|character: char| !character.is_alphanumeric() && !"._".contains(character)).any(|word| {
            let unit = word
                .trim_start_matches(|character: char| character.is_ascii_digit() || "._".contains(character));
            let is_unit = (follows_number || unit.len() < word.len())
                && ["min", "h"].iter().any(|name| unit.eq_ignore_ascii_case(name));
            follows_number = unit.is_empty() && !word.is_empty();
            is_unit
        })
    })
}
