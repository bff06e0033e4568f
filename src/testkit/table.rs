//! Each theory's verdict on every order and every set of kept constraints.

use super::Failure;
use super::bounds::{Claims, Method};
use crate::engine::Solver;
use crate::model::{ConstraintId, Decimal, Goal, Order, Problem};
use crate::search::{Judgement, Panel, Query};
use crate::theory::Verdict;

pub(super) const MOST_CANDIDATES: usize = 1 << 21;

/// A set of live constraints, one bit each.
pub(super) type Set = usize;

/// Every subset of `set`, largest number first.
pub(super) fn subsets(set: Set) -> impl Iterator<Item = Set> {
    std::iter::successors(Some(set), move |&subset| Some(subset.checked_sub(1)? & set))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Answer {
    Refused,
    Accepted,
    AcceptedWithWitness,
}

pub(super) struct Table<'a> {
    pub problem: &'a Problem,
    pub orders: Vec<Order>,
    /// The constraint of each bit.
    pub live: Vec<ConstraintId>,
    names: Vec<&'static str>,
    /// By theory, then by order and set.
    answers: Vec<Vec<Answer>>,
}

impl<'a> Table<'a> {
    pub fn enumerate(problem: &'a Problem, panel: &mut Panel, claims: &mut Claims) -> Result<Self, Failure> {
        let live: Vec<ConstraintId> = problem.constraints().map(|(id, _)| id).collect();
        let (events, constraints) = (problem.events().len(), live.len());
        let factors = (1..=events).chain(std::iter::repeat_n(2, constraints));
        if factors.fold(1, usize::saturating_mul) > MOST_CANDIDATES {
            return Err(Failure::TooLarge { events, constraints });
        }
        let names: Vec<&str> = panel.theories.iter().map(|theory| theory.name()).collect();
        let mut answers = vec![Vec::new(); names.len()];
        let table = Self { problem, orders: all_orders(problem), live, names, answers: Vec::new() };
        let query = Query::new(problem, Goal::Cost);
        for order in &table.orders {
            for set in 0..=table.everything() {
                let kept = table.flags(set);
                let candidate = query.candidate(order, &kept, &|| false);
                for (theory, answers) in answers.iter_mut().enumerate() {
                    answers.push(match panel.check(&candidate, |other| other != theory)? {
                        Judgement::Accepted(witnesses) if witnesses.is_empty() => Answer::Accepted,
                        Judgement::Accepted(_) => Answer::AcceptedWithWitness,
                        _ => Answer::Refused,
                    });
                }
                panel.learned.drain(..).for_each(|(theory, bound)| claims.add(theory, Method::Check, bound));
            }
        }
        Ok(Self { answers, ..table })
    }

    pub fn candidates(&self) -> usize {
        self.orders.len() << self.live.len()
    }

    pub fn everything(&self) -> Set {
        (1 << self.live.len()) - 1
    }

    /// The live ones among these constraints.
    pub fn set_of(&self, constraints: impl IntoIterator<Item = ConstraintId>) -> Set {
        let bits = constraints.into_iter().filter_map(|id| self.live.binary_search(&id).ok());
        bits.fold(0, |set, bit| set | 1 << bit)
    }

    pub fn members(&self, set: Set) -> impl Iterator<Item = ConstraintId> + use<'_> {
        self.live.iter().enumerate().filter(move |(bit, _)| set >> bit & 1 == 1).map(|(_, &id)| id)
    }

    /// The set as a candidate wants it.
    pub fn flags(&self, set: Set) -> Vec<bool> {
        let mut kept = vec![false; self.problem.all_constraints().len()];
        self.members(set).for_each(|id| kept[id.index()] = true);
        kept
    }

    pub fn answer(&self, theory: usize, order: usize, set: Set) -> Answer {
        self.answers[theory][order << self.live.len() | set]
    }

    /// Whether all theories accept the order with these constraints kept.
    pub fn has_plan(&self, order: usize, set: Set) -> bool {
        (0..self.names.len()).all(|theory| self.answer(theory, order, set) != Answer::Refused)
    }

    pub fn least_cost(&self) -> Option<Decimal> {
        let weight = |id| self.problem.constraint(id).weight();
        let softs = self.set_of(self.live.iter().copied().filter(|&id| weight(id).is_some()));
        let suffices = |relaxed: &Set| {
            (0..self.orders.len()).any(|order| self.has_plan(order, self.everything() - relaxed))
        };
        subsets(softs).filter(suffices).map(|relaxed| self.members(relaxed).filter_map(weight).sum()).min()
    }

    pub fn relaxing_never_hurts(&self) -> Result<(), Failure> {
        for theory in 0..self.names.len() {
            for order in 0..self.orders.len() {
                let refuses = |set| self.answer(theory, order, set) == Answer::Refused;
                for set in (0..=self.everything()).filter(|&set| refuses(set)) {
                    if let Some(bit) = (0..self.live.len()).find(|bit| !refuses(set | 1 << bit)) {
                        let helper = self.problem.constraint(self.live[bit]).name();
                        let claim = format!("relaxing {helper} hurts: `check` needs it kept to accept");
                        return Err(self.refuted(theory, &claim, order, set));
                    }
                }
            }
        }
        Ok(())
    }

    /// After `forget`, keeping the forgotten constraints must make no difference.
    pub fn forgetting_works(&self, solver: &Solver) -> Result<(), Failure> {
        let query = Query::new(self.problem, Goal::Cost);
        for (bit, &first) in self.live.iter().enumerate() {
            let earlier: Set = (1 << bit) - 1;
            for (theory, mut instance) in solver.fresh_theories()?.into_iter().enumerate() {
                if !instance.forget(first) {
                    continue;
                }
                for (index, order) in self.orders.iter().enumerate() {
                    let verdict = instance.check(&query.candidate(order, &query.present, &|| false));
                    let accepts = matches!(verdict, Verdict::Consistent(_));
                    if accepts == (self.answer(theory, index, earlier) == Answer::Refused) {
                        let name = self.problem.constraint(first).name();
                        let claim =
                            format!("after `forget` from {name} on, it differs from a new instance on");
                        return Err(self.refuted(theory, &claim, index, earlier));
                    }
                }
            }
        }
        Ok(())
    }

    pub fn name_all(&self, constraints: impl IntoIterator<Item = ConstraintId>) -> String {
        let names: Vec<&str> = constraints.into_iter().map(|id| self.problem.constraint(id).name()).collect();
        format!("{{{}}}", names.join(", "))
    }

    /// The message is `claim`, continued by the order and the kept constraints.
    pub fn refuted(&self, theory: usize, claim: &str, order: usize, set: Set) -> Failure {
        let order = self.orders[order].clone();
        let events: Vec<&str> = order.events().iter().map(|&event| self.problem.event_name(event)).collect();
        let message =
            format!("{claim} the order {} keeping {}", events.join(" < "), self.name_all(self.members(set)));
        Failure::Refuted { theory: self.names[theory], order, kept: self.members(set).collect(), message }
    }
}

fn all_orders(problem: &Problem) -> Vec<Order> {
    let mut orders = vec![Vec::new()];
    for event in problem.events() {
        let insertions = |order: Vec<_>| {
            (0..=order.len()).rev().map(move |place| [&order[..place], &[event], &order[place..]].concat())
        };
        orders = orders.into_iter().flat_map(insertions).collect();
    }
    orders.into_iter().filter_map(Order::new).collect()
}
