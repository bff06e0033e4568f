//! How `explain`, `why` and `alternatives` answer.

use serde_json::json;

use crate::program::{Desk, assert_has, hard_job_shop, mission, solve};

const TIGHT: &str = "task a duration=50
task b duration=30
idle: time a.start <= 100
prec a.end < b.start
limit: horizon 70
";

#[test]
fn a_conflict_is_shown_at_its_lines_with_the_reason() {
    let run = solve(format!("{TIGHT}check; explain"), "");
    let lines = [
        "`explain`",
        "a and b take 80 in a chain",
        " 1 │ task a",
        " 2 │ task b",
        " 4 │ prec a.end",
        " 5 │ limit:",
        "allows no later than 70",
    ];
    assert_has(run.text(), &lines);
    assert!(!run.stdout.contains("idle"));
    let answer = &solve(format!("{TIGHT}explain"), "--json").answers()[0];
    assert_eq!(answer["conflict"], json!(["a", "b", "line 4: prec a.end < b.start", "limit"]));
    assert_eq!(answer["minimal"], true);
}

#[test]
fn a_conflict_may_span_files_and_typed_lines() {
    let desk = Desk::new().with("tasks.gco", "task a duration=5\ntask b duration=5");
    let run = desk.pipe("repl tasks.gco", "\nprec a.end < b.start\n\nhorizon 9\nexplain\n");
    assert_has(run.text(), &["  tasks.gco\n", " 2 │ task b", "  <stdin>\n", " 4 │ horizon 9"]);
}

#[test]
fn a_feasible_problem_has_no_conflict() {
    assert_has(solve("event a; explain", "").text(), &["no conflict"]);
    assert_eq!(solve("event a; explain", "--json").answers()[0], json!({"conflict": [], "complete": true}));
}

#[test]
fn why_gives_the_price_or_the_conflict() {
    let script = format!("{}why deadline\nnever: soft 1 horizon 1\nwhy never", mission());
    let answers = solve(&script, "--json").answers();
    let difference = json!({"best_cost": 1, "gives_way": ["C"], "comes_back": ["deadline"], "missed": {}, "complete": true});
    assert_eq!(
        answers[0],
        json!({"why": "deadline", "cost": 3, "relaxed": ["C"], "difference": difference, "complete": true})
    );
    assert!(answers[1]["conflict"].as_array().unwrap().contains(&"never".into()));
    assert_has(solve(&script, "").text(), &["keeping deadline costs 3", "no plan keeps never"]);
}

#[test]
fn alternatives_come_cheapest_first() {
    let script = format!("{}alternatives 9", mission());
    let listed = json!([
        {"cost": 1, "relaxed": ["deadline"]}, {"cost": 3, "relaxed": ["C"]}, {"cost": 5, "relaxed": ["B"]},
    ]);
    assert_eq!(solve(&script, "--json").answers()[0], json!({"alternatives": listed, "complete": true}));
    assert_has(solve(&script, "").text(), &["1  deadline", "3  C", "5  B", "no others"]);
}

#[test]
fn answers_that_are_cut_short_say_so() {
    let script = format!(
        "{}horizon 1800; x: soft 1 horizon 1799; explain; why x; alternatives 2; repair; repair x; minimize; minimize changes",
        hard_job_shop()
    );
    let answers = solve(&script, "--timeout 0 --json").answers();
    assert!(answers[..5].iter().all(|answer| answer["complete"] == false), "{answers:?}");
    assert!(answers[5..].iter().all(|answer| answer["status"] == "unknown"));
    assert_eq!(solve(&script, "--timeout 0").text().matches("stopped").count(), 7);
}
