//! From the compiled problem to a model, in time that is nearly linear in it.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::limits::FAR;
use super::modes::{self, Effect};
use super::{
    Aim, Atom, Charge, END, Guard, Job, Limit, Measure, Mode, Model, Point, START, Switch, Transfer,
};
use crate::model::{EventId, Span};
use crate::search::Context;

pub(super) struct Builder<'a, 'c, 'm> {
    pub context: &'a Context<'c, 'm>,
    /// Each job has one mode so far, with the effects that always apply.
    pub model: Model,
    /// The takes that name no event.
    pub budgeted: Vec<(Guard, Transfer)>,
    /// By switch: a job that it bears on, and that always exists.
    pub bearers: FxHashMap<usize, usize>,
    /// The jobs that share an event with an earlier one.
    pub tied: FxHashMap<Span, usize>,
    /// By job.
    pub presences: Vec<Guard>,
    pub effects: Vec<Vec<(Guard, Effect)>>,
    /// Those that become lags or limits once the switches have their owners.
    pub limits: Vec<Limit>,
    /// By switch: the limit of a constraint that only speaks of times, with a body for each alternative.
    pub compounds: BTreeMap<usize, Limit>,
    steps: u64,
}

impl Model {
    /// The query's one model, and the work that it took to lay out now. `None` if the query stops first.
    pub(in crate::search::local) fn of(context: &Context<'_, '_>) -> Option<(Arc<Self>, u64)> {
        if let Some(model) = context.model.get() {
            return Some((model.clone(), 0));
        }
        let (model, work) = Self::new(context)?;
        Some((context.model.get_or_init(|| Arc::new(model)).clone(), work))
    }

    fn new(context: &Context<'_, '_>) -> Option<(Self, u64)> {
        let compiled = context.compiled;
        let switch = |own: &crate::search::compiled::Switch| Switch {
            costs: own.costs.clone(),
            relaxed: own.relaxed,
            ..Switch::default()
        };
        let model = Self {
            switches: compiled.switches.all.iter().map(switch).collect(),
            points: vec![None; context.query.event_count()],
            last_tick: compiled.scale.horizon,
            least_makespan: compiled.least_makespan,
            ..Self::default()
        };
        let (budgeted, bearers, tied, presences, effects, limits, compounds) = Default::default();
        let mut builder = Builder {
            context,
            model,
            budgeted,
            bearers,
            tied,
            presences,
            effects,
            limits,
            compounds,
            steps: 0,
        };
        builder.add_jobs()?;
        builder.add_times()?;
        builder.add_supplies()?;
        builder.add_shadows()?;
        builder.make_modes()?;
        builder.link()?;
        let Builder { mut model, steps, .. } = builder;
        context.panel.requirements.iter().for_each(|requirement| model.require(context, requirement));
        model.work_out_reach(&compiled.network);
        Some((model, steps / 2))
    }
}

impl Builder<'_, '_, '_> {
    pub fn poll(&mut self) -> Option<()> {
        self.steps += 1;
        (!self.steps.is_multiple_of(256) || !self.context.should_stop()).then_some(())
    }

    pub fn add_job(&mut self, job: Job) -> usize {
        self.model.jobs.push(Job { modes: vec![Mode::unlimited(self.model.last_tick)], ..job });
        self.presences.push(Guard::default());
        self.effects.push(Vec::new());
        self.model.jobs.len() - 1
    }

    fn add_jobs(&mut self) -> Option<()> {
        let Context { query, compiled, .. } = *self.context;
        for (_, task) in query.problem.tasks() {
            self.poll()?;
            let job = self.job_of(task.span);
            match compiled.presence(query, task.span.start) {
                Some(presence) => self.presences[job] = presence,
                None => self.model.jobs[job].modes[0].present = false,
            }
        }
        for event in query.problem.events().filter(|&event| query.problem.moment_time(event).is_none()) {
            self.point_of(event);
        }
        self.model.aim = match compiled.aim {
            Aim::Nothing => Aim::Nothing,
            Aim::Makespan => Aim::Makespan,
            Aim::Earliest(event) => Aim::Earliest(self.point_of(event)),
            Aim::Latest(event) => Aim::Latest(self.point_of(event)),
        };
        Some(())
    }

    pub fn point_of(&mut self, event: EventId) -> Point {
        let known = self.model.points[event.index()];
        known.unwrap_or_else(|| Point { job: self.job_of(Span { start: event, end: event }), side: START })
    }

    pub fn known_job(&self, span: Span) -> Option<usize> {
        let first = self.model.points[span.start.index()].map(|point| point.job);
        first.filter(|&job| self.model.jobs[job].span == Some(span)).or_else(|| self.tied.get(&span).copied())
    }

    /// The job of a span, which is made if it is new.
    pub fn job_of(&mut self, span: Span) -> usize {
        if let Some(job) = self.known_job(span) {
            return job;
        }
        let counts = self.context.query.problem.moment_time(span.end).is_none();
        let job = self.add_job(Job { span: Some(span), counts, ..Job::default() });
        let deadline = self.context.compiled.times.deadline.filter(|_| counts);
        self.model.jobs[job].modes[0].apply(Effect::Within(Measure::End, 0, deadline.unwrap_or(FAR)));
        let is_lone = span.start == span.end;
        if is_lone {
            self.model.jobs[job].modes[0].apply(Effect::Within(Measure::Length, 0, 0));
        }
        for (side, event) in [(START, span.start), (END, span.end)].into_iter().take(2 - usize::from(is_lone))
        {
            let (own, first) = (Some(Point { job, side }), self.model.points[event.index()]);
            let moment =
                self.context.query.problem.moment_time(event).map(|time| self.context.scale.ticks(time));
            if first.is_none() && moment.is_none() {
                self.model.points[event.index()] = own;
                continue;
            }
            let (low, high) = (moment.unwrap_or(0), moment.unwrap_or(0));
            self.tied.insert(span, job);
            self.tie(Atom { since: first, to: own, low, high, order: None });
        }
        job
    }

    pub fn tie(&mut self, atom: Atom) {
        self.add_limit(Limit::any_of(Guard::default(), [atom], Charge::Forbidden));
    }

    pub fn note_bearer(&mut self, job: usize, guard: &Guard) {
        for condition in guard.0.iter().filter(|_| self.presences[job].is_empty()) {
            self.bearers.entry(condition.switch).or_insert(job);
        }
    }

    pub fn add_effect(&mut self, job: usize, guard: &Guard, effect: Effect) {
        let guard = self.model.decided(guard).given(&self.presences[job]);
        self.note_bearer(job, &guard);
        if guard.is_empty() {
            self.model.jobs[job].modes[0].apply(effect);
        } else {
            self.effects[job].push((guard, effect));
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
