//! From the query and the facts to a model, in time that is nearly linear in them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::limits::FAR;
use super::modes::{self, Effect};
use super::switches::Switchboard;
use super::{Aim, Atom, Charge, END, Guard, Horizon, Job, Measure, Mode, Model, Point, START, Transfer};
use crate::model::{ConstraintId, EventId, Goal, Span};
use crate::search::{Context, Query, Scale};

/// What the problem's events and constraints are in the model.
#[derive(Clone, Debug)]
pub(super) struct Names {
    /// By event; `None` for a moment.
    pub points: Vec<Option<Point>>,
    pub switchboard: Switchboard,
}

pub(super) struct Compiler<'a> {
    pub query: &'a Query<'a>,
    pub scale: Scale,
    /// Each job has one mode so far, with the effects that always apply.
    pub model: Model,
    /// The takes that name no event.
    pub budgeted: Vec<(ConstraintId, Transfer)>,
    /// For a user's constraint with a switch: a job that it bears on, and that exists while it is in force.
    pub bearers: FxHashMap<ConstraintId, usize>,
    /// The jobs that share an event with an earlier one.
    pub tied: FxHashMap<Span, usize>,
    /// By job.
    pub presences: Vec<Guard>,
    pub effects: Vec<Vec<(Guard, Effect)>>,
    /// Those that become lags or limits once the switches have their owners.
    pub limits: Vec<(Guard, Vec<Atom>, Charge)>,
    stop: &'a dyn Fn() -> bool,
    steps: u64,
}

impl Model {
    /// The thread's one model, and the work that it took to compile now. `None` if the query stops first.
    pub(in crate::search) fn of(context: &mut Context<'_, '_>) -> Option<(Rc<Self>, u64)> {
        if let Some(model) = &context.model {
            return Some((model.clone(), 0));
        }
        let (model, work) = Self::compile(context)?;
        Some((context.model.insert(Rc::new(model)).clone(), work))
    }

    fn compile(context: &Context<'_, '_>) -> Option<(Self, u64)> {
        let (query, scale) = (context.query, context.scale);
        let (switchboard, switches) = Switchboard::new(query, &scale);
        let names = Names { points: vec![None; query.event_count()], switchboard };
        let (jobs, lags, limits, horizons, capacities, stocks, order) = Default::default();
        let (aim, last_tick) = (Aim::Nothing, scale.horizon);
        let model =
            Self { jobs, switches, lags, limits, horizons, capacities, stocks, aim, order, last_tick, names };
        let (budgeted, bearers, tied, presences, effects, limits) = Default::default();
        let stop = &|| context.should_stop();
        let mut compiler = Compiler {
            query,
            scale,
            model,
            budgeted,
            bearers,
            tied,
            presences,
            effects,
            limits,
            stop,
            steps: 0,
        };
        compiler.add_jobs()?;
        for (theory, posted) in context.facts.iter().enumerate() {
            compiler.add_times(posted)?;
            compiler.add_supplies(theory, posted)?;
        }
        compiler.add_rest_of_query()?;
        compiler.assign_budgeted();
        compiler.apply_firm_horizon();
        compiler.add_shadows()?;
        compiler.make_modes()?;
        compiler.link()?;
        let Compiler { mut model, steps, .. } = compiler;
        for requirement in &context.panel.requirements {
            model.require(query, &scale, requirement);
        }
        model.work_out_reach(stop)?;
        Some((model, steps / 2))
    }
}

