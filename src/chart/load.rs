//! What each resource and link carries in a plan, stage by stage.

use std::collections::BTreeMap;
use std::ops::Range;

use petgraph::graph::EdgeIndex;
use rustc_hash::FxHashMap;

use crate::model::{ConstraintId, Decimal, Plan, Problem, Span};
use crate::theories::Pool;
use crate::theories::Route;
use crate::theories::network::topology::{Request, Topology};

/// One task's use of a resource, or one flow's use of a link.
pub(super) struct Share<'a> {
    pub name: &'a str,
    pub stages: Range<usize>,
    pub amount: Decimal,
}

pub(super) struct Load<'a> {
    pub name: String,
    /// None for a resource.
    pub link: Option<EdgeIndex>,
    pub capacity: Decimal,
    /// Earliest first.
    pub shares: Vec<Share<'a>>,
    /// Each stage in which a share begins or is over, with the load from then on.
    pub steps: Vec<(usize, Decimal)>,
    pub peak: Decimal,
}

impl<'a> Load<'a> {
    pub fn new(name: String, link: Option<EdgeIndex>, capacity: Decimal, mut shares: Vec<Share<'a>>) -> Self {
        shares.retain(|share| share.amount > Decimal::ZERO);
        shares.sort_by_key(|share| (share.stages.start, std::cmp::Reverse(share.stages.end)));
        let mut changes = BTreeMap::<usize, Decimal>::new();
        for share in &shares {
            *changes.entry(share.stages.start).or_default() += share.amount;
            *changes.entry(share.stages.end).or_default() -= share.amount;
        }
        let mut load = Decimal::ZERO;
        let running = |(stage, change)| {
            load += change;
            (stage, load)
        };
        let steps: Vec<_> = changes.into_iter().map(running).collect();
        let peak = steps.iter().map(|(_, load)| *load).max().unwrap_or_default();
        Self { name, link, capacity, shares, steps, peak }
    }

    /// The part of the capacity that `amount` is.
    pub fn fraction(&self, amount: Decimal) -> f64 {
        amount.to_f64() / self.capacity.max(self.peak).to_f64()
    }

    /// An amount with its unit, if it has one: the largest of which the capacity is several.
    pub fn show(&self, amount: Decimal) -> (Decimal, &'static str) {
        let units = [(1_000_000, " Gbps"), (1000, " Mbps"), (1, " kbps")];
        let fits = |&(kbps, _): &(i32, &str)| {
            let is_exact = [self.peak, self.capacity, amount]
                .iter()
                .all(|rate| rate.billionths() % i128::from(kbps) == 0);
            self.link.is_some() && (kbps == 1 || (is_exact && self.capacity >= (2 * kbps).into()))
        };
        let (kbps, unit) = units.into_iter().find(fits).unwrap_or((1, ""));
        (Decimal::from_billionths(amount.billionths() / i128::from(kbps)), unit)
    }

    pub fn summary(&self) -> String {
        let ((peak, _), (capacity, unit)) = (self.show(self.peak), self.show(self.capacity));
        format!("peak {peak} of {capacity}{unit}")
    }
}

/// The time at which a stage begins.
pub(super) fn stage_time(plan: &Plan, stage: usize) -> Decimal {
    plan.time(plan.order.events()[stage])
}

pub(super) struct Traffic<'a> {
    pub topology: Topology,
    /// Each with its flow's name, earliest first.
    pub routes: Vec<(&'a str, Route)>,
    /// The resources and then the links that carry anything.
    pub loads: Vec<Load<'a>>,
}

impl<'a> Traffic<'a> {
    pub fn of(problem: &'a Problem, plan: &Plan) -> Self {
        let mut loads = Vec::new();
        for pool in Pool::all(problem) {
            let shares =
                pool.uses.iter().filter(|usage| !plan.relaxes(usage.constraint)).map(|usage| Share {
                    name: problem.task_name(usage.task),
                    stages: plan.order.stages(problem.task(usage.task).span),
                    amount: usage.amount,
                });
            loads.push(Load::new(pool.name.to_owned(), None, pool.capacity, shares.collect()));
        }
        let (topology, requests) = Topology::of(problem);
        let flows: FxHashMap<ConstraintId, &[Request]> = requests
            .chunk_by(|a, b| a.constraint == b.constraint)
            .map(|parts| (parts[0].constraint, parts))
            .collect();
        let tasks: FxHashMap<Span, &str> =
            problem.tasks().map(|(id, task)| (task.span, problem.task_name(id))).collect();
        let (mut routes, mut shares) = (Vec::new(), BTreeMap::<EdgeIndex, Vec<Share<'a>>>::new());
        for route in Route::all(plan) {
            let Some(request) = flows.get(&route.flow).and_then(|parts| parts.get(route.part.unwrap_or(0)))
            else {
                continue;
            };
            let name = problem.constraint(route.flow).label().unwrap_or(tasks[&request.span]);
            for link in route.path.windows(2).filter_map(|hop| topology.find_link(&hop[0], &hop[1])) {
                let share = Share { name, stages: plan.order.stages(route.span), amount: request.throughput };
                shares.entry(link).or_default().push(share);
            }
            routes.push((name, route));
        }
        routes.sort_by_key(|(_, route)| (plan.time(route.span.start), plan.time(route.span.end), route.flow));
        for (link, shares) in shares {
            let (from, to) = topology.ends(link);
            let name = format!("{} → {}", topology.graph[from], topology.graph[to]);
            loads.push(Load::new(name, Some(link), topology.graph[link].bandwidth, shares));
        }
        loads.retain(|load| load.peak > Decimal::ZERO);
        Self { topology, routes, loads }
    }

    /// At most `count` loads, in their usual order: those whose capacity is most used over the plan.
    pub fn busiest(&self, plan: &Plan, count: usize) -> Vec<&Load<'a>> {
        let usage = |load: &Load<'_>| -> f64 {
            let length =
                |stages: &Range<usize>| stage_time(plan, stages.end) - stage_time(plan, stages.start);
            load.shares.iter().map(|share| load.fraction(share.amount) * length(&share.stages).to_f64()).sum()
        };
        let mut ranked: Vec<(f64, usize)> = self.loads.iter().map(usage).zip(0..).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.truncate(count);
        ranked.sort_by_key(|(_, index)| *index);
        ranked.into_iter().map(|(_, index)| &self.loads[index]).collect()
    }
}
