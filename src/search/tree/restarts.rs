//! Short walks from other roots, in turns with the paper's walk.
//!
//! A walk tries all places for its root's first events before it moves a later one, so at any real size
//! it stays near its root. Every order is the root of a complete tree, and all walks share the incumbent
//! and the bounding constraints, so whichever walk ends has a proof. The first walk is never given up, and
//! has about half of all steps: that keeps the search complete.

use fastrand::Rng;

use super::{Evaluator, Greedy, Tree, Walk};
use crate::error::Error;
use crate::model::{Cost, EventId, Order};
use crate::search::{Addition, Ending, Monitor};

/// Up to here, a walk reaches all parts of its tree from any root.
pub(crate) const FEW_EVENTS: usize = 8;
/// How many greedy plans are made for the first root, and in each round.
const OPENING_PLANS: usize = 8;
const PLANS: usize = 16;
/// The restarts of one round.
const FOCUSES: [Focus; 6] =
    [Focus::Mending, Focus::Mending, Focus::Proving, Focus::Mending, Focus::Mending, Focus::Proving];
/// A restart is about up to this many bounding constraints.
const MOST_IN_FOCUS: usize = 3;

/// How a root is made of the best order and some bounding constraints that it manifests.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Focus {
    /// The events of one precedence of each go first. The root's first subtree has them in every place,
    /// and the others as they were.
    Mending,
    /// All their events go last. Their order is then settled at the top of the tree, so if each of their
    /// orders is too dear, the walk ends without trying the others'.
    Proving,
}

/// How long a search may take.
#[derive(Clone, Copy)]
pub(crate) struct Limits<'a, 'm> {
    pub monitor: &'a Monitor<'m>,
    /// Of all walks together.
    pub steps: u64,
    /// What interrupts the evaluator. Once true, it stays true.
    pub stop: &'a dyn Fn() -> bool,
}

/// A search that takes turns among walks.
pub(crate) struct Restarts<'a, 'g, 'm> {
    pub tree: &'a mut Tree,
    pub evaluator: &'a mut dyn Evaluator,
    pub greedy: &'a mut Greedy<'g>,
    pub limits: Limits<'a, 'm>,
}

impl Restarts<'_, '_, '_> {
    /// Algorithm 1 from `root`, with the additions that the options ask for.
    pub fn search(&mut self, mut root: Order) -> Result<Ending, Error> {
        let options = self.limits.monitor.options;
        let random = &mut Rng::with_seed(options.seed);
        for _ in 0..if root.events().len() > FEW_EVENTS { OPENING_PLANS } else { 0 } {
            let Some(found) = self.greedy_root(random)? else { continue };
            if self.tree.is_content() {
                return Ok(Ending::Exhausted);
            }
            root = found;
        }
        let mut first = Walk::new(root.clone());
        for round in 1u64.. {
            // In the ratios 1 2 1 3 1 2 1 4 …, so that short walks stay common and none is too long to come.
            let steps =
                (options.restart_interval / 2).max(1).saturating_mul(u64::from(round.trailing_zeros()) + 1);
            if self.turn(&mut first, steps.saturating_mul(FOCUSES.len() as u64))? {
                return Ok(Ending::Exhausted);
            } else if self.tree.steps >= self.limits.steps || (self.limits.stop)() {
                break;
            }
            let steps_before = self.tree.steps;
            if self.greedy_restarts(&mut root, random)? || self.focused_restarts(&root, steps, random)? {
                return Ok(Ending::Exhausted);
            }
            self.tree.restart = (self.tree.steps > steps_before).then_some("back to the first walk");
        }
        Ok(Ending::Stopped)
    }

    /// Whether the walk came to its end within so many steps. The restarts answer likewise.
    fn turn(&mut self, walk: &mut Walk, steps: u64) -> Result<bool, Error> {
        let steps = steps.min(self.limits.steps - self.tree.steps);
        Ok(self.tree.run(walk, steps, self.evaluator, self.limits.monitor)? == Ending::Exhausted)
    }

    /// One step from each new greedy root, in which `g` prices it.
    fn greedy_restarts(&mut self, latest: &mut Order, random: &mut Rng) -> Result<bool, Error> {
        for _ in 0..PLANS {
            let Some(root) = self.greedy_root(random)? else { continue };
            self.tree.restart = Some("restart from a greedy plan");
            if self.tree.is_content() || root != *latest && self.turn(&mut Walk::new(root.clone()), 1)? {
                return Ok(true);
            }
            *latest = root;
        }
        Ok(false)
    }

    /// The order of one more greedy plan. The plan itself may become the incumbent, since on a large
    /// problem `g` may never finish its search for that order's best relaxation.
    fn greedy_root(&mut self, random: &mut Rng) -> Result<Option<Order>, Error> {
        if !self.limits.monitor.options.adds(Addition::GreedyRoots) || (self.limits.stop)() {
            return Ok(None);
        }
        let Some(root) = self.greedy.root(self.evaluator.theories(), random, self.limits) else {
            return Ok(None);
        };
        let incumbent = &mut self.tree.mission.incumbent;
        if let Some((relaxed, _)) = root.relaxation.filter(|(_, cost)| Cost::from(*cost) < *incumbent) {
            *incumbent = self.evaluator.adopt(&root.order, &relaxed)?.min(*incumbent);
        }
        Ok(Some(root.order))
    }

    /// Walks from roots made of the incumbent's order, or of `fallback` while there is none.
    fn focused_restarts(&mut self, fallback: &Order, steps: u64, random: &mut Rng) -> Result<bool, Error> {
        let monitor = self.limits.monitor;
        for focus in FOCUSES {
            let (addition, story) = match focus {
                Focus::Mending => (Addition::MendingRestarts, "restart with events of conflicts first"),
                Focus::Proving => (Addition::ProvingRestarts, "restart with the events of conflicts last"),
            };
            if !monitor.options.adds(addition) {
                continue;
            }
            let incumbent = monitor.incumbent();
            let best = incumbent.as_ref().map_or(fallback, |plan| &plan.order);
            let Some(root) = self.refocused(best, focus, random) else { break };
            self.tree.restart = Some(story);
            if self.turn(&mut Walk::new(root), steps)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// `None` if the order manifests no bounding constraint with a precedence.
    fn refocused(&mut self, order: &Order, focus: Focus, random: &mut Rng) -> Option<Order> {
        let mut manifested = self.tree.bounds.manifested(order);
        manifested.retain(|priced| !priced.bound.precedences().is_empty());
        let mut is_moved = vec![false; order.events().len()];
        for _ in 0..random.usize(1..=MOST_IN_FOCUS) {
            let mut precedences = random.choice(&manifested)?.bound.precedences();
            if focus == Focus::Mending {
                precedences = std::slice::from_ref(random.choice(precedences)?);
            }
            precedences
                .iter()
                .flat_map(|p| [p.before, p.after])
                .for_each(|event| is_moved[event.index()] = true);
        }
        let mut events: Vec<EventId> = order.events().to_vec();
        events.sort_by_key(|event| is_moved[event.index()] == (focus == Focus::Proving));
        Order::new(events)
    }
}

#[cfg(test)]
mod tests;
