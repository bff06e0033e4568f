//! Runs the resource propagators whose tasks have changed, one at a time.

use std::collections::VecDeque;

use super::edge_finding::EdgeFinder;
use super::timetable::Timetable;
use super::{Activity, Domains, Propagated, list, list_mut};

enum Propagator {
    Timetable(Timetable),
    EdgeFinder(EdgeFinder),
}

#[derive(Default)]
pub struct Resources {
    propagators: Vec<Propagator>,
    watchers: Vec<Vec<u32>>,
    queue: VecDeque<u32>,
    queued: Vec<bool>,
    head: usize,
}

impl Resources {
    /// The present tasks that run at any time need at most `capacity`. There is at least one task.
    pub fn add_cumulative(&mut self, tasks: &[Activity], capacity: i64) {
        self.add(tasks, Propagator::Timetable(Timetable::new(tasks.to_vec(), capacity)));
    }

    /// No two present tasks overlap.
    pub fn add_unary(&mut self, tasks: &[Activity]) {
        for tasks in [tasks.to_vec(), tasks.iter().map(Activity::mirrored).collect()] {
            self.add(&tasks.clone(), Propagator::EdgeFinder(EdgeFinder::new(tasks)));
        }
    }

    fn add(&mut self, tasks: &[Activity], propagator: Propagator) {
        let id = self.propagators.len() as u32;
        for task in tasks {
            for var in [task.start.var, -task.start.var, task.end.var, -task.end.var, task.present.var] {
                let watchers = list_mut(&mut self.watchers, var);
                if watchers.last() != Some(&id) {
                    watchers.push(id);
                }
            }
        }
        self.propagators.push(propagator);
        self.queue.push_back(id);
        self.queued.push(true);
    }

    pub fn len(&self) -> usize {
        self.propagators.len()
    }

    /// Returns as soon as one infers something, since cheaper propagators should see that first.
    pub fn propagate(&mut self, domains: &mut Domains) -> Propagated {
        let length = domains.trail.len();
        for change in &domains.trail[std::mem::replace(&mut self.head, length)..] {
            for &id in list(&self.watchers, change.var) {
                if !std::mem::replace(&mut self.queued[id as usize], true) {
                    self.queue.push_back(id);
                }
            }
        }
        while let Some(id) = self.queue.pop_front() {
            self.queued[id as usize] = false;
            match &mut self.propagators[id as usize] {
                Propagator::Timetable(timetable) => timetable.propagate(domains)?,
                Propagator::EdgeFinder(finder) => finder.propagate(domains)?,
            }
            if domains.trail.len() > length {
                break;
            }
        }
        Ok(())
    }

    pub fn backtrack(&mut self, length: usize) {
        self.head = self.head.min(length);
        for id in self.queue.drain(..) {
            self.queued[id as usize] = false;
        }
    }
}
