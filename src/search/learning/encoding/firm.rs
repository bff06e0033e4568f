//! Which facts hold in every plan, and so go into the skeleton.

use super::skeleton::HardFacts;
use crate::model::{ConstraintId, Gap, Precedence, Role};
use crate::search::Query;
use crate::theory::{BoundingConstraint, Posted};

/// Whether the encoding makes a constraint hold always. An absent task keeps its length, which limits
/// nothing else, so that its two ends can share a variable.
fn is_firm(query: &Query<'_>, id: ConstraintId) -> bool {
    query.is_hard(id) || matches!(query.problem.constraint(id).role, Role::OptionalTask { .. })
}

/// Whether gaps go into the skeleton. No moment does, so that tails reach only events that count.
fn is_simple(query: &Query<'_>, id: ConstraintId, gaps: &[Gap]) -> bool {
    matches!(gaps, [gap] if is_firm(query, id) && gap.events().all(|event| query.problem.moment_time(event).is_none()))
}

/// The precedence that a bounding constraint makes hold in every plan, if it does.
pub(super) fn forced_precedence(query: &Query<'_>, bound: &BoundingConstraint) -> Option<Precedence> {
    let is_forced = match bound.constraints() {
        &[only] => is_firm(query, only),
        several => several.iter().all(|&id| query.is_hard(id)),
    };
    match bound.precedences() {
        [only]
            if [only.before, only.after].iter().any(|&event| query.problem.moment_time(event).is_some()) =>
        {
            None
        }
        [only] if only.before != only.after && is_forced => Some(only.reversed()),
        _ => None,
    }
}

/// Whether every event exists and counts for a horizon.
pub(super) fn all_count(query: &Query<'_>) -> bool {
    query.problem.moments().len() == 0 && !query.problem.has_optional_tasks()
}

pub(super) fn hard_facts(query: &Query<'_>, facts: &[Posted]) -> HardFacts {
    let mut hard = HardFacts::default();
    hard.gaps
        .extend(query.problem.moments().map(|(moment, time)| Gap::at(moment).at_least(time).at_most(time)));
    for posted in facts {
        let simple = posted
            .disjunctions
            .iter()
            .filter(|(id, range)| is_simple(query, *id, &posted.gaps[range.clone()]));
        hard.gaps.extend(simple.map(|(_, range)| posted.gaps[range.start]));
        hard.precedences.extend(posted.bounds.iter().filter_map(|bound| forced_precedence(query, bound)));
        let horizons = posted.horizons.iter().filter(|(id, _)| query.is_hard(*id) && all_count(query));
        hard.horizon = horizons.map(|(_, limit)| *limit).chain(hard.horizon).min();
    }
    hard
}

/// The `time` constraints that are not always in force, or have several gaps.
pub(super) fn open_disjunctions<'a>(
    query: &'a Query<'_>,
    facts: &'a [Posted],
) -> impl Iterator<Item = (ConstraintId, &'a [Gap])> {
    let all = facts
        .iter()
        .flat_map(|posted| posted.disjunctions.iter().map(|(id, range)| (*id, &posted.gaps[range.clone()])));
    all.filter(|(id, gaps)| !is_simple(query, *id, gaps))
}
