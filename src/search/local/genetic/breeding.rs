//! New schedules from old: crossover, mutation and justification.
//!
//! The crossover is Hartmann's (*A Competitive Genetic Algorithm for Resource-Constrained Project
//! Scheduling*, 1998), in either direction of time as in Debels and Vanhoucke (2007).

use super::decoder::{Decoder, Genes, exchange};
use super::project::Project;
use crate::search::local::shop::{BACKWARD, FORWARD};

/// The most jobs that a mutation moves in the list.
const SHIFTS: f64 = 4.0;
/// The chance that a job looks for a faster way in a pass.
const SWITCHING: f64 = 0.3;
/// The greatest share of a child's list that is in its father's order.
const PART: f64 = 0.6;
/// A child that is this share worse than its rival is justified no further.
const SLACK: f64 = 0.01;

#[derive(Clone, Default)]
pub struct Member {
    /// By direction: the jobs in the order in which they start.
    pub lists: [Vec<u32>; 2],
    /// By job.
    pub ways: Vec<u16>,
    pub ends: Vec<i64>,
    /// By how much budgets and deadlines are overrun, and the makespan.
    pub fitness: (i64, i64),
}

pub struct Breeder<const WORDS: usize> {
    pub project: Project<WORDS>,
    pub decoder: Decoder<WORDS>,
    pub random: fastrand::Rng,
    list: Vec<u32>,
    spare: Vec<i64>,
    /// By job.
    is_marked: Vec<bool>,
}

impl<const WORDS: usize> Breeder<WORDS> {
    pub fn new(project: Project<WORDS>, random: fastrand::Rng) -> Self {
        let (is_marked, (decoder, list, spare)) = (vec![false; project.ways.len()], Default::default());
        Self { project, decoder, random, list, spare, is_marked }
    }

    /// Makes a member, whose ways are set, from a list in which each job follows its forerunners.
    pub fn raise(&mut self, list: impl Iterator<Item = usize>, child: &mut Member) {
        self.list.clear();
        self.list.extend(list.map(|job| job as u32));
        self.settle(FORWARD, child, (i64::MAX, 0));
    }

    /// A child that is no better than `rival` gets less care.
    pub fn breed(&mut self, [mother, father]: [&Member; 2], child: &mut Member, rival: (i64, i64)) {
        let (direction, count) = (usize::from(self.random.bool()), mother.ways.len());
        let length = self.random.usize(..=(PART * count as f64) as usize);
        let first = self.random.usize(..=count).saturating_sub(length / 2);
        child.ways.clone_from(&mother.ways);
        self.list.clear();
        self.list.extend(&mother.lists[direction][..first]);
        self.list.iter().for_each(|&job| self.is_marked[job as usize] = true);
        for &job in &father.lists[direction] {
            if self.list.len() >= first + length {
                break;
            } else if !std::mem::replace(&mut self.is_marked[job as usize], true) {
                self.list.push(job);
                child.ways[job as usize] = father.ways[job as usize];
            }
        }
        self.list
            .extend(mother.lists[direction][first..].iter().filter(|&&job| !self.is_marked[job as usize]));
        self.is_marked.fill(false);
        (0..(SHIFTS * self.random.f64()) as usize).for_each(|_| self.shift(direction));
        while let Some(&job) = self.random.choice(&self.project.flexible).filter(|_| self.random.bool()) {
            child.ways[job] = self.random.usize(..self.project.ways[job].len()) as u16;
        }
        self.decoder.effort += 300 + 10 * count as u64;
        self.settle(direction, child, rival);
    }

    /// Moves one job to any place between its forerunners and its followers.
    fn shift(&mut self, direction: usize) {
        let from = self.random.usize(..self.list.len());
        let (job, goes_on) = (self.list[from] as usize, self.random.bool());
        let ties = &self.project.before[direction ^ usize::from(goes_on)][job];
        ties.iter().for_each(|&(other, _)| self.is_marked[other as usize] = true);
        let is_tied = |other: &u32| self.is_marked[*other as usize];
        if goes_on {
            let room = self.list[from..].iter().position(is_tied).unwrap_or(self.list.len() - from);
            self.list[from..=from + self.random.usize(..room)].rotate_left(1);
        } else {
            let first = self.list[..from].iter().rposition(is_tied).map_or(0, |tied| tied + 1);
            self.list[self.random.usize(first..=from)..=from].rotate_right(1);
        }
        ties.iter().for_each(|&(other, _)| self.is_marked[other as usize] = false);
    }

    /// Passes to and fro while that gains. The last pass is forwards, since only that obeys all limits.
    fn settle(&mut self, direction: usize, child: &mut Member, rival: (i64, i64)) {
        self.keep_to_budgets(&mut child.ways);
        let mut last = self.pass(direction, &mut child.ways);
        if direction == FORWARD {
            last = self.pass(BACKWARD, &mut child.ways);
        }
        loop {
            let makespan = self.pass(FORWARD, &mut child.ways);
            child.fitness = (overrun(&self.spare), makespan);
            if makespan >= last || rival.0 == 0 && makespan as f64 > rival.1 as f64 * (1.0 + SLACK) {
                break;
            }
            last = self.pass(BACKWARD, &mut child.ways).min(makespan);
        }
        child.ends.clear();
        child.ends.extend((0..self.list.len()).map(|job| self.decoder.end(job)));
        let ways = self.project.ways.iter().zip(&child.ways).map(|(ways, &way)| &ways[usize::from(way)]);
        let late = ways.zip(&child.ends).map(|(way, end)| (end - way.deadline).max(0));
        child.fitness.0 = late.fold(child.fitness.0, i64::saturating_add);
        if child.fitness <= rival {
            child.lists[BACKWARD].clone_from(&self.list);
            // Sorting is stable, so jobs of no length stay after their forerunners.
            let start =
                |job: usize| child.ends[job] - self.project.ways[job][usize::from(child.ways[job])].length;
            self.list.reverse();
            self.list.sort_by_cached_key(|&job| start(job as usize));
            child.lists[FORWARD].clone_from(&self.list);
            self.decoder.effort += 30 * self.list.len() as u64;
        }
    }

    fn pass(&mut self, direction: usize, ways: &mut [u16]) -> i64 {
        let genes = Genes { list: &mut self.list, ways, spare: &mut self.spare };
        self.decoder.pass(&self.project, direction, genes, || self.random.f64() < SWITCHING)
    }

    /// Works out what the ways leave, and changes some by chance while that is too little.
    fn keep_to_budgets(&mut self, ways: &mut [u16]) {
        let project = &self.project;
        self.spare.clone_from(&project.budgets);
        for (own, &way) in project.ways.iter().zip(ways.iter()).filter(|_| !project.budgets.is_empty()) {
            own[usize::from(way)].takes.iter().for_each(|&(stock, amount)| self.spare[stock] -= amount);
        }
        for _ in 0..4 * project.flexible.len() {
            let before = overrun(&self.spare);
            let Some(&job) = self.random.choice(&project.flexible).filter(|_| before > 0) else { return };
            let (own, way) = (&project.ways[job], self.random.usize(..project.ways[job].len()));
            exchange(&own[usize::from(ways[job])], &own[way], &mut self.spare);
            if overrun(&self.spare) <= before {
                ways[job] = way as u16;
            } else {
                exchange(&own[way], &own[usize::from(ways[job])], &mut self.spare);
            }
            self.decoder.effort += 40;
        }
    }
}

fn overrun(spare: &[i64]) -> i64 {
    spare.iter().map(|spare| (-spare).max(0)).sum()
}
