//! One thread's view of a query, which all its techniques share.

use std::sync::{Arc, OnceLock};

use super::compiled::Compiled;
use super::exchange::Exchange;
use super::race::Background;
use super::{Judgement, Monitor, Panel, Query, Scale, local};
use crate::error::Error;
use crate::model::{ConstraintId, Decimal, Order, Plan};
use crate::theory::{Candidate, Posted};

/// What is being optimised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    Cost,
    /// The goal's time, among the plans of the incumbent's cost.
    Time,
}

/// What is worked out once for a query, for all its targets and threads.
pub(super) struct Prepared {
    /// By theory. Proposals are held against these, so that no plan rests on the presolve.
    facts: Vec<Posted>,
    /// `None` if there is no plan.
    pub compiled: Option<Compiled>,
    /// Laid out by the first local search that needs it.
    pub model: OnceLock<Arc<local::Model>>,
}

impl Prepared {
    /// `None` if the query stops first.
    pub fn of(
        query: &Query<'_>,
        panel: &mut Panel,
        monitor: &Monitor<'_>,
    ) -> Result<Option<Arc<Self>>, Error> {
        let stop = &|| monitor.should_stop();
        if panel.prepared.is_none() {
            let facts = panel.post(query, stop)?;
            if stop() {
                return Ok(None);
            }
            let compiled = Compiled::new(query, &facts, Scale::of(query, &facts, panel)?, stop);
            panel.prepared = (!stop()).then(|| Arc::new(Self { facts, compiled, model: OnceLock::new() }));
        }
        Ok(panel.prepared.clone())
    }
}

pub(super) struct Context<'a, 'm> {
    pub query: &'a Query<'a>,
    pub target: Target,
    /// By theory.
    pub facts: &'a [Posted],
    pub compiled: &'a Compiled,
    pub scale: Scale,
    pub background: Background<'a>,
    pub panel: &'a mut Panel,
    pub monitor: &'a Monitor<'m>,
    pub exchange: &'a Exchange,
    pub thread: usize,
    /// The work of all turns so far.
    pub work: u64,
    /// That work, when the incumbent last changed.
    pub work_at_last_plan: u64,
    /// What it took to build the prover, once that is done.
    pub encoding_work: Option<u64>,
    /// Seeded by the options and the thread. Techniques fork their own from it.
    pub random: fastrand::Rng,
    pub model: &'a OnceLock<Arc<local::Model>>,
    pub handover: local::Handover,
}

/// What the threads of one heat have in common.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a, 'm> {
    pub query: &'a Query<'a>,
    pub prepared: &'a Arc<Prepared>,
    pub target: Target,
    pub background: Background<'a>,
    pub monitor: &'a Monitor<'m>,
    pub exchange: &'a Exchange,
}

impl Setting<'_, '_> {
    /// Does some work in a thread's context. `None` if the compiled problem shows that there is no plan.
    pub fn enter<T>(
        self,
        thread: usize,
        panel: &mut Panel,
        work: impl FnOnce(&mut Context<'_, '_>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let Self { query, prepared, target, background, monitor, exchange } = self;
        let Some(compiled) = &prepared.compiled else { return Ok(None) };
        // A theory numbers its bookings as it posts them.
        if panel.prepared.replace(prepared.clone()).is_none() {
            panel.post(query, &|| monitor.should_stop())?;
        }
        let context = &mut Context {
            query,
            target,
            facts: &prepared.facts,
            compiled,
            scale: compiled.scale,
            background,
            panel,
            monitor,
            exchange,
            thread,
            work: 0,
            work_at_last_plan: 0,
            encoding_work: None,
            random: fastrand::Rng::with_seed(monitor.options.seed.wrapping_add((thread as u64) << 32)),
            model: &prepared.model,
            handover: local::Handover::default(),
        };
        let outcome = work(context);
        local::release_bookings(context);
        outcome.map(Some)
    }
}

/// What a technique that proves nothing takes to be a plan. The decisions are as in a [`Plan`].
pub(super) struct Proposal {
    pub order: Order,
    pub times: Vec<Decimal>,
    pub relaxed: Vec<ConstraintId>,
    pub choices: Vec<usize>,
    pub chosen: Vec<(ConstraintId, usize)>,
}

impl Context<'_, '_> {
    pub fn should_stop(&self) -> bool {
        self.exchange.is_finished() || self.monitor.should_stop()
    }

    /// Near 1 while better plans keep coming, and falling to 0 once they have stopped.
    pub fn freshness(&self) -> f64 {
        (self.work_at_last_plan + 1) as f64 / (self.work + 1) as f64
    }

    /// Whether the incumbent is known to be the best for the target.
    pub fn is_settled(&self) -> bool {
        match self.target {
            Target::Cost => self.monitor.cost_is_settled(),
            Target::Time => self.monitor.objective_is_settled(),
        }
    }

