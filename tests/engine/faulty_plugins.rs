//! A faulty plugin ends in an error that names it: never in a hang, a panic or an answer.

use std::sync::atomic::{AtomicBool, Ordering};

use gcdo::theory::{BoundingConstraint, Demand, Kind, StatementSpec, Verdict};
use gcdo::{
    ConstraintId, Datum, Decimal, Error, Gap, Goal, Precedence, Search, Solver, Span, Status, Witness,
};

use crate::support::SEARCHES;
use crate::support::scripted::{LENIENT, Scripted, before, event, firm, heavy, light, refuse};
use crate::support::settings::Settings;

#[track_caller]
fn assert_blamed<T: std::fmt::Debug>(result: Result<T, Error>, cause: &str, context: impl std::fmt::Debug) {
    match result {
        Err(Error::FaultyTheory { theory: "scripted", fault }) if fault.contains(cause) => {}
        other => panic!("{context:?}: expected a fault about `{cause}`, got {other:?}"),
    }
}

#[track_caller]
fn assert_caught_by(searches: &[Search], theory: Scripted, cause: &str) {
    for (&search, threads) in searches.iter().flat_map(|search| [(search, 1), (search, 2)]) {
        let (mut solver, settings) = (theory.solver(), Settings { threads, ..Settings::of(search) });
        settings.apply(&mut solver);
        for goal in [Goal::Cost, Goal::Makespan] {
            assert_blamed(solver.solve(goal), cause, settings);
        }
        assert_blamed(solver.why(light()), cause, "why");
        assert_blamed(solver.alternatives(2), cause, "alternatives");
    }
}

#[track_caller]
fn assert_caught(theory: Scripted, cause: &str) {
    assert_caught_by(&SEARCHES, theory, cause);
}

fn unknown_constraint() -> BoundingConstraint {
    BoundingConstraint::conflict([], [ConstraintId::new(99)])
}

fn unknown_event() -> BoundingConstraint {
    BoundingConstraint::conflict([before("az")], [firm()])
}

#[test]
fn a_bounding_constraint_that_the_order_does_not_manifest() {
    let backwards = |candidate: &gcdo::theory::Candidate<'_>| {
        let events = candidate.order().events();
        refuse(BoundingConstraint::conflict([Precedence::new(events[1], events[0])], [firm()]))
    };
    assert_caught(Scripted { check: backwards, ..LENIENT }, "does not manifest");
    let reflexive =
        Scripted { check: |_| refuse(BoundingConstraint::conflict([before("aa")], [firm()])), ..LENIENT };
    assert_caught(reflexive, "does not manifest");
}

#[test]
fn a_refusal_with_no_reason() {
    assert_caught(
        Scripted { check: |_| Verdict::Inconsistent(Vec::new()), ..LENIENT },
        "no bounding constraint",
    );
    assert_caught(
        Scripted { check: |_| refuse(BoundingConstraint::conflict([], [])), ..LENIENT },
        "no reason",
    );
}

#[test]
fn a_refusal_that_the_candidate_has_paid_for() {
    assert_caught(
        Scripted { check: |_| refuse(BoundingConstraint::conflict([], [heavy()])), ..LENIENT },
        "does not keep",
    );
    let costing =
        Scripted { check: |_| refuse(BoundingConstraint::conflict([], [heavy()]).costing(5)), ..LENIENT };
    assert_caught(costing, "pays 5");
}

#[test]
fn a_cost_that_is_not_positive() {
    let free =
        Scripted { check: |_| refuse(BoundingConstraint::conflict([], [firm()]).costing(0)), ..LENIENT };
    assert_caught(free, "not positive");
}

#[test]
fn giving_up_unasked() {
    assert_caught(Scripted { check: |_| Verdict::Interrupted, ..LENIENT }, "without being asked");
}

#[test]
fn an_unknown_id_from_check() {
    assert_caught(Scripted { check: |_| refuse(unknown_constraint()), ..LENIENT }, "unknown constraint");
    assert_caught(Scripted { check: |_| refuse(unknown_event()), ..LENIENT }, "unknown event");
}

#[test]
fn a_bad_witness() {
    fn witness(key: &'static str, datum: Datum) -> Verdict {
        Verdict::Consistent(Witness::new(key, vec![vec![("value", Datum::List(vec![datum]))]]))
    }
    assert_caught(
        Scripted { check: |_| witness("seats", Datum::Event(event(b'z'))), ..LENIENT },
        "unknown event",
    );
    assert_caught(Scripted { check: |_| witness("cost", Datum::Event(event(b'a'))), ..LENIENT }, "taken");
    assert_caught(Scripted { check: |_| witness("routes", Datum::Event(event(b'a'))), ..LENIENT }, "taken");
}

