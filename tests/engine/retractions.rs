//! A long session of additions and retractions.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use gcdo::theory::{Candidate, StatementError, StatementSpec, Theory, Verdict};
use gcdo::{ConstraintId, Goal, Problem, Solver, Statement, Witness};

/// Notes the highest id that a search has to deal with.
struct Gauge(Arc<AtomicUsize>);

impl Theory for Gauge {
    fn name(&self) -> &'static str {
        "gauge"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        Vec::new()
    }

    fn read(&mut self, _: &Statement, _: Option<ConstraintId>, _: &Problem) -> Result<(), StatementError> {
        Ok(())
    }

    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict {
        self.0.fetch_max(candidate.problem().constraints().last().map_or(0, |(id, _)| id.index()), Relaxed);
        Verdict::Consistent(Witness::none())
    }
}

#[test]
fn a_query_does_not_grow_with_what_was_retracted_and_ids_keep_their_meaning() {
    let (mut solver, highest) = (Solver::new(), Arc::new(AtomicUsize::new(0)));
    let gauge = Arc::clone(&highest);
    solver.register(move || Gauge(Arc::clone(&gauge))).unwrap();
    solver.load("link a -> b bandwidth=1; resource r; task t duration=5; use r during=t").unwrap();
    let mut previous = None;
    for round in 0..1500 {
        let change = match round % 4 {
            0 => "flow a -> b during=t throughput=2".to_owned(),
            1 => "flow a -> b during=t throughput=1".to_owned(),
            2 => format!("{{ close r to={}; horizon 5 }}", 1 + round / 400),
            _ => "horizon 1 or use r during=t amount=2".to_owned(),
        };
        solver.load(&format!("c{round}: soft 3 {change}")).unwrap();
        let added = solver.problem().find_constraint(&format!("c{round}")).unwrap();
        previous.replace(added).into_iter().for_each(|id| solver.retract(id).unwrap());
        if round % 7 == 0 {
            solver.push();
            solver.retract(added).unwrap();
            assert_eq!(solver.solve(Goal::Cost).unwrap().cost(), Some(0.into()));
            solver.pop(1).unwrap();
        }
        let plan = solver.solve(Goal::Makespan).unwrap().plan.unwrap();
        assert_eq!(plan.relaxed, Vec::from_iter((round % 4 != 1).then_some(added)), "{round}");
        assert!(solver.warnings().unwrap().iter().all(|warning| warning.constraints == [added]), "{round}");
        if round % 25 == 0 {
            let so_far = highest.load(Relaxed);
            assert_eq!(solver.verify(&plan).unwrap(), [], "{round}");
            highest.store(so_far, Relaxed);
        }
    }
    assert!((100..500).contains(&highest.load(Relaxed)), "{highest:?}");
}
