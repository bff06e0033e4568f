//! Large neighbourhood search for any goal: free some tasks, and let a solver place them among the rest.
//!
//! The others keep their switches and, on each capacity, their order, so they can still shift to make room (Godard,
//! Laborie and Nuijten, 2005). A bandit chooses among the ways to pick the tasks, and each way frees as many as the
//! solver can about exhaust. That solver may move to plans that are no better, and so proves nothing.

use std::sync::Arc;

use gcdo_kernel::{Literal, Var};
use rustc_hash::FxHashMap;

use super::encoding::Meaning;
use super::guide::Guide;
use super::selection::{Selection, Shape};
use super::worker::{Halt, Polarity, Worker};
use crate::error::Error;
use crate::model::{EventId, Plan};
use crate::search::compiled::{Capacity, Demand};
use crate::search::{Context, Target, Technique, Turn};

/// A second solver is not worth building for a problem that takes less work than this, and than so many first solvers.
const WAITING_WORK: (u64, u64) = (30_000, 12);

/// The conflicts for each plan of a neighbourhood, and the work for all.
const BUDGET: (u64, u64) = (100, 10_000);

/// After so many steps with no better plan, it goes back to the incumbent and gives up a part in so many of its value.
const KICK: (u64, i64) = (250, 25);

/// One way to pick, with its record.
struct Arm {
    shape: Shape,
    /// Whether the other tasks keep their very times, which theories with many orders to refuse find easier.
    holds_times: bool,
    size: f64,
    /// Both fade.
    gains: f64,
    work: f64,
}

struct Neighbourhoods {
    worker: Worker,
    selection: Selection,
    arms: Vec<Arm>,
    /// The literals that make one event follow another by so many ticks.
    arcs: FxHashMap<(EventId, EventId, i64), Literal>,
    /// The incumbent's rank, and the steps since that or the guide's last got better.
    best: (i64, i64),
    idle: u64,
    random: fastrand::Rng,
}

pub fn start(_: &mut Context<'_, '_>) -> Option<Box<dyn Technique>> {
    Some(Box::new(None::<Neighbourhoods>))
}

impl Technique for Option<Neighbourhoods> {
    fn run(&mut self, context: &mut Context<'_, '_>, work: u64) -> Result<Turn, Error> {
        let before = self.as_ref().map_or(0, |search| search.worker.work());
        let search = self.get_or_insert_with(|| Neighbourhoods::new(context));
        let last_work = search.worker.work() + work;
        while search.worker.work() < last_work && !context.should_stop() && !context.is_settled() {
            // Neighbourhoods hold times by their bounds, so there are none where bounds do not move.
            if !search.worker.encoding.cdcl.kernel.moves_bounds || !search.step(context)? {
                return Ok(Turn::Retired);
            }
        }
        Ok(Turn::Worked(search.worker.work() - before))
    }

    fn appetite(&self, context: &Context<'_, '_>) -> f64 {
        let is_due = context
            .encoding_work
            .is_some_and(|work| context.work > WAITING_WORK.0.max(WAITING_WORK.1 * work));
        if is_due && context.monitor.incumbent().is_some() { 0.4 } else { 0.0 }
    }
}

impl Neighbourhoods {
    fn new(context: &mut Context<'_, '_>) -> Self {
        let arm = |(shape, holds_times)| Arm { shape, holds_times, size: 8.0, gains: 0.0, work: 0.0 };
        let arms = Shape::ALL
            .into_iter()
            .map(|shape| (shape, false))
            .chain([(Shape::Stretch, true)])
            .map(arm)
            .collect();
        let (worker, selection) = (Worker::new(context), Selection::new(context));
        Self {
            worker,
            selection,
            arms,
            arcs: FxHashMap::default(),
            best: (i64::MAX, 0),
            idle: 0,
            random: context.random.fork(),
        }
    }

