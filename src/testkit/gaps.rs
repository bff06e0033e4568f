//! Looks for times that refute a claim about times.

use super::Failure;
use super::table::Table;
use super::timing::{Bench, Probe};
use crate::model::{ConstraintId, Decimal, Gap, Part, Precedence};
use crate::theory::Requirement;

/// In the plans that keep these constraints and have these precedences, the times are within limits.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct TimeClaim {
    /// Who says so, as in "`post` states a gap".
    pub said: &'static str,
    pub constraints: Vec<ConstraintId>,
    pub precedences: Vec<Precedence>,
    pub limit: Limit,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Limit {
    AnyGap(Vec<Gap>),
    Horizon(Decimal),
}

impl TimeClaim {
    pub fn required(said: &'static str, requirement: &Requirement) -> Self {
        let (constraints, precedences) =
            (requirement.constraints().to_vec(), requirement.precedences().to_vec());
        Self { said, constraints, precedences, limit: Limit::AnyGap(vec![*requirement.gap()]) }
    }

    /// With `barely`, each gap is missed by the least amount.
    fn negation(&self, table: &Table<'_>, barely: bool) -> Vec<Part> {
        let outside = |gap: &Gap| {
            let (below, above) =
                (gap.low.map(|low| low - Decimal::EPSILON), gap.high.map(|high| high + Decimal::EPSILON));
            let below = below.map(|_| Gap { low: below.filter(|_| barely), high: below, ..*gap });
            let above = above.map(|_| Gap { low: above, high: above.filter(|_| barely), ..*gap });
            Part::Time(below.into_iter().chain(above).collect())
        };
        match &self.limit {
            Limit::AnyGap(gaps) => gaps.iter().map(outside).collect(),
            Limit::Horizon(limit) => {
                let problem = table.problem;
                let counted = problem.events().filter(|&event| {
                    problem.moment_time(event).is_none() && problem.optional_task(event).is_none()
                });
                vec![Part::Time(
                    counted.map(|event| Gap::at(event).at_least(*limit + Decimal::EPSILON)).collect(),
                )]
            }
        }
    }

    /// A refuting plan need keep only what the claim lists. One more constraint shows up a theory
    /// that waives a requirement for it, so that relaxing would hurt.
    pub fn hold(&self, table: &Table<'_>, bench: &mut Bench, theory: usize) -> Result<(), Failure> {
        // Asked about times that are far out, a theory would only repeat a gap that it overstates.
        let probes = [false, true].into_iter().filter(|barely| !barely || bench.panel.needs_times());
        let probes: Vec<Probe> =
            probes.map(|barely| Probe::new(table, self.negation(table, barely))).collect();
        let listed = table.set_of(self.constraints.iter().copied());
        let others = (0..table.live.len()).map(|bit| listed | 1 << bit).filter(|&set| set != listed);
        let is_lazy = bench.panel.theories[theory].needs_times();
        for set in [listed].into_iter().chain(others.filter(|_| is_lazy)) {
            for ((index, order), probe) in
                table.plans(set).flat_map(|plan| probes.iter().map(move |probe| (plan, probe)))
            {
                if self.precedences.iter().all(|&precedence| order.implies(precedence))
                    && let Some(times) = probe.times(table, bench, order, set)?
                {
                    let claim = format!(
                        "{} that the times {times:?} break, but the theories accept them in",
                        self.said
                    );
                    return Err(table.refuted(theory, &claim, index, set));
                }
            }
        }
        Ok(())
    }
}

/// A bounding constraint never rests on times. One that `check` gave only with times must hold for others too.
pub(super) fn hold_timeless(table: &Table<'_>, bench: &mut Bench) -> Result<(), Failure> {
    for (theory, bound, order) in std::mem::take(&mut bench.refusals) {
        let set = table.set_of(bound.constraints().iter().copied());
        let index = table.orders.iter().position(|each| *each == order);
        let Some(index) = index.filter(|&index| table.accepts_order(index, set)) else { continue };
        let is_free = |pair: &&[_]| pair.iter().all(|&event| table.problem.moment_time(event).is_none());
        for spread in [1, 1000, 1_000_000_000] {
            let pairs = order.events().windows(2).filter(is_free);
            let apart = pairs.map(|pair| Gap::between(pair[0], pair[1]).at_least(spread).into());
            if let Some(times) = Probe::new(table, apart.collect()).times(table, bench, &order, set)? {
                let claim = format!(
                    "`check` gave a bounding constraint for what only the times broke, where it should answer \
                     `Mistimed`: the theories accept the times {times:?} in"
                );
                return Err(table.refuted(theory, &claim, index, set));
            }
        }
    }
    Ok(())
}
