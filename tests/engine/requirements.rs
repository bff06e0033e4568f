//! The test kit on theories that need times, and on what they may post.

use gcdo::testkit::{Failure, audit};
use gcdo::theory::{
    BoundingConstraint, Candidate, Capacity, Demand, Dimension, Facts, Kind, Level, Requirement,
    StatementError, StatementSpec, Theory, Verdict,
};
use gcdo::{ConstraintId, Decimal, Error, Gap, Goal, Problem, Solver, Span, Statement, Witness};

use crate::support::scripted::{LENIENT, Scripted, before, event, firm, heavy, light, refuse};
use crate::support::seeds;

#[allow(dead_code, reason = "its `main` is for the example")]
#[path = "../../examples/kiln.rs"]
mod kiln;

fn kiln_solver(few: usize, script: &str) -> Solver {
    let mut solver = Solver::new();
    solver.register(move || kiln::Kilns::new(few)).unwrap();
    solver.load(script).unwrap();
    solver
}

#[test]
fn the_kiln_cools_whether_it_says_so_up_front_or_lazily() {
    for few in [0, 30] {
        let script = include_str!("../../examples/kiln.gco").replace("minimize makespan", "");
        let plan = kiln_solver(few, &script).solve(Goal::Makespan).unwrap().plan.unwrap();
        assert_eq!((plan.cost, plan.makespan()), (Decimal::ZERO, (27 * 3600).into()));
    }
}

#[test]
fn the_kiln_passes_the_audit() {
    for seed in seeds(6) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (hotter, horizon) = (random.u8(2..6), random.u8(4..9));
        let second = ["task b duration=2", "soft 4 task b duration=2", "task b start=a.end duration=2"]
            [seed as usize % 3];
        let script = format!(
            "kiln k cooling=1; task a duration=2; {second}; {{ prec a.start < b.end; horizon {horizon} }}
             soft 2 fire k during=a degrees={hotter}; soft 3 fire k during=b degrees=1; soft 1 time b.end - a.end >= 2"
        );
        let [lazy, stated] = [0, 30].map(|few| audit(&kiln_solver(few, &script)).unwrap());
        assert_eq!((lazy.requirements, lazy.facts, lazy.bounding_constraints), (1, 0, 0), "{script}");
        assert_eq!(lazy, stated, "{script}");
    }
}

/// The meaning of the theories below: while `firm` is kept and `a < b`, 5 seconds lie between them.
fn sound() -> Requirement {
    Requirement::new(pause(5)).if_kept([firm()]).if_ordered([before("ab")])
}

fn pause(seconds: i32) -> Gap {
    Gap::between(event(b'a'), event(b'b')).at_least(seconds)
}

fn objecting(candidate: &Candidate<'_>, verdict: Verdict) -> Verdict {
    let is_broken =
        sound().applies_to(candidate) && candidate.times().is_some_and(|times| !pause(5).holds(times));
    if is_broken { verdict } else { Verdict::Consistent(Witness::none()) }
}

const LAZY: Scripted = Scripted {
    check: |candidate| objecting(candidate, Verdict::Mistimed(vec![sound()])),
    needs_times: true,
    ..LENIENT
};
const STATED: Scripted = Scripted { requirements: || vec![sound()], ..LENIENT };

#[track_caller]
fn assert_refuted(solver: &Solver, words: &str) {
    match audit(solver) {
        Err(Failure::Refuted { message, .. }) => assert!(message.contains(words), "{message}"),
        other => panic!("not refuted: {other:?}"),
    }
}

#[test]
fn requirements_count_towards_the_least_cost() {
    for theory in [LAZY, STATED] {
        let mut solver = theory.solver();
        solver.load("prec a < b; soft 3 horizon 4").unwrap();
        let report = audit(&solver).unwrap();
        assert_eq!((report.least_cost, report.requirements), (Some(3.into()), 1));
        // The temporal theory's facts and conflicts are not the plugin's.
        assert_eq!((report.facts, report.bounding_constraints), (0, 0));
    }
}

