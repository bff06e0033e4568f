//! A plugin whose methods a test supplies, on a fixed problem.

use gcdo::theory::{
    BoundingConstraint, Candidate, Facts, PartialOrder, Requirement, StatementError, StatementSpec, Theory,
    Verdict,
};
use gcdo::{Constraint, ConstraintId, EventId, Precedence, Problem, Solver, Statement, Witness};

#[derive(Clone, Copy)]
pub struct Scripted {
    pub statements: fn() -> Vec<StatementSpec>,
    pub check: fn(&Candidate<'_>) -> Verdict,
    pub requirements: fn() -> Vec<Requirement>,
    pub needs_times: bool,
    pub post: fn(&mut Facts<'_>),
    pub propagate: fn(&PartialOrder<'_>) -> Vec<BoundingConstraint>,
    /// What `forget` answers. It forgets nothing.
    pub claims_to_forget: bool,
}

/// Accepts everything.
pub const LENIENT: Scripted = Scripted {
    statements: || vec![StatementSpec::constraint("rule", "Means what the test says.")],
    check: |_| Verdict::Consistent(Witness::none()),
    requirements: Vec::new,
    needs_times: false,
    post: |_| {},
    propagate: |_| Vec::new(),
    claims_to_forget: false,
};

/// `before("ab")` is `a < b`.
pub fn before(pair: &str) -> Precedence {
    Precedence::new(event(pair.as_bytes()[0]), event(pair.as_bytes()[1]))
}

pub fn event(name: u8) -> EventId {
    EventId::new(usize::from(name - b'a'))
}

pub fn light() -> ConstraintId {
    ConstraintId::new(0)
}

pub fn heavy() -> ConstraintId {
    ConstraintId::new(1)
}

pub fn firm() -> ConstraintId {
    ConstraintId::new(2)
}

pub fn refuse(bound: BoundingConstraint) -> Verdict {
    Verdict::Inconsistent(vec![bound])
}

impl Scripted {
    /// The events `a`, `b` and `c`, and the rules `light` (weight 1), `heavy` (weight 5) and `firm` (hard).
    pub fn solver(self) -> Solver {
        let mut solver = Solver::new();
        solver.register(move || self).unwrap();
        for name in ["a", "b", "c"] {
            solver.add_event(name).unwrap();
        }
        let rule = || Statement::new("rule");
        solver.add(Constraint::soft(1, rule()).labelled("light")).unwrap();
        solver.add(Constraint::soft(5, rule()).labelled("heavy")).unwrap();
        solver.add(Constraint::hard(rule()).labelled("firm")).unwrap();
        solver
    }
}

impl Theory for Scripted {
    fn name(&self) -> &'static str {
        "scripted"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        (self.statements)()
    }

    fn read(&mut self, _: &Statement, _: Option<ConstraintId>, _: &Problem) -> Result<(), StatementError> {
        Ok(())
    }

    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict {
        (self.check)(candidate)
    }

    fn requirements(&mut self, _: &Problem) -> Vec<Requirement> {
        (self.requirements)()
    }

    fn needs_times(&self) -> bool {
        self.needs_times
    }

    fn post(&mut self, facts: &mut Facts<'_>) {
        (self.post)(facts);
    }

    fn propagate(&mut self, partial: &PartialOrder<'_>) -> Vec<BoundingConstraint> {
        (self.propagate)(partial)
    }

    fn forget(&mut self, _: ConstraintId) -> bool {
        self.claims_to_forget
    }
}
