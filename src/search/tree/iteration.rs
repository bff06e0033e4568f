//! What the tree tells of its steps.

use super::{Evaluation, Move, Tree, Walk};
use crate::model::{Cost, Order};
use crate::search::{Monitor, Progress};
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
    /// Where this step comes from, if it does not follow on from the one before.
    pub(crate) restart: Option<&'static str>,
}

impl Tree {
    /// Counts a step, and traces it. `news` has only the bounding constraints that were not known.
    pub(super) fn report(
        &mut self,
        monitor: &Monitor<'_>,
        walk: &Walk,
        estimate: Cost,
        news: Option<Evaluation>,
        chosen_move: Move,
    ) {
        self.steps += 1;
        let (cost, learned) = news.map_or((None, Vec::new()), |news| (Some(news.cost), news.bounds));
        monitor.count(|stats| {
            stats.orders += 1;
            stats.evaluations += u64::from(cost.is_some());
            stats.bounding_constraints += learned.len() as u64;
        });
        if monitor.options.trace {
            monitor.report(Progress::Iteration(&Iteration {
                number: self.steps,
                order: &walk.order,
                level: walk.level + 1,
                estimate,
                cost,
                incumbent: self.mission.tied_with.unwrap_or(self.mission.incumbent),
                learned: learned.into_iter().map(|priced| (priced.bound, priced.cost)).collect(),
                standard_move: walk.next_move(),
                chosen_move,
                restart: self.restart.take(),
            }));
        }
    }
}
