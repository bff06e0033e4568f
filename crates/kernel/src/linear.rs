//! Weighted sums of literals and variables with an upper limit: costs, knapsacks and counts of relaxed constraints.

use super::{Cause, Domains, Literal, Point, Propagated, Var, list, list_mut};

struct Sum {
    /// Heaviest first.
    terms: Vec<(Literal, i64)>,
    /// Each with its weight and the value from which it counts.
    vars: Vec<(Var, i64, i64)>,
    limit: Point,
    /// The weight of the true terms and the lower bounds that the propagator has seen.
    total: i64,
    queued: bool,
}

#[derive(Clone, Copy)]
struct Trigger {
    /// The weight counts once for each value in this range that the variable reaches.
    first: i64,
    last: i64,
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
    pub fn add(&mut self, terms: Vec<(Literal, i64)>, limit: Point, domains: &Domains) {
        self.add_mixed(terms, [], limit, domains);
    }

    /// As [`add`](Self::add), with multiples of other variables too, each at most once.
    pub fn add_mixed(
        &mut self,
        mut terms: Vec<(Literal, i64)>,
        vars: impl IntoIterator<Item = (Var, i64)>,
        mut limit: Point,
        domains: &Domains,
    ) {
        let vars: Vec<_> = vars.into_iter().map(|(var, weight)| (var, weight, domains.lower(var))).collect();
        limit.offset -= vars.iter().map(|(_, weight, base)| weight * base).sum::<i64>();
        limit.offset -= terms
            .iter()
            .filter(|(literal, _)| domains.is_true(*literal))
            .map(|(_, weight)| weight)
            .sum::<i64>();
        terms.retain(|(literal, _)| domains.is_open(*literal));
        terms.sort_by_key(|(_, weight)| std::cmp::Reverse(*weight));
        let sum = self.sums.len() as u32;
        let once = terms.iter().map(|&(literal, weight)| (literal.var, literal.bound, literal.bound, weight));
        let each_step = vars.iter().map(|&(var, weight, base)| (var, base + 1, i64::MAX, weight));
        for (var, first, last, weight) in once.chain(each_step).chain([(-limit.var, i64::MIN, i64::MAX, 0)]) {
            list_mut(&mut self.triggers, var).push(Trigger { first, last, weight, sum });
        }
        self.sums.push(Sum { terms, vars, limit, total: 0, queued: true });
        self.queue.push(sum);
    }

    pub fn propagate(&mut self, domains: &mut Domains) -> Propagated {
        if self.sums.is_empty() {
            self.head = domains.trail.len();
        }
        while let Some(change) = domains.trail.get(self.head) {
            for trigger in list(&self.triggers, change.var) {
                let (first, last) = (trigger.first.max(change.old + 1), trigger.last.min(change.new));
                if first <= last {
                    let (sum, weight) =
                        (&mut self.sums[trigger.sum as usize], trigger.weight * (last - first + 1));
                    sum.total += weight;
                    self.additions.push((self.head, trigger.sum, weight));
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
                domains.effort += 1;
                if domains.is_open(literal) {
                    domains.set(!literal, Cause::Linear(id))?;
                }
            }
            domains.effort += 3 * sum.vars.len() as u64;
            for &(var, weight, _) in &sum.vars {
                if weight * (domains.upper(var) - domains.lower(var)) > slack {
                    domains.set(var.at_most(domains.lower(var) + slack / weight), Cause::Linear(id))?;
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
        let Sum { terms, vars, limit, .. } = &self.sums[id as usize];
        let mut needed = literal.bound + limit.offset;
        if literal.var != limit.var {
            let upper = -domains.lower_before(-limit.var, length);
            let own = match vars.iter().find(|(var, ..)| *var == -literal.var) {
                Some((_, weight, base)) => weight * ((!literal).bound - base),
                None => terms.iter().find(|(term, _)| *term == !inferred).map_or(0, |(_, weight)| *weight),
            };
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
        for &(var, weight, base) in vars.iter().filter(|(var, ..)| *var != -literal.var) {
            let steps = (domains.lower_before(var, length) - base).min(num_integer::div_ceil(needed, weight));
            if steps > 0 {
                reasons.push(var.at_least(base + steps));
                needed -= weight * steps;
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
