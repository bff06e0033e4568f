//! A theory plugin that needs times: kilns that must cool between firings. docs/theories.md explains it.
//!
//! `cargo run --example kiln -- solve examples/kiln.gco`

use std::collections::BTreeMap;
use std::process::ExitCode;

use gcdo::theory::{Candidate, Dimension, Kind, Requirement, StatementError, StatementSpec, Theory, Verdict};
use gcdo::{ConstraintId, Decimal, Gap, Precedence, Problem, Solver, Span, Statement, Witness};

/// The theory.
pub struct Kilns {
    kilns: BTreeMap<String, Kiln>,
    /// Up to so many firings of one kiln, all their pairs are stated up front.
    few: usize,
}

struct Kiln {
    seconds_per_degree: Decimal,
    firings: Vec<Firing>,
}

struct Firing {
    owner: ConstraintId,
    span: Span,
    /// How long the kiln would take to cool from this firing to 0 degrees.
    heat: Decimal,
}

/// If `later` is cooler and follows `earlier`, the kiln must have cooled in between.
fn cooling(earlier: &Firing, later: &Firing) -> Option<Requirement> {
    let (end, start) = (earlier.span.end, later.span.start);
    let requirement = Requirement::new(Gap::between(end, start).at_least(earlier.heat - later.heat))
        .if_kept([earlier.owner, later.owner])
        // One event may end a task and start the next. It does not come before itself.
        .if_ordered((end != start).then_some(Precedence::new(end, start)));
    (earlier.heat > later.heat).then_some(requirement)
}

impl Kiln {
    fn coolings(&self) -> impl Iterator<Item = Requirement> {
        self.firings
            .iter()
            .flat_map(|earlier| self.firings.iter().filter_map(|later| cooling(earlier, later)))
    }
}

impl Kilns {
    /// A theory that states the requirements of a kiln up front if it has at most `few` firings.
    pub fn new(few: usize) -> Self {
        Self { kilns: BTreeMap::new(), few }
    }

    fn crowded(&self) -> impl Iterator<Item = &Kiln> {
        self.kilns.values().filter(|kiln| kiln.firings.len() > self.few)
    }
}

impl Theory for Kilns {
    fn name(&self) -> &'static str {
        "kiln"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        vec![
            StatementSpec::declaration("kiln", "Declares a kiln, with the time it takes to lose one degree.")
                .item("kiln", Kind::Declares("kiln"))
                .key("cooling", Kind::Quantity(Dimension::Time))
                .never_loosens()
                .example("kiln big cooling=30s"),
            StatementSpec::constraint("fire", "Holds a kiln at a temperature during a task.")
                .item("kiln", Kind::Refers("kiln"))
                .key("during", Kind::Task)
                .key("degrees", Kind::Quantity(Dimension::Number))
                .example("fire big during=glaze degrees=1240"),
        ]
    }

    fn read(
        &mut self,
        statement: &Statement,
        owner: Option<ConstraintId>,
        problem: &Problem,
    ) -> Result<(), StatementError> {
        let name = statement.name("kiln")?;
        let Some(owner) = owner else {
            let kiln = Kiln { seconds_per_degree: statement.quantity("cooling")?, firings: Vec::new() };
            self.kilns.insert(name.to_owned(), kiln);
            return Ok(());
        };
        let kiln = self.kilns.get_mut(name).expect("the solver checks `Kind::Refers`");
        let heat = statement.quantity("degrees")?.try_mul(kiln.seconds_per_degree);
        let heat =
            heat.map_err(|error| StatementError::at("degrees", format!("the time to cool: {error}")))?;
        kiln.firings.push(Firing { owner, span: problem.task(statement.task("during")?).span, heat });
        Ok(())
    }

    fn requirements(&mut self, _: &Problem) -> Vec<Requirement> {
        self.kilns.values().filter(|kiln| kiln.firings.len() <= self.few).flat_map(Kiln::coolings).collect()
    }

    fn needs_times(&self) -> bool {
        self.crowded().next().is_some()
    }

    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict {
        // Any order will do, given the time.
        let Some(times) = candidate.times() else { return Verdict::Consistent(Witness::none()) };
        let applying = self.crowded().flat_map(Kiln::coolings).filter(|each| each.applies_to(candidate));
        let broken: Vec<Requirement> = applying.filter(|each| !each.gap().holds(times)).collect();
        if broken.is_empty() { Verdict::Consistent(Witness::none()) } else { Verdict::Mistimed(broken) }
    }
}

fn main() -> ExitCode {
    let mut solver = Solver::new();
    solver.register(|| Kilns::new(30)).expect("no other theory claims these keywords");
    gcdo::cli::main(solver)
}
