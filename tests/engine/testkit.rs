//! The test kit passes sound theories and refutes wrong ones.

use gcdo::testkit::{Failure, audit};
use gcdo::theory::{BoundingConstraint, Candidate, Demand, Verdict};
use gcdo::{Decimal, Gap, Goal, Search, Solver, Span, Witness};

use crate::support::families::full_mesh;
use crate::support::layout::{STYLES, Style};
use crate::support::oracle::Oracle;
use crate::support::random::Generator;
use crate::support::scripted::{LENIENT, Scripted, before, event, firm, heavy, light, refuse};
use crate::support::settings::Settings;
use crate::support::{assert_covered, ensure, hold, seeds};

fn hold_sound(rounds: u64, plugin: fn(u64) -> Option<Style>) {
    let (mut bounds, mut facts) = (0, 0);
    for seed in seeds(rounds) {
        let generator = Generator::new(seed);
        let mut generator = if plugin(seed).is_some() { generator.with_plugin() } else { generator };
        let (events, rules) = if seed % 8 == 0 { (5, 3) } else { (4, 5) };
        hold(seed, generator.model(events, rules), |model| {
            let report =
                audit(&Settings { plugin: plugin(seed), ..Settings::of(Search::Auto) }.solver(model)?)?;
            let expected = Oracle::new(model).optimum(Goal::Cost).map(|(cost, _)| cost);
            ensure!(
                report.least_cost.map(Decimal::billionths) == expected,
                "{report:?} should cost {expected:?}"
            );
            (bounds, facts) = (bounds + report.bounding_constraints, facts + report.facts);
            Ok(())
        });
    }
    assert_covered("bounding constraints", bounds, 3 * rounds as usize);
    assert_covered("facts", facts, rounds as usize / 3);
}

#[test]
fn the_built_in_theories_are_sound() {
    hold_sound(50, |_| None);
}

#[test]
fn the_network_is_sound_where_it_lists_no_paths() {
    for seed in seeds(6) {
        hold(seed, full_mesh(&mut fastrand::Rng::with_seed(seed)), |model| {
            Ok(audit(&Settings::of(Search::Auto).solver(model)?).map(drop)?)
        });
    }
}

#[test]
fn a_sound_plugin_passes_in_every_style() {
    hold_sound(25, |seed| Some(STYLES[seed as usize % STYLES.len()]));
}

/// The meaning of the theories below: `light` and `heavy` cannot both be kept where `a < b < c`.
fn objecting(candidate: &Candidate<'_>, bound: BoundingConstraint) -> Verdict {
    let is_broken =
        sound().is_manifested_by(candidate.order()) && candidate.keeps(light()) && candidate.keeps(heavy());
    if is_broken { refuse(bound) } else { Verdict::Consistent(Witness::none()) }
}

fn sound() -> BoundingConstraint {
    BoundingConstraint::conflict([before("ab"), before("bc")], [light(), heavy()])
}

fn too_short() -> BoundingConstraint {
    BoundingConstraint::conflict([before("ab")], [light(), heavy()])
}

const SOUND: Scripted = Scripted { check: |candidate| objecting(candidate, sound()), ..LENIENT };

#[track_caller]
fn refutation(theory: Scripted) -> String {
    match audit(&theory.solver()) {
        Err(Failure::Refuted { theory: "scripted", message, .. }) => message,
        other => panic!("not refuted: {other:?}"),
    }
}

#[track_caller]
fn assert_refuted(theory: Scripted, words: &str) {
    let message = refutation(theory);
    assert!(message.contains(words), "{message}");
}

#[test]
fn the_report_counts_what_was_held() {
    let report = audit(&SOUND.solver()).unwrap();
    assert_eq!(
        (report.candidates, report.bounding_constraints, report.least_cost),
        (6 * 8, 1, Some(0.into()))
    );
}

#[test]
fn a_missing_precedence_is_refuted_by_name() {
    let failure =
        audit(&Scripted { check: |candidate| objecting(candidate, too_short()), ..LENIENT }.solver())
            .unwrap_err();
    assert_eq!(
        failure.to_string(),
        "theory `scripted` is unsound: `check` says that where a < b, {light, heavy} cannot all be kept, \
         but the theories accept the order a < c < b keeping {light, heavy}"
    );
    let Failure::Refuted { order, kept, .. } = failure else { unreachable!() };
    assert_eq!((order.events(), &kept[..]), (&b"acb".map(event)[..], &[light(), heavy()][..]));
}