    /// Puts a candidate with times to the theories that `skip` does not exempt. One that has asked
    /// `patience` times whether to stop is told to. With the judgement comes how often they asked.
    pub fn check(
        &mut self,
        candidate: &Candidate<'_>,
        patience: u64,
        skip: impl Fn(usize) -> bool,
    ) -> Result<(Judgement, u64), Error> {
        let (monitor, exchange, known) = (self.monitor, self.exchange, self.panel.requirements.len());
        monitor.count(|stats| (stats.orders, stats.evaluations) = (stats.orders + 1, stats.evaluations + 1));
        let polls = std::cell::Cell::new(0);
        let stop =
            || polls.replace(polls.get() + 1) >= patience || exchange.is_finished() || monitor.should_stop();
        let judgement = self.panel.check(&Candidate { stop: &stop, ..*candidate }, skip)?;
        if self.panel.requirements[known..].iter().all(|requirement| self.scale.covers(requirement)) {
            return Ok((judgement, polls.get()));
        }
        exchange.outgrow();
        Ok((Judgement::Interrupted, polls.get()))
    }

    /// Holds a proposal against everything that a plan must satisfy. If it is one, it goes to the
    /// monitor, and comes back with its exact cost.
    pub fn propose(&mut self, proposal: Proposal, patience: u64) -> Result<Option<Arc<Plan>>, Error> {
        let (query, facts, Proposal { order, times, relaxed, choices, chosen }) =
            (self.query, self.facts, proposal);
        let kept = query.binding(query.in_force(&relaxed, &choices, &chosen));
        let candidate = query.candidate(&order, &kept, &|| false).timed(&times);
        let is_stated = |theory: usize| {
            facts[theory].complete && facts[theory].bounds.iter().all(|bound| bound.least_cost().is_none())
        };
        let holds = order.events().iter().map(|event| times[event.index()]).is_sorted()
            && times.iter().all(|time| *time >= Decimal::ZERO)
            && query.problem.moments().all(|(moment, time)| times[moment.index()] == time)
            && relaxed.iter().all(|&id| query.weight(id).is_some())
            && query.blocked.iter().all(|set| set.iter().any(|id| kept[id.index()]))
            && !query.breaks_a_pick(&kept, &choices)
            && self
                .panel
                .requirements
                .iter()
                .all(|each| !each.applies_to(&candidate) || each.gap().holds(&times))
            && (0..facts.len())
                .filter(|&theory| is_stated(theory))
                .all(|theory| obeys(&facts[theory], &candidate, &times));
        if !holds {
            return Ok(None);
        }
        let (Judgement::Accepted(witnesses), _) = self.check(&candidate, patience, is_stated)? else {
            return Ok(None);
        };
        let plan = Arc::new(query.plan(order, times, &kept, &choices, witnesses));
        self.monitor.offer(plan.clone());
        Ok(Some(plan))
    }
}

/// Whether a candidate satisfies the posted conflicts, gaps and horizons.
fn obeys(posted: &Posted, candidate: &Candidate<'_>, times: &[Decimal]) -> bool {
    let problem = candidate.problem();
    let last = candidate.order().events().iter().rfind(|&&event| {
        problem.moment_time(event).is_none()
            && problem.optional_task(event).is_none_or(|task| candidate.keeps(problem.task(task).constraint))
    });
    let makespan = last.map(|event| times[event.index()]);
    posted.horizons.iter().all(|&(id, limit)| !candidate.keeps(id) || makespan <= Some(limit))
        && posted.disjunctions.iter().all(|(id, range)| {
            !candidate.keeps(*id) || posted.gaps[range.clone()].iter().any(|gap| gap.holds(times))
        })
        && !posted.bounds.iter().any(|bound| {
            bound.constraints().iter().all(|&id| candidate.keeps(id))
                && bound.is_manifested_by(candidate.order())
        })
}

/// Runs `test` in the context of one thread's search on a script.
#[cfg(test)]
pub(super) fn with_context<T>(
    script: &str,
    goal: crate::Goal,
    test: impl FnOnce(&mut Context<'_, '_>) -> T,
) -> T {
    let mut solver = crate::Solver::new();
    solver.load(script).unwrap();
    solver.options_mut().work_limit = Some(u64::MAX);
    let (query, canceller) = (&Query::new(solver.problem(), goal), solver.canceller());
    let monitor = &Monitor::new(solver.options(), goal, &canceller, std::time::Instant::now(), None);
    let panel = &mut Panel::new(solver.fresh_theories().unwrap());
    let target = if query.has_costs() { Target::Cost } else { Target::Time };
    let prepared = &Prepared::of(query, panel, monitor).unwrap().unwrap();
    let setting = Setting {
        query,
        prepared,
        target,
        background: Background::default(),
        monitor,
        exchange: &Exchange::default(),
    };
    setting.enter(0, panel, |context| Ok(test(context))).unwrap().unwrap()
}
