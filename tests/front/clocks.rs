//! Sums of units, clock times, and dates after an origin.

use gcdo::{Decimal, Goal, Solver};

use crate::program::{Desk, assert_has, solve};

fn seconds(solver: &mut Solver, time: &str) -> Decimal {
    solver.push();
    solver.load(&format!("event e; time e == {time}")).unwrap_or_else(|error| panic!("{time}: {error}"));
    let makespan = solver.solve(Goal::Makespan).unwrap().objective().unwrap();
    solver.pop(1).unwrap();
    makespan
}

#[test]
fn each_form_is_its_seconds() {
    let mut solver = Solver::new();
    solver.load("origin 2028-02-28T06:00+01:00").unwrap();
    for (time, expected) in [
        ("2d", "172800"),
        ("1.5 w", "907200"),
        ("1w2d3h4min5s6ms", "788645.006"),
        ("1H30MIN", "5400"),
        ("1h0.5min", "3630"),
        ("9:30", "34200"),
        ("09:30:15", "34215"),
        ("0:00:00.25", "0.25"),
        ("100:00", "360000"),
        ("100e-2", "1"),
        ("2028-02-28T06:00", "0"),
        ("2028-03-01", "151200"),
        ("2028-02-28T06:00Z", "3600"),
        ("2028-02-28T06:00:01.5-05:30", "23401.5"),
        // No clock is put forward in spring.
        ("2028-04-28T06:00", "5184000"),
    ] {
        assert_eq!(seconds(&mut solver, time).to_string(), expected, "{time}");
    }
}

#[test]
fn they_stand_wherever_a_time_does() {
    let script = "origin 2027-03-01; set timeout 1min30s
        resource r from=9:00 to=2027-03-02; setup r time=0:30
        task a duration=[1h30min, 1d]; task b duration=1 h; use r during=a; use r during=b
        time a.start - b.start in [-1d2h, -0:01]; soft 4/15min horizon 11:30
        minimize makespan";
    let answer = &solve(script, "--json").answers()[0];
    assert_eq!((&answer["cost"], &answer["objective"]), (&8.into(), &43200.into()));
}

#[test]
fn the_origin_follows_scopes_and_lasts_across_loads() {
    let mut solver = Solver::new();
    solver.load("push; origin 2027-03-01").unwrap();
    assert_eq!(seconds(&mut solver, "2027-03-02"), 86_400.into());
    solver.load("pop; origin 2027-03-02; oops").unwrap_err();
    assert_eq!(seconds(&mut solver, "2027-03-02"), 86_400.into());
    solver.load("pop").unwrap();
    solver.load("horizon 2027-03-02").unwrap_err();
    solver.load("origin 2027-02-28; push; pop").unwrap();
    assert_eq!(seconds(&mut solver, "2027-03-02"), 172_800.into());
    solver.reset();
    assert_eq!(solver.problem().time_origin(), None);
}

#[test]
fn a_problem_with_an_origin_is_saved_in_dates() {
    let script = "\
origin 2027-03-01T08:00-03:00
task a duration=[1h30min, 2d1h]
resource r capacity=1 from=2027-03-01T09:00:30 to=2027-03-03T00:00
late: soft 5/d time a.end <= 2027-02-28T00:00
time a.start - a.end >= -1min0.5s
horizon 11574074074d1h46min40s
";
    let desk = Desk::new().with("p.gco", format!("{script}save saved.gco"));
    desk.run("solve p.gco").text();
    assert_eq!(desk.read("saved.gco"), script);
}

#[test]
fn tables_give_times_as_the_script_does() {
    let script =
        "task a duration=20h; time a.start >= 9:05; due: soft 1/h time a.end <= 1d; minimize makespan";
    assert_has(solve(script, "").text(), &["makespan 29:05", "9:05  29:05  a", "5h5min  due"]);
    let dated = solve(format!("origin 2027-03-01; {script}"), "");
    assert_has(dated.text(), &["29h5min (Tue 2027-03-02 05:05)", "Mon 09:05  Tue 05:05  a"]);
    assert_has(
        solve("task a duration=7200; minimize makespan", "").text(),
        &["makespan 7200\n", "0  7200  a"],
    );
}

#[test]
fn a_problem_is_saved_in_its_own_units() {
    let script =
        "task a duration=2h\nlink x -> y bandwidth=10Gbps delay=5ms from=0:30\ntime a.end <= 17:00\n";
    let desk = Desk::new().with("p.gco", format!("{script}save saved.gco"));
    desk.run("solve p.gco").text();
    assert_eq!(desk.read("saved.gco"), script);
}

#[test]
fn a_bare_number_among_minutes_or_hours_gets_a_warning() {
    let warnings = |script: &str| {
        let mut solver = Solver::new();
        solver.load(script).unwrap();
        solver.warnings().unwrap().into_iter().map(|warning| warning.message).collect::<Vec<_>>()
    };
    for slip in [
        "task a duration=45min\ntime a.start >= 9",
        "horizon 1h\nresource r from=9",
        "\ntask a duration=9\nsoft 1/h horizon 0",
    ] {
        assert_has(&warnings(slip).concat(), &["the 9 on line 2", "write 9s, 9min or 9h"]);
    }
    for sound in [
        "task a duration=45min; time a.start >= 0; link x -> y bandwidth=1 delay=0.1",
        "task a duration=45; time a.start >= 9s; soft 1/s horizon 3; set timeout 1min",
        "task a duration=45min; push; horizon 9; pop; slip: horizon 9; retract slip",
    ] {
        assert_eq!(warnings(sound), [""; 0], "{sound}");
    }
    let answer = &solve("task a duration=45min; time a.start >= 9", "--json").answers()[0];
    assert_has(answer["warnings"][0].as_str().unwrap(), &["the 9 on line 1"]);
}
