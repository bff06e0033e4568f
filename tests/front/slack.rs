//! `show slack` and `why makespan`.

use serde_json::json;

use crate::program::{Desk, assert_has, solve};

const SHOP: &str = "resource saw from=8:00 to=17:00; setup saw time=30min
task cut duration=2h;  use saw during=cut kind=oak
task trim duration=1h; use saw during=trim kind=ash
task glue duration=3h; dry: prec trim.end < glue.start
task sweep duration=1h
time trim.start >= 10:15; time cut.end <= 11:00
minimize makespan
";

#[test]
fn each_task_has_its_slack_and_the_chain_its_waits() {
    let answers = solve(format!("{SHOP}show slack; why makespan"), "--json").answers();
    let slack = json!({"slack": {"sweep": 48_600, "cut": 0, "trim": 0, "glue": 0}, "critical": ["cut", "trim", "glue"]});
    assert_eq!(answers[1], slack);
    let waits: Vec<_> = answers[2]["chain"]
        .as_array()
        .unwrap()
        .iter()
        .map(|link| [&link["name"], &link["waits_for"]])
        .collect();
    assert_eq!(
        json!(waits),
        json!([["cut", "saw to open"], ["trim", "saw to change over after cut"], ["glue", "trim, by dry"]])
    );
    assert_has(
        solve(format!("{SHOP}show slack; why makespan"), "").text(),
        &["3 of 4 tasks without slack", "13h30min  sweep", "the makespan is 14:30"],
    );
}

#[test]
fn a_flow_keeps_to_its_contact_and_a_free_task_has_no_limit() {
    let script =
        "link a -> b bandwidth=1 from=2 to=9; task send duration=3; flow a -> b during=send throughput=1
                  task idle duration=1; show slack; minimize; show slack; why makespan";
    let answers = solve(script, "--json").answers();
    assert_has(answers[0]["note"].as_str().unwrap(), &["no plan yet"]);
    assert_eq!(answers[2], json!({"slack": {"idle": null, "send": 4}, "critical": []}));
    assert_eq!(answers[3]["chain"][0]["waits_for"], "the network");
}

#[test]
fn a_label_called_makespan_keeps_its_why() {
    assert_eq!(
        solve("event a; makespan: soft 2 time a >= 1; why makespan", "--json").answers()[0]["cost"],
        0
    );
}

#[test]
fn the_schedule_has_the_slack_and_the_chart_marks_the_critical_tasks() {
    let desk = Desk::new().with("p.gco", SHOP);
    for rows in ["tasks", "lanes"] {
        desk.run(&format!("solve p.gco --csv p.csv --chart p.svg --rows {rows}")).text();
        // The legend has one more.
        assert_eq!(desk.read("p.svg").matches("class=\"critical\"").count(), 3 + 1, "{rows}");
    }
    assert_has(&desk.read("p.csv"), &[",slack\r\n", ",1:00,48600\r\n", ",3:00,0\r\n"]);
}
