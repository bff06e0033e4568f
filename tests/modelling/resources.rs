//! What resources and stocks say to their users, and that they stay small on large problems.

use gcdo::theories::{Give, Resource, Setup, Stock, Take, Use};
use gcdo::theory::StatementError;
use gcdo::{
    Constraint, Decimal, Error, EventId, Explanation, Goal, Order, Plan, Search, Solver, Status, TaskDuration,
};

fn loaded(script: &str) -> Solver {
    let mut solver = Solver::new();
    solver.load(script).unwrap();
    solver
}

fn warnings(script: &str) -> Vec<String> {
    loaded(script).warnings().unwrap().into_iter().map(|warning| warning.message).collect()
}

#[track_caller]
fn assert_reason(script: &str, reason: &str) {
    let Explanation::Conflict(conflict) = loaded(script).explain().unwrap() else { panic!("no conflict") };
    assert!(conflict.reasons.iter().any(|each| each.message == reason), "{:?}", conflict.reasons);
}

#[test]
fn reasons_are_in_the_users_terms() {
    let job = "task job duration=5h; use bench during=job amount=2";
    assert_reason(
        &format!(
            "resource bench capacity=2 from=8h to=12h; resource bench capacity=2 from=13h to=17h; {job}"
        ),
        "bench is open for 4h at a stretch, and job needs 5h",
    );
    assert_reason(
        &format!("resource bench capacity=2 from=8h to=12h; resource bench from=12h; {job}"),
        "bench has 2 to give for 4h at a stretch, and job needs 5h",
    );
    assert_reason(
        &format!("resource bench capacity=2; close bench from=90min to=2h; {job}; horizon 6h"),
        "job needs bench, which is closed from 1h30min to 2h",
    );
    assert_reason(
        &format!(
            "resource bench capacity=2; task wash duration=2h; close bench during=wash; {job}; horizon 6h"
        ),
        "job needs bench, which is closed during wash",
    );
    assert_reason(
        "event a, b; prec a < b; stock silo initial=2; give silo amount=5 at=b; pack: take silo amount=3 at=a",
        "pack needs 3 of silo, which has at most 2 before b",
    );
    assert_reason(
        "stock purse initial=9; tea: take purse amount=5; cake: take purse amount=6",
        "tea and cake need 11 of purse, which has 9 in all",
    );
    assert_reason(
        "resource line; task a duration=1h; task b duration=1h; prec a.end < b.start; horizon 2h
         use line during=a kind=black; use line during=b kind=white; setup line black -> white time=30min",
        "between a and b, line needs 30min to change from black to white, and has 0",
    );
}

#[test]
fn a_quicker_detour_is_pointed_out_by_its_kinds() {
    let script = |time: u32| {
        format!(
            "resource line; task a duration=2; task b duration=3; task c duration=2; setup line time=1
             use line during=a kind=black; use line during=b kind=grey; use line during=c kind=white
             setup line black -> white time={time}"
        )
    };
    assert_eq!(warnings(&script(5)), [""; 0]);
    let [warning] = &warnings(&script(6))[..] else { panic!("one warning") };
    assert!(warning.contains("black -> white takes 6, but black -> grey -> white only 5"), "{warning}");
}

#[test]
fn likely_slips_get_a_warning() {
    for (script, warning) in [
        (
            "resource r to=3; resource r from=3 to=4; task t duration=5; use r during=t",
            "open for 4 at a stretch",
        ),
        ("resource r; task t; use r during=t; close r during=t", "t itself cannot use it"),
        (
            "resource r; task t; use r during=t kind=white; setup r whte -> white time=1",
            "no use has the kind whte",
        ),
        ("event e; stock s initial=1; give s amount=2 at=e; take s amount=4", "has only 3 in all"),
    ] {
        let found = warnings(script);
        assert!(found.len() == 1 && found[0].contains(warning), "{found:?}");
    }
    assert_eq!(warnings("resource r to=3; resource r from=4; task t duration=50; use r during=t"), [""; 0]);
    assert_eq!(warnings("resource r; task t; use r during=t or close r during=t"), [""; 0]);
}

