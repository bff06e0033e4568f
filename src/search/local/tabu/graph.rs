//! A disjunctive graph with an order on each machine, and its longest paths.
//!
//! A topological order is kept across moves, so a move recomputes only the heads after it and the
//! tails before it.

use crate::search::local::shop::{NONE, Shop};

/// The lags that lead to each job, forwards or backwards, as least pauses between two jobs.
pub struct Arcs {
    ranges: Vec<(u32, u32)>,
    arcs: Vec<(usize, i64)>,
}

impl Arcs {
    fn new(lists: &[Vec<(usize, i64)>]) -> Self {
        let (mut ranges, mut arcs) = (Vec::new(), Vec::new());
        for list in lists {
            ranges.push((arcs.len() as u32, (arcs.len() + list.len()) as u32));
            arcs.extend(list);
        }
        Self { ranges, arcs }
    }

    #[inline]
    pub fn of(&self, job: usize) -> &[(usize, i64)] {
        &self.arcs[self.ranges[job].0 as usize..self.ranges[job].1 as usize]
    }
}

/// One job, seen forwards from time 0 or backwards from the makespan.
#[derive(Clone, Copy)]
pub struct Reach {
    /// The job on the machine that leads to it.
    pub neighbour: usize,
    pub least: i64,
    /// The longest path to it that does not arrive over the machine.
    pub fixed: i64,
    /// The longest path through it, with its duration.
    pub through: i64,
}

#[derive(Clone)]
pub struct Graph {
    /// By job: the place of its way, and that way's duration.
    pub ways: Vec<usize>,
    pub durations: Vec<i64>,
    pub heads: Vec<Reach>,
    pub tails: Vec<Reach>,
    /// By machine: its first job.
    pub firsts: Vec<usize>,
    pub order: Vec<usize>,
    positions: Vec<usize>,
    pub makespan: i64,
}

/// The arcs forwards and backwards, and room to work in.
pub struct Frame {
    pub arcs: [Arcs; 2],
    /// The jobs at which a longest path may end.
    pub sinks: Vec<usize>,
    marked: Vec<bool>,
    carried: Vec<usize>,
    /// Jobs visited.
    pub steps: u64,
}

impl Frame {
    pub fn new(shop: &Shop) -> Self {
        let arcs = shop.before.each_ref().map(|lists| Arcs::new(lists));
        let sinks =
            (0..shop.len()).filter(|&job| arcs[1].of(job).iter().all(|(_, pause)| *pause < 0)).collect();
        Self { arcs, sinks, marked: vec![false; shop.len()], carried: Vec::new(), steps: 0 }
    }
}

#[inline]
pub fn through(side: &[Reach], job: usize) -> i64 {
    side.get(job).map_or(0, |reach| reach.through)
}

#[inline(always)]
fn update(side: &mut [Reach], arcs: &Arcs, job: usize, duration: i64) {
    let Reach { neighbour, least, .. } = side[job];
    let fixed =
        arcs.of(job).iter().fold(least, |most, &(other, pause)| most.max(side[other].through + pause));
    (side[job].fixed, side[job].through) = (fixed, fixed.max(through(side, neighbour)) + duration);
}

impl Graph {
    /// The machines take the jobs in this order, which obeys the lags.
    pub fn new(shop: &Shop, frame: &mut Frame, ways: Vec<usize>, order: Vec<usize>) -> Self {
        let count = shop.len();
        let reaches = vec![Reach { neighbour: NONE, least: 0, fixed: 0, through: 0 }; count];
        let (durations, positions, firsts) =
            (vec![0; count], vec![0; count], vec![NONE; shop.model.capacities.len()]);
        let mut graph = Self {
            ways,
            durations,
            heads: reaches.clone(),
            tails: reaches,
            firsts,
            order,
            positions,
            makespan: 0,
        };
        let mut lasts = vec![NONE; shop.model.capacities.len()];
        for position in 0..count {
            let job = graph.order[position];
            let way = shop.ways[job][graph.ways[job]];
            (graph.positions[job], graph.durations[job], graph.heads[job].least) =
                (position, way.duration, way.release);
            if let Some(last) = lasts.get_mut(way.machine) {
                graph.link(way.machine, std::mem::replace(last, job), job);
            }
        }
        graph.update(frame, 0, count - 1);
        graph
    }

