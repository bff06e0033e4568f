//! GCDO: Algorithm 1 of Chen, Zhang, Fang and Williams (2021).
//!
//! This file, `bounds` and `walk` are the paper's. The rest adds to it from outside: `overbooking` gives it
//! more bounding constraints to start with, and `restarts` and `greedy` more roots to walk from.

mod bounds;
mod greedy;
mod iteration;
mod overbooking;
mod restarts;
mod walk;

pub(crate) use bounds::Priced;
pub(crate) use greedy::Greedy;
pub use iteration::Iteration;
pub(crate) use overbooking::Overbooking;
pub(crate) use restarts::{FEW_EVENTS, Limits, Restarts};
pub use walk::Move;
pub(crate) use walk::Walk;

use self::bounds::{Bounds, heaviest_disjoint_set};
use super::{Ending, Monitor};
use crate::error::Error;
use crate::model::{ConstraintId, Cost, Order};
use crate::theory::Theory;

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

    /// The theories behind it, with which a greedy plan books its demands.
    fn theories(&mut self) -> &mut [Box<dyn Theory>] {
        &mut []
    }

    /// Keeps the plan of this order and relaxation, if there is one, and returns its cost.
    fn adopt(&mut self, order: &Order, relaxed: &[ConstraintId]) -> Result<Cost, Error> {
        let _ = (order, relaxed);
        Ok(Cost::INFINITE)
    }
}

/// What a search is after.
#[derive(Clone, Copy)]
pub(crate) struct Mission {
    /// Only cheaper orders are of interest.
    pub incumbent: Cost,
    /// An order of this cost ends the search.
    pub good_enough: Cost,
    /// False for CDITO, which knows only hard conflicts.
    pub uses_costs: bool,
    /// The incumbent's true cost, where `incumbent` is just above it so as to admit equal costs.
    pub tied_with: Option<Cost>,
}

/// What all walks of one search share. A bounding constraint holds under every root.
pub(crate) struct Tree {
    bounds: Bounds,
    pub mission: Mission,
    pub steps: u64,
    /// For the trace of the next step.
    restart: Option<&'static str>,
}

impl Tree {
    /// `known` is the paper's `InitBC`, and whatever earlier queries learned.
    pub fn new(known: impl IntoIterator<Item = Priced>, mission: Mission) -> Self {
        let mut tree = Self { bounds: Bounds::default(), mission, steps: 0, restart: None };
        known.into_iter().for_each(|priced| _ = tree.learn(&priced));
        tree
    }

    /// Algorithm 1, for so many steps. A walk that is stopped can be taken up again.
    pub fn run(
        &mut self,
        walk: &mut Walk,
        steps: u64,
        evaluator: &mut dyn Evaluator,
        monitor: &Monitor<'_>,
    ) -> Result<Ending, Error> {
        for _ in (0..steps).take_while(|_| !monitor.should_stop()) {
            let (estimate, mut reducing) = self.estimate_and_reducing_move(walk);
            let mut news = None;
            if estimate < self.mission.incumbent && walk.is_first_visit() {
                let manifested = self.bounds.manifested(&walk.order);
                let evaluation = evaluator.evaluate(&walk.order, &manifested, self.mission.incumbent)?;
                let Some(mut evaluation) = evaluation else { break };
                evaluation.bounds.retain(|priced| self.learn(priced));
                self.mission.incumbent = self.mission.incumbent.min(evaluation.cost);
                (_, reducing) = self.estimate_and_reducing_move(walk);
                news = Some(evaluation);
            }
            let chosen_move = reducing.map_or(walk.next_move(), |reducing| reducing.max(walk.next_move()));
            self.report(monitor, walk, estimate, news, chosen_move);
            if self.is_content() || !walk.take(chosen_move) {
                return Ok(Ending::Exhausted);
            }
        }
        Ok(Ending::Stopped)
    }

    /// The paper's `EstimateCost` and `FirstReducing`, which rest on the same disjoint set.
    fn estimate_and_reducing_move(&mut self, walk: &Walk) -> (Cost, Option<Move>) {
        let manifested = self.bounds.manifested(&walk.order);
        let disjoint = heaviest_disjoint_set(&manifested);
        let estimate = disjoint.iter().map(|priced| priced.cost).sum();
        (estimate, first_reducing_move(walk, &manifested, &disjoint, self.mission.incumbent))
    }

    fn is_content(&self) -> bool {
        self.mission.incumbent <= self.mission.good_enough
    }

    /// False if it was known, or is of no use.
    fn learn(&mut self, priced: &Priced) -> bool {
        (self.mission.uses_costs || priced.cost.finite().is_none()) && self.bounds.insert(priced)
    }

    /// How many bounding constraints each step looks through.
    pub fn size(&self) -> usize {
        self.bounds.len()
    }

    /// What every order costs at least.
    pub fn global_estimate(&self) -> Cost {
        self.bounds.global_estimate()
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
