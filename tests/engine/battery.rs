//! The battery plugin of the examples.

#[path = "../../examples/battery.rs"]
#[expect(dead_code, reason = "its `main` runs as a process")]
mod plugin;

use std::process::Command;

use fastrand::Rng;
use gcdo::{Explanation, Goal, Solver};
use serde_json::{Value, json};

use self::plugin::Batteries;
use crate::examples::run_example;
use crate::support::checker::positions;
use crate::support::oracle::permutations;
use crate::support::{assert_covered, seeds};

const FILE: &str = "examples/battery.gco";

fn loaded(script: &str) -> Result<Solver, Box<dyn std::error::Error>> {
    let mut solver = Solver::new();
    solver.register(Batteries::default)?;
    solver.load(script)?;
    Ok(solver)
}

/// Whether the level stays at or above 0. Each event has what it charges and what it draws.
fn lasts(capacity: i32, initial: i32, mut events: impl Iterator<Item = (i32, i32)>) -> bool {
    let step =
        |level: i32, (charge, draw)| Some(capacity.min(level + charge) - draw).filter(|&left| left >= 0);
    events.try_fold(initial, step).is_some()
}

/// The least cost of the rover's day, from a second statement of it.
fn rovers_least_cost() -> Option<u32> {
    let (drive, drill) = (2, 3);
    let cost = |order: &[usize], relaxed: u32| {
        let [sample, report, view, early] = [0, 1, 2, 3].map(|bit| relaxed >> bit & 1 == 0);
        let draw = |is_kept: bool, amount: i32| (0, if is_kept { amount } else { 0 });
        let flows = [(50, 0), (80, 0), (0, 60), draw(sample, 70), draw(view, 30), draw(report, 30)];
        let window = |is_kept: bool, hours: (u32, u32)| if is_kept { hours } else { (0, 99) };
        let windows = [
            (8, 8),
            (12, 12),
            window(early, (0, 7)),
            (0, 99),
            window(view, (9, 11)),
            window(report, (15, 99)),
        ];
        let next_hour = |hour: u32, &event: &usize| {
            Some(hour.max(windows[event].0)).filter(|&hour| hour <= windows[event].1)
        };
        let is_plan = positions(order)[drive] < positions(order)[drill]
            && order.iter().try_fold(0, next_hour).is_some()
            && lasts(100, 40, order.iter().map(|&event| flows[event]));
        is_plan
            .then(|| [5, 4, 2, 1].iter().enumerate().map(|(bit, weight)| weight * (relaxed >> bit & 1)).sum())
    };
    permutations(6).iter().flat_map(|order| (0..16).filter_map(|relaxed| cost(order, relaxed))).min()
}

#[test]
fn the_example_proves_the_optimum_that_enumeration_finds() {
    for search in ["auto", "tree", "learning"] {
        let result: Value =
            serde_json::from_str(&run_example("battery", &["solve", FILE, "--json", "--search", search]))
                .unwrap();
        assert_eq!((&result["status"], &result["cost"]), (&json!("optimal"), &json!(rovers_least_cost())));
        assert_eq!(result["relaxed"], json!(["view", "early"]));
        assert_eq!(result["levels"][0], json!({"battery": "main", "after": "morning", "level": 90}));
    }
}

#[test]
fn the_stock_binary_names_the_keyword_that_it_lacks() {
    let output = Command::new(env!("CARGO_BIN_EXE_gcdo")).args(["solve", FILE]).output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0));
    assert!(message.contains("`battery`") && message.contains("battery.gco:5"), "{message}");
}

#[test]
fn the_rovers_day_passes_the_audit() -> Result<(), Box<dyn std::error::Error>> {
    let mut solver = Solver::new();
    solver.register(Batteries::default)?;
    solver.load(include_str!("../../examples/battery.gco"))?;
    let audit = gcdo::testkit::audit(&solver)?;
    assert_eq!(audit.least_cost, Some(3.into()));
    Ok(())
}

#[test]
fn random_days_pass_the_audit_and_cost_what_enumeration_finds() {
    let mut dear = 0;
    for seed in seeds(40) {
        let random = &mut Rng::with_seed(seed);
        let (capacity, initial) = (random.i32(4..8), random.i32(0..=4));
        let mut script =
            format!("event e0, e1, e2, e3, e4\nbattery b capacity={capacity} initial={initial}\n");
        let charges = [(); 3].map(|()| (random.usize(..5), random.i32(1..7)));
        let draws = [(); 4].map(|()| (random.usize(..5), random.i32(2..7), random.i32(1..5)));
        script.extend(charges.map(|(at, amount)| format!("charge b at=e{at} amount={amount}\n")));
        script.extend(
            draws.map(|(at, amount, weight)| format!("soft {weight} draw b at=e{at} amount={amount}\n")),
        );
        let cost = |order: &[usize], relaxed: usize| {
            let (dropped, kept): (Vec<_>, Vec<_>) = (0..4).partition(|bit| relaxed >> bit & 1 == 1);
            let flows = order.iter().map(|&event| {
                let charge = charges.iter().filter(|charge| charge.0 == event).map(|charge| charge.1).sum();
                (charge, kept.iter().filter(|&&draw| draws[draw].0 == event).map(|&draw| draws[draw].1).sum())
            });
            lasts(capacity, initial, flows).then(|| dropped.iter().map(|&draw| draws[draw].2).sum::<i32>())
        };
        let least =
            permutations(5).iter().flat_map(|order| (0..16).filter_map(|relaxed| cost(order, relaxed))).min();
        dear += usize::from(least > Some(0));
        let audit = gcdo::testkit::audit(&loaded(&script).unwrap()).map_err(|failure| failure.to_string());
        assert_eq!(audit.map(|audit| audit.least_cost), Ok(least.map(Into::into)), "seed {seed}\n{script}");
    }
    assert_covered("a shortage", dear, 20);
}

#[test]
fn a_new_charge_voids_the_old_shortage_until_it_is_popped() -> Result<(), Box<dyn std::error::Error>> {
    let mut solver = loaded("event dawn, dig\nbattery main capacity=9 initial=2\ndraw main at=dig amount=5")?;
    solver.push();
    assert_eq!(solver.solve(Goal::Cost)?.cost(), None);
    solver.load("charge main at=dawn amount=3")?;
    assert_eq!(solver.solve(Goal::Cost)?.cost(), Some(0.into()));
    solver.pop(1)?;
    let Explanation::Conflict(conflict) = solver.explain()? else { panic!("no conflict") };
    assert_eq!(conflict.reasons[0].message, "by dig, the draws come to 5 where main can supply 2");
    Ok(())
}

#[test]
fn a_battery_cannot_start_above_its_capacity() {
    let error = loaded("battery main capacity=9 initial=10").expect_err("it was accepted");
    assert!(error.to_string().contains("the battery holds only 9"), "{error}");
}
