//! What each resource and link carries in a plan, stage by stage.

use std::collections::BTreeMap;
use std::ops::Range;

use petgraph::graph::EdgeIndex;
use rustc_hash::FxHashMap;

use super::calendar::{Calendar, Scene};
use super::schedule::Row;
use crate::model::{ConstraintId, Decimal, Plan, TaskId, Units};
use crate::theories::Pool;
use crate::theories::Route;
use crate::theories::network::closures::Closure;
use crate::theories::network::topology::{Request, Topology};

/// Up to this many loads in all, those that carry nothing are shown for their closed time.
const MOST_WITH_IDLE: usize = 24;

/// One task's use of a resource, or one flow's use of a link.
pub(crate) struct Share<'a> {
    pub name: &'a str,
    pub task: TaskId,
    pub stages: Range<usize>,
    pub amount: Decimal,
}

pub(crate) struct Load<'a> {
    pub name: String,
    /// None for a resource.
    pub link: Option<EdgeIndex>,
    /// The greatest of any window.
    pub capacity: Decimal,
    pub calendar: Calendar,
    units: Units,
    /// Earliest first.
    pub shares: Vec<Share<'a>>,
    /// Each stage in which a share begins or is over, with the load from then on.
    pub steps: Vec<(usize, Decimal)>,
    pub peak: Decimal,
}

impl<'a> Load<'a> {
    pub fn new(name: String, mut shares: Vec<Share<'a>>) -> Self {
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
        let (link, capacity, calendar, units) = Default::default();
        Self { name, link, capacity, calendar, units, shares, steps, peak }
    }

    /// The part of the capacity that `amount` is.
    pub fn fraction(&self, amount: Decimal) -> f64 {
        amount.to_f64() / self.capacity.max(self.peak).to_f64()
    }

    /// An amount with its unit, if it has one.
    pub fn show(&self, amount: Decimal) -> String {
        if self.link.is_some() { self.units.bandwidth(amount) } else { amount.to_string() }
    }

    pub fn is_idle(&self) -> bool {
        self.peak == Decimal::ZERO
    }

    /// Whether it carries one thing at a time.
    pub fn is_sequence(&self) -> bool {
        self.shares.windows(2).all(|pair| pair[0].stages.end <= pair[1].stages.start)
    }

    /// A unit that both amounts have is written once.
    pub fn summary(&self) -> String {
        let (peak, capacity) = (self.show(self.peak), self.show(self.capacity));
        let unit = capacity.trim_start_matches(|character: char| !character.is_alphabetic());
        match self.is_idle() {
            true => "idle".to_owned(),
            false => format!("peak {} of {capacity}", peak.strip_suffix(unit).unwrap_or(&peak)),
        }
    }

    /// At most `count` loads, in their order: those whose capacity is most used over the plan.
    pub fn busiest<'l>(loads: Vec<&'l Self>, plan: &Plan, count: usize) -> Vec<&'l Self> {
        let usage = |load: &&Self| -> f64 {
            let length =
                |stages: &Range<usize>| stage_time(plan, stages.end) - stage_time(plan, stages.start);
            load.shares.iter().map(|share| load.fraction(share.amount) * length(&share.stages).to_f64()).sum()
        };
        let mut ranked: Vec<(f64, usize)> = loads.iter().map(usage).zip(0..).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.truncate(count);
        ranked.sort_by_key(|(_, index)| *index);
        ranked.into_iter().map(|(_, index)| loads[index]).collect()
    }
}

/// The time at which a stage begins.
pub(crate) fn stage_time(plan: &Plan, stage: usize) -> Decimal {
    plan.time(plan.order.events()[stage])
}

pub(crate) struct Traffic<'a> {
    pub topology: Topology,
    /// Each with its flow's name and request, earliest first.
    pub routes: Vec<(&'a str, Route, Request)>,
    /// The resources and then the links.
    pub loads: Vec<Load<'a>>,
}

impl<'a> Traffic<'a> {
    pub fn of(scene: &Scene<'a>) -> Self {
        let (problem, plan, mut loads) = (scene.problem, scene.plan, Vec::new());
        for pool in Pool::all(problem) {
            let shares =
                pool.uses.iter().filter(|usage| scene.is_in_force(usage.constraint)).map(|usage| Share {
                    name: problem.task_name(usage.task),
                    task: usage.task,
                    stages: plan.order.stages(problem.task(usage.task).span),
                    amount: usage.amount,
                });
            let load = Load::new(pool.name.to_owned(), shares.collect());
            loads.push(Load { capacity: pool.capacity, calendar: scene.calendar_of_pool(&pool), ..load });
        }
        let (topology, requests) = Topology::of(problem);
        let flows: FxHashMap<ConstraintId, &[Request]> = requests
            .chunk_by(|a, b| a.constraint == b.constraint)
            .map(|parts| (parts[0].constraint, parts))
            .collect();
        let mut shares: Vec<Vec<Share<'a>>> = topology.graph.edge_indices().map(|_| Vec::new()).collect();
        let mut routes = Vec::new();
        for route in Route::all(plan) {
            let Some(request) = flows.get(&route.flow).and_then(|parts| parts.get(route.part.unwrap_or(0)))
            else {
                continue;
            };
            let name = problem
                .constraint(problem.whole(route.flow))
                .label()
                .unwrap_or(problem.task_name(request.task));
            for link in route.path.windows(2).filter_map(|hop| topology.find_link(&hop[0], &hop[1])) {
                let share = Share {
                    name,
                    task: request.task,
                    stages: plan.order.stages(route.span),
                    amount: request.throughput,
                };
                shares[link.index()].push(share);
            }
            routes.push((name, route, *request));
        }
        routes.sort_by_key(|(_, route, _)| {
            (plan.time(route.span.start), plan.time(route.span.end), route.flow)
        });
        let closures = Closure::all(&topology, problem);
        for (link, shares) in topology.graph.edge_indices().zip(shares) {
            let (from, to) = topology.ends(link);
            let name = format!("{} → {}", topology.graph[from], topology.graph[to]);
            loads.push(Load {
                link: Some(link),
                capacity: topology.graph[link].bandwidth,
                calendar: scene.calendar_of_link(&topology, &closures, link),
                units: problem.units(),
                ..Load::new(name, shares)
            });
        }
        loads.retain(|load| !load.is_idle() || load.capacity > Decimal::ZERO && load.calendar.is_eventful());
        if loads.len() > MOST_WITH_IDLE {
            loads.retain(|load| !load.is_idle());
        }
        Self { topology, routes, loads }
    }

    /// The resources that a row uses.
    pub fn held_by(&self, row: &Row<'_>) -> impl Iterator<Item = &Load<'a>> {
        let is_held =
            |load: &&Load<'_>| row.needs.iter().any(|need| need.resource.as_ref() == Some(&load.name));
        self.loads.iter().take_while(|load| load.link.is_none()).filter(is_held)
    }
}
