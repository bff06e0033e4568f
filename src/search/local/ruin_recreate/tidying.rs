//! The last touch to an answer: nothing waits, and no booking changes its way, without a reason.
//!
//! The searches care only for the cost, so they leave jobs wherever those happened to fit. Here each in turn
//! goes as early as the others let it, at no more cost.

use std::sync::Arc;

use super::editor::{Editor, Workspace};
use super::insertion::{Lean, Style};
use super::recreate::Batch;
use crate::error::Error;
use crate::model::Plan;
use crate::search::Context;
use crate::search::local::model::{Model, Place, START, Score};
use crate::search::local::proposer::Proposer;
use crate::theory::Wish;

const MOST_PASSES: usize = 12;
/// The most jobs that move as one.
const LARGEST_GROUP: usize = 32;
/// How many sets of rivals are rerouted for the sake of one booking that changes its way.
const ATTEMPTS: usize = 4;
/// After so much effort, no other pass begins, and the theories are asked about no more single moves.
const EFFORT: u64 = 100_000_000;

struct Tidying<'a> {
    model: &'a Model,
    workspace: Workspace,
    score: Score,
}

/// A plan that is no worse and looks as a person would make it, unless there is none or the query stops.
pub(in crate::search) fn tidy(
    context: &mut Context<'_, '_>,
    plan: &Plan,
) -> Result<Option<Arc<Plan>>, Error> {
    let Some((model, _)) = Model::of(context) else { return Ok(None) };
    let Some(schedule) = model.schedule_of(plan, context) else { return Ok(None) };
    let (workspace, score) = (Workspace::new(&model, context.random.fork()), Score::of(plan, context));
    let mut tidying = Tidying { model: &model, workspace, score };
    // A theory that the model knows little of may refuse the whole, and yet allow some of the moves.
    for is_wary in [false, true] {
        context.panel.theories.iter_mut().for_each(|theory| theory.recall_bookings(plan));
        let is_adopted = tidying.edit(context, |editor| {
            editor.scratch.early_wish = Wish::Earliest;
            let is_adopted = editor.adopt(&schedule) && editor.standing() <= (0, score);
            editor.scratch.early_wish = Wish::Steady;
            editor.commit();
            is_adopted
        });
        if !is_adopted {
            break;
        }
        let last_approved = tidying.hasten_all(context, is_wary)?;
        let is_same = tidying.workspace.state.schedule().is_some_and(|own| own.places == schedule.places);
        if is_wary || is_same && tidying.workspace.traits.bookers.is_empty() {
            return Ok(last_approved);
        } else if let Some(neat) = tidying.propose(context)? {
            return Ok(Some(neat));
        }
    }
    Ok(None)
}

impl Tidying<'_> {
    fn edit<T>(&mut self, context: &mut Context<'_, '_>, change: impl FnOnce(&mut Editor<'_>) -> T) -> T {
        let monitor = context.monitor;
        let stop = || monitor.should_stop();
        change(&mut self.workspace.edit(self.model, context.scale, &mut context.panel.theories, &stop))
    }

    fn propose(&mut self, context: &mut Context<'_, '_>) -> Result<Option<Arc<Plan>>, Error> {
        let Some(schedule) = self.workspace.state.schedule() else { return Ok(None) };
        let plan = Proposer::default().submit(self.model, &schedule, context, &mut self.workspace.effort)?;
        Ok(plan.filter(|plan| Score::of(plan, context) <= self.score))
    }

    /// If it is wary, each move needs the theories' approval, and the result is the last plan that had it.
    fn hasten_all(
        &mut self,
        context: &mut Context<'_, '_>,
        is_wary: bool,
    ) -> Result<Option<Arc<Plan>>, Error> {
        let (mut approved, last_effort) = (None, self.workspace.effort + EFFORT);
        // The other half of the time is for checking the result.
        let reserve = context.monitor.remaining().map(|time| time / 2);
        let mut jobs = self.model.order.clone();
        let is_over =
            |context: &Context<'_, '_>| context.should_stop() || context.monitor.remaining() < reserve;
        let mut unsteady = Vec::new();
        for _ in 0..MOST_PASSES {
            let mut has_moved = false;
            jobs.sort_by_key(|&job| self.workspace.state.places[job].map(|place| place.start));
            unsteady.clear();
            for &job in &jobs {
                if is_wary && self.workspace.effort > last_effort || is_over(context) {
                    return Ok(approved);
                }
                let mut moves = self.edit(context, |editor| editor.hasten(job));
                if moves && is_wary {
                    let plan = self.propose(context)?;
                    moves = plan.is_some();
                    approved = plan.or(approved);
                }
                self.edit(context, |editor| if moves { editor.commit() } else { editor.revert() });
                if !moves && !self.edit(context, |editor| editor.steady(job)) {
                    self.edit(context, |editor| editor.book_anew(job));
                    unsteady.push(job);
                }
                has_moved |= moves;
            }
            if !has_moved || self.workspace.effort > last_effort {
                break;
            }
        }
        // Each booking that is made steady may leave room for another.
        let mut count = usize::MAX;
        while unsteady.len() < count {
            count = unsteady.len();
            unsteady.retain(|&job| !is_over(context) && !self.edit(context, |editor| editor.steady(job)));
        }
        Ok(approved)
    }
}

