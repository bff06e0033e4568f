//! Gaps that are part of a theory's meaning.

use super::Candidate;
use crate::model::{ConstraintId, Gap, Precedence};

/// If these constraints are kept and these precedences hold, so does the gap.
///
/// Like a bounding constraint it holds everywhere, and lists every constraint that it rests on.
///
/// ```
/// use gcdo::theory::Requirement;
/// use gcdo::{ConstraintId, EventId, Gap, Precedence};
///
/// // If the oven is loaded after it was emptied, it cools for 20 seconds in between.
/// let (emptied, loaded, cooling) = (EventId::new(0), EventId::new(1), ConstraintId::new(0));
/// let pause = Requirement::new(Gap::between(emptied, loaded).at_least(20))
///     .if_kept([cooling])
///     .if_ordered([Precedence::new(emptied, loaded)]);
/// assert_eq!(pause.constraints(), [cooling]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Requirement {
    gap: Gap,
    constraints: Vec<ConstraintId>,
    precedences: Vec<Precedence>,
}

impl Requirement {
    /// A gap that holds in every plan, until conditions are added.
    pub fn new(gap: Gap) -> Self {
        Self { gap, constraints: Vec::new(), precedences: Vec::new() }
    }

    /// Limits it to the plans that keep these constraints.
    pub fn if_kept(mut self, constraints: impl IntoIterator<Item = ConstraintId>) -> Self {
        self.constraints.extend(constraints);
        self
    }

    /// Limits it to the orders in which these precedences hold.
    pub fn if_ordered(mut self, precedences: impl IntoIterator<Item = Precedence>) -> Self {
        self.precedences.extend(precedences);
        self
    }

    /// What it requires of the times.
    pub fn gap(&self) -> &Gap {
        &self.gap
    }

    /// The constraints that it rests on.
    pub fn constraints(&self) -> &[ConstraintId] {
        &self.constraints
    }

    /// The precedences that it rests on.
    pub fn precedences(&self) -> &[Precedence] {
        &self.precedences
    }

    /// Whether its conditions hold for the candidate.
    pub fn applies_to(&self, candidate: &Candidate<'_>) -> bool {
        self.constraints.iter().all(|&id| candidate.keeps(id))
            && self.precedences.iter().all(|&precedence| candidate.order().implies(precedence))
    }
}
