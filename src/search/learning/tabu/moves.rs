//! Tabu search on the blocks of a longest path: the moves of Zhang, Li, Guan and Rao (2007), estimated
//! as by Balas and Vazacopoulos (1998).

use super::graph::{NONE, Sequenced, Shop};

/// After this many moves without progress, the search goes back to its best schedule.
const RESTART_AFTER: u64 = 10_000;
const KICK: u64 = 10;
const TENURE: std::ops::RangeInclusive<u64> = 4..=10;

pub struct Tabu {
    current: Sequenced,
    pub best: Sequenced,
    /// Each node's row and column in `forbidden`.
    slots: Vec<(usize, usize)>,
    /// For two nodes of a machine: the iteration until which the first may not go before the second.
    forbidden: Vec<u64>,
    iteration: u64,
    /// The best makespan since the last restart, and when it was found.
    recent: (i64, u64),
    path: Vec<usize>,
    heads: Vec<i64>,
    random: fastrand::Rng,
}

/// Takes the node at `from` on the path just past the one at `to`.
#[derive(Clone, Copy)]
struct Move {
    from: usize,
    to: usize,
}

impl Tabu {
    pub fn new(shop: &Shop, random: fastrand::Rng) -> Option<Self> {
        let current = Sequenced::greedy(shop)?;
        let (mut slots, mut size) = (vec![(0, 0); current.durations.len()], 0);
        for machine in &shop.machines {
            for (column, &node) in machine.iter().enumerate() {
                slots[node] = (size, column);
                size += machine.len();
            }
        }
        let (best, forbidden, recent) = (current.clone(), vec![0; size], (i64::MAX, 0));
        Some(Self {
            current,
            best,
            slots,
            forbidden,
            iteration: 0,
            recent,
            path: Vec::new(),
            heads: Vec::new(),
            random,
        })
    }

    /// Goes on from a better schedule that was found elsewhere.
    pub fn adopt(&mut self, shop: &Shop, starts: &[i64]) {
        self.current.resequence(shop, starts);
        self.best.clone_from(&self.current);
        self.recent = (i64::MAX, self.iteration);
    }

    /// Makes one move. False if there is none.
    pub fn step(&mut self) -> bool {
        self.iteration += 1;
        if self.iteration - self.recent.1 > RESTART_AFTER {
            self.current.clone_from(&self.best);
            self.recent = (i64::MAX, self.iteration);
        }
        self.find_path();
        // The first moves after a restart are random, to leave the best schedule another way each time.
        let is_kicking = self.recent.0 == i64::MAX && self.iteration - self.recent.1 < KICK;
        let Some(chosen) = self.choose(is_kicking) else { return false };

        let until = self.iteration + self.random.u64(TENURE);
        let is_done = self.current.shift(self.path[chosen.from], self.path[chosen.to]);
        for (before, after) in reversed_pairs(&self.path, chosen) {
            let (before, after) = if is_done { (before, after) } else { (after, before) };
            self.forbidden[self.slots[before].0 + self.slots[after].1] = until;
        }
        let makespan = self.current.makespan();
        if makespan < self.recent.0 && !is_kicking {
            self.recent = (makespan, self.iteration);
            if makespan <= self.best.makespan() {
                self.best.clone_from(&self.current);
            }
        }
        true
    }

    /// A random longest path, earliest node first.
    fn find_path(&mut self) {
        let (current, makespan) = (&self.current, self.current.makespan());
        self.path.clear();
        let ends = current.endings().filter(|(_, length)| *length == makespan);
        let mut next = ends.min_by_key(|_| self.random.u32(..)).map(|(node, _)| node);
        while let Some(node) = next {
            self.path.push(node);
            let (heads, before) = (&current.heads, current.heads.neighbour[node]);
            let on_machine = (before != NONE
                && heads.value[before] + current.durations[before] == heads.value[node])
                .then_some(before);
            let fixed = heads
                .arcs(node)
                .iter()
                .find(|&&(other, length)| heads.value[other] + length == heads.value[node]);
            next = match (on_machine, fixed) {
                (Some(_), Some(&(other, _))) if self.random.bool() => Some(other),
                _ => on_machine.or(fixed.map(|arc| arc.0)),
            };
        }
        self.path.reverse();
    }

