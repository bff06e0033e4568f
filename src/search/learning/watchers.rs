//! Theories that watch partial orders: what is new to each, and when asking it is worth the work.
//!
//! A theory's objections only prune, so skipping a call loses no answer. Each call is charged for the
//! questions that it asks, and the search then works for a multiple of that before the next one.

use std::cell::Cell;

use gcdo_algorithms::grouping::distinct;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use super::encoding::Encoding;
use super::worker::Worker;
use crate::error::Error;
use crate::model::{ConstraintId, EventId, Precedence, Problem};
use crate::theory::{BoundingConstraint, PartialOrder, Theory};

/// In the kernel's effort.
const EFFORT_PER_CALL: u64 = 100;
const EFFORT_PER_QUESTION: u64 = 6;
const EFFORT_PER_OBJECTION: u64 = 60;
/// The search's work for each unit of a call's: while the theory has news, and when it has long had none.
const LEAST_REST: u64 = 2;
const MOST_REST: u64 = 32;
/// An inference about a new pair of events gives the search that pair to decide from then on. There
/// are n² of them, so only so many are taken, and one more for so many conflicts.
const FIRST_RATION: u64 = 16;
const CONFLICTS_PER_RATION: u64 = 32;

pub struct Watchers {
    watchers: Vec<Watcher>,
    /// By the number of a variable: the events whose precedences it bears on, and the constraints that it keeps.
    bearings: FxHashMap<usize, (Vec<EventId>, Vec<ConstraintId>)>,
    /// How many of the encoding's precedences `bearings` has.
    indexed: usize,
    /// What theories have said, so that saying it again is no news.
    objections: FxHashSet<BoundingConstraint>,
    rationed: u64,
}

struct Watcher {
    theory: usize,
    /// What its statements name, sorted.
    events: Vec<EventId>,
    owners: Vec<ConstraintId>,
    /// How much of the trail it has been shown; `None` before the first call.
    shown: Option<usize>,
    rest: u64,
    /// The effort at which it may be called again.
    due: u64,
}

impl Watcher {
    fn new(theory: usize, instance: &dyn Theory, problem: &Problem) -> Self {
        let keywords: Vec<&str> = instance.statements().iter().map(|spec| spec.keyword()).collect();
        let declarations = problem.declarations().iter().map(|statement| (statement, None));
        let constraints =
            problem.owners().flat_map(|(id, each)| each.statements().map(move |s| (s, Some(id))));
        let (mut events, mut owners) = (Vec::new(), Vec::new());
        for (statement, owner) in
            declarations.chain(constraints).filter(|(s, _)| keywords.contains(&s.keyword()))
        {
            statement.fields().for_each(|(_, value)| problem.collect_events(value, &mut events));
            owners.extend(owner);
        }
        let events = if events.is_empty() { problem.events().collect() } else { distinct(events) };
        Self { theory, events, owners: distinct(owners), shown: None, rest: LEAST_REST, due: 0 }
    }
}

impl Watchers {
    pub fn new(context: &Context<'_, '_>) -> Self {
        let watching =
            (0..context.facts.len()).filter(|&theory| context.facts[theory].watches_partial_orders);
        let watcher =
            |theory: usize| Watcher::new(theory, &*context.panel.theories[theory], context.query.problem);
        let (bearings, objections) = Default::default();
        Self { watchers: watching.map(watcher).collect(), bearings, indexed: 0, objections, rationed: 0 }
    }

    fn index(&mut self, encoding: &Encoding) {
        if self.bearings.is_empty() {
            for (index, point) in encoding.points.iter().enumerate() {
                self.bearings.entry(point.var.number()).or_default().0.push(EventId::new(index));
            }
            for &id in self.watchers.iter().flat_map(|watcher| &watcher.owners) {
                self.bearings.entry(encoding.kept[id.index()].var.number()).or_default().1.push(id);
            }
        }
        for (precedence, literal) in &encoding.enforced[self.indexed..] {
            self.bearings
                .entry(literal.var.number())
                .or_default()
                .0
                .extend([precedence.before, precedence.after]);
        }
        self.indexed = encoding.enforced.len();
    }

    /// The changed events and the newly kept constraints for one watcher; `None` if nothing is new to it.
    fn news(&mut self, watcher: usize, encoding: &Encoding) -> Option<(Vec<EventId>, Vec<ConstraintId>)> {
        self.index(encoding);
        let (watcher, domains) = (&mut self.watchers[watcher], &encoding.cdcl.kernel.domains);
        let is_kept = |id: &ConstraintId| domains.is_true(encoding.kept[id.index()]);
        let Some(shown) = watcher.shown.replace(domains.trail.len()) else {
            return Some((watcher.events.clone(), watcher.owners.iter().copied().filter(is_kept).collect()));
        };
        let changes =
            domains.trail[shown..].iter().filter_map(|change| self.bearings.get(&change.var.number()));
        let mut events = distinct(changes.clone().flat_map(|(events, _)| events).copied());
        let mut owners = distinct(changes.flat_map(|(_, owners)| owners).copied().filter(is_kept));
        events.retain(|event| watcher.events.binary_search(event).is_ok());
        owners.retain(|id| watcher.owners.binary_search(id).is_ok());
        (events.len() + owners.len() > 0).then_some((events, owners))
    }
}

