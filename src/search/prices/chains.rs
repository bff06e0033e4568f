//! Jobs that follow one another choose their starts together, by dynamic programming along the lags (Chen, Chu
//! and Proth, *An improvement of the Lagrangean relaxation approach for job shop scheduling*, 1998).
//!
//! Without that, only the last step of an order would feel its due time. Each job keeps one lag to a later one,
//! so the lags form trees.

use std::cmp::Reverse;

use petgraph::algo::toposort;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::groups::{Job, Link};
use super::modes::{Interval, Mode};
use super::offers::IMPOSSIBLE;

/// The lags that are kept, among numbered jobs.
pub(super) struct Forest {
    links: Vec<Option<Link>>,
    /// The job at which each one's links end, and how many lead there.
    roots: Vec<(usize, usize)>,
}

impl Forest {
    /// Of the lags that leave a job, it keeps the longest to the first job that closes no cycle.
    pub fn new(count: usize, lags: impl IntoIterator<Item = (usize, Link)>) -> Self {
        let (mut links, mut trees) = (vec![None::<Link>; count], UnionFind::new(count));
        let mut graph = DiGraph::<(), ()>::new();
        (0..count).for_each(|_| _ = graph.add_node(()));
        for (from, link) in lags {
            match &mut links[from] {
                Some(known) if known.job == link.job => known.lag = known.lag.max(link.lag),
                None if trees.union(from, link.job) => {
                    links[from] = Some(link);
                    graph.add_edge(NodeIndex::new(link.job), NodeIndex::new(from), ());
                }
                _ => {}
            }
        }
        let mut roots = vec![(0, 0); count];
        for job in toposort(&graph, None).expect("no link closes a cycle").into_iter().map(NodeIndex::index) {
            roots[job] = links[job].map_or((job, 0), |link| (roots[link.job].0, roots[link.job].1 + 1));
        }
        Self { links, roots }
    }

    pub fn root(&self, job: usize) -> usize {
        self.roots[job].0
    }

    /// The jobs of one option, each linked to a later one of them. A job with no number has no link.
    pub fn link(&self, mut jobs: Vec<(Option<usize>, Job)>) -> Vec<Job> {
        jobs.sort_by_key(|(number, _)| Reverse(number.map_or(0, |number| self.roots[number].1)));
        let places: FxHashMap<usize, usize> =
            jobs.iter().zip(0..).filter_map(|((number, _), place)| Some(((*number)?, place))).collect();
        let linked = |(number, job): (Option<usize>, Job)| {
            let link = number.and_then(|number| self.links[number]);
            Job { link: link.and_then(|link| Some(Link { job: *places.get(&link.job)?, ..link })), ..job }
        };
        jobs.into_iter().map(linked).collect()
    }
}

/// The starts that each start of a job's menu stands for. One between two of them costs no less than the cheaper
/// of the two, so both stand for it, if the job can start there.
pub(super) fn stretches(job: &Job, starts: &[i64]) -> Vec<Interval> {
    let mut stretches: Vec<Interval> = starts.iter().map(|&start| (start, start)).collect();
    for (index, &[earlier, later]) in starts.array_windows().enumerate() {
        let fits = |clause: &Vec<Mode>| clause.iter().any(|mode| mode.cost_at(earlier + 1).is_some());
        if earlier + 1 < later && job.clauses.iter().all(fits) {
            (stretches[index].1, stretches[index + 1].0) = (later - 1, earlier + 1);
        }
    }
    stretches
}

/// The least cost of an option's jobs, whose `costs` and `stretches` go by job and start. It appends the start of
/// each to `picks`, and adds to its costs those of the jobs that lead to it.
pub(super) fn cheapest<'a>(
    jobs: &[Job],
    stretches: impl Fn(usize) -> &'a [Interval],
    costs: &mut [Vec<u64>],
    picks: &mut Vec<usize>,
) -> u64 {
    let mut total = 0u64;
    for (index, job) in jobs.iter().enumerate() {
        let Some(link) = job.link else {
            total = total.saturating_add(costs[index].iter().copied().min().unwrap_or(IMPOSSIBLE));
            continue;
        };
        let (earlier, later) = costs.split_at_mut(link.job);
        let (mut own, mut least) = (stretches(index).iter().zip(&earlier[index]).peekable(), IMPOSSIBLE);
        for (next, sum) in stretches(link.job).iter().zip(&mut later[0]) {
            while let Some((_, &cost)) = own.next_if(|(stretch, _)| link.allows(**stretch, *next)) {
                least = least.min(cost);
            }
            *sum = sum.saturating_add(least);
        }
    }
    let first = picks.len();
    picks.resize(first + jobs.len(), 0);
    for (index, job) in jobs.iter().enumerate().rev().filter(|_| total < IMPOSSIBLE) {
        let allowed = job.link.map_or(costs[index].len(), |link| {
            let next = stretches(link.job)[picks[first + link.job]];
            stretches(index).partition_point(|&stretch| link.allows(stretch, next))
        });
        picks[first + index] = (0..allowed).min_by_key(|&start| costs[index][start]).unwrap_or(0);
    }
    total
}
