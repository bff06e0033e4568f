//! The time axis: its range, its ticks, and how times are written.

use super::View;
use crate::model::{Decimal, Plan, Problem, Units};

const DAY: i64 = 86_400;
const CLOCK_MINUTES: [i64; 11] = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720];

pub(crate) struct Axis {
    first: Decimal,
    last: Decimal,
    pub units: Units,
}

impl Axis {
    pub fn of(problem: &Problem, plan: &Plan, view: View) -> Self {
        let earliest = plan.events().find(|&event| problem.moment_time(event).is_none());
        let earliest = earliest.map_or(Decimal::ZERO, |event| plan.time(event));
        let length = plan.makespan() - earliest;
        // A plan that starts soon after time 0 shows that wait; one of timestamps would be a sliver.
        let first = if earliest.times(4) <= length { Decimal::ZERO } else { earliest };
        let last = if length > Decimal::ZERO { plan.makespan() } else { first + Decimal::ONE };
        let (units, span) = (problem.units().until(last.max(view.to.unwrap_or(last))), last - first);
        // A range beside the plan is as long as the plan.
        let first = view.from.or(view.to.filter(|&to| to <= first).map(|to| to - span)).unwrap_or(first);
        let last = Some(view.to.unwrap_or(last)).filter(|&last| last > first).unwrap_or(first + span);
        Self { first, last, units }
    }

    pub fn range(&self) -> [Decimal; 2] {
        [self.first, self.last]
    }

    /// Whether anything of a stretch shows. One that only touches an end does not, unless it has no length.
    pub fn meets(&self, [start, end]: [Decimal; 2]) -> bool {
        start < self.last && end > self.first || start == end && self.contains(start)
    }

    pub fn contains(&self, time: Decimal) -> bool {
        (self.first..=self.last).contains(&time)
    }

    /// The part of a stretch that lies on the axis, unless that has no length. `None` is an open side.
    pub fn clip(&self, [from, to]: [Option<Decimal>; 2]) -> Option<[Decimal; 2]> {
        let from = from.map_or(self.first, |from| from.max(self.first));
        let to = to.map_or(self.last, |to| to.min(self.last));
        (from < to).then_some([from, to])
    }

    /// How far along the axis a time is, from 0 to 1.
    pub fn fraction(&self, time: Decimal) -> f64 {
        ((time - self.first).to_f64() / (self.last - self.first).to_f64()).clamp(0.0, 1.0)
    }

    /// Round times with their labels, as many as leave each its room on an axis of this `length`.
    pub fn ticks(&self, length: f64, room: impl Fn(&str) -> f64) -> Vec<(Decimal, String)> {
        const MOST: i64 = 16;
        let span = self.last - self.first;
        let midnight = self.units.date(Decimal::ZERO).map_or(Decimal::ZERO, |date| -date.since_midnight());
        let ticks_by = |step: Decimal| {
            let steps = -(midnight - self.first).in_units(step);
            let first = midnight + Decimal::from_billionths(steps * step.billionths());
            let times = (0..=MOST).map(|count| first + step.times(count)).filter(|&tick| tick <= self.last);
            let ticks: Vec<_> = times.map(|tick| (tick, self.label(tick, step))).collect();
            let gap = length * step.to_f64() / span.to_f64();
            ticks.iter().all(|(_, label)| room(label) <= gap).then_some(ticks)
        };
        let mut steps = self.steps().into_iter().filter(|&step| step <= span && step.times(MOST) >= span);
        steps.find_map(ticks_by).unwrap_or_else(|| vec![(self.first, self.show(self.first))])
    }

    /// The distances between ticks that are round in the script's units, least first.
    fn steps(&self) -> Vec<Decimal> {
        let round = |unit: i128, powers| {
            (0..powers).flat_map(move |power| {
                [1, 2, 5].map(|lead| Decimal::from_billionths(unit * lead * 10i128.pow(power)))
            })
        };
        if self.units.is_bare() {
            return round(1, 30).collect();
        }
        let mut steps: Vec<Decimal> = round(1, 10).chain([10, 15, 30].map(Decimal::from)).collect();
        if self.units.has_clock() {
            steps.extend(CLOCK_MINUTES.map(|minutes| Decimal::from(minutes * 60)));
            steps.extend([1, 2, 7, 14, 28, 50].map(|days| Decimal::from(days * DAY)));
            steps.extend(round(Decimal::from(100 * DAY).billionths(), 12));
        } else {
            steps.extend(round(Decimal::from(60).billionths(), 18));
        }
        steps
    }

    /// A tick for whole days needs no time of day: `4d`, `Fri` or `Fri 03-12`.
    fn label(&self, tick: Decimal, step: Decimal) -> String {
        let text = self.show(tick);
        let Some(day) = text.strip_suffix(" 00:00").filter(|_| step >= DAY.into()) else { return text };
        // The caption has the year.
        match day.split_once(' ').zip(day.split_once('-')) {
            Some(((weekday, _), (_, date))) if step < (28 * DAY).into() => format!("{weekday} {date}"),
            _ => day.to_owned(),
        }
    }

    /// What the ticks count from, or in.
    pub fn caption(&self) -> String {
        match self.units.date(self.first) {
            Some(date) => format!("from {}", date.with_weekday(true).rsplit_once(' ').unwrap_or_default().0),
            None if self.units.has_clock() => "time (h:mm)".to_owned(),
            None => "time".to_owned(),
        }
    }

    pub fn show(&self, time: Decimal) -> String {
        self.units.time(time)
    }

    /// A day is named once.
    pub fn show_range(&self, start: Decimal, end: Decimal) -> String {
        let (from, to) = (self.show(start), self.show(end));
        match from.rsplit_once(' ').zip(to.rsplit_once(' ')) {
            _ if start == end => from,
            Some(((day, _), (last_day, time))) if day == last_day => format!("{from}–{time}"),
            _ => format!("{from}–{to}"),
        }
    }
}
