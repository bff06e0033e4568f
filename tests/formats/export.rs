//! The shape of the SMT-LIB, DOT and CSV exports. `.ci/z3` checks what the SMT-LIB means.

use crate::support::{Folder, export, project_file, table};

#[test]
fn smt2_states_the_problem_at_the_files_end_with_its_last_goal() {
    let script = "event a, b\nkept: soft 0.5 time b - a >= -2\ngone: soft 7 horizon 1\nretract gone\n\
        push\nevent c\npop\nminimize makespan\nminimize b";
    let text = export(script, "smt2");
    assert!(text.contains("(assert-soft |keep kept| :weight 0.5 :id cost)"), "{text}");
    assert!(text.contains("(assert (=> |keep kept| (>= (- |time b| |time a|) (- 2.0))))"), "{text}");
    assert!(text.ends_with("(minimize |time b|)\n(check-sat)\n(get-objectives)\n"), "{text}");
    assert!(["gone", "|time c|", "makespan"].iter().all(|absent| !text.contains(absent)), "{text}");
}

#[test]
fn smt2_grows_with_the_links_and_not_with_the_paths() {
    // Sixty diamonds in a row have 2^60 paths.
    let diamond = |i| {
        ["a", "b"].map(|via| {
            format!("link n{i} <-> {via}{i} bandwidth=1; link {via}{i} <-> n{} bandwidth=1\n", i + 1)
        })
    };
    let links: String = (0..60).flat_map(diamond).collect();
    let text = export(&format!("{links}task t\nflow n0 -> n60 during=t throughput=1"), "smt2");
    assert!(text.contains("takes b59 n60|") && text.len() < 200_000, "{}", text.len());
}

#[test]
fn smt2_past_its_size_limit_is_refused() {
    let tasks: String = (0..5000).map(|i| format!("task t{i}; use r during=t{i}\n")).collect();
    Folder::with("p.gco", format!("resource r\n{tasks}"))
        .run("export p.gco --to smt2")
        .assert_refused(&["200 MB"]);
}

#[test]
fn dot_draws_every_constraint_and_link() {
    let text = export(&project_file("examples/mission.gco"), "dot");
    for line in [
        r#"e0 -> e4 [label="ad [30, 60]", penwidth=2.5]"#,
        r#"e2 -> e4 [label="b_first\nbefore", style=solid"#,
        r#"e2 -> e3 [label="stagger\noption 2 of 2\n≥ 20""#,
        r#"deadline (soft 1) horizon 70""#,
        r#"n0 -> n2 [label="500 kbps, 0.5 s, 0.1%"]"#,
        r#"n0 -> n1 [label="C (soft 3)\n360 kbps, ≤ 0.3 s, ≤ 3%\nbc_start to c_end", style=dashed"#,
    ] {
        assert!(text.contains(line), "{line}\n{text}");
    }
    assert_eq!(text.matches(" -> ").count(), 3 + 4 + 3 + 4);
}

#[test]
fn csv_has_a_row_for_each_task_and_lone_event() {
    let script = "resource crane capacity=2\nlink x -> y bandwidth=5\nevent bell\ntime bell == 0.25\n\
        task lift duration=1.5; time lift.start == 1; use crane during=lift amount=2\n\
        due: soft 1 time lift.end <= 2\n\
        task call duration=1; time call.start == 2; flow x -> y during=call throughput=5\n\
        hold: soft 1 use crane during=call\n\
        task wide duration=0; time wide.start == 4; big: soft 1 flow x -> y during=wide throughput=6";
    let rows: Vec<String> = table(script).iter().map(|row| row.join("|")).collect();
    let expected = [
        "name|kind|start|end|duration|status|uses|relaxed",
        "bell|event|0.25|0.25|0|kept||",
        "lift|task|1|2.5|1.5|missed|crane (2)|due",
        "call|task|2|3|1|partly dropped|x -> y|hold",
        "wide|task|4|4|0|dropped||big",
    ];
    assert_eq!(rows, expected);
}

#[test]
fn output_goes_to_a_file_only_if_the_export_succeeds() {
    let folder = Folder::with("p.gco", "event a").and("bad.gco", "prec a < b");
    assert_eq!(folder.run("export p.gco --to dot --output p.dot").output(), "");
    folder.run("export bad.gco --to dot --output p.dot").assert_refused(&["bad.gco:1:"]);
    assert_eq!(folder.run("export p.gco --to dot --output ./p.gco").status, Some(2));
    assert_eq!(folder.read("p.gco"), "event a");
    assert_eq!(folder.read("p.dot"), export("event a", "dot"));
}

#[test]
fn a_generated_problem_solves() {
    let script = Folder::with("empty", "").run("generate --flows 3 --seed 1").output();
    let answers = Folder::with("p.gco", script).run("solve p.gco --json").answers();
    assert_eq!(answers[0]["order"].as_array().unwrap().len(), 6);
}
