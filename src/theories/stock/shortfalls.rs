//! Finds where an order lets a stock run out.
//!
//! If some takes all come before some gives, and need more than the stock has without those gives,
//! it runs out at the last of them. That holds in every order, and is the form of every conflict.

use std::cmp::Reverse;

use super::store::{Delivery, Store, Withdrawal};
use crate::model::{Decimal, EventId, Precedence};
use crate::theories::list_names;
use crate::theory::{BoundingConstraint, Candidate};

/// Each takes a pass over all transfers.
const MOST_SHORTFALLS: usize = 8;
/// With more pairs of a take and a give, a conflict runs through the one event at which the stock ran out.
const MOST_PAIRS: usize = 1024;

pub(super) struct Shortfall {
    takes: Vec<Withdrawal>,
    /// The gives that come too late.
    late: Vec<Delivery>,
    /// Where it ran out; `None` if it does in any order.
    at: Option<EventId>,
}

pub(super) fn find(store: &Store, candidate: &Candidate<'_>) -> Vec<Shortfall> {
    let (order, total) = (candidate.order(), store.total());
    let mut takes: Vec<Withdrawal> =
        store.takes.iter().filter(|take| candidate.keeps(take.constraint)).copied().collect();
    if takes.iter().map(|take| take.amount).sum::<Decimal>() > total {
        return vec![Shortfall::least(&takes, &[], total, None)];
    }
    let mut gives = store.gives.clone();
    gives.sort_by_key(|give| order.position(give.at));
    takes.sort_by_key(|take| take.at.map(|event| order.position(event)));
    let (mut level, mut given, mut taken, mut found) = (store.initial, 0, Vec::new(), Vec::new());
    for (take, at) in takes.into_iter().filter_map(|take| Some((take, take.at?))) {
        while let Some(give) = gives.get(given).filter(|give| order.position(give.at) <= order.position(at)) {
            level += give.amount;
            given += 1;
        }
        taken.push(take);
        if take.amount <= level {
            level -= take.amount;
            continue;
        }
        found.push(Shortfall::least(&taken, &gives[given..], total, Some(at)));
        // Going on without it finds the shortfalls that have other causes.
        taken.pop();
        if found.len() == MOST_SHORTFALLS {
            break;
        }
    }
    found
}

impl Shortfall {
    /// The fewest of these takes and late gives that together exceed all that the stock ever has.
    fn least(takes: &[Withdrawal], late: &[Delivery], total: Decimal, at: Option<EventId>) -> Self {
        let mut amounts: Vec<(Reverse<Decimal>, usize)> = (takes.iter().map(|take| take.amount))
            .chain(late.iter().map(|give| give.amount))
            .map(Reverse)
            .zip(0..)
            .collect();
        amounts.sort_unstable();
        let (mut least, mut sum) = (Self { takes: Vec::new(), late: Vec::new(), at }, Decimal::ZERO);
        for (Reverse(amount), index) in amounts {
            if sum > total {
                break;
            }
            sum += amount;
            match takes.get(index) {
                Some(&take) => least.takes.push(take),
                None => least.late.push(late[index - takes.len()]),
            }
        }
        least
    }

    pub fn bound(&self) -> BoundingConstraint {
        let taken = self.takes.iter().filter_map(|take| take.at);
        let before_gives = |event| self.late.iter().map(move |give| Precedence::new(event, give.at));
        let precedences: Vec<Precedence> = match self.at {
            Some(last) if self.takes.len() * self.late.len() > MOST_PAIRS => {
                let earlier = taken.filter(|&event| event != last).map(|event| Precedence::new(event, last));
                earlier.chain(before_gives(last)).collect()
            }
            _ => taken.flat_map(before_gives).collect(),
        };
        BoundingConstraint::conflict(precedences, self.takes.iter().map(|take| take.constraint))
    }

    pub fn reason(&self, store: &Store, candidate: &Candidate<'_>) -> String {
        let (problem, bound) = (candidate.problem(), self.bound());
        let needed: Decimal = self.takes.iter().map(|take| take.amount).sum();
        let there = store.total() - self.late.iter().map(|give| give.amount).sum();
        let when = match self.late.iter().min_by_key(|give| candidate.order().position(give.at)) {
            Some(first) => format!("has at most {there} before {}", problem.event_name(first.at)),
            None => format!("has {there} in all"),
        };
        let verb = if bound.constraints().len() == 1 { "needs" } else { "need" };
        format!(
            "{} {verb} {needed} of {}, which {when}",
            list_names(problem, bound.constraints()),
            store.name
        )
    }
}