impl Compiler<'_> {
    pub fn poll(&mut self) -> Option<()> {
        self.steps += 1;
        (!self.steps.is_multiple_of(256) || !(self.stop)()).then_some(())
    }

    pub fn add_job(&mut self, job: Job) -> usize {
        self.model.jobs.push(Job { modes: vec![Mode::unlimited(self.model.last_tick)], ..job });
        self.presences.push(Guard::default());
        self.effects.push(Vec::new());
        self.model.jobs.len() - 1
    }

    fn add_jobs(&mut self) -> Option<()> {
        let problem = self.query.problem;
        for (_, task) in problem.tasks() {
            self.poll()?;
            let job = self.job_of(task.span);
            if problem.optional_task(task.span.start).is_some() {
                match self.model.guard(self.query, &[task.constraint]) {
                    Some(presence) => self.presences[job] = presence,
                    None => self.model.jobs[job].modes[0].present = false,
                }
            }
        }
        for event in problem.events().filter(|&event| problem.moment_time(event).is_none()) {
            self.point_of(event);
        }
        self.model.aim = match self.query.goal {
            Goal::Check | Goal::Cost | Goal::Changes => Aim::Nothing,
            Goal::Makespan => Aim::Makespan,
            Goal::Event(event) => Aim::Earliest(self.point_of(event)),
            Goal::Latest(event) => Aim::Latest(self.point_of(event)),
        };
        Some(())
    }

    pub fn point_of(&mut self, event: EventId) -> Point {
        let known = self.model.names.points[event.index()];
        known.unwrap_or_else(|| Point { job: self.job_of(Span { start: event, end: event }), side: START })
    }

    pub fn known_job(&self, span: Span) -> Option<usize> {
        let first = self.model.names.points[span.start.index()].map(|point| point.job);
        first.filter(|&job| self.model.jobs[job].span == Some(span)).or_else(|| self.tied.get(&span).copied())
    }

    /// The job of a span, which is made if it is new.
    pub fn job_of(&mut self, span: Span) -> usize {
        if let Some(job) = self.known_job(span) {
            return job;
        }
        let counts = self.query.problem.moment_time(span.end).is_none();
        let job = self.add_job(Job { span: Some(span), counts, ..Job::default() });
        let is_lone = span.start == span.end;
        if is_lone {
            self.model.jobs[job].modes[0].apply(Effect::Within(Measure::Length, 0, 0));
        }
        for (side, event) in [(START, span.start), (END, span.end)].into_iter().take(2 - usize::from(is_lone))
        {
            let (own, first) = (Some(Point { job, side }), self.model.names.points[event.index()]);
            let moment = self.query.problem.moment_time(event).map(|time| self.scale.ticks(time));
            if first.is_none() && moment.is_none() {
                self.model.names.points[event.index()] = own;
                continue;
            }
            let (low, high) = (moment.unwrap_or(0), moment.unwrap_or(0));
            self.tied.insert(span, job);
            self.add_limit(
                Guard::default(),
                vec![Atom { since: first, to: own, low, high, order: None }],
                Charge::Forbidden,
            );
        }
        job
    }

    pub fn add_effect(&mut self, job: usize, constraint: ConstraintId, effect: Effect) {
        if let Some(guard) = self.model.guard(self.query, &[constraint]) {
            self.note_bearer(job, &guard);
            self.add_guarded_effect(job, guard, effect);
        }
    }

    pub fn note_bearer(&mut self, job: usize, guard: &Guard) {
        for condition in guard.0.iter().filter(|_| self.presences[job].is_empty()) {
            if let super::switches::Subject::Constraint(whole) = self.model.switches[condition.switch].subject
            {
                self.bearers.entry(whole).or_insert(job);
            }
        }
    }

    pub fn add_guarded_effect(&mut self, job: usize, mut guard: Guard, effect: Effect) {
        guard.0.retain(|condition| !self.presences[job].0.contains(condition));
        if guard.is_empty() {
            self.model.jobs[job].modes[0].apply(effect);
        } else {
            self.effects[job].push((guard, effect));
        }
    }

    fn apply_firm_horizon(&mut self) {
        let is_firm = |horizon: &mut Horizon| horizon.guard.is_empty() && horizon.charge == Charge::Forbidden;
        let horizon = self.model.horizons.extract_if(.., is_firm).map(|horizon| horizon.limit).min();
        for job in &mut self.model.jobs {
            job.modes[0].apply(Effect::Within(
                Measure::End,
                0,
                horizon.filter(|_| job.counts).unwrap_or(FAR),
            ));
        }
    }

    fn make_modes(&mut self) -> Option<()> {
        for (job, (presence, effects)) in self.presences.iter().zip(&self.effects).enumerate() {
            for switch in modes::bearing(presence, effects, &self.model.switches) {
                self.model.switches[switch].jobs.push(job);
            }
        }
        for (index, switch) in self.model.switches.iter_mut().enumerate() {
            match switch.jobs[..] {
                [only] => switch.owner = Some(only),
                _ => switch.jobs.iter().for_each(|&job| self.model.jobs[job].switches.push(index)),
            }
        }
        for index in 0..self.model.jobs.len() {
            self.poll()?;
            let (job, effects) = (&mut self.model.jobs[index], std::mem::take(&mut self.effects[index]));
            job.modes =
                modes::multiply(job.modes.pop()?, &self.presences[index], &effects, &self.model.switches);
            self.steps += job.modes.len() as u64 + 1;
        }
        Some(())
    }
}
