//! GCDO as published: Algorithm 1 of Chen, Zhang, Fang and Williams (2021).

mod bounds;
mod walk;

pub(crate) use bounds::Priced;
pub use walk::Move;

use self::bounds::{Bounds, heaviest_disjoint_set};
use self::walk::Walk;
use super::{Ending, Monitor, Progress};
use crate::error::Error;
use crate::model::{Cost, Order};
use crate::theory::BoundingConstraint;

/// One pass through the loop of the tree search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Iteration<'a> {
    /// Counted from 1.
    pub number: u64,
    /// The current order.
    pub order: &'a Order,
    /// Its level, counted from 1 as in the paper.
    pub level: usize,
    /// Its least cost by the bounding constraints known beforehand.
    pub estimate: Cost,
    /// What `g` returned, if the estimate left room to ask. It is exact where it beats the incumbent,
    /// and otherwise a lower bound.
    pub cost: Option<Cost>,
    /// The incumbent's cost afterwards.
    pub incumbent: Cost,
    /// The new bounding constraints and their costs.
    pub learned: Vec<(BoundingConstraint, Cost)>,
    /// The move that an unpruned walk would take.
    pub standard_move: Move,
    /// The move taken.
    pub chosen_move: Move,
}

/// The result of `g` and `f` on one order.
pub(crate) struct Evaluation {
    pub cost: Cost,
    pub bounds: Vec<Priced>,
}

pub(crate) trait Evaluator {
    /// Prices an order, and keeps its plan if that costs less than `incumbent`. `manifested` is what
    /// the search knows about the order already. `None` if it was interrupted.
    fn evaluate(
        &mut self,
        order: &Order,
        manifested: &[&Priced],
        incumbent: Cost,
    ) -> Result<Option<Evaluation>, Error>;
}

/// What a walk is after, and how long it may take.
#[derive(Clone, Copy)]
pub(crate) struct Mission {
    /// Only cheaper orders are of interest.
    pub incumbent: Cost,
    /// An order of this cost ends the walk.
    pub good_enough: Cost,
    /// False for CDITO, which knows only hard conflicts.
    pub uses_costs: bool,
    pub iteration_limit: u64,
    /// The incumbent's true cost, where `incumbent` is just above it so as to admit equal costs.
    pub tied_with: Option<Cost>,
}

pub(crate) struct Tree {
    walk: Walk,
    bounds: Bounds,
    mission: Mission,
}

impl Tree {
    /// `known` is the paper's `InitBC`, and whatever earlier queries learned.
    pub fn new(root: Order, known: impl IntoIterator<Item = Priced>, mission: Mission) -> Self {
        let mut tree = Self { walk: Walk::new(root), bounds: Bounds::default(), mission };
        known.into_iter().for_each(|priced| _ = tree.learn(&priced));
        tree
    }

    fn learn(&mut self, priced: &Priced) -> bool {
        (self.mission.uses_costs || priced.cost.finite().is_none()) && self.bounds.insert(priced)
    }

    /// What every order costs at least.
    pub fn global_estimate(&self) -> Cost {
        self.bounds.global_estimate()
    }

    /// Algorithm 1.
    pub fn run(&mut self, evaluator: &mut dyn Evaluator, monitor: &Monitor<'_>) -> Result<Ending, Error> {
        for number in 1..=self.mission.iteration_limit {
            if monitor.should_stop() {
                break;
            }
            let manifested = self.bounds.manifested(&self.walk.order);
            let disjoint = heaviest_disjoint_set(&manifested);
            let estimate: Cost = disjoint.iter().map(|priced| priced.cost).sum();
            let mut reducing =
                first_reducing_move(&self.walk, &manifested, &disjoint, self.mission.incumbent);
            let (mut cost, mut learned) = (None, Vec::new());
            if estimate < self.mission.incumbent && self.walk.is_first_visit() {
                let evaluation = evaluator.evaluate(&self.walk.order, &manifested, self.mission.incumbent)?;
                let Some(evaluation) = evaluation else { break };
                cost = Some(evaluation.cost);
                self.mission.incumbent = self.mission.incumbent.min(evaluation.cost);
                learned.extend(
                    evaluation.bounds.into_iter().filter(|new| self.learn(new)).map(|p| (p.bound, p.cost)),
                );
                let manifested = self.bounds.manifested(&self.walk.order);
                let disjoint = heaviest_disjoint_set(&manifested);
                reducing = first_reducing_move(&self.walk, &manifested, &disjoint, self.mission.incumbent);
            }
            let standard_move = self.walk.next_move();
            let chosen_move = reducing.map_or(standard_move, |reducing| reducing.max(standard_move));
            let (order, level) = (&self.walk.order, self.walk.level + 1);
            let incumbent = self.mission.tied_with.unwrap_or(self.mission.incumbent);
            report(
                monitor,
                &Iteration {
                    number,
                    order,
                    level,
                    estimate,
                    cost,
                    incumbent,
                    learned,
                    standard_move,
                    chosen_move,
                },
            );
            if self.mission.incumbent <= self.mission.good_enough || !self.walk.take(chosen_move) {
                return Ok(Ending::Exhausted);
            }
        }
        Ok(Ending::Stopped)
    }
}

/// The first move after which an order may cost less than the incumbent; `None` if this one may.
fn first_reducing_move(
    walk: &Walk,
    manifested: &[&Priced],
    disjoint: &[&Priced],
    incumbent: Cost,
) -> Option<Move> {
    let resolving = |priced: &&Priced| (walk.first_resolving_move(priced.bound.precedences()), priced.cost);
    let mut moves: Vec<(Move, Cost)> = disjoint.iter().map(resolving).collect();
    moves.sort_unstable();
    let mut unresolved = Cost::ZERO;
    let together = moves.into_iter().rev().find(|&(_, cost)| {
        unresolved = unresolved + cost;
        unresolved >= incumbent
    });
    // One that reaches the incumbent by itself is a disjoint set too, and may jump further.
    let alone = manifested.iter().filter(|priced| priced.cost >= incumbent).map(resolving).max();
    together.max(alone).map(|(step, _)| step)
}

fn report(monitor: &Monitor<'_>, iteration: &Iteration<'_>) {
    monitor.count(|stats| {
        stats.orders += 1;
        stats.evaluations += u64::from(iteration.cost.is_some());
        stats.bounding_constraints += iteration.learned.len() as u64;
    });
    if monitor.options.trace {
        monitor.report(Progress::Iteration(iteration));
    }
}
