//! Paths for one flow: listed where they are few, found on demand where they are many.

use std::cell::{Cell, OnceCell};
use std::ops::Range;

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

/// Every path that could carry the flow on an empty network at its best, fewest hops first; `None` if
/// there are more than `most`, or if listing them takes more than `steps`.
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
        let mut exits = exits.filter(|edge| topology.admits(request, edge.id()));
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

/// The figures of each link in each of the stages that one path must last through.
pub(super) struct Stages<F> {
    pub numbers: Range<usize>,
    pub figures: F,
}

impl<F: Fn(usize, EdgeIndex) -> LinkFigures> Stages<F> {
    /// Whether a path that would do with the best figures keeps to the delay and loss limits in each.
    pub fn allow(&self, topology: &Topology, request: &Request, path: &[EdgeIndex]) -> bool {
        !limits_vary(topology, request)
            || self.numbers.clone().all(|stage| {
                let extend = |spent: Spent, &link| spent.extend(&(self.figures)(stage, link), request);
                path.iter().try_fold(Spent::default(), extend).is_some()
            })
    }
}

/// One stage, in which every link is at its best.
pub(super) fn at_best(topology: &Topology) -> Stages<impl Fn(usize, EdgeIndex) -> LinkFigures> {
    Stages { numbers: 0..1, figures: |_, link| topology.graph[link] }
}

fn limits_vary(topology: &Topology, request: &Request) -> bool {
    !topology.timed_links().is_empty() && (request.delay.is_some() || request.loss.is_some())
}

/// A path of fewest hops over the links that `usable` accepts, by breadth-first label setting. It is for
/// `usable` to refuse a link that is too narrow in some stage.
///
/// A partial path is dropped when an earlier one reached its node with no more delay and loss, which
/// also rules out loops. After `None`, some link that `usable` refused lies on every possible path.
pub(super) fn search_path(
    topology: &Topology,
    request: &Request,
    stages: &Stages<impl Fn(usize, EdgeIndex) -> LinkFigures>,
    mut usable: impl FnMut(EdgeIndex) -> bool,
    stop: &dyn Fn() -> bool,
) -> Result<Option<Path>, Stopped> {
    struct Label {
        node: NodeIndex,
        via: Option<(usize, EdgeIndex)>,
        earlier_here: Option<usize>,
    }
    if request.source == request.target {
        return Ok(Some(Path::from([])));
    }
    let varies = limits_vary(topology, request);
    let width = if varies { stages.numbers.len() } else { 1 };
    let mut labels = vec![Label { node: request.source, via: None, earlier_here: None }];
    // By label and stage.
    let mut spent = vec![Spent::default(); width];
    let mut latest_at: Vec<Option<usize>> = vec![None; topology.graph.node_count()];
    latest_at[request.source.index()] = Some(0);
    let mut next = 0;
    while let Some(&Label { node, .. }) = labels.get(next) {
        if next % 64 == 63 && stop() {
            return Err(Stopped);
        }
        for edge in topology.graph.edges(node).filter(|edge| topology.admits(request, edge.id())) {
            let new = labels.len() * width;
            spent.truncate(new);
            for (offset, stage) in stages.numbers.clone().enumerate().take(width) {
                let figures = if varies { (stages.figures)(stage, edge.id()) } else { *edge.weight() };
                spent.extend(spent[next * width + offset].extend(&figures, request));
            }
            let earlier_here = latest_at[edge.target().index()];
            let dominates = |label: usize| {
                let mut pairs = spent[label * width..].iter().zip(&spent[new..]);
                pairs.all(|(old, new)| old.delay <= new.delay && old.loss <= new.loss)
            };
            if spent.len() < new + width
                || std::iter::successors(earlier_here, |&label| labels[label].earlier_here).any(dominates)
                || !usable(edge.id())
            {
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
            labels.push(Label { node: edge.target(), via, earlier_here });
        }
        next += 1;
    }
    Ok(None)
}

/// Says stop once it has been asked so many times.
pub(super) fn patience(polls: usize) -> impl Fn() -> bool {
    let asked = Cell::new(0);
    move || asked.replace(asked.get() + 1) > polls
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

    /// Whether its paths have been listed, and there are some.
    pub fn has_known_path(&self) -> bool {
        matches!(self.listed.get(), Some(Some(paths)) if !paths.is_empty())
    }

    /// As [`search_path`], from the list if there is one.
    pub fn find_path(
        &self,
        topology: &Topology,
        stages: &Stages<impl Fn(usize, EdgeIndex) -> LinkFigures>,
        mut usable: impl FnMut(EdgeIndex) -> bool,
        stop: &dyn Fn() -> bool,
    ) -> Result<Option<Path>, Stopped> {
        let Some(paths) = self.listed(topology) else {
            return search_path(topology, &self.request, stages, usable, stop);
        };
        let suits = |path: &&Path| {
            path.iter().all(|&link| usable(link)) && stages.allow(topology, &self.request, path)
        };
        Ok(paths.iter().find(suits).cloned())
    }

    #[cfg(test)]
    pub fn unlisted(request: Request) -> Self {
        Self { request, listed: OnceCell::from(None) }
    }
}