impl Editor<'_> {
    /// Returns whether a job now starts sooner, at no more cost. The caller commits or reverts.
    fn hasten(&mut self, job: usize) -> bool {
        let is_present = |place: &Place| self.model.jobs[job].modes[place.mode].present;
        let Some(place) = self.state.places[job].filter(is_present) else { return false };
        let (before, group) = (self.standing(), self.group_of(job));
        if group.len() > 1 {
            group.iter().for_each(|&job| self.lift(job));
            let mut batch = Batch::default();
            batch.queue.extend(group.iter().map(|&job| (job, Style::plain(Lean::Early))));
            batch.evictions = 4 * group.len();
            if self.recreate(&mut batch) && self.standing() <= before && self.is_sooner() {
                return true;
            }
            self.revert();
        }
        self.lift(job);
        let mut bounds = self.bounds(job);
        bounds.latest[START] = bounds.latest[START].min(place.start);
        self.insert(job, bounds, Style::plain(Lean::Early)) && self.standing() <= before && self.is_sooner()
    }

    /// Whether some job starts sooner than at the last commit, and none later.
    fn is_sooner(&self) -> bool {
        let start = |job: usize, place: Option<Place>| {
            place.filter(|at| self.model.jobs[job].modes[at.mode].present).map_or(i64::MAX, |at| at.start)
        };
        let mut shifts = self
            .state
            .journal
            .iter()
            .map(|&(job, old)| start(job, self.state.places[job]).cmp(&start(job, old)));
        shifts.clone().any(|shift| shift.is_lt()) && shifts.all(|shift| shift.is_le())
    }

    /// A job, and the later ones that it is as far ahead of as it may be.
    fn group_of(&self, job: usize) -> Vec<usize> {
        let (model, mut group, mut next) = (self.model, vec![job], 0);
        while let Some(&member) = group.get(next).filter(|_| group.len() < LARGEST_GROUP) {
            for lag in model.jobs[member].lags_in.iter().map(|&lag| &model.lags[lag]) {
                let times = self.state.time(model, lag.from).zip(self.state.time(model, lag.to));
                let is_tight = times.is_some_and(|(from, to)| from + lag.least == to);
                let is_tied = is_tight && !model.leads_on(lag) && lag.guard.holds(&self.state.settings);
                if is_tied && group.len() < LARGEST_GROUP && !group.contains(&lag.from.job) {
                    group.push(lag.from.job);
                }
            }
            next += 1;
        }
        group
    }

    /// Books a job where it is in one way all along, rerouting some others if need be. Returns whether it could.
    fn steady(&mut self, job: usize) -> bool {
        let Some(place) = self.state.places[job] else { return true };
        let bookings = &self.model.jobs[job].modes[place.mode].bookings;
        for attempt in (0..=ATTEMPTS).take_while(|_| !bookings.is_empty()) {
            let mut jobs = vec![(job, place)];
            self.lift(job);
            for booking in bookings.iter().filter(|_| attempt > 0) {
                for rival in self.rivals(booking, place) {
                    jobs.extend(self.state.places[rival].map(|place| (rival, place)));
                    self.lift(rival);
                }
            }
            if jobs.into_iter().all(|(job, place)| self.can_book(job, place) && self.put(job, place)) {
                self.commit();
                return true;
            }
            self.revert();
        }
        bookings.is_empty()
    }

    /// What once forced a change of way may have moved since.
    fn book_anew(&mut self, job: usize) {
        let Some(place) = self.state.places[job] else { return };
        self.lift(job);
        if self.put(job, place) { self.commit() } else { self.revert() }
    }
}
