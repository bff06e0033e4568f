//! Large neighbourhood search for the cost: keep a plan as it is, except around one moment.
//!
//! It has a solver of its own, which may move to plans of equal cost and so proves nothing.

use gcdo_kernel::{Literal, Var};

use super::guide::Guide;
use super::worker::{Halt, Worker};
use crate::error::Error;
use crate::model::ConstraintId;
use crate::search::{Context, Target, Technique, Turn};

const CONFLICTS_EACH: u64 = 30;
/// A second solver is not worth building for a problem that takes less work than this, in all or for each constraint.
const WAITING_WORK: u64 = 100_000;
const WAITING_WORK_EACH: u64 = 500;

struct Neighbourhoods {
    worker: Worker,
    /// Each soft constraint, with the time variables that it speaks of.
    softs: Vec<(ConstraintId, Vec<Var>)>,
    /// How many time variables are freed. It grows while neighbourhoods are exhausted within their budget.
    size: f64,
    random: fastrand::Rng,
}

pub fn start(context: &mut Context<'_, '_>) -> Option<Box<dyn Technique>> {
    let suits = context.target == Target::Cost && context.query.softs().next().is_some();
    suits.then(|| Box::new(None::<Neighbourhoods>) as _)
}

impl Technique for Option<Neighbourhoods> {
    fn run(&mut self, context: &mut Context<'_, '_>, work: u64) -> Result<Turn, Error> {
        let before = self.as_ref().map_or(0, |search| search.worker.work());
        if self.is_none() {
            *self = Neighbourhoods::new(context);
        }
        let Some(search) = self else { return Ok(Turn::Retired) };
        let last_work = search.worker.work() + work;
        while search.worker.work() < last_work && !context.should_stop() && !context.is_settled() {
            if !search.step(context)? {
                return Ok(Turn::Retired);
            }
        }
        Ok(Turn::Worked(search.worker.work() - before))
    }

    fn appetite(&self, context: &Context<'_, '_>) -> f64 {
        if context.monitor.incumbent().is_some()
            && context.work > WAITING_WORK.max(WAITING_WORK_EACH * context.query.present.len() as u64)
        {
            0.3
        } else {
            0.0
        }
    }
}

impl Neighbourhoods {
    /// Neighbourhoods hold times by their bounds, so there are none where bounds do not move.
    fn new(context: &mut Context<'_, '_>) -> Option<Self> {
        let worker = Worker::new(context).filter(|worker| worker.encoding.cdcl.kernel.moves_bounds)?;
        let problem = context.query.problem;
        let vars = |id| {
            let events = problem.constraint(id).bodies().flatten().flat_map(|part| problem.events_of(part));
            events.map(|event| worker.encoding.points[event.index()].var).collect()
        };
        let softs = context.query.softs().map(|(id, _)| (id, vars(id))).collect();
        Some(Self { worker, softs, size: 10.0, random: context.random.fork() })
    }

    /// Searches one neighbourhood. False if there are no more.
    fn step(&mut self, context: &mut Context<'_, '_>) -> Result<bool, Error> {
        let Some(incumbent) = context.monitor.incumbent() else { return Ok(false) };
        if self.worker.guide.as_ref().is_none_or(|guide| incumbent.tally() < guide.plan.tally()) {
            self.worker.guide = Some(Guide::new(incumbent, context.query, &self.worker.encoding));
        }
        self.worker.reduce_if_due();
        if !self.worker.encoding.cdcl.restart() {
            return Ok(false);
        }
        self.worker.encoding.cdcl.kernel.domains.effort +=
            20 * (self.softs.len() + self.worker.encoding.time_vars) as u64;
        match self.explore(context)? {
            Halt::Plan(plan) => {
                self.worker.guide = Some(Guide::new(plan, context.query, &self.worker.encoding))
            }
            Halt::Paused => self.size = (self.size / 1.05).max(4.0),
            _ => self.size = (self.size * 1.03).min(self.worker.encoding.time_vars as f64),
        }
        Ok(true)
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
        let mut fixed = vec![
            encoding.kept[wanted.index()],
            encoding.cost.at_most(encoding.scale.units(guide.plan.tally())),
        ];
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
