//! Moves on a longest path, and the memory that forbids undoing them.
//!
//! Within a block they are those of Zhang, Li, Guan and Rao (2007), estimated as by Balas and
//! Vazacopoulos (1998). To other machines they are those of Mastrolilli and Gambardella (2000).

use super::graph::{Frame, Graph, through};
use crate::search::local::shop::{NONE, Shop};

/// No job moves further within a block, so that a step is linear in the path.
const LONGEST_SHIFT: usize = 40;
/// For how many steps a move may not be undone; a change of machine, for up to twice as many.
const TENURE: std::ops::RangeInclusive<u32> = 4..=10;

#[derive(Clone, Copy)]
enum Move {
    /// Takes the job at one place on the path just past that at another.
    Shift(usize, usize),
    /// Gives a job another way, between two neighbours.
    Change(usize, usize, [usize; 2]),
}

pub struct Mover {
    /// By the hash of a job and the one it may not go before, or a way that it may not take: until when.
    forbidden: Vec<u32>,
    step: u32,
    path: Vec<usize>,
    heads: Vec<i64>,
    /// The best move so far, with its rank.
    chosen: Option<((i64, i64, u32), Move)>,
    pub random: fastrand::Rng,
}

impl Mover {
    pub fn new(shop: &Shop, random: fastrand::Rng) -> Self {
        let forbidden = vec![0; (64 * shop.len()).clamp(1 << 12, 1 << 16).next_power_of_two()];
        Self { forbidden, step: 0, path: Vec::new(), heads: Vec::new(), chosen: None, random }
    }