#[test]
fn a_bad_fact() {
    fn demand(end: u8, amount: i32) -> Demand {
        Demand::new(firm(), Span { start: event(b'a'), end: event(end) }, amount)
    }
    let posting = |post| Scripted { post, ..LENIENT };
    assert_caught(posting(|facts| facts.bound(unknown_constraint())), "unknown constraint");
    assert_caught(posting(|facts| facts.bound(unknown_event())), "unknown event");
    assert_caught(
        posting(|facts| facts.any_gap(firm(), &[Gap::at(event(b'z')).at_least(0)])),
        "unknown event",
    );
    assert_caught(posting(|facts| facts.capacity(Decimal::ONE, [demand(b'z', 1)])), "unknown event");
    assert_caught(posting(|facts| facts.booking(0, demand(b'z', 1))), "unknown event");
    assert_caught(posting(|facts| facts.capacity(Decimal::ONE, [demand(b'b', -1)])), "negative");
    assert_caught(posting(|facts| facts.capacity((-1).into(), [demand(b'b', 1)])), "negative");
}

/// Refuses each order by itself, so that a search has to look at all of them.
fn refuse_this_order(candidate: &gcdo::theory::Candidate<'_>) -> Verdict {
    let neighbours = candidate.order().events().windows(2).map(|pair| Precedence::new(pair[0], pair[1]));
    refuse(BoundingConstraint::conflict(neighbours, [firm()]))
}

const WATCHING: Scripted =
    Scripted { check: refuse_this_order, post: |facts| facts.watch_partial_orders(), ..LENIENT };

#[test]
fn an_unknown_id_from_propagate() {
    let learning = [Search::Learning];
    assert_caught_by(
        &learning,
        Scripted { propagate: |_| vec![unknown_constraint()], ..WATCHING },
        "unknown constraint",
    );
    assert_caught_by(
        &learning,
        Scripted { propagate: |_| vec![unknown_event()], ..WATCHING },
        "unknown event",
    );
}

#[test]
fn propagating_the_same_useless_things_for_ever_hangs_no_search() {
    let useless = |_: &gcdo::theory::PartialOrder<'_>| {
        let sets = [vec!["aa"], vec!["ab", "ba"], vec!["ab", "bc", "ca"], vec!["ab", "bc"]];
        sets.map(|set| BoundingConstraint::conflict(set.into_iter().map(before), [firm()])).into()
    };
    for search in SEARCHES {
        let mut solver = Scripted { propagate: useless, ..WATCHING }.solver();
        Settings::of(search).apply(&mut solver);
        assert_eq!(solver.solve(Goal::Cost).unwrap().status, Status::Infeasible, "{search:?}");
    }
}

#[test]
fn a_change_of_mind_withholds_the_plan() {
    static REFUSES: AtomicBool = AtomicBool::new(false);
    let fickle = |candidate: &gcdo::theory::Candidate<'_>| match REFUSES.load(Ordering::Relaxed) {
        true => refuse_this_order(candidate),
        false => Verdict::Consistent(Witness::none()),
    };
    for search in SEARCHES {
        REFUSES.store(false, Ordering::Relaxed);
        let mut solver = Scripted { check: fickle, ..LENIENT }.solver();
        Settings::of(search).apply(&mut solver);
        solver.on_progress(|_, progress| {
            _ = REFUSES.fetch_or(matches!(progress, gcdo::Progress::Plan(_)), Ordering::Relaxed)
        });
        let error = solver.solve(Goal::Cost).unwrap_err().to_string();
        assert!(error.contains("theory `scripted`"), "{search:?}: {error}");
    }
}

#[test]
fn a_false_promise_of_completeness_yields_no_plan() {
    for search in SEARCHES {
        let mut solver =
            Scripted { check: refuse_this_order, post: |facts| facts.complete(), ..LENIENT }.solver();
        Settings::of(search).apply(&mut solver);
        match solver.solve(Goal::Cost) {
            Ok(outcome) => assert_eq!(outcome.status, Status::Infeasible, "{search:?}"),
            Err(error) => assert!(error.to_string().contains("theory `scripted`"), "{search:?}: {error}"),
        }
    }
}

#[test]
fn the_solver_is_usable_after_a_fault() {
    let check = |candidate: &gcdo::theory::Candidate<'_>| match candidate.keeps(firm()) {
        true => Verdict::Interrupted,
        false => Verdict::Consistent(Witness::none()),
    };
    for search in SEARCHES {
        let mut solver = Scripted { check, ..LENIENT }.solver();
        Settings::of(search).apply(&mut solver);
        assert_blamed(solver.solve(Goal::Cost), "gave up", search);
        solver.retract(firm()).unwrap();
        assert_eq!(solver.solve(Goal::Cost).unwrap().cost(), Some(Decimal::ZERO));
    }
}

#[test]
fn a_keyword_that_is_taken_or_unwritable() {
    fn spec(keyword: &'static str) -> StatementSpec {
        StatementSpec::constraint(keyword, "A statement.")
    }
    let register = |statements| Solver::new().register(move || Scripted { statements, ..LENIENT });
    assert_blamed(register(|| vec![spec("flow")]), "theory `network` claims the keyword `flow`", ());
    assert_blamed(register(|| vec![spec("minimize")]), "the language claims", ());
    assert_blamed(register(|| vec![spec("twin"), spec("twin")]), "twice", ());
    assert_blamed(register(|| vec![spec("two words")]), "not a lower-case word", ());
    assert_blamed(register(|| vec![spec("twin").key("at", Kind::Event).key("at", Kind::Task)]), "`at`", ());
    assert_blamed(LENIENT.solver().register(|| LENIENT), "claims the keyword `rule` already", ());
}
