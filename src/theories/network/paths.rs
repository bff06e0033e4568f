//! Paths for one flow: listed where they are few, found on demand where they are many.

use std::cell::OnceCell;

use petgraph::graph::{EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;

use super::topology::{LinkFigures, Path, Request, Topology};
use crate::model::Decimal;

const MOST_LISTED: usize = 24;
const LISTING_STEPS: usize = 400;

/// The query ran out of time.
pub(crate) struct Stopped;

/// The delay and loss of a partial path. A figure without a limit stays 0, so that it never keeps
/// one partial path from dominating another.
#[derive(Clone, Copy, Default)]
struct Spent {
    delay: Decimal,
    loss: Decimal,
}

impl Spent {
    fn extend(self, link: &LinkFigures, request: &Request) -> Option<Self> {
        let add = |sum: Decimal, step, limit: Option<Decimal>| match limit {
            Some(limit) => Some(sum + step).filter(|total| *total <= limit),
            None => Some(sum),
        };
        let delay = add(self.delay, link.delay, request.delay)?;
        let loss = add(self.loss, link.loss, request.loss)?;
        (link.bandwidth >= request.throughput).then_some(Self { delay, loss })
    }
}

/// Every path that could carry the flow on an empty network, fewest hops first; `None` if there are
/// more than `most`, or if listing them takes more than `steps`.
pub(crate) fn list_paths(
    topology: &Topology,
    request: &Request,
    most: usize,
    steps: usize,
) -> Option<Vec<Path>> {
    if request.source == request.target {
        return Some(vec![Path::from([])]);
    }
    let graph = &topology.graph;
    let (mut paths, mut links): (Vec<Path>, Vec<EdgeIndex>) = Default::default();
    let mut stack = vec![(request.source, Spent::default(), graph.edges(request.source))];
    for _ in 0..steps {
        let Some((_, spent, exits)) = stack.last_mut() else {
            paths.sort_by_key(|path| path.len());
            return Some(paths);
        };
        let Some((edge, spent)) = exits.find_map(|edge| Some((edge, spent.extend(edge.weight(), request)?)))
        else {
            stack.pop();
            links.pop();
            continue;
        };
        if edge.target() == request.target {
            paths.push(links.iter().copied().chain([edge.id()]).collect());
            if paths.len() > most {
                break;
            }
        } else if stack.iter().all(|(node, ..)| *node != edge.target()) {
            links.push(edge.id());
            stack.push((edge.target(), spent, graph.edges(edge.target())));
        }
    }
    None
}

/// A path of fewest hops over the links that `usable` accepts, by breadth-first label setting.
///
/// A partial path is dropped when an earlier one reached its node with no more delay and loss, which
/// also rules out loops. After `None`, some link that `usable` refused lies on every possible path.
pub(super) fn search_path(
    topology: &Topology,
    request: &Request,
    mut usable: impl FnMut(EdgeIndex) -> bool,
    stop: &dyn Fn() -> bool,
) -> Result<Option<Path>, Stopped> {
    struct Label {
        node: NodeIndex,
        spent: Spent,
        via: Option<(usize, EdgeIndex)>,
        earlier_here: Option<usize>,
    }
    if request.source == request.target {
        return Ok(Some(Path::from([])));
    }
    let mut labels =
        vec![Label { node: request.source, spent: Spent::default(), via: None, earlier_here: None }];
    let mut latest_at: Vec<Option<usize>> = vec![None; topology.graph.node_count()];
    latest_at[request.source.index()] = Some(0);
    let mut next = 0;
    while let Some(&Label { node, spent, .. }) = labels.get(next) {
        if next % 64 == 63 && stop() {
            return Err(Stopped);
        }
        for edge in topology.graph.edges(node) {
            let Some(spent) = spent.extend(edge.weight(), request) else { continue };
            let earlier_here = latest_at[edge.target().index()];
            let dominated =
                std::iter::successors(earlier_here, |&label| labels[label].earlier_here).any(|label| {
                    labels[label].spent.delay <= spent.delay && labels[label].spent.loss <= spent.loss
                });
            if dominated || !usable(edge.id()) {
                continue;
            }
            let via = Some((next, edge.id()));
            if edge.target() == request.target {
                let steps = std::iter::successors(via, |&(label, _)| labels[label].via);
                let mut links: Vec<EdgeIndex> = steps.map(|(_, link)| link).collect();
                links.reverse();
                return Ok(Some(links.into()));
            }
            latest_at[edge.target().index()] = Some(labels.len());
            labels.push(Label { node: edge.target(), spent, via, earlier_here });
        }
        next += 1;
    }
    Ok(None)
}

/// A flow with its candidate paths, which are listed when first needed.
pub(super) struct Routable {
    pub request: Request,
    listed: OnceCell<Option<Vec<Path>>>,
}

impl Routable {
    pub fn new(request: Request) -> Self {
        Self { request, listed: OnceCell::new() }
    }

    /// All its paths, unless they are too many.
    pub fn listed(&self, topology: &Topology) -> Option<&[Path]> {
        self.listed.get_or_init(|| list_paths(topology, &self.request, MOST_LISTED, LISTING_STEPS)).as_deref()
    }

    /// As [`search_path`], from the list if there is one.
    pub fn find_path(
        &self,
        topology: &Topology,
        mut usable: impl FnMut(EdgeIndex) -> bool,
        stop: &dyn Fn() -> bool,
    ) -> Result<Option<Path>, Stopped> {
        match self.listed(topology) {
            Some(paths) => Ok(paths.iter().find(|path| path.iter().all(|&link| usable(link))).cloned()),
            None => search_path(topology, &self.request, usable, stop),
        }
    }

    #[cfg(test)]
    pub fn unlisted(request: Request) -> Self {
        Self { request, listed: OnceCell::from(None) }
    }
}
