//! From an activity list to times: each job in turn goes as early as it fits, forwards or backwards.
//!
//! What is left of the capacities is a linked list of steps. A job begins its search at the step where its
//! last forerunner ends, and the steps give the jobs back in the order of their ends, so nothing is sorted.

use super::project::{Amounts, Project, Way};
use crate::search::local::shop::FORWARD;

const NONE: u32 = u32::MAX;
/// Later than any schedule ends.
const NEVER: i64 = i64::MAX;

#[derive(Clone, Copy)]
struct Step<const WORDS: usize> {
    since: i64,
    until: i64,
    left: Amounts<WORDS>,
    next: u32,
    /// The job placed last of those that end at `since`.
    ending: u32,
}

#[derive(Clone, Copy, Default)]
struct Placed {
    end: i64,
    /// The step that begins at its end, and the job placed before it that ends there too.
    step: u32,
    sibling: u32,
}

#[derive(Default)]
pub struct Decoder<const WORDS: usize> {
    steps: Vec<Step<WORDS>>,
    /// By job.
    placed: Vec<Placed>,
    pub effort: u64,
}

/// The jobs in an order that the lags allow, and by job its way.
pub struct Genes<'a> {
    pub list: &'a mut Vec<u32>,
    pub ways: &'a mut [u16],
    /// By stock: what the ways leave.
    pub spare: &'a mut [i64],
}

impl<const WORDS: usize> Decoder<WORDS> {
    /// When a job ended in the last pass, in that pass's direction.
    pub fn end(&self, job: usize) -> i64 {
        self.placed[job].end
    }

    /// Returns the makespan, and leaves in the list the order for a pass the other way. A job for which
    /// `may_switch` says so takes the way that ends first, as far as the budgets allow.
    pub fn pass(
        &mut self,
        project: &Project<WORDS>,
        direction: usize,
        genes: Genes<'_>,
        mut may_switch: impl FnMut() -> bool,
    ) -> i64 {
        self.reset(project, direction);
        let mut makespan = 0;
        for &job in genes.list.iter() {
            let (job, mut ready, mut step) = (job as usize, 0, 0);
            for &(other, lag) in &project.before[direction][job] {
                let other = self.placed[other as usize];
                (ready, step) =
                    if other.end + lag > ready { (other.end + lag, other.step) } else { (ready, step) };
            }
            let ways = &project.ways[job];
            let mut way = &ways[usize::from(genes.ways[job])];
            let released =
                |way: &Way<WORDS>| if direction == FORWARD { ready.max(way.release) } else { ready };
            let mut fit = self.first_fit(project, way, released(way), step);
            if ways.len() > 1 && may_switch() {
                for (number, other) in ways.iter().enumerate() {
                    if released(other) + other.length < fit.0 + way.length
                        && can_afford(way, other, genes.spare)
                    {
                        let other_fit = self.first_fit(project, other, released(other), step);
                        if other_fit.0 + other.length < fit.0 + way.length {
                            exchange(way, other, genes.spare);
                            (way, fit, genes.ways[job]) = (other, other_fit, number as u16);
                        }
                    }
                }
            }
            self.occupy(job, way, fit);
            makespan = makespan.max(fit.0 + way.length);
        }
        self.list_by_ends(genes.list);
        makespan
    }

    fn reset(&mut self, project: &Project<WORDS>, direction: usize) {
        let supply = &project.supply[direction];
        self.steps.clear();
        for (index, &(since, left)) in supply.iter().enumerate() {
            let (until, next) =
                supply.get(index + 1).map_or((NEVER, NONE), |later| (later.0, index as u32 + 1));
            self.steps.push(Step { since, until, left, next, ending: NONE });
        }
        self.placed.resize(project.ways.len(), Placed::default());
        self.effort += 45 * project.ways.len() as u64 + 4 * supply.len() as u64;
    }

    /// The start, and the step that it lies in.
    fn first_fit(
        &mut self,
        project: &Project<WORDS>,
        way: &Way<WORDS>,
        mut start: i64,
        mut first: u32,
    ) -> (i64, u32) {
        let mut looked = 0;
        while self.steps[first as usize].until <= start {
            (first, looked) = (self.steps[first as usize].next, looked + 1);
        }
        let mut step = &self.steps[first as usize];
        loop {
            let lacks = (0..WORDS).fold(0, |lacks, word| {
                lacks | !step.left[word].wrapping_sub(way.needs[word]) & project.guards[word]
            });
            (start, first) = if lacks != 0 { (step.until, step.next) } else { (start, first) };
            looked += WORDS as u64;
            if step.until.wrapping_sub(start) >= way.length.max(1) {
                self.effort += 3 * looked;
                return (start, first);
            }
            step = &self.steps[step.next as usize];
        }
    }

    fn occupy(&mut self, job: usize, way: &Way<WORDS>, (start, first): (i64, u32)) {
        let (end, mut index) = (start + way.length, first);
        if self.steps[index as usize].since < start {
            index = self.split(index, start);
        }
        while self.steps[index as usize].since < end {
            if self.steps[index as usize].until > end {
                self.split(index, end);
            }
            let step = &mut self.steps[index as usize];
            (0..WORDS).for_each(|word| step.left[word] = step.left[word].wrapping_sub(way.needs[word]));
            index = step.next;
        }
        let sibling = std::mem::replace(&mut self.steps[index as usize].ending, job as u32);
        self.placed[job] = Placed { end, step: index, sibling };
    }

    /// Returns the later part.
    fn split(&mut self, index: u32, time: i64) -> u32 {
        let new = self.steps.len() as u32;
        let step = &mut self.steps[index as usize];
        let later = Step { since: time, ending: NONE, ..*step };
        (step.until, step.next) = (time, new);
        self.steps.push(later);
        new
    }

    /// The last first. Of those that end together, the one placed last is, for it may follow the others.
    fn list_by_ends(&self, list: &mut [u32]) {
        let (mut index, mut free) = (0, list.len());
        while let Some(step) = self.steps.get(index as usize) {
            let (mut job, top) = (step.ending, free);
            while job != NONE {
                free -= 1;
                list[free] = job;
                job = self.placed[job as usize].sibling;
            }
            if top - free > 1 {
                list[free..top].reverse();
            }
            index = step.next;
        }
    }
}

/// Moves what one way takes of the budgets to another.
pub fn exchange<const WORDS: usize>(old: &Way<WORDS>, new: &Way<WORDS>, spare: &mut [i64]) {
    old.takes.iter().for_each(|&(stock, amount)| spare[stock] += amount);
    new.takes.iter().for_each(|&(stock, amount)| spare[stock] -= amount);
}

fn can_afford<const WORDS: usize>(old: &Way<WORDS>, new: &Way<WORDS>, spare: &mut [i64]) -> bool {
    exchange(old, new, spare);
    let can_afford = new.takes.iter().all(|&(stock, _)| spare[stock] >= 0);
    exchange(new, old, spare);
    can_afford
}