    pub fn machine(&self, shop: &Shop, job: usize) -> usize {
        shop.ways[job][self.ways[job]].machine
    }

    #[inline]
    pub fn start(&self, job: usize) -> i64 {
        self.heads[job].through - self.durations[job]
    }

    fn link(&mut self, machine: usize, before: usize, after: usize) {
        match self.tails.get_mut(before) {
            Some(reach) => reach.neighbour = after,
            None => self.firsts.get_mut(machine).into_iter().for_each(|first| *first = after),
        }
        self.heads.get_mut(after).into_iter().for_each(|reach| reach.neighbour = before);
    }

    fn update(&mut self, frame: &mut Frame, first: usize, last: usize) {
        for &job in &self.order[first..] {
            update(&mut self.heads, &frame.arcs[0], job, self.durations[job]);
        }
        for &job in self.order[..=last].iter().rev() {
            update(&mut self.tails, &frame.arcs[1], job, self.durations[job]);
        }
        self.makespan = frame.sinks.iter().map(|&job| self.heads[job].through).max().unwrap_or(0);
        frame.steps += (self.order.len() - first + last + frame.sinks.len()) as u64;
    }

    /// Takes a job out and puts it between two neighbours on the machine of a way. False, with no
    /// change, if that closes a cycle.
    pub fn place(
        &mut self,
        shop: &Shop,
        frame: &mut Frame,
        job: usize,
        way: usize,
        [before, after]: [usize; 2],
    ) -> bool {
        let (machine, old) =
            (self.machine(shop, job), [self.heads[job].neighbour, self.tails[job].neighbour]);
        self.link(machine, old[0], old[1]);
        let from = self.positions[job];
        let later = self.positions.get(before).copied().filter(|&position| position > from);
        let to =
            later.or(self.positions.get(after).copied().filter(|&position| position < from)).unwrap_or(from);
        let is_acyclic = to == from || self.carry(frame, from, to);
        let (way, [before, after]) = if is_acyclic { (way, [before, after]) } else { (self.ways[job], old) };
        let taken = shop.ways[job][way];
        (self.ways[job], self.durations[job], self.heads[job].least) = (way, taken.duration, taken.release);
        self.link(taken.machine, before, job);
        self.link(taken.machine, job, after);
        if is_acyclic {
            self.update(frame, from.min(to), from.max(to));
        }
        is_acyclic
    }

    /// Moves the job at `from` just past the one at `to`, with all in between that depends on it. False
    /// if that one does.
    fn carry(&mut self, frame: &mut Frame, from: usize, to: usize) -> bool {
        let Frame { arcs, marked, carried, steps, .. } = frame;
        let (side, arcs) = if from < to { (&self.heads, &arcs[0]) } else { (&self.tails, &arcs[1]) };
        let (position, distance) =
            (|step: usize| if from < to { from + step } else { from - step }, from.abs_diff(to));
        carried.clear();
        for step in 0..=distance {
            let other = self.order[position(step)];
            let is_marked = |earlier: usize| marked.get(earlier) == Some(&true);
            if step == 0
                || is_marked(side[other].neighbour)
                || arcs.of(other).iter().any(|arc| is_marked(arc.0))
            {
                marked[other] = true;
                carried.push(other);
            }
        }
        let is_acyclic = !marked[self.order[to]];
        if is_acyclic {
            let mut free = 0;
            for step in 0..=distance {
                let other = self.order[position(step)];
                if !marked[other] {
                    (self.order[position(free)], self.positions[other]) = (other, position(free));
                    free += 1;
                }
            }
            for (step, &other) in (free..).zip(carried.iter()) {
                (self.order[position(step)], self.positions[other]) = (other, position(step));
            }
        }
        carried.iter().for_each(|&other| marked[other] = false);
        *steps += distance as u64;
        is_acyclic
    }
}
