//! Runs the propagators that only prune, one at a time, as their variables change.

use std::collections::VecDeque;

use super::edge_finding::EdgeFinder;
use super::energetic::Energetic;
use super::timetable::{Layer, Segment, Timetable};
use super::{Activity, Domains, Holes, Propagated, Stretch, Var, list, list_mut};

enum Propagator {
    Timetable(Timetable),
    EdgeFinder(EdgeFinder),
    Energetic(Energetic),
    Holes(Holes),
    Stretch(Stretch),
}

#[derive(Default)]
pub struct Resources {
    propagators: Vec<Propagator>,
    watchers: Vec<Vec<u32>>,
    queue: VecDeque<u32>,
    /// Those that take quadratic time on a cumulative resource. They wait for all others, and only run
    /// while the search `is_thorough`: they raise bounds, and slow the search for plans.
    slow_queue: VecDeque<u32>,
    pub is_thorough: bool,
    queued: Vec<bool>,
    head: usize,
}

impl Resources {
    /// The present tasks that run at any time need at most `capacity`, with the `base` load. There is at least one task.
    pub fn add_cumulative(&mut self, layers: Vec<Layer>, capacity: i64, base: Vec<Segment>) {
        let tasks: Vec<Activity> = layers.iter().map(|layer| layer.task).collect();
        self.add(&tasks, Propagator::Timetable(Timetable::new(layers, capacity, base)));
    }

    /// As [`add_cumulative`](Self::add_cumulative), by the energy in windows.
    pub fn add_energetic(&mut self, tasks: &[Activity], capacity: i64) {
        for tasks in [tasks.to_vec(), tasks.iter().map(Activity::mirrored).collect()] {
            self.add(&tasks.clone(), Propagator::Energetic(Energetic::new(tasks, capacity)));
        }
    }

    /// No two present tasks overlap.
    pub fn add_unary(&mut self, tasks: &[Activity]) {
        for tasks in [tasks.to_vec(), tasks.iter().map(Activity::mirrored).collect()] {
            self.add(&tasks.clone(), Propagator::EdgeFinder(EdgeFinder::new(tasks)));
        }
    }

    pub fn add_holes(&mut self, holes: Holes) {
        let switches: Vec<Var> =
            holes.holes.iter().map(|hole| hole.applies.var).filter(|var| *var != Var::ZERO).collect();
        self.watch(switches);
        self.add(&[holes.task], Propagator::Holes(holes));
    }

    pub fn add_stretch(&mut self, stretch: Stretch) {
        self.watch(stretch.terms().map(|term| term.var).into_iter().chain([stretch.applies.var]));
        self.add(&[], Propagator::Stretch(stretch));
    }

    /// Wakes the next propagator to be added whenever one of these rises.
    fn watch(&mut self, vars: impl IntoIterator<Item = Var>) {
        let id = self.propagators.len() as u32;
        for var in vars {
            let watchers = list_mut(&mut self.watchers, var);
            if watchers.last() != Some(&id) {
                watchers.push(id);
            }
        }
    }

    fn add(&mut self, tasks: &[Activity], propagator: Propagator) {
        let id = self.propagators.len() as u32;
        for task in tasks {
            self.watch([task.start.var, -task.start.var, task.end.var, -task.end.var, task.present.var]);
        }
        self.propagators.push(propagator);
        self.queued.push(false);
        self.wake(id);
    }

    #[inline]
    fn wake(&mut self, id: u32) {
        if !std::mem::replace(&mut self.queued[id as usize], true) {
            let is_slow = matches!(self.propagators[id as usize], Propagator::Energetic(_));
            if is_slow { &mut self.slow_queue } else { &mut self.queue }.push_back(id);
        }
    }

    pub fn len(&self) -> usize {
        self.propagators.len()
    }

    /// Returns as soon as one infers something, since cheaper propagators should see that first.
    pub fn propagate(&mut self, domains: &mut Domains) -> Propagated {
        let length = domains.trail.len();
        for change in &domains.trail[std::mem::replace(&mut self.head, length)..] {
            for index in 0..list(&self.watchers, change.var).len() {
                self.wake(self.watchers[change.var.index()][index]);
            }
        }
        while let Some(id) =
            self.queue.pop_front().or_else(|| self.slow_queue.pop_front_if(|_| self.is_thorough))
        {
            self.queued[id as usize] = false;
            match &mut self.propagators[id as usize] {
                Propagator::Timetable(timetable) => timetable.propagate(domains)?,
                Propagator::EdgeFinder(finder) => finder.propagate(domains)?,
                Propagator::Energetic(energetic) => energetic.propagate(domains)?,
                Propagator::Holes(holes) => holes.propagate(domains)?,
                Propagator::Stretch(stretch) => stretch.propagate(domains)?,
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
