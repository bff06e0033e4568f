//! The course of the annealing from turn to turn, and its dealings with the incumbent.

use std::rc::Rc;
use std::sync::Arc;

use super::cooling::Cooling;
use super::dispatch::Rule;
use super::editor::{Editor, Workspace};
use super::moves::Climate;
use super::neighbours::Neighbours;
use super::ruin::Ruin;
use crate::error::Error;
use crate::model::Plan;
use crate::search::local::model::{Aim, Model, Schedule, Score};
use crate::search::{Context, Turn, local};

/// The effort between two looks at the time limit and the incumbent.
const BURST: u64 = 100_000;
/// At most one part in so many of the work goes into proposals.
const PROPOSAL_SHARE: u64 = 8;
/// While the cost is not settled, a cycle turns to the goal's time when it is so far on.
const TURN_TO_TIME: f64 = 0.85;
/// Its appetite is so much less where another local search is made for the problem.
const BESIDE_SPECIALIST: f64 = 0.03;

/// A change to the whole schedule, which stays if it is no worse.
enum Stroke {
    Dispatch(Rule),
    Justify,
    Adopt(Schedule),
}

pub struct Search {
    model: Rc<Model>,
    workspace: Workspace,
    /// The last comes next.
    strokes: Vec<Stroke>,
    /// Made when the first moves are.
    neighbours: Option<Neighbours>,
    ruin: Ruin,
    cooling: Cooling,
    /// The last incumbent that was its own, or that it has adopted.
    known: Option<Arc<Plan>>,
    /// The effort from which the next proposal may be made.
    next_proposal: u64,
    /// The proposals that were refused, and the cycles that gained nothing, since the last that was taken.
    refusals: u32,
    barren_cycles: u32,
    has_specialist: bool,
}

impl Search {
    pub fn new(model: Rc<Model>, context: &mut Context<'_, '_>) -> Self {
        let workspace = Workspace::new(&model, context.random.fork());
        let mut strokes = Vec::new();
        if model.aim == Aim::Makespan {
            strokes.push(Stroke::Justify);
        }
        if workspace.traits.haste > 0.5 {
            strokes.extend(
                [Rule::Revision(0.7), Rule::Revision(0.5), Rule::Readiness(0.5)].map(Stroke::Dispatch),
            );
        }
        strokes.push(Stroke::Dispatch(Rule::Urgency));
        let (cooling, (neighbours, ruin, known)) = (Cooling::new(model.jobs.len()), Default::default());
        let (next_proposal, refusals, barren_cycles) = (0, 0, 0);
        let is_plain_shop = local::sequences::is_shop(&model)
            && model.switches.iter().all(|switch| switch.owner.is_some() && switch.relaxed.is_none())
            && model.lags.iter().all(|lag| model.leads_on(lag));
        let has_specialist = is_plain_shop || local::lists::is_project(&model);
        let mut search = Self {
            model,
            workspace,
            strokes,
            neighbours,
            ruin,
            cooling,
            known,
            next_proposal,
            refusals,
            barren_cycles,
            has_specialist,
        };
        search.edit(context, |editor, _, _| editor.appraise());
        search.look_to_incumbent(context);
        search
    }

    pub fn appetite(&self) -> f64 {
        let share = if self.has_specialist && self.known.is_some() && self.strokes.is_empty() {
            BESIDE_SPECIALIST
        } else {
            1.0
        };
        share * local::appetite(&self.model, self.barren_cycles + self.refusals / 8)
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

    pub fn run(&mut self, context: &mut Context<'_, '_>, work: u64) -> Result<Turn, Error> {
        let began = self.workspace.effort;
        loop {
            let best = context.monitor.incumbent().map(|plan| Score::of(&plan, context));
            let is_stroke = !self.strokes.is_empty();
            match self.strokes.pop() {
                Some(stroke) => self.strike(&stroke, context),
                None => self.anneal(best, context),
            }
            let is_due = is_stroke && self.refusals == 0 || self.workspace.effort >= self.next_proposal;
            if is_due && self.beats(best) && !context.should_stop() {
                self.propose(context)?;
            }
            let done = (self.workspace.effort - began) / 1000;
            if done >= work || context.is_settled() || context.should_stop() {
                return Ok(Turn::Worked(done));
            }
        }
    }

    fn beats(&mut self, best: Option<Score>) -> bool {
        let (faults, score) = self.workspace.state.standing(&self.model, &mut self.workspace.effort);
        faults == 0 && best.is_none_or(|best| score < best)
    }

    fn strike(&mut self, stroke: &Stroke, context: &mut Context<'_, '_>) {
        self.edit(context, |editor, neighbours, _| {
            let before = editor.standing();
            let is_complete = match stroke {
                Stroke::Dispatch(rule) => editor.dispatch(*rule),
                Stroke::Justify => before.0 == 0 && editor.justify(),
                Stroke::Adopt(schedule) => editor.adopt(schedule),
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
            self.strokes.extend((self.model.aim == Aim::Makespan).then_some(Stroke::Justify));
            self.look_to_incumbent(context);
        }
    }

    fn look_to_incumbent(&mut self, context: &mut Context<'_, '_>) {
        let Some(plan) = context.monitor.incumbent() else { return };
        if self.known.as_ref().is_none_or(|known| !Arc::ptr_eq(known, &plan)) {
            self.strokes.extend(self.model.schedule_of(&plan, context).map(Stroke::Adopt));
            context.panel.theories.iter_mut().for_each(|theory| theory.recall_bookings(&plan));
            self.known = Some(plan);
        }
    }

    fn propose(&mut self, context: &mut Context<'_, '_>) -> Result<(), Error> {
        let Some(schedule) = self.workspace.state.schedule() else { return Ok(()) };
        let known = (context.panel.learned.len(), context.panel.requirements.len());
        let (plan, effort) = local::propose(&self.model, &schedule, context, self.refusals)?;
        self.workspace.effort += effort;
        self.next_proposal = self.workspace.effort + PROPOSAL_SHARE * effort;
        if plan.is_some() {
            (self.known, self.refusals, self.barren_cycles) = (plan, 0, 0);
        } else {
            self.refusals += 1;
            if !self.learn(known, &schedule, context) {
                self.next_proposal += effort << self.refusals.min(16);
            }
        }
        Ok(())
    }

    /// Takes in what the theories have said against a schedule, and mends it. Returns whether there was anything.
    fn learn(
        &mut self,
        (bounds, requirements): (usize, usize),
        schedule: &Schedule,
        context: &mut Context<'_, '_>,
    ) -> bool {
        let (bounds, requirements) =
            (&context.panel.learned[bounds..], &context.panel.requirements[requirements..]);
        if bounds.is_empty() && requirements.is_empty() {
            return false;
        }
        // The other local searches have no use for these limits, so the model becomes this one's own.
        let (model, (query, scale)) = (Rc::make_mut(&mut self.model), (context.query, &context.scale));
        let first = model.limits.len();
        bounds.iter().for_each(|(_, bound)| model.learn(query, scale, bound));
        requirements.iter().for_each(|requirement| model.require(query, scale, requirement));
        model.limits[first..].iter().for_each(|limit| self.workspace.state.charge(model, limit, 1));
        self.strike(&Stroke::Adopt(schedule.clone()), context);
        true
    }
}
