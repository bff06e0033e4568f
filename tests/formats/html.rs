//! What the HTML report says, and the data that its script gets. `web/test` drives the page in a browser.

use gcdo::{Goal, Solver, Status};
use serde_json::{Value, json};

use crate::support::Folder;

fn page(script: &str) -> String {
    let folder = Folder::with("p.gco", script);
    folder.run("solve p.gco --report p.html").output();
    folder.read("p.html")
}

fn data(script: &str) -> Value {
    let page = page(script);
    let json = page.split_once("id=\"data\">").unwrap().1.split_once("</script>").unwrap().0;
    serde_json::from_str(json).unwrap()
}

fn task<'a>(data: &'a Value, name: &str) -> &'a Value {
    data["tasks"].as_array().unwrap().iter().find(|task| task["name"] == name).unwrap()
}

fn name<'a>(data: &'a Value, place: &Value) -> &'a str {
    place.as_u64().map_or("", |place| data["tasks"][place as usize]["name"].as_str().unwrap())
}

#[test]
fn the_verdict_says_how_far_from_proved_a_plan_is() {
    let mut solver = Solver::new();
    solver.load("task t duration=80; soft 4 horizon 1").unwrap();
    let mut outcome = solver.solve(Goal::Makespan).unwrap();
    assert!(solver.html_report(&outcome, "", &[]).unwrap().contains("<h1>This plan is proved the best</h1>"));
    (outcome.status, outcome.lower_bound, outcome.objective_bound) =
        (Status::Feasible, 3.into(), Some(60.into()));
    let text = solver.html_report(&outcome, "", &["a <slip>".to_owned()]).unwrap();
    for words in [
        "not proved the best</h1>",
        "at most 1 can be saved (gap 25.0%)",
        "not earlier than 60",
        "a &lt;slip&gt;",
    ] {
        assert!(text.contains(words), "{words}");
    }
    (outcome.status, outcome.plan) = (Status::Unknown, None);
    assert!(solver.html_report(&outcome, "", &[]).unwrap().contains("<h1>No plan was found in time</h1>"));
}

#[test]
fn without_a_plan_it_has_the_cause_and_the_repairs() {
    let text = page(
        "resource r; task a duration=3h; task b duration=3h; use r during=a; use r during=b; \"<day>\": horizon 5h",
    );
    for words in [
        "There is no plan",
        "a and b need 2 of r",
        "extend &lt;day&gt; by 1h",
        "raise r to 2",
        "&lt;day&gt;: horizon 5h",
    ] {
        assert!(text.contains(words), "{words}");
    }
    assert!(!text.contains("<script"));
}

#[test]
fn the_losses_add_up_to_the_cost_dearest_first() {
    let data = data(
        "task a duration=2h; time a.start == 1h; soft 1 task out duration=9h; horizon 5h
         late: soft 4/h time a.end <= 1h; early: soft 5 time a.start >= 2h; gap: soft 3 time a.end - a.start <= 1h",
    );
    let losses = data["losses"].as_array().unwrap().iter();
    let losses: Vec<_> =
        losses.map(|loss| json!([loss["cost"], loss["what"], name(&data, &loss["tasks"][0])])).collect();
    let expected = json!([
        [8, "late by 2h", "a"],
        [5, "early by 1h", "a"],
        [3, "missed by 1h", "a"],
        [1, "given up", "out"]
    ]);
    assert_eq!(Value::from(losses), expected);
    assert_eq!((&task(&data, "a")["due"], &task(&data, "out")["at"]), (&json!(3600), &Value::Null));
}

#[test]
fn each_task_says_what_it_waits_for_and_the_waits_make_the_chain() {
    let data = data(
        "resource saw; resource crew capacity=2; resource oven from=20; stock boards; setup saw a -> b time=2
         task a duration=3; release: time a.start >= 1; use saw during=a; task b duration=4; use saw during=b
         prec a.start < b.start; task c duration=2; time c.start - b.end >= 1; use crew during=c amount=2
         task d duration=2; use crew during=d; prec c.start < d.start; give boards amount=1 at=d.end
         task e duration=1; take boards amount=1 at=e.start; task f duration=1; use oven during=f; prec e.end < f.start
         task aside duration=3; time aside.start >= 1; minimize makespan",
    );
    for (own, words, other) in [
        ("a", "release allows no earlier time than 1", ""),
        ("b", "saw changes over after", "a"),
        ("c", "comes 1 after", "b"),
        ("d", "crew is held by", "c"),
        ("e", "boards is given by", "d"),
        ("f", "oven is closed until then; before that comes", "e"),
    ] {
        let waits = task(&data, own)["waits"].as_array().unwrap().iter();
        let waits: Vec<_> = waits.map(|wait| (wait[0].as_str().unwrap(), name(&data, &wait[1]))).collect();
        assert_eq!(waits, [(words, other)], "{own}");
    }
    let chain: Vec<_> = data["chain"].as_array().unwrap().iter().map(|place| name(&data, place)).collect();
    assert_eq!(chain, ["a", "b", "c", "d", "e", "f"]);
}

#[test]
fn a_task_that_moved_has_its_old_time_and_lane() {
    let data = data(
        "resource north; resource south; task t duration=2; use north during=t or use south during=t
         first: close south; minimize makespan; retract first; close north; time t.start >= 5; minimize changes",
    );
    let moved = &task(&data, "t")["moved"];
    assert_eq!(
        json!([moved["start"], moved["from"], moved["to"], data["range"]]),
        json!([0, "0 on north", "5 on south", [0, 7]])
    );
    assert_eq!(data["lanes"][moved["lanes"][0].as_u64().unwrap() as usize]["name"], "north");
}

#[test]
fn a_report_never_replaces_the_script_or_another_product() {
    let folder = Folder::with("p.gco", "task t");
    folder.run("solve p.gco --report p.gco").assert_refused(&["the file being solved"]);
    folder.run("solve p.gco --csv x --report x").assert_refused(&["both the schedule and the report"]);
}

#[test]
fn the_statement_reports_the_last_answer_while_its_problem_stands() {
    let script = "task t duration=5; report early.html; minimize; report \"first plan.html\"
        horizon 1; report stale.html; check; report none.html";
    let folder = Folder::with("p.gco", script);
    let text = folder.run("solve p.gco").output();
    assert!(text.contains("there is no plan yet") && text.contains("has changed since"), "{text}");
    assert!(folder.read("first plan.html").contains("<title>first plan</title>"));
    assert!(folder.read("none.html").contains("shorten t by 4"));
    let run = Folder::with("p.gco", "report p.gco").run("solve p.gco");
    run.assert_refused(&["will not put it in a .gco file"]);
}

#[test]
fn a_task_that_is_left_out_has_its_cells_and_has_chosen_nothing() {
    let script = "table jobs from=\"jobs.csv\"; resource m1; resource m2; horizon 1
        for j in jobs { soft 1 task j.id duration=2; use m1 during=j.id or use m2 during=j.id }";
    let folder = Folder::with("p.gco", script).and("jobs.csv", "Id,Customer\nsaw,Mill\n");
    folder.run("solve p.gco --report p.html").output();
    let page = folder.read("p.html");
    assert!(
        page.contains(r#""rows":[["saw","Mill"]]"#)
            && page.contains("use m1 during=saw")
            && page.contains("use m2 during=saw")
    );
}
