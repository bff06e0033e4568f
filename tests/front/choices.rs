//! How results and commands show choices, absent tasks and elastic constraints.

use serde_json::json;

use crate::program::{Desk, assert_has, solve};

/// As `save` writes it.
const SHOP: &str = "\
task cut duration=4
choice crew in [red, \"night shift\"]
resource saw
resource laser from=2 to=20
tool: { use saw during=cut; time cut.start >= 6 } or { use laser during=cut }
when crew == red { horizon 3 }
soft 5 task lesson duration=30
use laser during=lesson
ship: { task by_road duration=90 } or { task by_air duration=1; prec cut.end < by_air.start }
late: soft 2/s time cut.end <= 5
wish: soft 1 pick crew == red or crew != \"night shift\"
limit: soft 1/15min when crew != red and crew != red { horizon 50 }
horizon 60
";

#[test]
fn json_has_what_exists_and_what_was_decided() {
    let answer = &solve(format!("{SHOP}minimize makespan"), "--json").answers()[0];
    for (key, expected) in [
        ("cost", json!(8)),
        ("objective_bound", json!(7)),
        ("choices", json!({"crew": "night shift"})),
        ("chosen", json!({"tool": 1, "ship": 1})),
        ("missed", json!({"late": 1})),
        ("relaxed", json!(["lesson", "wish"])),
        ("order", json!(["@2", "cut.start", "cut.end", "by_air.start", "by_air.end", "@20"])),
        (
            "times",
            json!({"@2": 2, "cut.start": 2, "cut.end": 6, "by_air.start": 6, "by_air.end": 7, "@20": 20}),
        ),
        (
            "tasks",
            json!([{"name": "cut", "start": 2, "end": 6, "uses": ["laser"]},
                   {"name": "by_air", "start": 6, "end": 7, "uses": []}]),
        ),
    ] {
        assert_eq!(answer[key], expected, "{key}");
    }
}

#[test]
fn text_says_what_was_chosen_left_out_and_missed() {
    let run = solve(format!("{SHOP}minimize makespan"), "");
    let rows = [
        "2   1  late",
        "crew    night shift",
        "2    6  cut     laser",
        "by_road  ship takes another alternative",
        "tool        use laser during=cut",
    ];
    assert_has(run.text(), &rows);
    assert!(!run.stdout.contains('@') && !run.stdout.contains("lesson.start"), "{}", run.stdout);
}

#[test]
fn a_problem_is_saved_as_it_was_written_and_no_moment_is_declared() {
    let desk = Desk::new()
        .with("p.gco", format!("{SHOP}push; soft 1 task t; close saw from=1; pop; save saved.gco"));
    desk.run("solve p.gco").text();
    assert_eq!(desk.read("saved.gco"), SHOP);
}

#[test]
fn every_result_has_the_warnings_that_still_hold() {
    let script = "task t; flow a -> b during=t throughput=1; check; check; link a -> b bandwidth=1; check";
    let answers = solve(script, "--json").answers();
    let counts: Vec<usize> =
        answers.iter().map(|answer| answer["warnings"].as_array().unwrap().len()).collect();
    assert_eq!((&answers[0]["status"], counts), (&json!("infeasible"), vec![1, 1, 0]));
}

#[test]
fn why_prices_not_missing_an_elastic_limit() {
    let script = "resource r; task a duration=2; task b duration=2; use r during=a; use r during=b
        first: soft 3/s time a.end <= 2; second: soft 1/s time b.end <= 2; never: soft 1/s horizon 3
        why second; why never; alternatives";
    let answers = solve(script, "--json").answers();
    let missed = json!({"first": 2, "never": 1});
    assert_eq!((&answers[0]["cost"], &answers[0]["missed"]), (&json!(7), &missed));
    let differing = json!({"first": {"from": 0, "to": 2}, "second": {"from": 2, "to": 0}});
    assert_eq!(answers[0]["difference"]["missed"], differing);
    assert_eq!(answers[2]["alternatives"], json!([{"cost": 3, "relaxed": []}]));
    assert_has(
        solve(script, "").text(),
        &["not missing second costs 7", "every plan misses never", "limits that it misses"],
    );
}

#[test]
fn a_conflict_names_each_constraint_once() {
    let script = "choice c in [x, y]\nway: { task a duration=5 } or { task b duration=6 }\npick c == x
        limit: when c == x { horizon 4 }\nexplain";
    assert_eq!(
        solve(script, "--json").answers()[0]["conflict"],
        json!(["way", "line 3: pick c == x", "limit"])
    );
    assert_has(solve(script, "").text(), &["these 3 constraints", " 2 │ way:"]);
}

#[test]
fn a_piped_body_may_be_continued_by_the_next_line() {
    let script = "x: { horizon -1 }\n\nor horizon -2\nor {\nhorizon 1\n}\nevent a\nchoice c in [p,\nq]
        when c == p and\n c != q { time a >= 2 }\nminimize\n";
    let answer = &Desk::new().pipe("repl --json", script).answers()[0];
    assert_eq!((&answer["chosen"], &answer["choices"]), (&json!({"x": 2}), &json!({"c": "q"})));
}