    fn slot(&self, job: usize, other: usize) -> usize {
        let hash = ((job as u64) << 32 ^ other as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
        hash as usize & (self.forbidden.len() - 1)
    }

    fn forbids(&self, job: usize, other: usize) -> bool {
        self.forbidden[self.slot(job, other)].wrapping_sub(self.step).wrapping_sub(1) < 1 << 16
    }

    /// Makes the best allowed move, or one that promises to beat `record`; a random one without a record.
    pub fn step(&mut self, shop: &Shop, frame: &mut Frame, graph: &mut Graph, record: Option<i64>) {
        (self.step, self.chosen) = (self.step.wrapping_add(1), None);
        self.find_path(frame, graph);
        frame.steps += 4 * self.path.len() as u64
            + self.consider_shifts(graph, record)
            + self.consider_changes(shop, graph, record);
        let until = self.step.wrapping_add(self.random.u32(TENURE));
        match self.chosen {
            Some((_, Move::Shift(from, to))) => {
                let (job, pivot) = (self.path[from], self.path[to]);
                let between = if from < to {
                    [pivot, graph.tails[pivot].neighbour]
                } else {
                    [graph.heads[pivot].neighbour, pivot]
                };
                let is_done = graph.place(shop, frame, job, graph.ways[job], between);
                for (before, after) in reversed_pairs(&self.path, from, to) {
                    let slot = if is_done { self.slot(before, after) } else { self.slot(after, before) };
                    self.forbidden[slot] = until;
                }
            }
            Some((_, Move::Change(job, way, between))) => {
                let left = graph.ways[job];
                let slot = self.slot(
                    job,
                    shop.len() + if graph.place(shop, frame, job, way, between) { left } else { way },
                );
                self.forbidden[slot] = until.wrapping_add(self.random.u32(..=*TENURE.end()));
            }
            None => {}
        }
    }

    /// A random longest path, earliest job first.
    fn find_path(&mut self, frame: &Frame, graph: &Graph) {
        self.path.clear();
        let ends = frame.sinks.iter().copied().filter(|&job| graph.heads[job].through == graph.makespan);
        let mut next = ends.min_by_key(|_| self.random.u32(..));
        while let Some(job) = next {
            self.path.push(job);
            let (start, before) = (graph.start(job), graph.heads[job].neighbour);
            let on_machine = (before != NONE && graph.heads[before].through == start).then_some(before);
            let fixed = frame.arcs[0]
                .of(job)
                .iter()
                .find(|&&(other, pause)| graph.heads[other].through + pause == start);
            next = match (on_machine, fixed) {
                (Some(_), Some(&(other, _))) if self.random.bool() => Some(other),
                _ => on_machine.or(fixed.map(|arc| arc.0)),
            };
        }
        self.path.reverse();
    }

    /// `added` is how much more work the move makes, which breaks ties.
    #[inline]
    fn consider(
        &mut self,
        candidate: Move,
        (estimate, added): (i64, i64),
        record: Option<i64>,
        is_forbidden: impl Fn(&Self) -> bool,
    ) {
        if self.chosen.is_none_or(|((score, ..), _)| estimate <= score) {
            let is_allowed = record.is_some_and(|record| estimate < record || !is_forbidden(self));
            let (score, added) = if is_allowed { (estimate, added) } else { (i64::MAX, 0) };
            let rank = (score, added, self.random.u32(..));
            self.chosen = self.chosen.filter(|(best, _)| *best < rank).or(Some((rank, candidate)));
        }
    }

    fn consider_shifts(&mut self, graph: &Graph, record: Option<i64>) -> u64 {
        let (mut first, mut steps) = (0, 0);
        while first < self.path.len() {
            let is_adjacent =
                |index: &usize| graph.tails[self.path[*index]].neighbour == self.path[index + 1];
            let last = first + (first..self.path.len() - 1).take_while(is_adjacent).count();
            let to_ends =
                (first..last).map(|from| (from, last)).chain((first + 2..=last).map(|from| (from, first)));
            let from_ends = (first + 1..last)
                .map(|to| (first, to))
                .chain((first + 1..last.saturating_sub(1)).map(|to| (last, to)));
            for (from, to) in
                to_ends.chain(from_ends).filter(|(from, to)| from.abs_diff(*to) <= LONGEST_SHIFT)
            {
                if self.is_safe(graph, from, to) {
                    let estimate = self.estimate(graph, from, to);
                    self.consider(Move::Shift(from, to), (estimate, 0), record, |this| {
                        reversed_pairs(&this.path, from, to)
                            .any(|(before, after)| this.forbids(after, before))
                    });
                    steps += 6 + from.abs_diff(to) as u64;
                }
            }
            first = last + 1;
        }
        steps
    }

    /// The places that come after all jobs that may lead to the job, and before all that it may lead to.
    fn consider_changes(&mut self, shop: &Shop, graph: &Graph, record: Option<i64>) -> u64 {
        let mut steps = 0;
        // Of a long path, a stretch of it.
        let first = self.random.usize(..=self.path.len().saturating_sub(4 * LONGEST_SHIFT));
        for index in first..self.path.len().min(first + 4 * LONGEST_SHIFT) {
            let job = self.path[index];
            let (ready, rest) = (graph.heads[job].fixed, graph.tails[job].fixed);
            for (number, way) in
                shop.ways[job].iter().enumerate().filter(|(number, _)| *number != graph.ways[job])
            {
                let (ready, added) = (ready.max(way.release), way.duration - graph.durations[job]);
                let other = |each: usize| if each == job { graph.tails[job].neighbour } else { each };
                let (mut before, mut after) =
                    (NONE, other(graph.firsts.get(way.machine).copied().unwrap_or(NONE)));
                loop {
                    let (ends_later, lasts_longer) =
                        (through(&graph.heads, after) > ready, through(&graph.tails, after) > rest);
                    if after == NONE || ends_later || !lasts_longer {
                        let estimate = ready.max(through(&graph.heads, before))
                            + way.duration
                            + rest.max(through(&graph.tails, after));
                        let candidate = Move::Change(job, number, [before, after]);
                        self.consider(candidate, (estimate, added), record, |this| {
                            this.forbids(job, shop.len() + number)
                        });
                    }
                    steps += 1;
                    if after == NONE || ends_later && !lasts_longer {
                        break;
                    }
                    (before, after) = (after, other(graph.tails[after].neighbour));
                }
            }
        }
        steps
    }

    /// Whether the longest paths suggest that a shift closes no cycle.
    fn is_safe(&self, graph: &Graph, from: usize, to: usize) -> bool {
        let (job, pivot) = (self.path[from], self.path[to]);
        let side = if from < to { &graph.tails } else { &graph.heads };
        from.abs_diff(to) == 1 || side[pivot].through >= side[job].fixed
    }

    /// The longest path through the shifted jobs, if no other head or tail changed.
    fn estimate(&mut self, graph: &Graph, from: usize, to: usize) -> i64 {
        let (low, high, path) = (from.min(to), from.max(to), &self.path);
        let job_at = |index: usize| match from < to {
            _ if index == to => path[from],
            true => path[index + 1],
            false => path[index - 1],
        };
        let mut free = through(&graph.heads, graph.heads[path[low]].neighbour);
        self.heads.clear();
        for job in (low..high + 1).map(job_at) {
            let head = free.max(graph.heads[job].fixed);
            self.heads.push(head);
            free = head + graph.durations[job];
        }
        let (mut tail, mut longest) = (through(&graph.tails, graph.tails[path[high]].neighbour), 0);
        for (job, head) in (low..high + 1).map(job_at).zip(&self.heads).rev() {
            tail = tail.max(graph.tails[job].fixed) + graph.durations[job];
            longest = longest.max(head + tail);
        }
        longest
    }
}

/// The pairs that a shift turns round, in their order before it.
fn reversed_pairs(path: &[usize], from: usize, to: usize) -> impl Iterator<Item = (usize, usize)> {
    let passed = if from < to { from + 1..to + 1 } else { to..from };
    path[passed].iter().map(move |&other| if from < to { (path[from], other) } else { (other, path[from]) })
}