impl Encoding {
    fn knows(&self, precedence: Precedence) -> bool {
        let ends = [precedence.before, precedence.after].map(|event| self.points.get(event.index()));
        let ([Some(&before), Some(&after)], domains) = (ends, &self.cdcl.kernel.domains) else {
            return false;
        };
        self.cdcl.kernel.moves_bounds && domains.latest(before) < domains.earliest(after)
            || self.known_precedence(precedence).is_some_and(|literal| domains.is_true(literal))
    }

    fn knows_kept(&self, constraint: ConstraintId) -> bool {
        self.kept.get(constraint.index()).is_some_and(|&kept| self.cdcl.kernel.domains.is_true(kept))
    }

    /// How many of a bounding constraint's conditions are still open; `None` if one is known to fail.
    fn open_conditions(&self, bound: &BoundingConstraint) -> Option<usize> {
        let is_relaxed = |id: &ConstraintId| self.cdcl.kernel.domains.is_false(self.kept[id.index()]);
        let fails = bound.precedences().iter().any(|precedence| self.knows(precedence.reversed()))
            || bound.least_cost().is_none() && bound.constraints().iter().any(is_relaxed);
        let precedences = bound.precedences().iter().filter(|&&precedence| !self.knows(precedence));
        let constraints = bound.constraints().iter().filter(|&&id| !self.knows_kept(id));
        (!fails).then(|| precedences.count() + constraints.count())
    }
}

impl Worker {
    /// Lets the theories that asked for it object to the partial order. True if one said something new.
    pub(super) fn consult_theories(&mut self, context: &mut Context<'_, '_>) -> Result<bool, Error> {
        if self.watchers.watchers.is_empty() {
            return Ok(false);
        }
        let domains = &mut self.encoding.cdcl.kernel.domains;
        let (untouched, effort) = (std::mem::replace(&mut domains.untouched, usize::MAX), domains.effort);
        for shown in self.watchers.watchers.iter_mut().flat_map(|watcher| &mut watcher.shown) {
            *shown = untouched.min(*shown);
        }
        for watcher in 0..self.watchers.watchers.len() {
            if self.watchers.watchers[watcher].due <= effort && self.consult(watcher, context)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn consult(&mut self, watcher: usize, context: &mut Context<'_, '_>) -> Result<bool, Error> {
        let (encoding, questions) = (&self.encoding, Cell::new(0));
        let Some((changed_events, newly_kept)) = &self.watchers.news(watcher, encoding) else {
            return Ok(false);
        };
        let counted = |answer| {
            questions.update(|count| count + 1);
            answer
        };
        let (implies, keeps) =
            (&|precedence| counted(encoding.knows(precedence)), &|id| counted(encoding.knows_kept(id)));
        let partial =
            PartialOrder { problem: context.query.problem, implies, keeps, changed_events, newly_kept };
        let mut bounds =
            context.panel.propagate(self.watchers.watchers[watcher].theory, context.query, &partial)?;
        let effort = EFFORT_PER_CALL
            + EFFORT_PER_QUESTION * questions.get()
            + EFFORT_PER_OBJECTION * bounds.len() as u64;
        let ration = FIRST_RATION + self.conflicts / CONFLICTS_PER_RATION;
        let Watchers { objections, rationed, .. } = &mut self.watchers;
        bounds.retain(|bound| {
            let is_rationed = match encoding.open_conditions(bound) {
                Some(0) => false,
                Some(1) => bound
                    .precedences()
                    .iter()
                    .any(|&each| !encoding.knows(each) && encoding.known_precedence(each).is_none()),
                _ => return false,
            };
            let is_taken = (!is_rationed || *rationed < ration) && objections.insert(bound.clone());
            *rationed += u64::from(is_taken && is_rationed);
            is_taken
        });
        let watcher = &mut self.watchers.watchers[watcher];
        watcher.rest = if bounds.is_empty() {
            MOST_REST.min(watcher.rest + 1)
        } else {
            LEAST_REST.max(watcher.rest / 2)
        };
        let domains = &mut self.encoding.cdcl.kernel.domains;
        domains.effort += effort;
        watcher.due = domains.effort + watcher.rest * effort;
        self.learn_bounds(context, &bounds);
        Ok(!bounds.is_empty())
    }
}
