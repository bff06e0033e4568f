//! Tabu search for the makespan, where tasks of fixed length share machines and otherwise only wait
//! for each other.
//!
//! It sees only that part of the problem and merely suggests times. The learning search turns them
//! into a plan, or refuses them.

mod graph;
mod moves;

use petgraph::graph::{DiGraph, NodeIndex};

use self::graph::{Operation, Shop};
use self::moves::Tabu;
use super::encoding::Encoding;
use super::guide::Guide;
use super::kernel::{Literal, Var};

/// Building the first schedule takes quadratic time.
const MOST_NODES: usize = 10_000;

pub struct Sequencer {
    shop: Shop,
    /// By node: how far its start is from its variable.
    offsets: Vec<i64>,
    tabu: Tabu,
    /// No schedule is shorter.
    floor: i64,
    least_steps: u64,
}

impl Sequencer {
    /// From a root that no incumbent has bounded. `None` if the problem has another shape.
    pub fn new(encoding: &Encoding, random: fastrand::Rng) -> Option<Self> {
        let (count, kernel) = (encoding.time_vars, &encoding.cdcl.kernel);
        if encoding.machines.is_empty() || !encoding.cumulative_starts.is_empty() || count > MOST_NODES {
            return None;
        }
        let (mut offsets, mut durations) = (vec![0; count], vec![0; count]);
        let mut machines = Vec::new();
        for tasks in &encoding.machines {
            let mut machine = Vec::new();
            for task in tasks.iter().filter(|task| task.duration > 0) {
                let node = task.start.var.number() - 1;
                if task.start.var != task.end.var
                    || durations[node] > 0
                    || !kernel.domains.is_true(task.present)
                {
                    return None;
                }
                (offsets[node], durations[node]) = (task.start.offset, task.duration);
                machine.push(node);
            }
            machines.push(machine);
        }
        let mut graph = DiGraph::new();
        for node in 0..count {
            let release = kernel.domains.lower(Var::numbered(node + 1)) + offsets[node];
            graph.add_node(Operation {
                release,
                duration: durations[node],
                tail: encoding.tails[node + 1] - offsets[node],
            });
        }
        let fixed = kernel.differences.edges.iter().step_by(2).filter(|edge| edge.enabler == Literal::TRUE);
        for edge in fixed.filter(|edge| edge.from.number().max(edge.to.number()) <= count) {
            let (from, to) = (edge.from.number() - 1, edge.to.number() - 1);
            let length = Some(edge.weight + offsets[to] - offsets[from]).filter(|length| *length >= 0)?;
            graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), length);
        }
        let shop = Shop { graph, machines };
        let floor = encoding.makespan.map_or(0, |var| kernel.domains.lower(var)).max(shop.busiest_machine());
        Some(Self { tabu: Tabu::new(&shop, random)?, shop, offsets, floor, least_steps: 0 })
    }

    pub fn makespan(&self) -> i64 {
        self.tabu.best.makespan()
    }

    /// Starts from this plan if it is better than its own best.
    pub fn consider(&mut self, guide: &Guide, encoding: &Encoding) {
        if guide.times.iter().all(|&time| time < self.makespan()) {
            let starts = guide
                .values(encoding)
                .into_iter()
                .skip(1)
                .zip(&self.offsets)
                .map(|(value, offset)| value + offset);
            self.tabu.adopt(&self.shop, &starts.collect::<Vec<i64>>());
        }
    }

    /// Searches for about `work` node updates, or until no schedule can be shorter.
    pub fn run(&mut self, work: u64, stop: &dyn Fn() -> bool) {
        let nodes = self.offsets.len() as u64;
        // A turn is never too short to matter, and grows while the schedules get better.
        let (before, least) = (self.makespan(), self.least_steps.max((2 * nodes).min(5000)));
        for step in 0..(work / nodes).max(least) {
            if step % 16 == 0 && (self.makespan() <= self.floor || stop()) || !self.tabu.step() {
                break;
            }
        }
        self.least_steps = if self.makespan() < before { least + least / 2 } else { 0 };
    }

    /// Bounds that fix every time variable as in the best schedule.
    pub fn suggestion(&self) -> Vec<Literal> {
        let values =
            self.tabu.best.heads.value.iter().zip(&self.offsets).map(|(start, offset)| start - offset);
        values.zip(1..).flat_map(|(value, number)| Var::numbered(number).fixed_at(value)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::graph::NONE;
    use super::*;

    #[test]
    fn incremental_heads_are_a_tight_schedule() {
        let mut random = fastrand::Rng::with_seed(8);
        for _ in 0..40 {
            let mut shop = Shop { graph: DiGraph::new(), machines: vec![Vec::new(); 3] };
            for node in 0..14 {
                let duration = random.i64(1..9);
                shop.graph.add_node(Operation { release: random.i64(0..9), duration, tail: duration });
                shop.machines[node % 3].push(node);
                for _ in 0..random.usize(..3).min(node) {
                    shop.graph.add_edge(
                        NodeIndex::new(random.usize(..node)),
                        NodeIndex::new(node),
                        random.i64(0..9),
                    );
                }
            }
            let mut tabu = Tabu::new(&shop, random.fork()).unwrap();
            for _ in 0..100 {
                tabu.step();
                let (best, starts) = (&tabu.best, &tabu.best.heads.value);
                let end = |node: usize| if node == NONE { 0 } else { starts[node] + best.durations[node] };
                for (node, operation) in shop.graph.node_weights().enumerate() {
                    let fixed = best.heads.arcs(node).iter().map(|&(other, length)| starts[other] + length);
                    assert_eq!(
                        starts[node],
                        fixed.fold(operation.release.max(end(best.heads.neighbour[node])), i64::max)
                    );
                    let rivals = shop.machines[node % 3].iter().filter(|&&other| other != node);
                    assert!(
                        rivals
                            .into_iter()
                            .all(|&other| end(other) <= starts[node] || end(node) <= starts[other])
                    );
                }
                assert_eq!(best.makespan(), (0..14).map(end).max().unwrap());
            }
        }
    }
}
