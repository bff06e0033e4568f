//! Sets of links that flows cannot avoid. Such flows share the links' bandwidth like a resource.

use std::collections::BTreeSet;

use petgraph::Direction;
use petgraph::graph::EdgeIndex;
use petgraph::visit::EdgeRef;

use super::closures::{Closure, When};
use super::paths::Routable;
use super::topology::Topology;
use super::windows::Stretch;
use crate::model::Decimal;
use crate::theory::{Capacity, Demand, Facts};

/// Wider cuts leave so much freedom that their capacity rarely prunes.
const WIDEST_CUT: usize = 3;

pub(super) fn post(topology: &Topology, flows: &[&Routable], closures: &[Closure], facts: &mut Facts<'_>) {
    let mut cuts = BTreeSet::new();
    // The flows that may cross each link, by their first path or by their ends.
    let mut users: Vec<Vec<usize>> = vec![Vec::new(); topology.graph.edge_count()];
    for (index, flow) in flows.iter().enumerate() {
        if facts.should_stop() {
            return;
        }
        let own = own_cuts(topology, flow);
        let links: BTreeSet<EdgeIndex> = match flow.listed(topology) {
            Some([first, ..]) => first.iter().copied().collect(),
            _ => own.iter().flatten().copied().collect(),
        };
        links.into_iter().for_each(|link| users[link.index()].push(index));
        cuts.extend(own.into_iter().filter(|cut| (1..=WIDEST_CUT).contains(&cut.len())));
    }
    for cut in cuts {
        if facts.should_stop() {
            return;
        }
        let candidates: BTreeSet<usize> =
            cut.iter().flat_map(|link| users[link.index()].iter().copied()).collect();
        let crossing =
            candidates.into_iter().map(|index| flows[index]).filter(|flow| must_cross(topology, flow, &cut));
        let demands: Vec<Demand> = crossing.map(|flow| flow.request.demand()).collect();
        post_lanes(
            &cut.iter().map(|&link| topology.graph[link].bandwidth).collect::<Vec<_>>(),
            &demands,
            facts,
        );
        // A flow that is alone in its cut has its blackouts.
        let needed = demands.iter().filter(|_| demands.len() > 1).map(|demand| demand.amount).sum();
        facts.supply(capacity_over_time(topology, &cut, closures, demands, needed));
    }
}

/// The links' total bandwidth over time. It dips only where less than `needed` is left.
pub(super) fn capacity_over_time(
    topology: &Topology,
    cut: &[EdgeIndex],
    closures: &[Closure],
    demands: Vec<Demand>,
    needed: Decimal,
) -> Capacity {
    let best = |link: &EdgeIndex| topology.graph[*link].bandwidth;
    let total: Decimal = cut.iter().map(best).sum();
    let (mut capacity, needed) = (Capacity::new(total, demands), needed.min(total));
    let mut now = Stretch::ALWAYS.from;
    while now < Stretch::ALWAYS.to && needed > Decimal::ZERO {
        let states = cut.iter().map(|&link| topology.windows(link).at(now));
        let until = states.clone().map(|(window, _)| window.to).fold(Stretch::ALWAYS.to, Ord::min);
        let left: Decimal = states.map(|(_, figures)| figures.bandwidth.max(Decimal::ZERO)).sum();
        if left < needed {
            let stretch = Stretch { from: now, to: until };
            capacity.dip(None, stretch.start(), stretch.end(), left);
        }
        now = until;
    }
    for closure in closures {
        let left: Decimal = cut.iter().filter(|&&link| !closure.closes(topology, link)).map(best).sum();
        match closure.when {
            When::Fixed(stretch) if left < needed => {
                capacity.dip(Some(closure.constraint), stretch.start(), stretch.end(), left);
            }
            When::During(span) if left == Decimal::ZERO && needed > Decimal::ZERO => {
                capacity.closure(closure.constraint, span)
            }
            _ => {}
        }
    }
    capacity
}

/// Posts the number of flows that fit side by side, where that says more than the total bandwidth.
fn post_lanes(bandwidths: &[Decimal], demands: &[Demand], facts: &mut Facts<'_>) {
    let total: Decimal = bandwidths.iter().copied().sum();
    let least = demands.iter().map(|demand| demand.amount).min().filter(|least| *least > Decimal::ZERO);
    if let Some(least) = least.filter(|_| bandwidths.len() > 1) {
        let lanes: i128 =
            bandwidths.iter().map(|bandwidth| bandwidth.billionths() / least.billionths()).sum();
        if lanes < total.billionths() / least.billionths() && lanes < demands.len() as i128 {
            facts.capacity(
                Decimal::from(lanes as u64),
                demands.iter().map(|d| Demand::new(d.constraint, d.span, 1)),
            );
        }
    }
}

/// The links that all the flow's paths share; failing that, its first links and its last links.
fn own_cuts(topology: &Topology, flow: &Routable) -> Vec<Vec<EdgeIndex>> {
    let sorted = |links: BTreeSet<EdgeIndex>| links.into_iter().collect::<Vec<_>>();
    let Some(paths) = flow.listed(topology) else {
        let at_end = |direction| {
            let links = topology.graph.edges_directed(flow.request.end(direction)?, direction);
            Some(sorted(links.map(|link| link.id()).collect()))
        };
        return [Direction::Outgoing, Direction::Incoming].into_iter().filter_map(at_end).collect();
    };
    let shared =
        paths.iter().take(1).flat_map(|first| first.iter()).filter(|l| paths.iter().all(|p| p.contains(l)));
    let mut cuts: Vec<Vec<EdgeIndex>> = shared.map(|&link| vec![link]).collect();
    cuts.push(sorted(paths.iter().filter_map(|path| path.first().copied()).collect()));
    cuts.push(sorted(paths.iter().filter_map(|path| path.last().copied()).collect()));
    cuts
}

pub(super) fn must_cross(topology: &Topology, flow: &Routable, cut: &[EdgeIndex]) -> bool {
    match flow.listed(topology) {
        Some(paths) => paths.iter().all(|path| path.iter().any(|link| cut.contains(link))),
        None => own_cuts(topology, flow).iter().any(|own| own.iter().all(|link| cut.contains(link))),
    }
}