    /// The cost in units, and the goal's time in ticks, signed so that less is better.
    fn rank(plan: &Plan, context: &Context<'_, '_>) -> (i64, i64) {
        let (scale, goal) = (context.scale, context.query.goal);
        let time = plan.objective(goal).filter(|_| context.target == Target::Time);
        (scale.units(plan.tally()), time.map_or(0, |time| scale.ticks(goal.signed(time))))
    }

    /// That a plan is no worse than one of this rank by more than `slack`.
    fn bounds(&self, (cost, time): (i64, i64), slack: i64, context: &Context<'_, '_>) -> [Literal; 2] {
        let encoding = &self.worker.encoding;
        match encoding.objective.filter(|_| context.target == Target::Time) {
            Some(objective) => [encoding.cost.at_most(cost), objective.at_most(time + slack)],
            None => [encoding.cost.at_most(cost + slack), Literal::TRUE],
        }
    }

    fn follow(&mut self, plan: Arc<Plan>, context: &Context<'_, '_>) {
        self.worker.encoding.cdcl.kernel.domains.effort += 10 * context.query.present.len() as u64;
        self.worker.guide = Some(Guide::new(plan, context, &self.worker.encoding));
    }

    /// Searches one neighbourhood. False if there are no more.
    fn step(&mut self, context: &mut Context<'_, '_>) -> Result<bool, Error> {
        let Some(incumbent) = context.monitor.incumbent() else { return Ok(false) };
        let (best, began) = (Self::rank(&incumbent, context), self.worker.work());
        let is_kick = self.idle >= KICK.0;
        if std::mem::replace(&mut self.best, best) > best || is_kick {
            self.follow(incumbent, context);
            self.idle = 0;
        }
        let current = self.worker.guide.as_ref().map_or(best, |guide| Self::rank(&guide.plan, context));
        let leeway = if context.target == Target::Time { best.1.abs() } else { best.0 } / KICK.1;
        self.worker.reduce_if_due();
        self.worker.encoding.cdcl.restart();
        self.bounds(best, leeway, context)
            .into_iter()
            .for_each(|bound| self.worker.encoding.cdcl.add_clause(vec![bound], 0));
        if !self.worker.encoding.cdcl.restart() {
            return Ok(false);
        }

        // Each arm gets work in proportion to what it has gained lately, and a little in any case.
        let need = |arm: &Arm| arm.work / (arm.gains + 1.0);
        let arm = (0..self.arms.len())
            .min_by(|&a, &b| need(&self.arms[a]).total_cmp(&need(&self.arms[b])))
            .unwrap_or(0);
        let Some(mut fixed) = self.fix(arm, if is_kick { 2.0 } else { 1.0 }, context) else {
            return Ok(false);
        };
        // Most steps first look for another plan that is as good, from which more may be in reach.
        let moves_sideways = self.random.f64() < 0.7;
        let (mut rank, mut slack, mut gains) =
            (current, if is_kick { leeway } else { i64::from(moves_sideways) - 1 }, 0.0);
        self.worker.last_work = self.worker.work() + BUDGET.1;
        let is_exhausted = loop {
            fixed.extend(self.bounds(rank, slack, context));
            self.worker.polarity = if slack >= 0 { Polarity::Natural } else { Polarity::Guide };
            self.worker.encoding.cdcl.restart();
            match self.worker.search_within(context, &fixed, BUDGET.0)? {
                Halt::Plan(plan) => {
                    gains += f64::from(Self::rank(&plan, context) < current);
                    (rank, slack) = (Self::rank(&plan, context), -1);
                    self.follow(plan, context);
                }
                halt => break halt != Halt::Paused,
            }
            if gains > 8.0 || is_kick || context.should_stop() {
                break true;
            }
        };
        self.idle = if gains > 0.0 { 0 } else { self.idle + 1 };
        self.arms.iter_mut().for_each(|arm| (arm.gains, arm.work) = (arm.gains * 0.995, arm.work * 0.995));
        let (own, most) = (&mut self.arms[arm], self.selection.len().max(2) as f64);
        own.size = (own.size * if is_exhausted { 1.06 } else { 0.92 }).clamp(2.0, most);
        (own.gains, own.work) =
            (own.gains + gains.min(1.0), own.work + (1 + self.worker.work() - began) as f64);
        Ok(true)
    }

