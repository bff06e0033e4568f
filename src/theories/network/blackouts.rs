//! When a flow has no route even on an empty network.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use gcdo_algorithms::grouping::groups;
use petgraph::graph::{EdgeIndex, NodeIndex};
use rustc_hash::FxHashMap;

use super::Network;
use super::closures::{Closure, When};
use super::paths::{Routable, Stages, Stopped, at_best};
use super::topology::{LinkFigures, Request, Topology};
use super::windows::Stretch;
use crate::model::Decimal;
use crate::theory::{BoundingConstraint, Candidate, Capacity, Demand, Facts};

/// All that a flow's blackouts depend on: its ends, the bandwidth that it needs, its two limits and its lane.
type Needs = (NodeIndex, NodeIndex, [Option<Decimal>; 3], Option<u32>);

/// The blackouts that the windows cause. They hold until a link is declared.
#[derive(Default)]
pub(super) struct Blackouts(RefCell<FxHashMap<Needs, Arc<[Stretch]>>>);

fn needs(topology: &Topology, request: &Request) -> Needs {
    (
        request.source,
        request.target,
        [topology.bandwidth_for(request.throughput), request.delay, request.loss],
        request.lane,
    )
}

/// The stretches within `within` that have no path over the links that `exists` accepts. The answer at one
/// time stands until a link that it rests on changes.
fn find(
    topology: &Topology,
    flow: &Routable,
    within: Stretch,
    exists: impl Fn(EdgeIndex) -> bool,
    stop: &dyn Fn() -> bool,
) -> Result<Vec<Stretch>, Stopped> {
    let (mut found, mut now) = (Vec::new(), within.from);
    for step in 0.. {
        if now >= within.to {
            break;
        } else if step % 8 == 7 && stop() {
            return Err(Stopped);
        }
        let until = Cell::new(within.to);
        let figures = |_, link| -> LinkFigures {
            let (window, figures) = topology.windows(link).at(now);
            until.set(until.get().min(window.to));
            figures
        };
        let usable = |link| exists(link) && figures(0, link).bandwidth >= flow.request.throughput;
        now = match flow.find_path(topology, &Stages { numbers: 0..1, figures }, usable, stop)? {
            Some(path) => {
                path.iter().map(|&link| topology.windows(link).at(now).0.to).fold(within.to, Ord::min)
            }
            None => {
                Stretch { from: now, to: until.get() }.append_to(&mut found);
                until.get()
            }
        };
    }
    Ok(found)
}

/// The longest time between blackouts, or before the first or after the last.
fn longest_between(blackouts: &[Stretch]) -> Decimal {
    let starts = [Stretch::ALWAYS.from].into_iter().chain(blackouts.iter().map(|blackout| blackout.to));
    let ends = blackouts.iter().map(|blackout| blackout.from).chain([Stretch::ALWAYS.to]);
    starts.zip(ends).map(|(from, to)| Stretch { from, to }.length()).fold(Decimal::ZERO, Ord::max)
}

impl Network {
    /// Sorted, and no two touch.
    pub(super) fn blackouts(&self, flow: usize, stop: &dyn Fn() -> bool) -> Result<Arc<[Stretch]>, Stopped> {
        let (flow, Blackouts(known)) = (&self.flows[flow], &self.blackouts);
        let needs = needs(&self.topology, &flow.request);
        if let Some(known) = known.borrow().get(&needs) {
            return Ok(known.clone());
        }
        let found: Arc<[Stretch]> = find(&self.topology, flow, Stretch::ALWAYS, |_| true, stop)?.into();
        known.borrow_mut().insert(needs, found.clone());
        Ok(found)
    }

    /// No task that is longer than this can carry the flow.
    pub(super) fn longest_view(&self, flow: usize, stop: &dyn Fn() -> bool) -> Result<Decimal, Stopped> {
        let (routable, topology) = (&self.flows[flow], &self.topology);
        let Some(paths) = routable.request.fixed.then(|| routable.listed(topology)).flatten() else {
            return Ok(longest_between(&self.blackouts(flow, stop)?));
        };
        paths.iter().try_fold(Decimal::ZERO, |longest, path| {
            let blackouts = find(topology, routable, Stretch::ALWAYS, |link| path.contains(&link), stop)?;
            Ok(longest.max(longest_between(&blackouts)))
        })
    }

