//! Times for one total order: a search over the `or` alternatives with conflict-directed backjumping.

use std::collections::BTreeSet;

use super::stn::{Cycle, Label, Network};
use crate::model::{ConstraintId, Decimal, Gap, Part, Precedence};
use crate::theory::{BoundingConstraint, Candidate, Requirement};

pub(crate) enum Schedule {
    /// By event. They are the earliest for the alternatives that were chosen.
    Times(Vec<Decimal>),
    /// `cycle` is the one among those to blame that joins the most constraints.
    Conflict {
        bound: BoundingConstraint,
        cycle: Option<Cycle>,
    },
    Interrupted,
}

/// Everything that the failures below a choice rest on.
#[derive(Default)]
struct Blame {
    precedences: BTreeSet<Precedence>,
    constraints: BTreeSet<ConstraintId>,
    depths: BTreeSet<usize>,
    longest: Option<Cycle>,
}

impl Blame {
    fn of(cycle: Cycle, requirements: &[Requirement]) -> Self {
        let mut blame = Self { precedences: cycle.precedences.iter().copied().collect(), ..Self::default() };
        for &label in &cycle.labels {
            match label {
                Label::Constraint(id) => _ = blame.constraints.insert(id),
                Label::Choice(depth) => _ = blame.depths.insert(depth),
                Label::Requirement(index) => {
                    blame.constraints.extend(requirements[index].constraints());
                    blame.precedences.extend(requirements[index].precedences());
                }
                Label::Order | Label::Frame | Label::Given => {}
            }
        }
        Self { longest: Some(cycle), ..blame }
    }

    fn absorb(&mut self, other: Self) {
        self.precedences.extend(other.precedences);
        self.constraints.extend(other.constraints);
        self.depths.extend(other.depths);
        self.longest =
            self.longest.take().into_iter().chain(other.longest).max_by_key(|cycle| cycle.labels.len());
    }
}

struct Choice<'a> {
    untried: &'a [Gap],
    edges_before: usize,
    blame: Blame,
}

/// Schedules the kept `time` and `horizon` constraints along the candidate's order.
pub(crate) fn earliest_schedule(candidate: &Candidate<'_>) -> Schedule {
    required_schedule(candidate, &[])
}

/// As [`earliest_schedule`], with the theories' requirements too.
pub(crate) fn required_schedule(candidate: &Candidate<'_>, requirements: &[Requirement]) -> Schedule {
    let mut network = Network::new(candidate);
    for (index, requirement) in requirements.iter().enumerate().filter(|(_, each)| each.applies_to(candidate))
    {
        network.add_gap(requirement.gap(), Label::Requirement(index));
    }
    let mut disjunctions: Vec<(ConstraintId, &[Gap])> = Vec::new();
    for (id, part) in candidate.problem().parts().filter(|(id, _)| candidate.keeps(*id)) {
        match part {
            Part::Time(gaps) if gaps.len() == 1 => network.add_gap(&gaps[0], Label::Constraint(id)),
            Part::Time(gaps) => disjunctions.push((id, gaps)),
            Part::Horizon(limit) => network.add_horizon(*limit, Label::Constraint(id)),
            _ => {}
        }
    }
    let mut choices: Vec<Choice<'_>> = Vec::new();
    loop {
        let mut blame = match network.earliest_times() {
            Ok(times) => {
                let broken = disjunctions.iter().find(|(_, gaps)| !gaps.iter().any(|gap| gap.holds(&times)));
                let Some(&(id, untried)) = broken else { return Schedule::Times(times) };
                let blame = Blame { constraints: [id].into(), ..Blame::default() };
                choices.push(Choice { untried, edges_before: network.edge_count(), blame });
                Blame { depths: [choices.len() - 1].into(), ..Blame::default() }
            }
            Err(cycle) => Blame::of(cycle, requirements),
        };
        // Go back to the deepest choice to blame that has an alternative left.
        loop {
            let Some(depth) = blame.depths.pop_last() else {
                let bound = BoundingConstraint::conflict(blame.precedences, blame.constraints);
                return Schedule::Conflict { bound, cycle: blame.longest };
            };
            choices.truncate(depth + 1);
            let choice = &mut choices[depth];
            choice.blame.absorb(blame);
            network.truncate(choice.edges_before);
            if let Some(gap) = choice.untried.split_off_first() {
                network.add_gap(gap, Label::Choice(depth));
                break;
            }
            blame = std::mem::take(&mut choice.blame);
        }
        if candidate.should_stop() {
            return Schedule::Interrupted;
        }
    }
}
