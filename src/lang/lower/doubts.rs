//! Times that are legal under an origin, and seldom mean what their author did.

use std::ops::Range;

use crate::model::{Date, Decimal, Doubt, Gap, Mark, Notation, Part, Problem, Statement};

const DECADE: i64 = 10 * 365 * 86_400;

/// How a time is written, where that can mislead.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Number,
    Clock,
    Day,
}

impl Form {
    pub fn of(notation: Notation, text: &str) -> Option<Self> {
        match notation.seconds {
            0 => Some(Self::Number),
            _ if notation.has_clock_times => Some(Self::Clock),
            _ => (notation.has_dates && !text.contains(['T', 't', ':'])).then_some(Self::Day),
        }
    }
}

pub(super) struct Written {
    pub form: Form,
    pub value: Decimal,
    pub bytes: Range<usize>,
}

/// The first doubtful time of a statement that took the problem on from `before`.
pub(super) fn first(times: &[Written], before: Mark, problem: &Problem) -> Option<(Doubt, Range<usize>)> {
    let origin = problem.time_origin().filter(|_| !times.is_empty())?;
    let (instants, deadlines) = instants_since(before, problem);
    times.iter().find_map(|&Written { form, value, ref bytes }| {
        let doubt = match form {
            _ if instants.binary_search(&value).is_err() => return None,
            Form::Number if looks_like_a_date(value, origin) => Doubt::NumberAsDate,
            Form::Clock if origin.since_midnight() != Decimal::ZERO && value != Decimal::ZERO => {
                Doubt::ClockAfterOrigin(value)
            }
            Form::Day if deadlines.binary_search(&value).is_ok() => Doubt::DayAsLimit,
            _ => return None,
        };
        Some((doubt, bytes.clone()))
    })
}

/// The points in time, as opposed to lengths, and those of them that only limit from above. Both are sorted.
fn instants_since(before: Mark, problem: &Problem) -> (Vec<Decimal>, Vec<Decimal>) {
    let window = |statement: &Statement| ["from", "to"].map(|field| statement.optional_quantity(field));
    let declared = problem.declarations().iter().skip(before.declarations).flat_map(window).flatten();
    let (mut instants, mut deadlines): (Vec<_>, _) = (declared.collect(), Vec::new());
    let added = (before.constraints..problem.mark().constraints).map(crate::model::ConstraintId::new);
    for part in added.flat_map(|id| problem.constraint(id).parts()) {
        match part {
            Part::Time(gaps) => {
                for &Gap { low, high, .. } in gaps.iter().filter(|gap| gap.since.is_none()) {
                    instants.extend(low);
                    deadlines.extend(high.filter(|_| high != low));
                }
            }
            Part::Horizon(limit) => deadlines.push(*limit),
            Part::Statement(statement) => instants.extend(window(statement).into_iter().flatten()),
            _ => {}
        }
    }
    instants.extend(&deadlines);
    instants.sort_unstable();
    deadlines.sort_unstable();
    (instants, deadlines)
}

/// As `20270302`, perhaps with a time of day after it, or as seconds since 1970; in either case near the origin.
fn looks_like_a_date(number: Decimal, origin: Date) -> bool {
    let is_near = |date: Date| (-Decimal::from(DECADE)..DECADE.into()).contains(&origin.seconds_until(date));
    let digits = number.to_string();
    let compact = [8, 12, 14].contains(&digits.len()).then(|| digits[..8].parse::<Date>().ok()).flatten();
    let since_1970 = "1970-01-01".parse::<Date>().ok().and_then(|epoch| epoch.after(number));
    compact.is_some_and(is_near) || number > (2 * DECADE).into() && since_1970.is_some_and(is_near)
}
