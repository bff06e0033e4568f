//! The shape of the SMT-LIB, DOT and CSV exports. `.ci/z3` checks what the SMT-LIB means.

use crate::support::{Folder, export, project_file, table};

/// It has one best plan.
pub const WORKSHOP: &str = "resource saw from=1h; resource laser capacity=0; stock wood initial=9
    event start; time start == 0; task a duration=1h; task b duration=1h; prec a.end < b.start
    use saw during=a kind=oak; setup saw time=90min; lunch: close saw from=2h to=2h30min
    tool: use laser during=b or use saw during=b kind=ash
    choice crew in [red, blue]; pick crew != blue; when crew == red { take wood amount=4 at=b.start }
    due: soft 10/h time b.end <= 4h
    soft 1 task extra duration=2h; use laser during=extra";

#[test]
fn smt2_names_the_decisions_and_prices_a_miss() {
    let text = export(WORKSHOP, "smt2");
    for line in [
        "(assert ((_ at-most 1) |chosen tool 0| |chosen tool 1|))",
        "(assert (not |choice crew blue|))",
        "(define-fun |time @3600| () Real 3600.0)",
        "(* (/ 10.0 3600.0) |miss due|)",
        "(assert (<= |time b.end| (+ 14400.0 |miss due|)))",
        "(assert (not |keep extra|))",
    ] {
        assert!(text.contains(line), "{line}\n{text}");
    }
}

#[test]
fn dot_says_what_each_statement_depends_on() {
    let text = export(WORKSHOP, "dot");
    for line in [
        r"b = 1h\ntool alternative 1 uses saw: 1 of 1, as ash\ntool alternative 0 uses laser",
        r"extra = 2h\nexists with extra (soft 1)",
        r#"due (soft 10/h)\n≤ 4h", style=dashed"#,
        r"resource saw\ncapacity 1 from 1h on\nlunch closed from 2h to 2h30min\nsetup between kinds: 1h30min",
        r"stock wood, from 9\nwhen crew == red −4 at b.start",
        "pick crew != blue",
    ] {
        assert!(text.contains(line), "{line}\n{text}");
    }
    assert!(!text.contains('@'), "{text}");
}

#[test]
fn csv_has_decisions_misses_and_the_scripts_own_times() {
    let rows = |script: &str| table(script).iter().map(|row| row.join("|")).collect::<Vec<_>>();
    let expected = [
        "name|kind|start|end|duration|status|uses|relaxed|missed by|chosen|start (h:mm)|end (h:mm)|duration (h:mm)|slack",
        "start|event|0|0|0|kept|||||0:00|0:00|0:00|0",
        "a|task|3600|7200|3600|kept|saw||||1:00|2:00|1:00|0",
        "b|task|12600|16200|3600|missed|saw|due|1800||3:30|4:30|1:00|0",
        "extra|task||||left out||extra||||||",
        "crew|choice||||||||red||||",
        "tool|alternative|||||saw|||1||||",
    ];
    assert_eq!(rows(WORKSHOP), expected);
    let dated = rows(&format!("origin 2027-03-01T22:00; {WORKSHOP}"));
    assert!(dated[0].ends_with("|start (date)|end (date)|duration (h:mm)|slack"), "{dated:?}");
    assert!(dated[2].ends_with("|2027-03-01 23:00|2027-03-02 00:00|1:00|0"), "{dated:?}");
    assert_eq!(rows("task t duration=1min30s")[1], "t|task|0|90|90|kept|||||0|1.5|1.5");
}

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
        r#"e0 -> e4 [label="ad [30s, 60s]", penwidth=2.5]"#,
        r#"e2 -> e4 [label="b_first\nbefore", style=solid"#,
        r#"e2 -> e3 [label="stagger\noption 2 of 2\n≥ 20s""#,
        r#"deadline (soft 1) horizon 70s""#,
        r#"n0 -> n2 [label="500kbps, 0.5s, 0.1%"]"#,
        r#"n0 -> n1 [label="C (soft 3)\n360kbps, ≤ 0.3s, ≤ 3%\nbc_start to c_end", style=dashed"#,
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
        "name|kind|start|end|duration|status|uses|relaxed|missed by|chosen|slack",
        "bell|event|0.25|0.25|0|kept|||||0",
        "lift|task|1|2.5|1.5|missed|crane (2)|due|0.5||0",
        "call|task|2|3|1|partly dropped|x -> y|hold|||0",
        "wide|task|4|4|0|dropped||big|||0",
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