#[test]
fn a_requirement_that_says_too_much_is_refuted() {
    fn answering(candidate: &Candidate<'_>, requirement: Requirement) -> Verdict {
        objecting(candidate, Verdict::Mistimed(vec![requirement]))
    }
    let checks: [fn(&Candidate<'_>) -> Verdict; 4] = [
        |each| answering(each, Requirement::new(pause(6)).if_kept([firm()]).if_ordered([before("ab")])),
        |each| answering(each, Requirement::new(pause(5)).if_ordered([before("ab")])),
        |each| answering(each, Requirement::new(pause(5)).if_kept([firm()])),
        |each| {
            if each.keeps(light()) { Verdict::Consistent(Witness::none()) } else { answering(each, sound()) }
        },
    ];
    for check in checks {
        assert_refuted(&Scripted { check, ..LAZY }.solver(), "`check` requires a gap that the times");
    }
}

#[test]
fn a_bounding_constraint_that_rests_on_times_is_refuted() {
    let check = |each: &Candidate<'_>| {
        objecting(each, refuse(BoundingConstraint::conflict([before("ab")], [firm()])))
    };
    assert_refuted(&Scripted { check, ..LAZY }.solver(), "it should answer `Mistimed`");
}

#[test]
fn a_theory_that_is_never_content_or_hides_its_requirements_is_a_fault() {
    let check = |candidate: &Candidate<'_>| match candidate.times() {
        Some(times) => {
            Verdict::Mistimed(vec![Requirement::new(Gap::at(event(b'a')).at_least(times[0] + Decimal::ONE))])
        }
        None => Verdict::Consistent(Witness::none()),
    };
    for theory in [Scripted { check, ..LAZY }, Scripted { post: |facts| facts.complete(), ..LAZY }] {
        assert!(matches!(
            audit(&theory.solver()),
            Err(Failure::Solver(Error::FaultyTheory { theory: "scripted", .. }))
        ));
    }
}

#[test]
fn a_requirement_that_outlives_forget_is_refuted() {
    for theory in [LAZY, STATED] {
        assert_refuted(&Scripted { claims_to_forget: true, ..theory }.solver(), "after `forget`");
    }
}

#[test]
fn a_posted_gap_must_follow_from_the_meaning() {
    fn post(facts: &mut Facts<'_>) {
        facts.any_gap(firm(), &[pause(5), Gap::between(event(b'b'), event(b'a')).at_least(0)]);
    }
    assert_refuted(&Scripted { post, ..LENIENT }.solver(), "a posted gap must be redundant");
    for theory in [LAZY, STATED] {
        assert_eq!(audit(&Scripted { post, ..theory }.solver()).unwrap().facts, 1);
    }
}

#[test]
fn unsound_dips_closures_changeovers_and_levels_are_refuted() {
    fn span(pair: &[u8; 2]) -> Span {
        Span { start: event(pair[0]), end: event(pair[1]) }
    }
    fn supply(facts: &mut Facts<'_>, add: impl Fn(&mut Capacity)) {
        let demands = [Demand::new(light(), span(b"ab"), 1), Demand::new(heavy(), span(b"bc"), 1).of_kind(1)];
        let mut capacity = Capacity::new(Decimal::ONE, demands);
        add(&mut capacity);
        facts.supply(capacity);
    }
    fn level(facts: &mut Facts<'_>) {
        let mut level = Level::new(Decimal::ONE);
        level.give(event(b'a'), Decimal::ONE);
        level.take(light(), Some(event(b'b')), 2.into());
        facts.level(level);
    }
    let posting = |post| {
        let mut solver = Scripted { post, ..LENIENT }.solver();
        solver.load("resource r from=3").unwrap();
        solver
    };
    assert_eq!(audit(&posting(|facts| supply(facts, |_| {}))).unwrap().facts, 3);
    assert_refuted(
        &posting(|facts| supply(facts, |each| each.dip(None, Some(3.into()), None, Decimal::ZERO))),
        "a dip to 0",
    );
    assert_refuted(&posting(|facts| supply(facts, |each| each.closure(firm(), span(b"ac")))), "a closure");
    assert_refuted(
        &posting(|facts| supply(facts, |each| each.changeover(firm(), None, Decimal::ONE))),
        "a changeover",
    );
    assert_refuted(&posting(level), "fall to -1");
}

