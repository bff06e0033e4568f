//! The course of the annealing from turn to turn, and its dealings with the incumbent.

use std::sync::Arc;

use super::cooling::Cooling;
use super::editor::{Editor, Workspace};
use super::moves::Climate;
use super::neighbours::Neighbours;
use super::ruin::Ruin;
use crate::error::Error;
use crate::model::Plan;
use crate::search::local::BURST;
use crate::search::local::model::{Aim, Model, Schedule, Score};
use crate::search::local::proposer::{Answer, Proposer};
use crate::search::{Context, local};

/// While the cost is not settled, a cycle turns to the goal's time when it is so far on.
const TURN_TO_TIME: f64 = 0.85;

/// A change to the whole schedule, which stays if it is no worse.
enum Rebuild {
    Dispatch,
    Adopt(Schedule),
}

pub struct Search {
    model: Arc<Model>,
    workspace: Workspace,
    /// The last comes next.
    rebuilds: Vec<Rebuild>,
    /// Made when the first moves are.
    neighbours: Option<Neighbours>,
    ruin: Ruin,
    cooling: Cooling,
    /// The last incumbent that was its own, or that it has adopted.
    known: Option<Arc<Plan>>,
    proposer: Proposer,
    /// The cycles since its last plan.
    barren_cycles: u32,
}

impl Search {
    pub fn new(model: Arc<Model>, context: &mut Context<'_, '_>) -> Self {
        let (workspace, cooling) =
            (Workspace::new(&model, context.random.fork()), Cooling::new(model.jobs.len()));
        let (rebuilds, (neighbours, ruin, known, proposer)) = (vec![Rebuild::Dispatch], Default::default());
        let mut search =
            Self { model, workspace, rebuilds, neighbours, ruin, cooling, known, proposer, barren_cycles: 0 };
        search.edit(context, |editor, _, _| editor.appraise());
        search.look_to_incumbent(context);
        search
    }

    pub fn appetite(&self) -> f64 {
        local::appetite(&self.model, self.barren_cycles + self.proposer.refusals / 8)
    }

    fn edit<T>(
        &mut self,
        context: &mut Context<'_, '_>,
        change: impl FnOnce(&mut Editor<'_>, &mut Option<Neighbours>, &mut Ruin) -> T,
    ) -> T {
        let (monitor, exchange) = (context.monitor, context.exchange);
        let stop = || exchange.is_finished() || monitor.should_stop();
        let editor = &mut self.workspace.edit(&self.model, context.scale, &mut context.panel.theories, &stop);
        change(editor, &mut self.neighbours, &mut self.ruin)
    }

    pub fn run(&mut self, context: &mut Context<'_, '_>, work: u64) -> Result<u64, Error> {
        let began = self.workspace.effort;
        loop {
            let best = context.monitor.incumbent().map(|plan| Score::of(&plan, context));
            let is_rebuild = !self.rebuilds.is_empty();
            match self.rebuilds.pop() {
                Some(rebuild) => self.rebuild(&rebuild, context),
                None => self.anneal(best, context),
            }
            let is_due =
                is_rebuild && self.proposer.refusals == 0 || self.workspace.effort >= self.proposer.due;
            if is_due && self.beats(best) && !context.should_stop() {
                self.propose(context)?;
            }
            let done = (self.workspace.effort - began) / 1000;
            if done >= work || context.is_settled() || context.should_stop() {
                return Ok(done);
            }
        }
    }

    fn beats(&mut self, best: Option<Score>) -> bool {
        let (faults, score) = self.workspace.state.standing(&self.model, &mut self.workspace.effort);
        faults == 0 && best.is_none_or(|best| score < best)
    }

    fn rebuild(&mut self, rebuild: &Rebuild, context: &mut Context<'_, '_>) {
        self.edit(context, |editor, neighbours, _| {
            let before = editor.standing();
            let is_complete = match rebuild {
                Rebuild::Dispatch => editor.dispatch(),
                Rebuild::Adopt(schedule) => editor.adopt(schedule),
            };
            if is_complete && editor.standing() <= before {
                editor.keep(neighbours.as_mut())
            } else {
                editor.revert()
            }
        });
    }

    fn anneal(&mut self, best: Option<Score>, context: &mut Context<'_, '_>) {
        let (began, floor) = (self.workspace.effort, context.scale.units(context.monitor.lower_bound()));
        let (temperature, is_late) = (self.cooling.temperature(), self.cooling.progress() > TURN_TO_TIME);
        self.edit(context, |editor, neighbours, ruin| {
            let model = editor.model;
            let neighbours = neighbours.get_or_insert_with(|| {
                *editor.effort += 500 * model.jobs.len() as u64;
                let sweeps = editor.traits.haste > 0.5 || model.lags.len() > model.jobs.len() / 2;
                Neighbours::new(model, editor.state, editor.theories.len(), sweeps)
            });
            loop {
                let (faults, score) = editor.standing();
                let is_frozen = faults == 0 && best.is_none_or(|best| score < best);
                let is_for_time = model.aim != Aim::Nothing && (is_late || score.cost <= floor);
                editor.step(ruin, neighbours, Climate { temperature, is_for_time, is_frozen });
                *editor.effort += 100;
                if *editor.effort >= began + BURST {
                    break;
                }
            }
        });
        if self.cooling.advance((self.workspace.effort - began) as f64 / 1000.0) {
            self.barren_cycles += 1;

            self.look_to_incumbent(context);
        }
    }

    fn look_to_incumbent(&mut self, context: &mut Context<'_, '_>) {
        let Some(plan) = context.monitor.incumbent() else { return };
        if self.known.as_ref().is_none_or(|known| !Arc::ptr_eq(known, &plan)) {
            self.rebuilds.extend(self.model.schedule_of(&plan, context).map(Rebuild::Adopt));
            context.panel.theories.iter_mut().for_each(|theory| theory.recall_bookings(&plan));
            self.known = Some(plan);
        }
    }

    fn propose(&mut self, context: &mut Context<'_, '_>) -> Result<(), Error> {
        let Some(schedule) = self.workspace.state.schedule() else { return Ok(()) };
        match self.proposer.submit_and_learn(
            &mut self.model,
            &schedule,
            context,
            &mut self.workspace.effort,
        )? {
            Answer::Plan(plan) => (self.known, self.barren_cycles) = (Some(plan), 0),
            Answer::Limits(first) => {
                self.model.limits[first..]
                    .iter()
                    .for_each(|limit| self.workspace.state.charge(&self.model, limit, 1));
                self.rebuild(&Rebuild::Adopt(schedule), context);
            }
            Answer::Refused => {}
        }
        Ok(())
    }
}