#[test]
fn a_missing_constraint_is_refuted() {
    let check = |candidate: &Candidate<'_>| {
        objecting(candidate, BoundingConstraint::conflict(sound().precedences().to_vec(), [heavy()]))
    };
    assert_refuted(Scripted { check, ..LENIENT }, "the order a < b < c keeping {heavy}");
}

#[test]
fn a_missing_hard_constraint_is_refuted() {
    let check = |candidate: &Candidate<'_>| match candidate.keeps(firm()) {
        true => objecting(candidate, sound()),
        false => Verdict::Consistent(Witness::none()),
    };
    assert_refuted(Scripted { check, ..LENIENT }, "the order a < b < c keeping {light, heavy}");
}

#[test]
fn an_overstated_cost_is_refuted() {
    let theory = Scripted { check: |candidate| objecting(candidate, sound().costing(2)), ..LENIENT };
    assert_refuted(theory, "costs at least 2, but the theories accept the order a < b < c keeping {heavy}");
}

#[test]
fn a_cost_that_ignores_a_hardened_constraint_is_refuted() {
    let check = |candidate: &Candidate<'_>| {
        let weights = [light(), heavy()].map(|id| candidate.weight(id).unwrap_or(100.into()));
        let cost = if candidate.weight(heavy()).is_some() { weights[0].min(weights[1]) } else { weights[1] };
        objecting(candidate, sound().costing(cost))
    };
    assert_refuted(Scripted { check, ..LENIENT }, "costs at least 100");
}

#[test]
fn a_constraint_that_helps_is_refuted() {
    let check = |candidate: &Candidate<'_>| match candidate.keeps(firm()) {
        true => Verdict::Consistent(Witness::none()),
        false => objecting(candidate, sound()),
    };
    assert_refuted(Scripted { check, ..LENIENT }, "relaxing firm hurts");
}

#[test]
fn unsound_bounds_from_post_and_propagate_are_refuted() {
    assert_refuted(Scripted { post: |facts| facts.bound(too_short()), ..SOUND }, "`post` says");
    let propagating = Scripted {
        post: |facts| facts.watch_partial_orders(),
        propagate: |partial| partial.implies(before("ab")).then(too_short).into_iter().collect(),
        ..SOUND
    };
    assert_refuted(propagating, "`propagate` says");
}

#[test]
fn unsound_facts_are_refuted() {
    fn demands() -> [Demand; 2] {
        [light(), heavy()].map(|id| Demand::new(id, Span { start: event(b'a'), end: event(b'b') }, 1))
    }
    let posting = |post| Scripted { post, ..SOUND };
    assert_refuted(
        posting(|facts| facts.capacity(Decimal::ONE, demands())),
        "a load of 2 in the order a < c < b",
    );
    assert_refuted(
        posting(|facts| facts.any_gap(firm(), &[Gap::between(event(b'a'), event(b'b')).at_least(0)])),
        "a gap",
    );
    assert_refuted(posting(|facts| facts.horizon(firm(), 10.into())), "a horizon");
    assert_refuted(posting(|facts| facts.complete()), "only `check` refuses the order a < b < c");
    let witnessed = |_: &Candidate<'_>| Verdict::Consistent(Witness::new("seats", Vec::new()));
    assert_refuted(Scripted { check: witnessed, ..posting(|facts| facts.complete()) }, "has a witness");
}

#[test]
fn a_fact_that_only_an_explanation_would_see_is_refuted() {
    let post = |facts: &mut gcdo::theory::Facts<'_>| {
        facts.bound(if facts.includes(firm()) { sound() } else { too_short() })
    };
    assert_refuted(Scripted { post, ..SOUND }, "`post` says");
}

#[test]
fn forgetting_nothing_is_refuted() {
    assert_refuted(Scripted { claims_to_forget: true, ..SOUND }, "after `forget` from light on");
}

#[test]
fn the_solvers_own_guards_apply() {
    let failure = audit(&Scripted { check: |_| Verdict::Inconsistent(Vec::new()), ..LENIENT }.solver());
    assert!(matches!(failure, Err(Failure::Solver(gcdo::Error::FaultyTheory { theory: "scripted", .. }))));
}

#[test]
fn a_large_problem_is_refused() {
    for count in [10, 1000] {
        let mut solver = Solver::new();
        (0..count).for_each(|index| _ = solver.add_event(&format!("e{index}")).unwrap());
        assert!(
            matches!(audit(&solver), Err(Failure::TooLarge { events, constraints: 0, .. }) if events == count)
        );
    }
}
