//! `gcdo verify` on plans with one fault each, and on valid plans as other tools write them.

use serde_json::{Value, json};

use crate::support::{Folder, Run, edited};

const PROBLEM: &str = r#"
resource crane
link s -> t bandwidth=10 delay=1
link s -> m bandwidth=10 delay=1
link m -> t bandwidth=10 delay=1
task a duration=10
task é duration=0.3
lift_a: use crane during=a
lift_e: soft 4 use crane during=é
quick: flow s -> t during=a throughput=6 delay=1
bulk: soft 2 flow s -> t during=a throughput=6
soft 0.5 horizon 10
minimize makespan
"#;

const PLAN: &str = r#"{"status": "optimal", "cost": 0.5, "lower_bound": 0.5, "objective": 10.3,
 "order": ["a.start", "a.end", "é.start", "é.end"],
 "times": {"a.start": 0, "a.end": 10, "é.start": 10, "é.end": 10.3},
 "relaxed": ["line 12: soft 0.5 horizon 10"],
 "routes": [{"flow": "quick", "from": "a.start", "to": "a.end", "path": ["s", "t"]},
            {"flow": "bulk", "from": "a.start", "to": "a.end", "path": ["s", "m", "t"]}]}"#;

const VALID: &str = "valid: cost 0.5, objective 10.3\n";

fn verify(problem: &str, result: impl AsRef<[u8]>) -> Run {
    Folder::with("p.gco", problem).and("r.json", result).run("verify p.gco r.json")
}

fn without(plan: &str, keys: &[&str]) -> String {
    let mut plan: Value = serde_json::from_str(plan).unwrap();
    keys.iter().for_each(|key| assert!(plan.as_object_mut().unwrap().remove(*key).is_some()));
    plan.to_string()
}

#[track_caller]
fn assert_invalid(run: &Run, phrase: &str) {
    assert!(
        run.status == Some(1) && run.stdout.starts_with("invalid") && run.stdout.contains(phrase),
        "{phrase}: {run:#?}"
    );
}

