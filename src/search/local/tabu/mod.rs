//! Tabu search on the orders of the machines, for the makespan of a shop.
//!
//! Runs of it improve a few schedules. Each new run starts between two of them, as in the path
//! relinking of Peng, Lü and Cheng (2015).

mod graph;
mod moves;

use self::graph::{Frame, Graph};
use self::moves::Mover;
use super::model::Schedule;
use super::shop::Shop;
use super::specialists::Specialist;

/// The effort of visiting a job.
const STEP: u64 = 8;
/// The random moves that start a run between two schedules, and at most those that leave the best one.
const KICK: usize = 10;
const LONGEST_KICK: usize = 500;
const ELITE: usize = 6;
/// The first runs end after this many moves for each job without a gain.
const PATIENCE: u64 = 4;

struct Tabu {
    frame: Frame,
    mover: Mover,
    current: Graph,
    /// The best of this run, and the moves since it last got shorter.
    recent: Graph,
    idle: u64,
    /// The best of earlier runs, all different.
    elite: Vec<Graph>,
    best: Graph,
    runs: u64,
}

pub fn make(shop: &Shop, random: fastrand::Rng) -> Option<Box<dyn Specialist>> {
    let mut frame = Frame::new(shop);
    let current = Graph::new(shop, &mut frame, vec![0; shop.len()], shop.model.order.clone());
    let (recent, best, mover) = (current.clone(), current.clone(), Mover::new(shop, random));
    Some(Box::new(Tabu { frame, mover, current, recent, idle: 0, elite: Vec::new(), best, runs: 0 }))
}

impl Tabu {
    /// The machines take the jobs in the order of these times, as far as the lags let them.
    fn by_times(&mut self, shop: &Shop, ways: Vec<usize>, mut times: Vec<i64>) -> Graph {
        let mut order = shop.model.order.clone();
        for &job in &order {
            times[job] = self.frame.arcs[0]
                .of(job)
                .iter()
                .fold(times[job], |most, (other, _)| most.max(times[*other]));
        }
        order.sort_by_key(|&job| times[job]);
        self.frame.steps += 20 * order.len() as u64;
        Graph::new(shop, &mut self.frame, ways, order)
    }

    fn begin_run(&mut self, graph: Graph) {
        (self.recent, self.current, self.idle) = (graph.clone(), graph, 0);
        self.note();
    }

    fn note(&mut self) {
        if self.current.makespan <= self.recent.makespan {
            self.idle = if self.current.makespan < self.recent.makespan { 0 } else { self.idle };
            self.recent.clone_from(&self.current);
        }
        if self.current.makespan < self.best.makespan {
            self.best.clone_from(&self.current);
        }
    }

    /// Keeps this run's best among the elite, and starts the next between two of those.
    fn next_run(&mut self, shop: &Shop) {
        self.runs += 1;
        let near = shop.len() / 5;
        let twin = (0..self.elite.len())
            .min_by_key(|&index| distance(&self.elite[index], &self.recent))
            .filter(|&index| distance(&self.elite[index], &self.recent) <= near);
        let worst = (0..self.elite.len())
            .max_by_key(|&index| self.elite[index].makespan)
            .filter(|_| self.elite.len() >= ELITE);
        match twin.or(worst) {
            Some(index) if self.recent.makespan <= self.elite[index].makespan => {
                self.elite[index] = self.recent.clone()
            }
            Some(_) => {}
            None => self.elite.push(self.recent.clone()),
        }
        self.mover.random.shuffle(&mut self.elite);
        let mut graph = match &self.elite[..] {
            [one, other, ..] if self.elite.len() >= ELITE => {
                let random = &mut self.mover.random;
                let ways = (0..shop.len())
                    .map(|job| if random.bool() { one.ways[job] } else { other.ways[job] })
                    .collect();
                let share = random.i64(3..=5);
                let middle = |graph: &Graph, job: usize| graph.start(job) + graph.durations[job] / 2;
                let times = (0..shop.len())
                    .map(|job| middle(one, job) / 2 * share + middle(other, job) / 2 * (8 - share))
                    .collect();
                self.by_times(shop, ways, times)
            }
            _ => self.best.clone(),
        };
        for _ in 0..if self.elite.len() >= ELITE { KICK } else { shop.len().min(LONGEST_KICK) } {
            self.mover.step(shop, &mut self.frame, &mut graph, None);
        }
        self.begin_run(graph);
    }
}

/// How many jobs have another way, or another job before them.
fn distance(one: &Graph, other: &Graph) -> usize {
    let differs = |&job: &usize| {
        one.ways[job] != other.ways[job] || one.heads[job].neighbour != other.heads[job].neighbour
    };
    (0..one.ways.len()).filter(differs).count()
}

impl Specialist for Tabu {
    fn adopt(&mut self, shop: &Shop, schedule: &Schedule) {
        let ways = (0..shop.len()).map(|job| shop.way_in(schedule, job)).collect();
        let graph =
            self.by_times(shop, ways, schedule.places.iter().map(|place| place.start + place.end).collect());
        self.begin_run(graph);
    }

    fn advance(&mut self, shop: &Shop) {
        self.mover.step(shop, &mut self.frame, &mut self.current, Some(self.recent.makespan));
        self.idle += 1;
        self.note();
        if self.idle > (PATIENCE + self.runs / 10) * shop.len() as u64 {
            self.next_run(shop);
        }
    }

    fn effort(&self) -> u64 {
        self.frame.steps * STEP
    }

    fn appetite(&self, _: &Shop, freshness: f64) -> f64 {
        0.3 + 2.0 * freshness
    }

    fn makespan(&self) -> i64 {
        self.best.makespan
    }

    fn best(&self, shop: &Shop) -> Schedule {
        shop.schedule(
            (0..shop.len()).map(|job| (shop.ways[job][self.best.ways[job]].mode, self.best.start(job))),
        )
    }
}
