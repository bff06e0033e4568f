//! Which jobs are placed as one.
//!
//! A *unit* is a job, or jobs that cannot be placed apart: those on a cycle of lags, as with a greatest wait or a
//! blocked machine, those that one switch decides together, and the steps of an order that is either in time or not,
//! or that one limit speaks of. A
//! *component* is what lags connect, such as an order. An event that very many jobs are measured from connects nothing.

use std::ops::Range;

use gcdo_algorithms::grouping::{distinct, groups};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::search::local::model::{Atom, Lag, Model, Point};

/// A switch or a limit ties no more jobs than this together, and no larger component moves as one.
const MOST_TIED: usize = 32;

/// Whether every component is one unit, as far as it is small.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Grain {
    Orders,
    Jobs,
}

#[derive(Clone, Default)]
pub struct Unit {
    /// Its jobs, among those of the layout.
    pub jobs: Range<usize>,
    pub before: Vec<usize>,
    pub after: Vec<usize>,
    /// `None` if it is alone in its component, or that is too large.
    pub component: Option<usize>,
    /// The shared switches that bear on it alone.
    pub switches: Vec<usize>,
    /// The limits that rest on it, each with the other units that it rests on.
    pub limits: Vec<(usize, Vec<usize>)>,
    /// Whether its jobs have no choice of times.
    pub is_fixed: bool,
    /// What it costs to be late, if that is the same however late it is, and nothing waits for it.
    pub forfeit: Option<i64>,
}

/// `times[to] >= times[from] + least`, by [`Layout::slot`].
#[derive(Clone, Copy)]
pub struct Side {
    pub from: u32,
    pub to: u32,
    pub least: i64,
}

#[derive(Clone)]
pub struct Layout {
    /// Each after those that it follows.
    pub units: Vec<Unit>,
    pub jobs: Vec<usize>,
    /// By job.
    pub unit_of: Vec<usize>,
    /// The shared switches of no unit.
    pub switches: Vec<usize>,
    /// By limit and body.
    pub bodies: Vec<Vec<Vec<Side>>>,
    /// By job and mode: the limits that it may put in force.
    pub guarded: FxHashMap<(usize, usize), Vec<usize>>,
}

impl Layout {
    /// Each job has two times, and after those comes time 0.
    #[inline]
    pub fn slot(point: Point) -> usize {
        2 * point.job + point.side
    }

