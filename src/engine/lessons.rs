//! The learning search's clauses and lower bounds, each with the problem it was learned on.
//!
//! Learned clauses do not name the hard constraints they rest on, so they hold while all hard
//! constraints of their time do. Soft constraints come and go freely, because a clause that needs one
//! names it.

use crate::model::{ConstraintId, Mark, Problem, Tally};
use crate::search::Query;
use crate::search::learning::Lesson;

/// More are of little use: later lessons take over what earlier ones knew.
const MOST_ENTRIES: usize = 6;

#[derive(Clone, PartialEq, Eq)]
struct Basis {
    events: usize,
    declarations: usize,
    choices: usize,
    /// The constraints before this index, but for those that were retracted.
    constraints: usize,
    retracted: Vec<ConstraintId>,
    /// Whether it rests on the soft ones among them too.
    with_softs: bool,
}

/// Whether a lesson may rest on a constraint without naming it. A piece goes with its constraint.
fn binds(problem: &Problem, id: ConstraintId, with_softs: bool) -> bool {
    problem.whole(id) == id && (with_softs || problem.constraint(id).weight().is_none())
}

impl Basis {
    fn of(query: &Query<'_>, with_softs: bool) -> Self {
        let Mark { events, declarations, constraints, choices, .. } = query.problem.mark();
        let ids = |end| (0..end).map(ConstraintId::new);
        let last =
            ids(constraints).rfind(|&id| query.present[id.index()] && binds(query.problem, id, with_softs));
        let constraints = last.map_or(0, |id| id.index() + 1);
        let retracted = ids(constraints).filter(|id| !query.present[id.index()]).collect();
        Self { events, declarations, choices, constraints, retracted, with_softs }
    }

    /// Whether the query only tightens it. `loosened` counts the declarations up to the last that may loosen.
    fn underlies(&self, query: &Query<'_>, loosened: usize) -> bool {
        let is_missed = |id: ConstraintId| {
            !query.present[id.index()]
                && binds(query.problem, id, self.with_softs)
                && self.retracted.binary_search(&id).is_err()
        };
        loosened <= self.declarations && !(0..self.constraints).map(ConstraintId::new).any(is_missed)
    }

    fn is_within(&self, mark: Mark) -> bool {
        self.events <= mark.events
            && self.choices <= mark.choices
            && self.declarations <= mark.declarations
            && self.constraints <= mark.constraints
    }
}

#[derive(Clone, Default)]
pub(super) struct Lessons {
    lessons: Vec<(Basis, Lesson)>,
    floors: Vec<(Basis, Tally)>,
}

fn insert<T>(entries: &mut Vec<(Basis, T)>, basis: Basis, value: T, merge: impl FnOnce(&mut T, T)) {
    match entries.iter_mut().find(|(other, _)| *other == basis) {
        Some((_, known)) => merge(known, value),
        None => entries.push((basis, value)),
    }
    if entries.len() > MOST_ENTRIES {
        entries.remove(0);
    }
}

impl Lessons {
    pub fn remember(&mut self, query: &Query<'_>, lesson: Option<Lesson>, lower_bound: Tally) {
        if let Some(lesson) = lesson {
            insert(&mut self.lessons, Basis::of(query, false), lesson, Lesson::absorb);
        }
        if lower_bound > Tally::default() {
            insert(&mut self.floors, Basis::of(query, true), lower_bound, |known, new| {
                *known = new.max(*known)
            });
        }
    }

    /// The newest lesson that holds for the query, and the best lower bound that does.
    pub fn recall(&self, query: &Query<'_>, loosened: usize) -> (Option<&Lesson>, Tally) {
        let lesson = self.lessons.iter().rfind(|(basis, _)| basis.underlies(query, loosened));
        let floors = self.floors.iter().filter(|(basis, _)| basis.underlies(query, loosened));
        (lesson.map(|(_, lesson)| lesson), floors.map(|(_, floor)| *floor).max().unwrap_or_default())
    }

    pub fn truncate(&mut self, mark: Mark) {
        self.floors.retain(|(basis, _)| basis.is_within(mark));
        self.lessons.retain(|(basis, _)| basis.is_within(mark));
        self.lessons
            .iter_mut()
            .for_each(|(_, lesson)| lesson.forget_from(ConstraintId::new(mark.constraints)));
    }
}