#[test]
fn each_violation_is_named() {
    assert_eq!(verify(PROBLEM, PLAN).output(), VALID);
    for (old, new, phrase) in [
        (r#""cost": 0.5"#, r#""cost": 0"#, "the cost is given as 0, but the relaxed weights add up to 0.5"),
        (
            r#""objective": 10.3"#,
            r#""objective": 10"#,
            "the objective is given as 10, but the plan's is 10.3",
        ),
        (r#""lower_bound": 0.5"#, r#""lower_bound": 1"#, "the lower bound is given as 1"),
        (
            r#""a.end", "é.start""#,
            r#""é.start", "a.end""#,
            "2 of crane is in use, which has 1 (lift_a, lift_e)",
        ),
        (r#""a.end": 10"#, r#""a.end": 9"#, "a is kept, but the times break it"),
        (r#""a.end": 10"#, r#""a.end": 11"#, "é.start is at 10"),
        (r#""a.start": 0"#, r#""a.start": -1"#, "a.start is at -1"),
        (r#""line 12: soft 0.5 horizon 10""#, "", "horizon 10 is kept, but an event is later"),
        (r#""relaxed": ["#, r#""relaxed": ["lift_a", "#, "lift_a is relaxed, but it is not soft"),
        (r#""relaxed": ["#, r#""relaxed": ["lift", "#, "`lift`, which is no constraint"),
        (r#"["s", "m", "t"]"#, r#"["s", "t"]"#, "link s -> t carries 12kbps of 10kbps (quick, bulk)"),
        (r#"["s", "t"]"#, r#"["s", "m", "t"]"#, "has a delay of 2,"),
        (r#"["s", "m", "t"]"#, r#"["s", "x", "t"]"#, "takes a link that does not exist"),
        (r#"["s", "m", "t"]"#, "[]", "does not join the flow's ends"),
        (r#""flow": "bulk""#, r#""flow": "quick""#, "flow bulk: no route covers"),
        (r#""flow": "bulk""#, r#""flow": "lift_a""#, "`lift_a`, which has no such flow"),
        (r#""é.start", "é.end"]"#, r#""é.start"]"#, "`order` leaves out `é.end`"),
        (r#""é.end"]"#, r#""é.end", "a.end"]"#, "`order` repeats `a.end`"),
        (r#""a.start": 0, "#, "", "`times` leaves out `a.start`"),
        (r#""a.start": 0"#, r#""a.start": 0, "z": 1"#, "`z`, which is no event"),
    ] {
        assert_invalid(&verify(PROBLEM, edited(PLAN, old, new)), phrase);
    }
}

#[test]
fn plans_as_other_tools_write_them_are_valid() {
    for variant in [
        format!("\u{feff}{}", PLAN.replace('\n', "\r\n")),
        format!("[{PLAN}]"),
        format!("{{\"status\": \"infeasible\"}}\n{PLAN}\n{{\"conflict\": []}}\n"),
        PLAN.replace('é', "e\u{301}"),
        PLAN.replace('é', "\\u00e9"),
        PLAN.replace("10.3", "10.299999999999999"),
        PLAN.replace("10.3", "\"1.03e1\""),
        PLAN.replace(r#""from": "a.start", "to": "a.end", "#, ""),
        edited(PLAN, "\"times\"", "\"solver\": {\"name\": \"other\"}, \"Times\""),
        edited(PLAN, "\"cost\": 0.5", "\"cost\": null"),
        edited(PLAN, "line 12: ", "line 99: "),
        without(PLAN, &["status", "cost", "lower_bound", "objective"]),
        without(PLAN, &["order"]),
        without(PLAN, &["routes"]),
        without(PLAN, &["order", "routes"]),
    ] {
        let run = verify(PROBLEM, &variant);
        assert!(run.status == Some(0) && run.stdout.starts_with(VALID), "{variant}\n{run:#?}");
    }
}

#[test]
fn a_missing_order_is_searched_for_among_ties() {
    let problem = "event a, b, c\nprec c < b or c < a\nprec b < a\nlast: soft 1 prec a < c";
    let plan = json!({"times": {"a": 1, "b": 1, "c": 1}, "relaxed": ["last"]});
    assert!(verify(problem, plan.to_string()).output().contains("leaves out its order"));
    assert_invalid(
        &verify(problem, without(&plan.to_string(), &["relaxed"])),
        "last is kept, but the order breaks it",
    );
}

#[test]
fn supplied_routes_do_not_excuse_a_flow_that_has_none() {
    let narrow = edited(PROBLEM, "m -> t bandwidth=10", "m -> t bandwidth=5");
    assert_invalid(
        &verify(&narrow, without(PLAN, &["routes"])),
        "1 violation, cost 0.5, objective 10.3\n  flow bulk: no route",
    );
}

#[test]
fn the_report_as_json_recomputes_the_cost() {
    let folder = Folder::with("p.gco", PROBLEM)
        .and("r.json", edited(PLAN, "\"relaxed\": [", "\"relaxed\": [\"lift_e\", \"lift_e\", "));
    let report: Value = serde_json::from_str(&folder.run("verify p.gco r.json --json").stdout).unwrap();
    assert_eq!((&report["valid"], report["cost"].as_f64()), (&json!(false), Some(4.5)));
    assert_eq!(report["violations"].as_array().unwrap().len(), 1);
}

#[test]
fn what_is_no_plan_is_refused_with_the_cause() {
    for (result, phrase) in [
        (PLAN[..PLAN.len() - 9].to_owned(), "cut short"),
        (edited(PLAN, "\"times\": {", "\"times\": {,"), "r.json:3:"),
        (edited(PLAN, "\"a.end\": 10", "\"a.end\": \"10,0\""), "decimal point"),
        (edited(PLAN, "\"a.end\": 10", "\"a.end\": 1e400"), "larger than"),
        (edited(PLAN, "[\"s\", \"t\"]", "\"s t\""), "`path` must be a list"),
        ("{\"status\": \"infeasible\"}".to_owned(), "no plan to check"),
        (edited(PLAN, "\"lower_bound\": 0.5", "\"lower_bound\": -Infinity"), "no NaN or Infinity"),
        (format!("// by another tool\n{PLAN}"), "no comments"),
        (format!("```json\n{PLAN}\n```"), "code fence"),
        (String::new(), "no result"),
        ("[".repeat(1_000_000), "not valid JSON"),
    ] {
        verify(PROBLEM, result).assert_refused(&[phrase]);
    }
}

#[test]
fn a_key_that_stands_twice_is_refused() {
    for result in [
        r#"{"times": {"a": 1, "a": 5}}"#,
        r#"{"times": {"a": 1, "\u0061": 1}}"#,
        r#"{"times": {"a": 1}, "cost": 1, "cost": 0}"#,
        r#"{"times": {"a": 1}, "Times": {"a": 5}}"#,
    ] {
        verify("event a", result).assert_refused(&["stands twice"]);
    }
}

#[test]
fn an_event_may_have_the_name_that_serde_gives_numbers() {
    let name = "$serde_json::private::Number";
    for time in ["1", "0.5", "\"0.5\""] {
        let run = verify(&format!("event \"{name}\""), format!("{{\"times\": {{\"{name}\": {time}}}}}"));
        assert!(run.output().starts_with("valid"), "{time}");
    }
}

const CHOICES: &str = "
link s -> east bandwidth=5 to=10
link s -> west bandwidth=5 from=10 to=20
link east -> t bandwidth=5; link west -> t bandwidth=5
choice mode in [slow, quick]
task dump duration=15
soft 3 task extra duration=30
way: { flow s -> t during=dump throughput=9 } or { flow s -> t during=dump throughput=5; flow east -> t during=extra throughput=0 }
rush: when mode == slow { horizon 1 }
due: soft 1/min time dump.end <= 5
horizon 40
minimize makespan
";

const DECIDED: &str = r#"{"cost": 3.166666667, "objective": 15, "objective_bound": 15,
 "order": ["dump.start", "@10", "dump.end", "@20"],
 "times": {"dump.start": 0, "@10": 10, "dump.end": 15, "@20": 20},
 "relaxed": ["extra"], "choices": {"mode": "quick"}, "chosen": {"way": 1}, "missed": {"due": 10},
 "routes": [{"flow": "way", "from": "dump.start", "to": "@10", "path": ["s", "east", "t"]},
            {"flow": "way", "from": "@10", "to": "dump.end", "path": ["s", "west", "t"]}]}"#;

#[test]
fn decisions_and_moments_are_read_or_supplied() {
    let no_moments = DECIDED.replace(r#""@10", "dump.end", "@20""#, r#""dump.end""#);
    for variant in [
        DECIDED.to_owned(),
        DECIDED.replace("@10", "@10.0"),
        edited(&no_moments, r#""@10": 10, "#, ""),
        without(DECIDED, &["choices"]),
        without(DECIDED, &["chosen"]),
        without(DECIDED, &["cost", "order", "routes", "choices", "chosen", "missed"]),
    ] {
        let run = verify(CHOICES, &variant);
        assert!(run.stdout.starts_with("valid: cost 3.166666667, objective 15\n"), "{variant}\n{run:#?}");
    }
}

#[test]
fn flows_of_one_alternative_are_told_apart_where_a_task_may_be_absent() {
    let folder = Folder::with("p.gco", CHOICES);
    let result = folder.run("solve p.gco --json").output();
    assert!(result.contains("extra.start"), "{result}");
    assert!(verify(CHOICES, result).output().starts_with("valid: cost 0.166666667"));
}

#[test]
fn each_wrong_decision_is_named() {
    for (old, new, phrase) in [
        (r#""mode": "quick""#, r#""mode": "slow""#, "rush is kept"),
        (r#""mode": "quick""#, r#""mode": "fast""#, "`fast`, which is no option of `mode`"),
        (r#""mode": "quick""#, r#""gear": "quick""#, "`gear`, which is no choice"),
        (r#""way": 1"#, r#""way": 0"#, "carries 9kbps"),
        (r#""way": 1"#, r#""way": 2"#, "`way`, which has no alternative 2"),
        (r#""way": 1"#, r#""way": 0.5"#, "no alternative 0.5"),
        (r#""due": 10"#, r#""due": 9"#, "due is missed by 10, but `missed` says 9"),
        (r#""due": 10"#, "", "`missed` says 0"),
        ("3.166666667", "3", "add up to 3.166666667"),
        (r#""objective_bound": 15"#, r#""objective_bound": 16"#, "bound is given as 16"),
        (r#"["extra"]"#, "[]", "leaves out `extra.start`, though task `extra` exists"),
        (r#""@10": 10"#, r#""@10": 11"#, "the moment @10 is at 11"),
        (r#"["s", "west", "t"]"#, r#"["s", "east", "t"]"#, "s -> east"),
    ] {
        assert_invalid(&verify(CHOICES, edited(DECIDED, old, new)), phrase);
    }
    let present =
        edited(&without(DECIDED, &["order"]), r#""times":{"#, r#""times":{"extra.start":0,"extra.end":30,"#);
    assert_invalid(&verify(CHOICES, present), "task `extra` does not exist");
}

#[test]
fn a_task_that_has_times_tells_which_options_and_alternatives_are_meant() {
    let problem =
        "choice c in [x, y, z]; when c == y { horizon 9 } or { task t duration=1 } or { horizon 8 }";
    assert!(verify(problem, r#"{"times": {"t.start": 0, "t.end": 1}}"#).output().starts_with("valid"));
    assert!(verify(problem, r#"{"times": {}}"#).output().starts_with("valid"));
}
