//! Each theory's verdict on every order and every set of kept constraints.

use super::Failure;
use super::bounds::{Claims, Method};
use super::timing::Bench;
use crate::model::{ConstraintId, Goal, Order, Problem};
use crate::search::{Judgement, Query};

pub(super) const MOST_CANDIDATES: usize = 1 << 21;

/// A set of live constraints and pieces, one bit each.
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
    /// By order and set: whether all theories accept the order, and some times along it.
    has_times: Vec<bool>,
    /// By constraint: whether it is kept where its bit is not set, since it has none.
    always_kept: Vec<bool>,
}

impl<'a> Table<'a> {
    pub fn enumerate(problem: &'a Problem, bench: &mut Bench, claims: &mut Claims) -> Result<Self, Failure> {
        let query = Query::new(problem, Goal::Cost);
        // A constraint that has handed its parts to pieces needs no bit, nor does an elastic limit.
        let owners =
            problem.owners().filter(|(id, each)| query.present[id.index()] && !each.own_parts().is_empty());
        let live: Vec<ConstraintId> = owners.map(|(id, _)| id).collect();
        let (events, constraints) = (problem.events().len(), live.len());
        let factors = (problem.moments().len() + 1..=events).chain(std::iter::repeat_n(2, constraints));
        if factors.fold(1, usize::saturating_mul) > MOST_CANDIDATES {
            return Err(Failure::TooLarge { events, constraints });
        }
        let names: Vec<&str> = bench.panel.theories.iter().map(|theory| theory.name()).collect();
        let (mut answers, mut has_times) = (vec![Vec::new(); names.len()], Vec::new());
        let mut always_kept = query.present.clone();
        live.iter().for_each(|id| always_kept[id.index()] = false);
        let orders = all_orders(problem);
        let table =
            Self { problem, orders, live, names, answers: Vec::new(), has_times: Vec::new(), always_kept };
        for order in &table.orders {
            for set in 0..=table.everything() {
                let kept = table.flags(set);
                let candidate = query.candidate(order, &kept, &|| false);
                for (theory, answers) in answers.iter_mut().enumerate() {
                    answers.push(match bench.panel.check(&candidate, |other| other != theory)? {
                        Judgement::Accepted(witnesses) if witnesses.is_empty() => Answer::Accepted,
                        Judgement::Accepted(_) => Answer::AcceptedWithWitness,
                        _ => Answer::Refused,
                    });
                }
                bench
                    .panel
                    .learned
                    .drain(..)
                    .for_each(|(theory, bound)| claims.add(theory, Method::Check, bound));
                let is_accepted = answers.iter().all(|answers| answers.last() != Some(&Answer::Refused));
                has_times.push(
                    is_accepted && (!bench.limits_times() || bench.times(&query, order, &kept)?.is_some()),
                );
            }
        }
        bench
            .refusals
            .iter()
            .for_each(|(theory, bound, _)| claims.add(*theory, Method::Check, bound.clone()));
        Ok(Self { answers, has_times, ..table })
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
        let mut kept = self.always_kept.clone();
        self.members(set).for_each(|id| kept[id.index()] = true);
        kept
    }

    pub fn answer(&self, theory: usize, order: usize, set: Set) -> Answer {
        self.answers[theory][order << self.live.len() | set]
    }

    /// Whether all theories accept the order by itself with these constraints kept.
    pub fn accepts_order(&self, order: usize, set: Set) -> bool {
        (0..self.names.len()).all(|theory| self.answer(theory, order, set) != Answer::Refused)
    }

    pub fn has_plan(&self, order: usize, set: Set) -> bool {
        self.has_times[order << self.live.len() | set]
    }

    /// The orders that have a plan with these constraints kept, each with its index.
    pub fn plans(&self, set: Set) -> impl Iterator<Item = (usize, &Order)> {
        self.orders.iter().enumerate().filter(move |(index, _)| self.has_plan(*index, set))
    }

    pub fn name(&self, theory: usize) -> &'static str {
        self.names[theory]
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

/// Those with the moments in order of time, as no other has a plan.
fn all_orders(problem: &Problem) -> Vec<Order> {
    let mut orders = vec![problem.moments().map(|(moment, _)| moment).collect::<Vec<_>>()];
    for event in problem.events().filter(|&event| problem.moment_time(event).is_none()) {
        let insertions = |order: Vec<_>| {
            (0..=order.len()).rev().map(move |place| [&order[..place], &[event], &order[place..]].concat())
        };
        orders = orders.into_iter().flat_map(insertions).collect();
    }
    orders.into_iter().filter_map(Order::new).collect()
}
