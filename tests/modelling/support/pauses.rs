//! A plugin that needs times: `pause a b time=T` puts `T` between `a` and `b`, if `a` comes first.

use gcdo::theory::{Candidate, Dimension, Kind, Requirement, StatementError, StatementSpec, Theory, Verdict};
use gcdo::{ConstraintId, Gap, Precedence, Problem, Statement, Witness};

pub struct Pauses {
    /// Whether it keeps its requirements to itself until times break them.
    is_lazy: bool,
    requirements: Vec<Requirement>,
}

impl Pauses {
    pub fn new(is_lazy: bool) -> Self {
        Self { is_lazy, requirements: Vec::new() }
    }
}

impl Theory for Pauses {
    fn name(&self) -> &'static str {
        "pauses"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        let spec =
            StatementSpec::constraint("pause", "Keeps a time between two events, if they are in this order.");
        vec![
            spec.item("first", Kind::Event)
                .item("second", Kind::Event)
                .key("time", Kind::Quantity(Dimension::Time)),
        ]
    }

    fn read(
        &mut self,
        statement: &Statement,
        owner: Option<ConstraintId>,
        _: &Problem,
    ) -> Result<(), StatementError> {
        let (first, second) = (statement.event("first")?, statement.event("second")?);
        let gap = Gap::between(first, second).at_least(statement.quantity("time")?);
        self.requirements
            .push(Requirement::new(gap).if_kept(owner).if_ordered([Precedence::new(first, second)]));
        Ok(())
    }

    fn requirements(&mut self, _: &Problem) -> Vec<Requirement> {
        if self.is_lazy { Vec::new() } else { self.requirements.clone() }
    }

    fn needs_times(&self) -> bool {
        self.is_lazy && !self.requirements.is_empty()
    }

    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict {
        let is_broken = |each: &&Requirement| {
            each.applies_to(candidate) && candidate.times().is_some_and(|times| !each.gap().holds(times))
        };
        match self.requirements.iter().find(is_broken) {
            Some(broken) => Verdict::Mistimed(vec![broken.clone()]),
            None => Verdict::Consistent(Witness::none()),
        }
    }
}