    /// The allowed move with the best estimate, or a random one if all are forbidden.
    fn choose(&mut self, at_random: bool) -> Option<Move> {
        let record = self.best.makespan();
        let mut chosen: Option<((i64, u32), Move)> = None;
        let mut first = 0;
        while first < self.path.len() {
            let is_adjacent =
                |index: &usize| self.current.tails.neighbour[self.path[*index]] == self.path[index + 1];
            let last = first + (first..self.path.len() - 1).take_while(is_adjacent).count();
            let to_ends =
                (first..last).map(|from| (from, last)).chain((first + 2..=last).map(|from| (from, first)));
            let from_ends = (first + 1..last)
                .map(|to| (first, to))
                .chain((first + 1..last.saturating_sub(1)).map(|to| (last, to)));
            for candidate in to_ends.chain(from_ends).map(|(from, to)| Move { from, to }) {
                if !self.is_safe(candidate) {
                    continue;
                }
                let estimate = self.estimate(candidate);
                let is_forbidden = || {
                    let mut pairs = reversed_pairs(&self.path, candidate);
                    pairs.any(|(before, after)| {
                        self.forbidden[self.slots[after].0 + self.slots[before].1] > self.iteration
                    })
                };
                if chosen.is_none_or(|((score, _), _)| estimate <= score) {
                    let score =
                        if at_random || estimate >= record && is_forbidden() { i64::MAX } else { estimate };
                    let rank = (score, self.random.u32(..));
                    chosen = chosen.filter(|(best, _)| *best < rank).or(Some((rank, candidate)));
                }
            }
            first = last + 1;
        }
        chosen.map(|(_, candidate)| candidate)
    }

    /// Whether the longest paths suggest that the move closes no cycle.
    fn is_safe(&self, Move { from, to }: Move) -> bool {
        let (node, pivot, Sequenced { heads, tails, durations, .. }) =
            (self.path[from], self.path[to], &self.current);
        match from < to {
            _ if from.abs_diff(to) == 1 => true,
            true => tails.value[pivot] + durations[node] >= tails.fixed[node],
            false => heads.value[pivot] + durations[pivot] >= heads.fixed[node],
        }
    }

    /// The longest path through the moved nodes, if no other head or tail changed.
    fn estimate(&mut self, Move { from, to }: Move) -> i64 {
        let (low, high) = (from.min(to), from.max(to));
        let (path, Sequenced { heads, tails, durations, .. }) = (&self.path, &self.current);
        let node_at = |index: usize| match from < to {
            _ if index == to => path[from],
            true => path[index + 1],
            false => path[index - 1],
        };
        let (before, after) = (heads.neighbour[path[low]], tails.neighbour[path[high]]);
        let mut free = if before == NONE { 0 } else { heads.value[before] + durations[before] };
        self.heads.clear();
        for node in (low..=high).map(node_at) {
            let head = free.max(heads.fixed[node]);
            self.heads.push(head);
            free = head + durations[node];
        }
        let (mut tail, mut longest) = (if after == NONE { 0 } else { tails.value[after] }, 0);
        for (node, head) in (low..high + 1).map(node_at).zip(&self.heads).rev() {
            tail = tails.fixed[node].max(tail + durations[node]);
            longest = longest.max(head + tail);
        }
        longest
    }
}

/// The pairs that the move turns round, in their order before it.
fn reversed_pairs(path: &[usize], Move { from, to }: Move) -> impl Iterator<Item = (usize, usize)> {
    let passed = if from < to { from + 1..to + 1 } else { to..from };
    path[passed].iter().map(move |&other| if from < to { (path[from], other) } else { (other, path[from]) })
}