    /// The blackout that a time is in, joined with its neighbours for as long as the flow's task does not fit
    /// between them. With it comes the longest such gap, if any was bridged.
    pub(super) fn hopeless_around(
        &self,
        flow: usize,
        time: Decimal,
        candidate: &Candidate<'_>,
    ) -> Option<(Stretch, Option<Decimal>)> {
        let blackouts = self.blackouts(flow, &|| candidate.should_stop()).ok()?;
        let task = candidate.problem().task(self.flows[flow].request.task);
        let needed = if candidate.keeps(task.constraint) { task.shortest } else { Decimal::ZERO };
        let index = blackouts.partition_point(|blackout| blackout.to <= time);
        let (mut stretch, mut longest) = (*blackouts.get(index)?, None);
        for later in &blackouts[index + 1..] {
            let Some(gap) = Some(later.from - stretch.to).filter(|gap| *gap < needed) else { break };
            (stretch.to, longest) = (later.to, longest.max(Some(gap)));
        }
        let before_all = Stretch { to: Stretch::ALWAYS.from, ..Stretch::ALWAYS };
        for earlier in blackouts[..index].iter().rev().chain([&before_all]) {
            let gap = Stretch { from: earlier.to, to: stretch.from };
            if stretch.start().is_none() || gap.length() >= needed {
                break;
            }
            (stretch.from, longest) = (earlier.from, longest.max(Some(gap.length())));
        }
        Some((stretch, longest))
    }

    /// Posts, for the flows with the same needs, a capacity that has room for all of them but none in their
    /// blackouts. A blackout that takes two closures is left to `check`.
    pub(super) fn post_blackouts(&self, flows: &[usize], facts: &mut Facts<'_>) -> Result<(), Stopped> {
        let closures: Vec<&Closure> = self.closures.iter().filter(|c| facts.includes(c.constraint)).collect();
        if self.topology.timed_links().is_empty() && closures.is_empty() {
            return Ok(());
        }
        let mut classes = Vec::new();
        for &flow in flows {
            let request = &self.flows[flow].request;
            classes.push((needs(&self.topology, request), flow));
            let task = facts.problem().task(request.task);
            if facts.should_stop() {
                return Err(Stopped);
            } else if self.longest_view(flow, &|| facts.should_stop())? < task.shortest {
                facts.bound(BoundingConstraint::conflict([], [request.constraint, task.constraint]));
            }
        }
        for class in groups(classes) {
            let (flow, stop) = (&self.flows[class[0]], || facts.should_stop());
            let requests = class.iter().map(|&flow| &self.flows[flow].request);
            let demands = requests.map(|request| Demand::new(request.constraint, request.span, 1));
            let mut capacity = Capacity::new(Decimal::from(class.len() as u64), demands);
            let blackouts = self.blackouts(class[0], &stop)?;
            blackouts.iter().for_each(|each| capacity.dip(None, each.start(), each.end(), Decimal::ZERO));
            let mut says_anything = !blackouts.is_empty();
            for closure in &closures {
                if stop() {
                    return Err(Stopped);
                }
                says_anything |= self.add_closure(flow, closure, &blackouts, &mut capacity, &stop)?;
            }
            if says_anything {
                facts.supply(capacity);
            }
        }
        Ok(())
    }

    /// Adds the blackouts that one closure causes beyond the `known` ones, and says whether there are any.
    fn add_closure(
        &self,
        flow: &Routable,
        closure: &Closure,
        known: &[Stretch],
        capacity: &mut Capacity,
        stop: &dyn Fn() -> bool,
    ) -> Result<bool, Stopped> {
        let topology = &self.topology;
        let is_open = |link| !closure.closes(topology, link);
        match closure.when {
            When::During(span) => {
                let is_cut_off = flow.find_path(topology, &at_best(topology), is_open, stop)?.is_none();
                if is_cut_off {
                    capacity.closure(closure.constraint, span);
                }
                Ok(is_cut_off)
            }
            When::Fixed(stretch) => {
                let mut found = find(topology, flow, stretch, is_open, stop)?;
                found.retain(|new| {
                    let next = known.get(known.partition_point(|old| old.to < new.to));
                    next.is_none_or(|old| old.from > new.from)
                });
                for blackout in &found {
                    capacity.dip(Some(closure.constraint), blackout.start(), blackout.end(), Decimal::ZERO);
                }
                Ok(!found.is_empty())
            }
        }
    }
}
