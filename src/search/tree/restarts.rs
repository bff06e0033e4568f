//! Short walks from other roots, in turns with the paper's walk.
//!
//! A walk tries all places for its root's first events before it moves a later one, so at any real size
//! it stays near its root. Every order is the root of a complete tree, and all walks share the incumbent
//! and the bounding constraints, so whichever walk ends has a proof. The first walk is never given up, and
//! has about half of all steps: that keeps the search complete.

use std::collections::VecDeque;
use std::iter::repeat_n;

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

/// A short piece of the search, after which it can be put aside.
#[derive(Clone, Copy)]
enum Leg {
    /// A greedy plan, which may become the first walk's root.
    Opening,
    FirstWalk,
    /// One step from a new greedy root, in which `g` prices it.
    Greedy,
    Focused(Focus),
}

/// A search that takes turns among walks: Algorithm 1, with the additions that the options ask for.
pub(crate) struct Restarts {
    pub tree: Tree,
    /// The latest greedy root, or else the given one.
    root: Order,
    /// With the tree's steps when it last went on.
    first: Option<(Walk, u64)>,
    legs: VecDeque<Leg>,
    round: u64,
    random: Rng,
}

impl Restarts {
    pub fn new(tree: Tree, root: Order, seed: u64) -> Self {
        let openings = if root.events().len() > FEW_EVENTS { OPENING_PLANS } else { 0 };
        let legs = repeat_n(Leg::Opening, openings).collect();
        Self { tree, root, first: None, legs, round: 0, random: Rng::with_seed(seed) }
    }

    /// Goes on for one leg.
    pub fn advance(
        &mut self,
        evaluator: &mut dyn Evaluator,
        greedy: &mut Greedy<'_>,
        limits: Limits<'_, '_>,
    ) -> Result<Ending, Error> {
        let (leg, monitor) = (self.next_leg(), limits.monitor);
        // In the ratios 1 2 1 3 1 2 1 4 …, so that short walks stay common and none is too long to come.
        let ratio = u64::from(self.round.trailing_zeros()) + 1;
        let steps = (monitor.options.restart_interval / 2).max(1).saturating_mul(ratio);
        let steps = steps.min(limits.steps - self.tree.steps);
        let (root, steps, story) = match leg {
            Leg::FirstWalk => return self.walk_on(steps, evaluator, monitor),
            Leg::Opening | Leg::Greedy => {
                let found = self.greedy_root(evaluator, greedy, limits)?;
                let found = found.filter(|root| std::mem::replace(&mut self.root, root.clone()) != *root);
                (found.filter(|_| self.first.is_some()), steps.min(1), "restart from a greedy plan")
            }
            Leg::Focused(focus @ Focus::Mending) => {
                (self.focused_root(focus, monitor), steps, "restart with events of conflicts first")
            }
            Leg::Focused(focus @ Focus::Proving) => {
                (self.focused_root(focus, monitor), steps, "restart with the events of conflicts last")
            }
        };
        match root {
            _ if self.tree.is_content() => Ok(Ending::Exhausted),
            None => Ok(Ending::Stopped),
            Some(root) => {
                self.tree.restart = Some(story);
                self.tree.run(&mut Walk::new(root), steps, evaluator, monitor)
            }
        }
    }

    fn next_leg(&mut self) -> Leg {
        if self.legs.is_empty() {
            self.round += 1;
            self.legs.extend(repeat_n(Leg::FirstWalk, FOCUSES.len()).chain(repeat_n(Leg::Greedy, PLANS)));
            self.legs.extend(FOCUSES.map(Leg::Focused));
        }
        self.legs.pop_front().unwrap_or(Leg::FirstWalk)
    }

    fn walk_on(
        &mut self,
        steps: u64,
        evaluator: &mut dyn Evaluator,
        monitor: &Monitor<'_>,
    ) -> Result<Ending, Error> {
        let (walk, left_at) = self.first.get_or_insert_with(|| (Walk::new(self.root.clone()), 0));
        self.tree.restart = (self.tree.steps > *left_at).then_some("back to the first walk");
        let ending = self.tree.run(walk, steps, evaluator, monitor);
        *left_at = self.tree.steps;
        ending
    }

    /// The order of one more greedy plan. The plan itself may become the incumbent, since on a large
    /// problem `g` may never finish its search for that order's best relaxation.
    fn greedy_root(
        &mut self,
        evaluator: &mut dyn Evaluator,
        greedy: &mut Greedy<'_>,
        limits: Limits<'_, '_>,
    ) -> Result<Option<Order>, Error> {
        if !limits.monitor.options.adds(Addition::GreedyRoots) || (limits.stop)() {
            return Ok(None);
        }
        let Some(root) = greedy.root(evaluator.theories(), &mut self.random, limits) else { return Ok(None) };
        let incumbent = &mut self.tree.mission.incumbent;
        if let Some((relaxed, _)) = root.relaxation.filter(|(_, cost)| Cost::from(*cost) < *incumbent) {
            *incumbent = evaluator.adopt(&root.order, &relaxed)?.min(*incumbent);
        }
        Ok(Some(root.order))
    }

    /// Made of the incumbent's order, or of the latest root while there is none. `None` if that manifests no
    /// bounding constraint with a precedence.
    fn focused_root(&mut self, focus: Focus, monitor: &Monitor<'_>) -> Option<Order> {
        let addition = match focus {
            Focus::Mending => Addition::MendingRestarts,
            Focus::Proving => Addition::ProvingRestarts,
        };
        let incumbent = monitor.options.adds(addition).then(|| monitor.incumbent())?;
        let (order, random) = (incumbent.as_ref().map_or(&self.root, |plan| &plan.order), &mut self.random);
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