/// `spend` costs 1 and `grant` adds to the purse. `grant` wrongly promises never to loosen, unless it is honest.
struct Purse {
    is_honest: bool,
    granted: Decimal,
    spenders: Vec<ConstraintId>,
}

impl Theory for Purse {
    fn name(&self) -> &'static str {
        "purse"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        let grant = StatementSpec::declaration("grant", "Adds to the purse.")
            .item("sum", Kind::Quantity(Dimension::Number));
        vec![
            if self.is_honest { grant } else { grant.never_loosens() },
            StatementSpec::constraint("spend", "Costs 1."),
        ]
    }

    fn read(
        &mut self,
        statement: &Statement,
        owner: Option<ConstraintId>,
        _: &Problem,
    ) -> Result<(), StatementError> {
        self.granted += statement.optional_quantity("sum").unwrap_or_default();
        self.spenders.extend(owner);
        Ok(())
    }

    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict {
        let kept: Vec<ConstraintId> =
            self.spenders.iter().copied().filter(|&id| candidate.keeps(id)).collect();
        match Decimal::from(kept.len()) > self.granted {
            true => refuse(BoundingConstraint::conflict([], kept)),
            false => Verdict::Consistent(Witness::none()),
        }
    }
}

#[test]
fn a_false_promise_never_to_loosen_is_refuted() {
    let [honest, lying] = [true, false].map(|is_honest| {
        let mut solver = Solver::new();
        solver.register(move || Purse { is_honest, granted: Decimal::ZERO, spenders: Vec::new() }).unwrap();
        solver.load("event a; tea: spend; grant 1").unwrap();
        solver
    });
    assert_eq!(audit(&honest).unwrap().least_cost, Some(Decimal::ZERO));
    assert_refuted(&lying, "`grant` loosens, against its `never_loosens`");
}

/// The kiln cools for 100 s between `hot` and `warm`. `other` has nothing to do with them.
const TWO_FIRINGS: &str =
    "kiln k cooling=1s; task hot duration=10; task warm duration=10; task other duration=5
    fire k during=hot degrees=1000; fire k during=warm degrees=900; turn: prec hot.end < warm.start";

#[test]
fn a_repair_allows_for_what_a_plugin_requires() {
    for few in [0, 9] {
        let mut solver = kiln_solver(few, &format!("{TWO_FIRINGS}\nnight: horizon 95"));
        let found = solver.repair().unwrap();
        let amount = |name: &str| {
            let subject = gcdo::Subject::Constraint(solver.problem().find_constraint(name).unwrap());
            found.repairs.iter().flatten().find(|change| change.subject == subject).map(|change| change.by)
        };
        assert!(found.complete && found.repairs.iter().all(|repair| repair.len() == 1), "{found:?}");
        assert_eq!([amount("night"), amount("turn")], [Some(Some(25.into())), Some(None)], "{found:?}");
    }
}

#[test]
fn replanning_moves_what_a_plugin_ties_to_a_late_task() {
    for few in [0, 9] {
        let mut solver = kiln_solver(few, TWO_FIRINGS);
        solver.solve(Goal::Makespan).unwrap();
        solver.load("time hot.start >= 7").unwrap();
        let outcome = solver.solve(Goal::Changes).unwrap();
        let moved = outcome.changes.unwrap().moved.into_iter();
        let starts: Vec<_> = moved.map(|moved| moved.to.unwrap().start).collect();
        assert_eq!((outcome.status, starts), (gcdo::Status::Optimal, vec![7.into(), 117.into()]));
    }
}