    pub fn new(model: &Model, grain: Grain) -> Self {
        let count = model.jobs.len();
        let is_forward = |lag: &&Lag| model.between_starts(lag) >= 0;
        let mut components = UnionFind::new(count);
        for lag in model
            .lags
            .iter()
            .filter(is_forward)
            .filter(|lag| !model.jobs[lag.from.job].is_hub && !model.jobs[lag.to.job].is_hub)
        {
            components.union(lag.from.job, lag.to.job);
        }
        let components = components.into_labeling();
        let mut members = vec![Vec::new(); count];
        (0..count).for_each(|job| members[components[job]].push(job));

        let mut graph = DiGraph::<(), ()>::new();
        (0..count).for_each(|_| _ = graph.add_node(()));
        // A lag that allows more than a whole plan takes is only checked.
        let may_bind =
            |lag: &&Lag| !model.jobs[lag.to.job].is_hub && -model.between_starts(lag) < model.least_makespan;
        for lag in model.lags.iter().filter(|lag| is_forward(lag) || may_bind(lag)) {
            graph.add_edge(NodeIndex::new(lag.from.job), NodeIndex::new(lag.to.job), ());
        }
        let bearers = |switch: usize| {
            let limited = model.switches[switch].limits.iter().flat_map(|&limit| &model.limits[limit].jobs);
            distinct(
                model.switches[switch]
                    .jobs
                    .iter()
                    .chain(limited)
                    .copied()
                    .filter(|&job| !model.jobs[job].is_hub),
            )
        };
        let shared: Vec<(usize, Vec<usize>)> =
            model.shared_switches().map(|switch| (switch, bearers(switch))).collect();
        let twice = model.limits.iter().filter(|limit| limit.jobs.len() > 2).flat_map(|limit| {
            groups(limit.jobs.iter().map(|&job| (components[job], job)))
                .filter(|own| own.len() > 1)
                .map(|own| components[own[0]])
        });
        let mut forfeits = vec![0; count];
        (0..count).for_each(|job| forfeits[components[job]] += model.jobs[job].forfeit);
        let whole = distinct(
            twice.chain((0..count).filter(|&component| forfeits[component] > 0 || grain == Grain::Orders)),
        )
        .into_iter()
        .map(|component| &members[component]);
        for tied in shared
            .iter()
            .map(|(_, jobs)| jobs)
            .chain(whole)
            .filter(|tied| (2..=MOST_TIED).contains(&tied.len()))
        {
            for (&job, &next) in tied.iter().zip(tied.iter().cycle().skip(1)) {
                graph.add_edge(NodeIndex::new(job), NodeIndex::new(next), ());
            }
        }

        let (units, jobs, switches, bodies, guarded) = Default::default();
        let mut layout = Self { units, jobs, unit_of: vec![0; count], switches, bodies, guarded };
        for nodes in kosaraju_scc(&graph).into_iter().rev() {
            let (first, component) = (layout.jobs.len(), components[nodes[0].index()]);
            layout.jobs.extend(nodes.iter().map(|node| node.index()));
            layout.jobs[first..].sort_unstable_by_key(|&job| model.jobs[job].rank);
            layout.jobs[first..].iter().for_each(|&job| layout.unit_of[job] = layout.units.len());
            layout.units.push(Unit {
                jobs: first..layout.jobs.len(),
                component: Some(component)
                    .filter(|&own| (nodes.len() + 1..=MOST_TIED).contains(&members[own].len())),
                is_fixed: layout.jobs[first..]
                    .iter()
                    .all(|&job| model.jobs[job].earliest == model.jobs[job].latest),
                forfeit: Some(forfeits[component])
                    .filter(|cost| *cost > 0 && nodes.len() == members[component].len()),
                ..Unit::default()
            });
        }
        let pairs = model
            .lags
            .iter()
            .filter(is_forward)
            .map(|lag| (layout.unit_of[lag.from.job], layout.unit_of[lag.to.job]));
        for (from, to) in distinct(pairs).into_iter().filter(|(from, to)| from != to) {
            layout.units[from].after.push(to);
            layout.units[to].before.push(from);
        }
        for (switch, jobs) in shared {
            match layout.units_of(&jobs)[..] {
                [unit] => layout.units[unit].switches.push(switch),
                _ => layout.switches.push(switch),
            }
        }
        layout.add_limits(model);
        layout
    }

    fn units_of(&self, jobs: &[usize]) -> Vec<usize> {
        distinct(jobs.iter().map(|&job| self.unit_of[job]))
    }

    /// Takes in the limits that the model has gained.
    pub fn add_limits(&mut self, model: &Model) {
        let slot = |point: Option<Point>| point.map_or(2 * model.jobs.len(), Self::slot) as u32;
        let sides = |atom: &Atom| {
            let (since, to) = (slot(atom.since), slot(atom.to));
            let sides =
                [Side { from: since, to, least: atom.low }, Side { from: to, to: since, least: -atom.high }];
            sides.into_iter().filter(|side| side.least >= -model.last_tick)
        };
        for (index, limit) in model.limits.iter().enumerate().skip(self.bodies.len()) {
            self.bodies.push(limit.bodies.iter().map(|body| body.iter().flat_map(sides).collect()).collect());
            for (condition, job) in
                limit.guard.0.iter().filter_map(|each| Some((each, model.switches[each.switch].owner?)))
            {
                for (number, _) in
                    model.jobs[job].modes.iter().enumerate().filter(|(_, mode)| mode.meets(condition))
                {
                    self.guarded.entry((job, number)).or_default().push(index);
                }
            }
            let units = self.units_of(&limit.jobs);
            for &unit in &units {
                self.units[unit]
                    .limits
                    .push((index, units.iter().copied().filter(|other| *other != unit).collect()));
            }
        }
    }
}
