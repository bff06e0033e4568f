//! The library gives what the program does.

use gcdo::generate::{self, Interval, Parameters};
use gcdo::session::{Ending, Format, Report, Script, Session};
use gcdo::{Goal, Solver};
use serde_json::{Value, json};

use crate::program::{Desk, assert_has, mission, solve};

fn lines(session: &mut Session, text: &str) -> Vec<String> {
    let mut lines = Vec::new();
    session.run(&Script::new("p.gco", text).unwrap(), |report| lines.push(report.to_json())).unwrap();
    lines
}

#[test]
fn a_script_has_the_programs_answers_as_text_and_as_json() {
    let script =
        mission() + "\nminimize\nwhy deadline\nalternatives 2\nexplain\nshow plan\nshow problem\nquit";
    let (mut texts, mut values) = (Vec::new(), Vec::new());
    let ending = Session::default().run(&Script::new("p.gco", &*script).unwrap(), |report| {
        texts.push(report.to_string());
        values.push(serde_json::to_value(report).unwrap());
        assert_eq!(
            serde_json::from_str::<Value>(&report.to_json()).unwrap()["cost"],
            values.last().unwrap()["cost"]
        );
    });
    values[0].as_object_mut().unwrap().remove("stats");
    assert_eq!((ending, values), (Ok(Ending::Quit), solve(&script, "--json").results()));
    assert_eq!(texts.join("\n"), solve(&script, "").text());
}

#[test]
fn files_are_included_imported_exported_drawn_and_verified() {
    let desk = Desk::new().with("shop.txt", "2 2\n0 3 1 2\n1 4 0 1\n").with("p.gco", "include \"shop.txt\"");
    let (mut session, shop) =
        (Session::default(), Script::import(desk.path("shop.txt"), Some(Format::JobShop), None));
    assert_eq!(shop.unwrap().text(), desk.run("import shop.txt --format jsp").text());
    let goal = session.load(&Script::read(desk.path("p.gco")).unwrap()).unwrap();
    let (outcome, warnings) = session.solve(goal).unwrap();
    assert_eq!((goal, outcome.objective()), (Goal::Makespan, Some(6.into())));

    let (solver, plan) = (session.solver(), outcome.plan.as_ref().unwrap());
    desk.run("solve p.gco --chart p.svg --csv p.csv").text();
    let chart = gcdo::session::Chart::of_outcome(solver, &outcome).unwrap();
    assert_eq!((chart.svg(), solver.csv_with_slack(plan, goal)), (desk.read("p.svg"), desk.read("p.csv")));
    assert_eq!(solver.to_smt2(goal).unwrap(), desk.run("export p.gco --to smt2").text());
    let json = Report::outcome(solver, &outcome, &warnings).to_json();
    assert!(session.solver_mut().verify_json(goal, &json).unwrap().is_valid());
    let boast = json.replace("\"objective\":6", "\"objective\":5");
    assert!(!session.solver_mut().verify_json(goal, &boast).unwrap().is_valid());
}

#[test]
fn numbers_keep_all_their_digits_and_keys_their_order() {
    let mut solver = Solver::new();
    solver
        .load("event z, a, m; time z == 0.000000001; time a == 0.3; time m == 123456789012.000000001")
        .unwrap();
    let outcome = solver.solve(Goal::Cost).unwrap();
    let report = Report::outcome(&solver, &outcome, &[]);
    let times = r#""times":{"z":0.000000001,"a":0.3,"m":123456789012.000000001}"#;
    assert_has(&report.to_json(), &[r#"{"status":"optimal","cost":0,"#, times, r#""stats":{"seconds":"#]);
    assert_has(&serde_json::to_string(&report).unwrap(), &[r#""a":0.3,"m":"123456789012.000000001"}"#]);
    let bare = serde_json::to_value(&outcome).unwrap();
    assert_eq!((&bare["status"], &bare["plan"]["order"]), (&json!("optimal"), &json!([0, 1, 2])));
    assert_eq!(bare["plan"]["times"][1], 0.3);
}

#[test]
fn the_plan_goes_with_its_problem_and_warnings_come_once() {
    let mut session = Session::default();
    lines(&mut session, "resource r; task t; soft 1 use r during=t amount=2; push; event a; minimize; check");
    assert_eq!((session.take_warnings().len(), session.take_warnings().len()), (1, 0));
    assert!(session.load(&Script::new("bad", "event b; prec b < c").unwrap()).is_err());
    assert_has(&lines(&mut session, "show plan")[0], &["\"cost\":1"]);
    session.solver_mut().pop(1).unwrap();
    session.solver_mut().add_event("b").unwrap();
    assert_has(&lines(&mut session, "show plan")[0], &["the problem has changed"]);
}

#[test]
fn a_clone_knows_what_was_learned_and_then_goes_its_own_way() {
    let mut solver = Solver::new();
    solver.load(&mission()).unwrap();
    solver.solve(Goal::Cost).unwrap();
    let mut copy = solver.clone();
    solver.canceller().cancel();
    solver.reset();
    let outcome = copy.solve(Goal::Cost).unwrap();
    assert_eq!((outcome.cost(), outcome.stats.reused_plan), (Some(1.into()), true));
    assert_has(&format!("{copy:?}"), &["events: 5"]);
}

#[test]
fn each_mistake_has_its_place_and_line() {
    let error = Solver::new().load("event é\nprec é < b # typo\ntime c >= 1").unwrap_err();
    let places: Vec<_> = error.mistakes().map(|each| (each.line, each.column, each.text.unwrap())).collect();
    assert_eq!(
        places,
        [(Some(2), Some(10), "prec é < b # typo".into()), (Some(3), Some(6), "time c >= 1".into())]
    );
}

#[test]
fn asking_for_no_alternatives_blames_no_constraint() {
    let mut solver = Solver::new();
    solver.load("event a; soft 1 time a >= 2; time a <= 1").unwrap();
    let none = solver.alternatives(0).unwrap();
    assert_eq!(Report::alternatives(&solver, &none, 0).to_string(), "no alternatives were asked for\n");
}

#[test]
fn the_library_generates_the_programs_problems() {
    let mut parameters = Parameters::default();
    (parameters.flows, parameters.seed, parameters.gap) = (15, 3, Interval::new(2, 9).unwrap());
    let printed = Desk::new().run("generate --flows 15 --seed 3 --gap 2..9");
    assert_eq!(generate::problem(&parameters).unwrap(), printed.text());
}
