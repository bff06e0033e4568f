//! The bound from prices, as users and plugins meet it. `src/search/prices/tests` holds it against enumeration.

use gcdo::theory::{
    BoundingConstraint, Candidate, Capacity, Demand, Kind, Market, StatementError, StatementSpec, Theory,
    Verdict, overlap, peaks,
};
use gcdo::{ConstraintId, Decimal, Error, Goal, Outcome, Problem, Solver, Span, Statement, Status, Witness};

const DOCKS: usize = 3;

/// Each lorry needs any one dock. It posts no capacity, so only its market can count.
#[derive(Clone, Default)]
struct Docks {
    lorries: Vec<Demand>,
    /// Added to the number of each dock that it names.
    slip: usize,
    cheapest: usize,
}

impl Theory for Docks {
    fn name(&self) -> &'static str {
        "docks"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        vec![StatementSpec::constraint("unload", "Takes a dock.").key("during", Kind::Task)]
    }

    fn read(
        &mut self,
        statement: &Statement,
        owner: Option<ConstraintId>,
        problem: &Problem,
    ) -> Result<(), StatementError> {
        self.lorries.push(Demand::new(owner.unwrap(), problem.task(statement.task("during")?).span, 1));
        Ok(())
    }

    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict {
        let kept: Vec<&Demand> =
            self.lorries.iter().filter(|lorry| candidate.keeps(lorry.constraint)).collect();
        let spans: Vec<Span> = kept.iter().map(|lorry| lorry.span).collect();
        let conflict = |crowd: &[usize]| {
            let lorries = crowd.iter().map(|&lorry| kept[lorry]);
            BoundingConstraint::conflict(
                overlap(lorries.clone().map(|l| l.span)),
                lorries.map(|l| l.constraint),
            )
        };
        let crowds = peaks(candidate.order(), &spans)
            .flat_map(|peak| peak.active.windows(DOCKS + 1).map(conflict).collect::<Vec<_>>());
        let conflicts: Vec<_> = crowds.collect();
        if conflicts.is_empty() {
            Verdict::Consistent(Witness::none())
        } else {
            Verdict::Inconsistent(conflicts)
        }
    }

    fn market(&mut self, _: &Problem) -> Option<Box<dyn Market>> {
        Some(Box::new(self.clone()))
    }
}

impl Market for Docks {
    fn pools(&self) -> Vec<Capacity> {
        vec![Capacity::new(Decimal::ONE, []); DOCKS]
    }

    fn demands(&self) -> Vec<Demand> {
        self.lorries.clone()
    }

    fn set_prices(&mut self, prices: &[u64]) {
        self.cheapest = (0..DOCKS).min_by_key(|&dock| prices[dock]).unwrap();
    }

    fn cheapest_way(&mut self, _: usize, way: &mut Vec<usize>) -> u64 {
        way.push(self.cheapest + self.slip);
        1
    }
}

fn solve(mut solver: Solver, script: &str) -> Result<Outcome, Error> {
    solver.load(script).unwrap();
    solver.options_mut().work_limit = Some(100_000);
    solver.solve(Goal::Cost)
}

/// Sixteen lorries, where the docks have time for twelve.
fn unload(slip: usize) -> Result<Outcome, Error> {
    let mut solver = Solver::new();
    solver.register(move || Docks { slip, ..Docks::default() }).unwrap();
    let lorries: String =
        (0..16).map(|t| format!("task t{t} duration=10; soft 1 unload during=t{t}\n")).collect();
    solve(solver, &(lorries + "horizon 40"))
}

#[test]
fn a_plugins_market_counts_what_resolution_cannot() {
    assert_eq!(unload(0).unwrap().lower_bound, 4.into());
}

#[test]
fn a_way_through_an_unknown_pool_is_the_plugins_fault() {
    assert!(matches!(unload(DOCKS), Err(Error::FaultyTheory { theory: "docks", .. })));
}

/// Five paths lead through the middle, so no cut is narrow enough to be posted as a capacity.
#[test]
fn flows_pay_for_a_wide_cut() {
    let mut script = String::from("horizon 30; link a -> west bandwidth=99; link east -> b bandwidth=99\n");
    script.extend((0..5).map(|n| format!("link west -> m{n} bandwidth=4; link m{n} -> east bandwidth=4\n")));
    script.extend((0..40).map(|t| {
        format!("task t{t} duration=10; soft {} flow a -> b during=t{t} throughput=2\n", 1 + t % 2)
    }));
    let outcome = solve(Solver::new(), &script).unwrap();
    assert_eq!((outcome.status, outcome.cost()), (Status::Optimal, Some(10.into())));
}