    /// At the root: what stays as in the guide.
    fn fix(&mut self, arm: usize, growth: f64, context: &Context<'_, '_>) -> Option<Vec<Literal>> {
        let (Arm { shape, holds_times, size, .. }, guide) = (&self.arms[arm], self.worker.guide.as_ref()?);
        let is_free = self.selection.pick(*shape, (size * growth) as usize, guide, &mut self.random);
        let (encoding, stays) =
            (&mut self.worker.encoding, |event: EventId| !is_free[event.index()] && guide.plan.has(event));
        let mut fixed: Vec<Literal> = self
            .selection
            .settled(&is_free, guide)
            .map(|(switch, value)| encoding.values[switch][value])
            .collect();
        let pairs =
            encoding.pairs.decided.iter().filter(|(order, _)| stays(order.before) && stays(order.after));
        fixed.extend(
            pairs.map(|&(order, literal)| if guide.plan.order.implies(order) { literal } else { !literal }),
        );
        if *holds_times {
            let still = context.query.problem.events().filter(|&event| stays(event));
            fixed.extend(still.flat_map(|event| {
                let point = encoding.points[event.index()];
                Var::fixed_at(point.var, guide.times[event.index()] - point.offset)
            }));
        }
        for capacity in
            context.compiled.capacities.iter().filter(|capacity| !holds_times && !capacity.is_booked)
        {
            let holders = capacity.demands.iter().filter(|each| {
                each.guard.holds(&guide.settings) && stays(each.span.start) && stays(each.span.end)
            });
            for arc in chains(capacity, holders.collect(), &guide.times) {
                fixed.push(*self.arcs.entry(arc).or_insert_with(|| {
                    let literal = encoding.new_var(0, 1, Meaning::Internal).at_least(1);
                    encoding.imply_distance(
                        literal,
                        encoding.points[arc.0.index()],
                        encoding.points[arc.1.index()],
                        arc.2,
                    );
                    literal
                }));
            }
            encoding.cdcl.kernel.domains.effort += 10 * capacity.demands.len() as u64;
        }
        encoding.cdcl.kernel.domains.effort +=
            30 * is_free.len() as u64 + encoding.pairs.decided.len() as u64;
        Some(fixed)
    }
}

/// Arcs under which these demands fit the limit at any times: each takes its amount from those that ended last
/// (Policella, Smith, Cesta and Oddi, 2004).
fn chains(capacity: &Capacity, mut demands: Vec<&Demand>, times: &[i64]) -> Vec<(EventId, EventId, i64)> {
    let time = |event: EventId| times[event.index()];
    demands.sort_by_key(|demand| (time(demand.span.start), time(demand.span.end)));
    // By the ends of the demands: what each has not yet handed on.
    let (mut holders, mut arcs) = (Vec::<(&Demand, i64)>::new(), Vec::new());
    for demand in demands {
        let (start, mut needed) =
            (time(demand.span.start), if capacity.limit == 1 { 1 } else { demand.amount });
        let mut ended = holders.partition_point(|(holder, _)| time(holder.span.end) <= start);
        while needed > 0 && ended > 0 {
            ended -= 1;
            let (holder, left) = holders[ended];
            let pause =
                capacity.changeovers.time(holder.kind, demand.kind).min(start - time(holder.span.end));
            arcs.push((holder.span.end, demand.span.start, pause));
            (holders[ended].1, needed) = (left - needed, needed - left);
            if holders[ended].1 <= 0 {
                holders.remove(ended);
            }
        }
        let place = holders.partition_point(|(holder, _)| time(holder.span.end) <= time(demand.span.end));
        holders.insert(place, (demand, demand.amount));
    }
    arcs
}
