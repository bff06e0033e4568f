//! Weighted sums of literals with an upper limit: costs, knapsacks and counts of relaxed constraints.

use super::{Cause, Domains, Literal, Point, Propagated, list, list_mut};

struct Sum {
    /// Heaviest first.
    terms: Vec<(Literal, i64)>,
    limit: Point,
    /// The weight of the true terms that the propagator has seen.
    total: i64,
    queued: bool,
}

#[derive(Clone, Copy)]
struct Trigger {
    /// `None` for the limit, whose every change counts.
    threshold: Option<i64>,
    weight: i64,
    sum: u32,
}

#[derive(Default)]
pub struct Linears {
    sums: Vec<Sum>,
    triggers: Vec<Vec<Trigger>>,
    /// (place on the trail, sum, weight) of each addition to a total.
    additions: Vec<(usize, u32, i64)>,
    queue: Vec<u32>,
    head: usize,
}

impl Linears {
    /// At the root: the true terms weigh at most `limit`. Their weights are positive.
    pub fn add(&mut self, mut terms: Vec<(Literal, i64)>, mut limit: Point, domains: &Domains) {
        limit.offset -= terms
            .iter()
            .filter(|(literal, _)| domains.is_true(*literal))
            .map(|(_, weight)| weight)
            .sum::<i64>();
        terms.retain(|(literal, _)| domains.is_open(*literal));
        terms.sort_by_key(|(_, weight)| std::cmp::Reverse(*weight));
        let sum = self.sums.len() as u32;
        for &(literal, weight) in &terms {
            list_mut(&mut self.triggers, literal.var).push(Trigger {
                threshold: Some(literal.bound),
                weight,
                sum,
            });
        }
        list_mut(&mut self.triggers, -limit.var).push(Trigger { threshold: None, weight: 0, sum });
        self.sums.push(Sum { terms, limit, total: 0, queued: true });
        self.queue.push(sum);
    }

    pub fn propagate(&mut self, domains: &mut Domains) -> Propagated {
        if self.sums.is_empty() {
            self.head = domains.trail.len();
        }
        while let Some(change) = domains.trail.get(self.head) {
            for trigger in list(&self.triggers, change.var) {
                if trigger.threshold.is_none_or(|threshold| change.old < threshold && threshold <= change.new)
                {
                    let sum = &mut self.sums[trigger.sum as usize];
                    sum.total += trigger.weight;
                    self.additions.push((self.head, trigger.sum, trigger.weight));
                    if !std::mem::replace(&mut sum.queued, true) {
                        self.queue.push(trigger.sum);
                    }
                }
            }
            self.head += 1;
        }
        while let Some(id) = self.queue.pop() {
            let sum = &mut self.sums[id as usize];
            sum.queued = false;
            domains.set(sum.limit.at_least(sum.total), Cause::Linear(id))?;
            let slack = domains.latest(sum.limit) - sum.total;
            for &(literal, _) in sum.terms.iter().take_while(|(_, weight)| *weight > slack) {
                if domains.is_open(literal) {
                    domains.set(!literal, Cause::Linear(id))?;
                }
            }
        }
        Ok(())
    }

    /// Why the sum implied `literal` when the trail had this length; `inferred` is what it set then.
    pub fn explain(
        &self,
        id: u32,
        literal: Literal,
        inferred: Literal,
        length: usize,
        domains: &Domains,
        reasons: &mut Vec<Literal>,
    ) {
        let Sum { terms, limit, .. } = &self.sums[id as usize];
        let mut needed = literal.bound + limit.offset;
        if literal.var != limit.var {
            let upper = -domains.lower_before(-limit.var, length);
            let own = terms.iter().find(|(term, _)| *term == !inferred).map_or(0, |(_, weight)| *weight);
            needed = upper + limit.offset + 1 - own;
            reasons.push(limit.var.at_most(upper));
        }
        for &(term, weight) in terms {
            if needed <= 0 {
                break;
            }
            if domains.is_true(term) && domains.lower_before(term.var, length) >= term.bound {
                reasons.push(term);
                needed -= weight;
            }
        }
    }

    pub fn backtrack(&mut self, length: usize) {
        while let Some((_, sum, weight)) = self.additions.pop_if(|(position, ..)| *position >= length) {
            self.sums[sum as usize].total -= weight;
        }
        self.head = self.head.min(length);
    }
}