#[test]
fn errors_point_at_their_field_and_change_nothing() {
    let mut solver =
        loaded("resource line from=10 to=20; resource crew capacity=2; setup line time=1; task t");
    let field = |error: Error| match error {
        Error::Statement { error: StatementError { field, .. }, .. } => field.unwrap(),
        other => panic!("{other}"),
    };
    let line = |capacity: i32| Resource::new("line", capacity);
    for (window, at) in [
        (line(1).since(19).until(30), "from"),
        (line(1).since(5), "from"),
        (line(1).since(5).until(11), "to"),
        (line(1).until(25), "to"),
        (line(1).since(30).until(30), "to"),
        (line(1), "name"),
        (line(2).since(20), "capacity"),
        (Resource::new("crew", 1).since(3), "name"),
    ] {
        assert_eq!(field(solver.declare(window).unwrap_err()), at);
    }
    assert_eq!(field(solver.add(Constraint::hard(Setup::new("crew", 1))).unwrap_err()), "resource");
    let task = solver.problem().find_task("t").unwrap();
    let both = gcdo::theories::Close::resource("line").during(task).since(1);
    assert_eq!(field(solver.add(Constraint::hard(both)).unwrap_err()), "during");
    assert_eq!(solver.problem().moments().len(), 2);
    solver.declare(line(1).since(20)).unwrap();
    solver.declare(line(1).until(10)).unwrap();
}

/// What `verify` says of the events in this order, at these times.
fn faults(solver: &mut Solver, schedule: &[(&str, i32)]) -> Vec<String> {
    let events: Vec<EventId> =
        schedule.iter().map(|(name, _)| solver.problem().find_event(name).unwrap()).collect();
    let mut times = vec![Decimal::ZERO; events.len()];
    events.iter().zip(schedule).for_each(|(event, &(_, time))| times[event.index()] = time.into());
    let plan = Plan::new(Order::new(events).unwrap(), times, Vec::new(), Decimal::ZERO);
    solver.verify(&plan).unwrap().into_iter().map(|fault| fault.message).collect()
}

#[test]
fn verify_finds_what_a_plan_from_elsewhere_breaks() {
    let mut solver = loaded("resource r to=5; task t; use r during=t");
    assert_eq!(faults(&mut solver, &[("t.start", 0), ("t.end", 5), ("@5", 5)]), [""; 0]);
    assert_eq!(
        faults(&mut solver, &[("t.start", 0), ("@5", 5), ("t.end", 5)]),
        ["after @5, 1 of r is in use, which is closed"]
    );
    let mut solver = loaded(
        "resource r; task a; task b; task c; use r during=a; use r during=b; use r during=c; setup r a -> c time=4",
    );
    let schedule =
        |last| [("a.start", 0), ("a.end", 1), ("b.start", 1), ("b.end", 2), ("c.start", last), ("c.end", 9)];
    assert_eq!(faults(&mut solver, &schedule(5)), [""; 0]);
    assert_eq!(
        faults(&mut solver, &schedule(4)),
        ["between a and c, r needs 4 to change from a to c, and has 3"]
    );
    let mut solver = loaded("event a, b; stock s; give s amount=2 at=a; take s amount=2 at=b");
    assert_eq!(faults(&mut solver, &[("a", 0), ("b", 0)]), [""; 0]);
    assert_eq!(faults(&mut solver, &[("b", 0), ("a", 0)]), ["at b, s is 2 short"]);
}

fn largest_conflict(solver: &Solver) -> usize {
    solver.bounding_constraints().iter().map(|bound| bound.precedences().len()).max().unwrap()
}

#[test]
fn a_conflict_of_many_uses_is_linear_in_size() -> Result<(), Error> {
    const COUNT: i32 = 60;
    let mut solver = Solver::new();
    solver.options_mut().search = Search::Plain;
    solver.declare(Resource::new("hall", COUNT - 1))?;
    let starts: Vec<EventId> =
        (0..COUNT).map(|index| solver.add_event(&format!("s{index}"))).collect::<Result<_, _>>()?;
    for (index, start) in starts.into_iter().enumerate() {
        let span = gcdo::Span { start, end: solver.add_event(&format!("e{index}"))? };
        let task = solver.add_task_on(&format!("t{index}"), span, TaskDuration::exactly(1))?;
        solver.add(Constraint::soft(1, Use::new("hall", task, 1)))?;
    }
    assert_ne!(solver.solve(Goal::Check)?.status, Status::Infeasible);
    assert_eq!(largest_conflict(&solver), 2 * COUNT as usize - 1);
    Ok(())
}

#[test]
fn a_shortfall_of_many_takes_and_gives_is_linear_in_size() -> Result<(), Error> {
    const COUNT: usize = 40;
    let mut solver = Solver::new();
    solver.options_mut().search = Search::Tree;
    solver.declare(Stock::new("silo", COUNT as u64 - 1))?;
    for index in 0..COUNT {
        let at = solver.add_event(&format!("take{index}"))?;
        solver.add(Constraint::soft(1, Take::new("silo", 1).at(at)))?;
    }
    for index in 0..COUNT {
        let at = solver.add_event(&format!("give{index}"))?;
        solver.declare(Give::new("silo", 1, at))?;
    }
    assert_ne!(solver.solve(Goal::Check)?.status, Status::Infeasible);
    assert_eq!(largest_conflict(&solver), 2 * COUNT - 1);
    Ok(())
}
