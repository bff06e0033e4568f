//! Names and times as reasons and warnings say them.

use crate::model::{ConstraintId, Decimal, Problem};

/// "A", "A and B" or "A, B and C", cut short where the list is long.
pub(super) fn list_names(problem: &Problem, constraints: &[ConstraintId]) -> String {
    const SHOWN: usize = 8;
    let mut names: Vec<String> =
        constraints.iter().take(SHOWN).map(|&id| problem.constraint(id).name().to_owned()).collect();
    if constraints.len() > SHOWN {
        names.push(format!("{} more", constraints.len() - SHOWN));
    }
    match names.pop() {
        Some(last) if !names.is_empty() => format!("{} and {last}", names.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// Times that stand in one sentence, as in `1h30min`. Unless all are whole minutes they stay bare
/// numbers, which may be in a unit of the author's own.
pub(crate) fn spoken_times<const N: usize>(times: [Decimal; N]) -> [String; N] {
    let minute = Decimal::from(60).billionths();
    if times.iter().any(|time| time.billionths() % minute != 0 || *time < Decimal::ZERO) {
        return times.map(|time| time.to_string());
    }
    times.map(|time| {
        let minutes = time.billionths() / minute;
        // A night shift ends at 30h, and not at 1d6h.
        let days = if minutes < 2 * 24 * 60 { 0 } else { minutes / (24 * 60) };
        let parts = [(days, "d"), (minutes / 60 - 24 * days, "h"), (minutes % 60, "min")];
        let text: String = parts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, unit)| format!("{count}{unit}"))
            .collect();
        if text.is_empty() { "0".to_owned() } else { text }
    })
}

/// "from 8h to 12h", "until 12h", "from 8h on" or "at all times".
pub(crate) fn spoken_stretch(times: [Option<Decimal>; 2]) -> String {
    let [from, to] = spoken_times(times.map(Option::unwrap_or_default));
    match times {
        [Some(_), Some(_)] => format!("from {from} to {to}"),
        [None, Some(_)] => format!("until {to}"),
        [Some(_), None] => format!("from {from} on"),
        [None, None] => "at all times".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_have_units_only_if_all_are_whole_minutes() {
        let times = [0, 720, 5400, 108_000, 262_800].map(Decimal::from);
        assert_eq!(spoken_times(times), ["0", "12min", "1h30min", "30h", "3d1h"]);
        assert_eq!(spoken_times([60, 75].map(Decimal::from)), ["60", "75"]);
    }
}
