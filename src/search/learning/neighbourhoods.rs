//! Large neighbourhood search for the cost: keep a plan as it is, except around one moment.
//!
//! It has a solver of its own, which may move to plans of equal cost and so proves nothing.

use super::Context;
use super::guide::Guide;
use super::kernel::{Literal, Var};
use super::worker::{Halt, Worker};
use crate::error::Error;
use crate::model::{ConstraintId, EventId, Part, Problem, Value};

const CONFLICTS_EACH: u64 = 30;

pub struct Neighbourhoods {
    worker: Worker,
    /// Each soft constraint, with the time variables that it speaks of.
    softs: Vec<(ConstraintId, Vec<Var>)>,
    /// How many time variables are freed. It grows while neighbourhoods are exhausted within their budget.
    size: f64,
    random: fastrand::Rng,
}

fn events_of(problem: &Problem, constraint: ConstraintId) -> Vec<EventId> {
    let mut events = Vec::new();
    for part in problem.constraint(constraint).parts() {
        match part {
            Part::Order(clause) => events.extend(clause.iter().flat_map(|p| [p.before, p.after])),
            Part::Time(gaps) => {
                events.extend(gaps.iter().flat_map(|gap| gap.since.into_iter().chain([gap.to])))
            }
            Part::Horizon(_) => {}
            Part::Statement(statement) => {
                for (_, value) in statement.fields() {
                    match value {
                        Value::Event(event) => events.push(*event),
                        Value::Task(task) => {
                            events.extend([problem.task(*task).span.start, problem.task(*task).span.end])
                        }
                        _ => {}
                    }
                }
            }
        }
    }
    events
}

impl Neighbourhoods {
    pub fn new(context: &Context<'_, '_>, mut random: fastrand::Rng) -> Result<Option<Self>, Error> {
        let Some(worker) = Worker::new(context, &mut random)? else { return Ok(None) };
        let vars = |id| {
            events_of(context.query.problem, id)
                .iter()
                .map(|event| worker.encoding.points[event.index()].var)
                .collect()
        };
        let softs = context.query.softs().map(|(id, _)| (id, vars(id))).collect();
        Ok(Some(Self { worker, softs, size: 10.0, random }))
    }

    /// Searches neighbourhoods until about `budget` conflicts' worth of work is done.
    pub fn run(&mut self, context: &mut Context<'_, '_>, budget: u64) -> Result<(), Error> {
        let last_conflict = self.worker.conflicts + budget;
        while self.worker.conflicts < last_conflict
            && !context.should_stop()
            && !context.monitor.cost_is_settled()
        {
            let Some(incumbent) = context.monitor.incumbent() else { break };
            if self.worker.guide.as_ref().is_none_or(|guide| incumbent.cost < guide.plan.cost) {
                self.worker.guide = Some(Guide::new(incumbent, &self.worker.encoding));
            }
            self.worker.reduce_if_due();
            if !self.worker.encoding.cdcl.restart() {
                break;
            }
            self.worker.conflicts += 5;
            let stalls = self.worker.stalls;
            let halt = self.explore(context)?;
            self.worker.conflicts += (self.worker.stalls - stalls) * self.worker.patience;
            match halt {
                Halt::Plan => {
                    self.worker.guide =
                        context.latest_plan.take().map(|plan| Guide::new(plan, &self.worker.encoding));
                }
                Halt::Paused => self.size = (self.size / 1.05).max(4.0),
                _ => self.size = (self.size * 1.03).min(self.worker.encoding.time_vars as f64),
            }
        }
        Ok(())
    }

    /// Looks for a plan that is no dearer and keeps a constraint that the current one relaxes.
    fn explore(&mut self, context: &mut Context<'_, '_>) -> Result<Halt, Error> {
        let Some(fixed) = self.choose() else { return Ok(Halt::Paused) };
        self.worker.search_within(context, &fixed, CONFLICTS_EACH)
    }

    fn choose(&mut self) -> Option<Vec<Literal>> {
        let (encoding, guide, random) =
            (&self.worker.encoding, self.worker.guide.as_ref()?, &mut self.random);
        let domains = &encoding.cdcl.kernel.domains;
        let values = guide.values(encoding);
        let wanted = self
            .softs
            .iter()
            .filter(|(id, _)| guide.plan.relaxes(*id) && domains.is_open(encoding.kept[id.index()]));
        let (wanted, vars) = random.choice(wanted.collect::<Vec<_>>())?;
        let last = guide.times.iter().copied().max().unwrap_or(0);
        let moment = match random.choice(vars) {
            Some(&var) => {
                random.i64(domains.lower(var)..=domains.upper(var).min(last).max(domains.lower(var)))
            }
            None => last,
        };
        let distance =
            |number: usize| ((values[number] - moment).abs() + 1) as f64 * (1.0 + 2.0 * random.f64());
        let mut nearest: Vec<(f64, usize)> = (1..values.len()).map(distance).zip(1..).collect();
        nearest.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut is_free = vec![false; values.len()];
        nearest.iter().take(self.size as usize).for_each(|&(_, number)| is_free[number] = true);
        vars.iter().for_each(|var| is_free[var.number()] = true);
        let mut fixed =
            vec![encoding.kept[wanted.index()], encoding.cost.at_most(encoding.scale.units(guide.plan.cost))];
        let still = values.iter().enumerate().skip(1).filter(|(number, _)| !is_free[*number]);
        fixed.extend(still.flat_map(|(number, &value)| Var::numbered(number).fixed_at(value)));
        for (id, _) in self
            .softs
            .iter()
            .filter(|(_, vars)| !vars.is_empty() && !vars.iter().any(|var| is_free[var.number()]))
        {
            fixed.push(if guide.plan.relaxes(*id) {
                !encoding.kept[id.index()]
            } else {
                encoding.kept[id.index()]
            });
        }
        Some(fixed)
    }
}
