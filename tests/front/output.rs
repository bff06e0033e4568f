//! The form of answers, in text and in JSON.

use serde_json::json;

use crate::program::{Desk, assert_has, solve};

const UPLOAD: &str = "link a -> b bandwidth=5; link b -> c bandwidth=5
event done
task upload duration=10.5
prec upload.end < done
video: flow a -> c during=upload throughput=5
soon: soft 0.5 time done <= 10
soft 2   time done   <= 9
minimize done
";

#[test]
fn text_gives_the_verdict_first() {
    let expected = "\
optimal: cost 2.5, done at 10.5

relaxed
  cost  constraint
   0.5  soon                           time done <= 10
     2  line 7: soft 2 time done <= 9

tasks
  start   end  task    uses
      0  10.5  upload  a -> c

events
  time  event
  10.5  done   soon missed, line 7 missed

routes
  flow   from    to  path
  video     0  10.5  a -> b -> c
";
    assert_eq!(solve(UPLOAD, "").text(), expected);
}

#[test]
fn json_has_the_documented_keys() {
    let run = solve(UPLOAD, "--json");
    let expected = json!({
        "status": "optimal", "cost": 2.5, "lower_bound": 2.5, "objective": 10.5,
        "order": ["upload.start", "upload.end", "done"],
        "times": {"upload.start": 0, "upload.end": 10.5, "done": 10.5},
        "relaxed": ["soon", "line 7: soft 2 time done <= 9"],
        "objective_bound": 10.5, "choices": {}, "chosen": {}, "missed": {}, "warnings": [],
        "tasks": [{"name": "upload", "start": 0, "end": 10.5, "uses": []}],
        "routes": [{"flow": "video", "from": "upload.start", "to": "upload.end", "path": ["a", "b", "c"]}],
    });
    assert_eq!(run.results(), [expected]);
    for key in
        ["seconds", "first_solution_seconds", "first_cost", "orders", "evaluations", "bounding_constraints"]
    {
        assert!(run.answers()[0]["stats"][key].is_number(), "{key}");
    }
}

#[test]
fn a_plan_always_has_routes_and_no_plan_has_none() {
    let results = solve("check; event a; horizon -1; minimize", "--json").results();
    assert_eq!(results[0]["routes"], json!([]));
    assert_eq!(results[1], json!({"status": "infeasible", "warnings": []}));
}

#[test]
fn only_queries_print_a_status_and_every_line_is_json() {
    let views = ["problem", "plan", "schedule", "routes", "chart", "learned", "stats", "settings"];
    let shows = views.map(|view| format!("show {view}\n")).concat();
    let answers = solve(format!("{shows}{UPLOAD}{shows}help\n"), "--json").answers();
    assert_eq!(answers.len(), 2 * views.len() + 2);
    assert_eq!(answers.iter().filter(|answer| answer.get("status").is_some()).count(), 1);
}

#[test]
fn a_plan_is_not_shown_once_its_problem_has_changed() {
    let run = solve("push; task t; minimize; pop; event a, b; show schedule", "--json");
    assert_has(run.answers()[1]["note"].as_str().unwrap(), &["has changed"]);
}

#[test]
fn constraints_without_labels_never_share_a_name() {
    let never = "soft 1 horizon -1";
    let script = format!(
        "event a; {never}; {never}\ninclude x.gco; include x.gco; include sub/x.gco
\"line 4: {never}\": {never}\n{never}"
    );
    let desk = Desk::new().with("p.gco", script).with("x.gco", never).with("sub/x.gco", never);
    let answer = &desk.run("solve p.gco --json").answers()[0];
    let names: std::collections::BTreeSet<_> =
        answer["relaxed"].as_array().unwrap().iter().map(|name| name.as_str()).collect();
    assert_eq!((names.len(), &answer["cost"]), (7, &7.into()), "{names:?}");
    assert!(names.contains(&Some("line 1 of x.gco: soft 1 horizon -1")));
}

#[test]
fn names_stay_text_in_every_answer() {
    let name = "\"\x1b[31m\u{9b}\u{202e}\x07\"";
    let script = format!(
        "event {name}; resource {name}; task t; use {name} during=t
         {name}: soft 1 flow {name} -> b during=t throughput=1
         minimize {name}; why {name}; alternatives 2; show problem; show learned; show chart
         time {name} <= -1; explain"
    );
    let runs = [
        solve(&script, "--search tree --trace"),
        solve(&script, "--json"),
        solve(format!("prec {name} < \x1b"), ""),
    ];
    for run in &runs {
        let is_active =
            |character: char| character != '\n' && character.is_control() || character == '\u{202e}';
        assert!(!run.stdout.contains(is_active) && !run.stderr.contains(is_active), "{run:?}");
    }
    assert_has(runs[0].text(), &["\\u{1b}[31m"]);
    assert_eq!(runs[1].answers()[0]["relaxed"][0], name.trim_matches('"'));
}

#[test]
fn a_verdict_that_rests_on_floating_point_says_so() {
    let script = "event a; soft 1 time a >= 2; soft 2 time a <= 1";
    assert_has(solve(script, "--search milp").text(), &["optimal: cost 1", "floating point"]);
    assert_eq!(solve(script, "--search milp --json").answers()[0]["rests_on_floating_point"], true);
    assert!(!solve(script, "").text().contains("floating point"));
}
