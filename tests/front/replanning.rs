//! `minimize changes` and `baseline`.

use serde_json::{Value, json};

use crate::program::{Desk, assert_has, solve};

const ROOMS: &str = "resource north; resource south; horizon 11h
task a duration=1h; time a.start >= 9h; use north during=a or use south during=a
task b duration=2h; time b.start >= 9h; use north during=b
";

fn moved(answer: &Value) -> Vec<&str> {
    answer["changes"]["moved"].as_array().unwrap().iter().map(|each| each["name"].as_str().unwrap()).collect()
}

#[test]
fn the_answer_lists_what_moved_from_where_to_where() {
    let script =
        format!("{ROOMS}minimize makespan; close south from=9h to=10h; minimize changes; minimize changes");
    assert_has(
        solve(&script, "").text(),
        &["optimal: cost 0, 1 change\n", "a     9:00  10:00", "cost 0, 0 changes"],
    );
    let place = |start| json!({"start": start, "uses": ["south"], "paths": []});
    let entry =
        json!({"name": "a", "kind": "task", "from": place(32400), "to": place(36000), "constraints": []});
    assert_eq!(
        solve(&script, "--json").answers()[1]["changes"],
        json!({"count": 1, "lower_bound": 1, "moved": [entry]})
    );
}

#[test]
fn only_the_flows_on_a_failed_link_take_another_route() {
    let script = "link a -> b bandwidth=9; link a -> c bandwidth=9; link c -> b bandwidth=9; horizon 5
task t duration=5; flow a -> b during=t throughput=4; task u duration=5; flow a -> c during=u throughput=4
minimize; push; close a -> b; minimize changes; pop; minimize changes";
    let answers = solve(script, "--json").answers();
    assert_eq!((moved(&answers[1]), moved(&answers[2])), (vec!["t"], vec![]));
    assert_has(solve(script, "").text(), &["0 by a -> b  0 by a -> c -> b"]);
}

#[test]
fn a_saved_result_is_a_baseline_for_a_changed_script() {
    let saved = r#"{"times": {"a.start": 36000, "a.end": 39600, "b.start": 32400, "b.end": 39600, "gone": 1},
        "chosen": {"line 2.2: use north during=a or use south during=a": 1}} {"status": "infeasible"}"#;
    let script = format!(
        "# A new line.\n{ROOMS}task c duration=1h; use south during=c; time c.start >= 9h\nbaseline old.json; minimize changes"
    );
    let answer =
        &Desk::new().with("old.json", saved).with("new.gco", script).run("solve new.gco --json").answers()[0];
    assert_eq!((moved(answer), &answer["times"]["a.start"]), (vec![], &json!(36000)));
}

#[test]
fn a_bad_baseline_is_refused_with_its_cause() {
    for (saved, cause) in [
        ("{\"times\": {", "cut short"),
        (r#"{"status": "infeasible"}"#, "there is no plan here"),
        (r#"{"times": {"a": "soon"}}"#, "the time of `a`"),
        (r#"{"times": {"a": 1e20}}"#, "too large"),
    ] {
        let desk = Desk::new().with("old.json", saved).with("new.gco", "event a; baseline old.json");
        assert_has(desk.run("solve new.gco").refusal(), &[cause]);
    }
}

#[test]
fn an_event_called_changes_is_still_a_goal() {
    let answer = &solve("event changes; time changes >= 4; minimize changes", "--json").answers()[0];
    assert_eq!((&answer["objective"], answer.get("changes")), (&json!(4), None));
    assert_has(solve("event a; minimize changes", "").text(), &["optimal", "no earlier plan"]);
}
