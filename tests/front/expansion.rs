//! `let`, `for`, `if` and `any` come to the flat scripts that they stand for.

use gcdo::{Goal, Inputs, Solver};
use serde_json::json;

use crate::diagnostics::assert_each_is_mended;
use crate::program::{Desk, assert_has, solve};

pub fn jobs() -> Inputs {
    Inputs::new().table(
        "jobs",
        ["Job", "Length (min)", "Due", "Late fee", "After", "Size (GB)"],
        [
            ["007", "90", "2027-03-01 09:00", "60", "", "2"],
            ["J 2", "30", "1.3.2027", "7.5", "007", "4"],
            ["A-17", "45", "", "", "007; J 2", "2.0"],
        ],
    )
}

#[track_caller]
fn saved(script: &str, inputs: &Inputs) -> String {
    let mut solver = Solver::new();
    solver.load_with(script, inputs).unwrap_or_else(|error| panic!("{script}\n{error}"));
    solver.to_gco()
}

/// The text that a value has in an indexed name.
#[track_caller]
fn value(expression: &str) -> String {
    let script = saved(&format!("table jobs; let x = {expression}; event e[x]"), &jobs());
    script.trim_end().trim_start_matches("event \"e[").trim_end_matches("]\"").to_owned()
}

#[test]
fn expressions_have_their_values() {
    for (expression, expected) in [
        ("1 + 2 * 3 - 8 / 4 / 2", "6"),
        ("0.1 + 0.2 == 0.3", "true"),
        ("1 / 3 * 3", "1"),
        ("-(2 - 5) * -2", "-6"),
        ("90min + 1h", "2h30min"),
        ("1h / 40min", "1.5"),
        ("500 / (250 / 1h)", "2h"),
        ("10% * 2h", "12min"),
        ("8:00 + 30min", "8:30"),
        ("1Mbps / 4", "250kbps"),
        ("2027-02-28 + 1d + 6:00", "2027-03-01T06:00"),
        ("2027-03-02 - 2027-03-01T12:00", "12h"),
        ("2027-03-01T10:00+02:00 < 2027-03-01T09:00Z", "true"),
        ("round(10 / 3, 0.01)", "3.33"),
        ("round(2.5) + round(-2.5)", "0"),
        ("floor(-0.5)", "-1"),
        ("ceil(50min, 15min)", "60min"),
        ("floor(2027-03-04T16:00, 1w)", "2027-03-01"),
        ("weekday(2027-03-07)", "7"),
        ("len(1..5) + len(5..1) + len(2027-02-27..2027-03-01)", "8"),
        ("sum([n * n for n in 1..4 where n != 2])", "26"),
        ("sum([]) + 5min", "5min"),
        ("max(1h, 70min, 0)", "70min"),
        ("2 in [1, 2] and not 3 in [1, 2] and 3 not in 1..2", "true"),
        ("1 > 2 and 1 / 0 > 1 or \"a\" < \"b\"", "true"),
        ("len(jobs)", "3"),
        ("sum(jobs.length)", "165min"),
        ("min([j.due for j in jobs where j.due != \"\"])", "2027-03-01"),
        ("len(distinct(jobs.size))", "2"),
        ("len(split(jobs[A-17].after)) + len(split(jobs[007].after))", "2"),
        ("jobs[\"J 2\"].late_fee * 2", "15"),
        ("jobs[7][\"Late Fee\"]", "60"),
        ("jobs[jobs[J 2].after].job", "007"),
        ("jobs[007].job == 7 and jobs[007].job != \"7\"", "true"),
        ("jobs[A-17].late_fee == 5", "false"),
    ] {
        assert_eq!(value(expression), expected, "{expression}");
    }
}

#[test]
fn patterns_expand_to_these_scripts() {
    let declared =
        "origin 2027-03-01; table jobs; event a, b; resource r; resource s; task t; choice c in [x, y]\n";
    for (pattern, flat) in [
        ("let w = 3; let limit = 2h\nsoft w/h time a <= limit", "soft 3/h time a <= 2h"),
        (
            "let span = [1h, inf]; task u duration=span; time a - b in span",
            "task u duration=[1h, inf]; time a - b >= 1h",
        ),
        ("let gap = 5s; time a - b >= -gap", "time a - b >= -5s"),
        ("for m in 1..2, n in m..2 { event e[m, n] }", r#"event "e[1,1]", "e[1,2]", "e[2,2]""#),
        ("for d in 2027-03-01..2027-03-02 { event e[d] }", r#"event "e[2027-03-01]", "e[2027-03-02]""#),
        (
            "for n in 1..3 {\n if n == 1 { horizon 1 }\n else if n == 2 { horizon 2 } else {\n horizon 3 } }",
            "horizon 1; horizon 2; horizon 3",
        ),
        ("for n in 1..2\n  where n > 1\n{\n let twice = 2 * n\n horizon twice\n}", "horizon 4"),
        (
            "g: { for n in 1..2 { let m = n; horizon m }\n if 1 > 2 { horizon 3 }\n else { prec a < b } }",
            "g: { horizon 1; horizon 2; prec a < b }",
        ),
        ("any m in [r, s] { use m during=t } or horizon 5", "use r during=t or use s during=t or horizon 5"),
        ("prec a < b or any n in [1] { horizon n }", "{ prec a < b } or { horizon 1 }"),
        (
            "let o = \"x\"; when c == o and c != y any n in 1..2 { horizon n }",
            "when c == x and c != y { horizon 1 } or { horizon 2 }",
        ),
        (
            "choice d in [o[n] for n in 1..2]; pick d == o[2]",
            r#"choice d in ["o[1]", "o[2]"]; pick d == "o[2]""#,
        ),
        ("choice d in jobs.job", r#"choice d in ["007", "J 2", "A-17"]"#),
        (
            "for j in jobs where j.length < 1h { task j.job duration=j.length; prec a < j.job.end }",
            r#"task "J 2" duration=30min; prec a < "J 2.end"; task "A-17" duration=45min; prec a < "A-17.end""#,
        ),
        (
            "for j in jobs { event e[j] }; prec e[007] < e[J 2] or e[A-17] < e[\"J 2\"]",
            r#"event "e[007]", "e[J 2]", "e[A-17]"; prec "e[007]" < "e[J 2]" or "e[A-17]" < "e[J 2]""#,
        ),
        ("event e[in], e[OR, not]", r#"event "e[in]", "e[OR,not]""#),
        (
            "for n in 1..2 { link p[n] -> p[n + 1] bandwidth=(n * 1Mbps) loss=(n * 0.1%) }",
            r#"link "p[1]" -> "p[2]" bandwidth=1Mbps loss=0.1%; link "p[2]" -> "p[3]" bandwidth=2Mbps loss=0.2%"#,
        ),
        ("push; let n = 1; pop; let n = 2; horizon n", "horizon 2"),
        ("if true { push; let n = 1; pop; let n = 2; horizon n }; let n = 3", "horizon 2"),
    ] {
        assert_eq!(
            saved(&format!("{declared}{pattern}"), &jobs()),
            saved(&format!("{declared}{flat}"), &jobs()),
            "{pattern}"
        );
    }
}

#[test]
fn no_word_of_tables_is_reserved() {
    for word in ["let", "table", "for", "if", "else", "any", "where", "not", "len", "true"] {
        let flat = "event a, @; @: soft 3 time a >= 9 or @ - a >= 9; prec a < @ or @ < a; event @[1]; @[2]: horizon 5";
        assert_eq!(solve(flat.replace('@', word), "--json").answers()[0]["relaxed"], json!([word]));
    }
    for word in ["table", "for", "any", "where", "and", "time", "min"] {
        let script = "event a; for @ in [2] where @ > 1 { soft @ time a <= (-@) }".replace('@', word);
        assert_eq!(solve(script, "--json").answers()[0]["cost"], 2, "{word}");
    }
}

#[test]
fn a_body_without_alternatives_cannot_hold_and_one_without_parts_always_does() {
    for declared in ["", "task t\n"] {
        let script = format!(
            "{declared}for n in 1..2 {{ none[n]: soft n any m in 1..3 where m > 5 {{ horizon m }} }}
             all: soft 10 {{ for m in 1..0 {{ horizon -1 }} }}
             minimize; save saved.gco; reset; include saved.gco; minimize"
        );
        for search in ["auto", "tree", "learning"] {
            let run = solve(&script, &format!("--json --search {search}"));
            assert!(
                run.answers().iter().all(|answer| answer["relaxed"] == json!(["none[1]", "none[2]"])),
                "{run:?}"
            );
            assert_has(
                &run.stderr,
                &["(the first of 2): nothing fits the `any` in none[1], so it cannot hold"],
            );
        }
    }
}

#[test]
fn a_loaded_scripts_warning_lasts_as_long_as_its_scope() {
    let mut solver = Solver::new();
    solver.load("push; x: any n in [] { horizon n }").unwrap();
    assert_has(&solver.warnings().unwrap()[0].message, &["nothing fits the `any` in x"]);
    solver.pop(1).unwrap();
    assert!(solver.warnings().unwrap().is_empty());
    assert_has(solve("x: any n in [] { horizon n }; explain", "").text(), &["no alternative to choose"]);
}

#[test]
fn a_constraint_without_a_label_is_called_by_its_line_and_bindings() {
    let script = "event a\nfor n in [1, 1], m in [x] {\n  soft 1 time a <= (-n)\n}\nsoft 1 horizon -1";
    let names = [
        "line 3, n = 1, m = x: soft 1 time a <= -1",
        "line 3, n = 1, m = x: soft 1 time a <= -1 (constraint 2)",
        "line 5: soft 1 horizon -1",
    ];
    assert_eq!(solve(script, "--json").answers()[0]["relaxed"], json!(names));
}

/// Small numbers, written in several ways, so that many cells are equal without being alike.
fn random_cell(random: &mut fastrand::Rng) -> String {
    let number = random.u8(1..6);
    match random.u8(..7) {
        0 => String::new(),
        1 => format!("00{number}"),
        2 => format!("{number}.0"),
        3 => format!("x{number}"),
        4 => format!("2027-03-0{number}"),
        5 => format!("{number}.3.2027"),
        _ => number.to_string(),
    }
}

#[test]
fn an_index_finds_what_a_search_does() {
    let (mut random, mut joined) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..20 {
        let mut inputs = Inputs::new();
        for name in ["left", "right"] {
            let rows: Vec<_> = (0..random.usize(..30))
                .map(|id| [id.to_string(), random_cell(&mut random), random_cell(&mut random)])
                .collect();
            inputs = inputs.table(name, ["id", "x", "y"], rows);
        }
        for (indexed, searched) in [
            ("a.x == b.x", "not a.x != b.x"),
            ("b.y == a.x and a.id > 3 and b.x == a.y", "not (b.y != a.x or a.id <= 3 or b.x != a.y)"),
            ("b.id * 2 == a.id + 1", "not b.id * 2 != a.id + 1"),
            ("b.id < 2 and a.x in right.y", "b.id < 2 and len([c for c in right where not c.y != a.x]) > 0"),
        ] {
            let join = |test| {
                saved(
                    &format!(
                        "table left; table right; for a in left, b in right where {test} {{ event e[a, b] }}"
                    ),
                    &inputs,
                )
            };
            assert_eq!(join(indexed), join(searched), "{indexed}");
            joined += join(indexed).matches("e[").count();
        }
    }
    assert!(joined > 500, "{joined}");
}

#[test]
fn a_large_join_stays_within_the_limit_on_work() {
    let rows = |count: usize| (0..count).map(move |id| [id, (7 * id + 1) % count]);
    let inputs =
        Inputs::new().table("one", ["id", "next"], rows(12_000)).table("other", ["id", "next"], rows(12_000));
    let script = "table one; table other
        let count = len([a for a in one, b in other where b.id == a.next and one[b.next].id <= max(other.id)])
        horizon count";
    assert_eq!(saved(script, &inputs), "horizon 12000\n");
}

#[test]
fn slips_in_patterns_get_one_error_at_their_place() {
    let slips = [
        ("‸n = 3", "`let NAME = VALUE`"),
        ("for i in range(3)‸:", "braces"),
        ("for i in ‸range(3) { horizon i }", "`1..5`"),
        ("for i in ‸3 { horizon i }", "`1..N`"),
        ("for i in 1..3 ‸if i > 1 { horizon i }", "`where`"),
        ("for i in 1..3 ‸{ horizon i\n", "not closed"),
        ("for i in 1..3 { task ‸u }", "for i = 2, and 1 more binding"),
        ("for i in 1..3 { horizon ‸j }", "`j` is no variable"),
        ("for i in 1..0 { time a ‸< 5 }", "write `<=`"),
        ("for i in 1..3 { horizon i ‸$ }; horizon 1", "unexpected character"),
        ("for i ‸of 1..3 {\n horizon i\n}", "`in`"),
        ("for i in 1..3 { task u[i] duration=‸(2 - i) }\nprec a < u[3].end", "negative; for i = 3"),
        ("for i in 1..3 { use ‸q[i] during=t }", "unknown resource `q[1]`"),
        ("for i in 1..3 { use r during=‸t[j.id] }", "`j` is no variable here"),
        ("for i in 1..3 { horizon i }; horizon ‸i", "no variable"),
        ("x: ‸for i in 1..3 { horizon i }", "put it in a group"),
        ("x: { ‸any i in 1..3 { horizon i } }", "cannot be nested"),
        ("for ‸a in 1..3 { horizon 1 }", "event `a` is already declared"),
        ("for ‸r in 1..3 { horizon 1 }", "resource `r` is already declared"),
        ("let ‸limit = 2", "variable `limit` is already declared"),
        ("‸limit: horizon 1", "cannot share its name"),
        ("event ‸\"limit\"", "already the name of a variable"),
        ("let ‸x.y = 2", "one word"),
        ("horizon ‸limt", "did you mean `limit`?"),
        ("horizon limit ‸* 2", "parentheses"),
        ("horizon limit ‸- 2", "parentheses"),
        ("task u duration=limit - ‸limit", "parentheses"),
        ("horizon ‸(limit + 1\nhorizon 2", "`(` is not closed"),
        ("horizon (‸limit + 1)", "a time and a plain number cannot be added"),
        ("horizon ‸(limit / 7)", "round"),
        ("horizon (‸limit / 0)", "divides by 0"),
        ("horizon ‸(limit * limit)", "where a time belongs"),
        ("horizon (‸1e15 * 1e15 * 1e15)", "digits"),
        ("let x = ‸lne([1]); horizon x", "did you mean `len`?"),
        ("let x = ‸max([])", "empty"),
        ("let x = ‸1.5..3", "whole numbers"),
        ("if 1 < 2 ‸< 3 { horizon 1 }", "`a < b and b < c`"),
        ("if ‸limit { horizon 1 }", "where a test belongs"),
        ("if ‸limit == 60 { horizon 1 }", "cannot be compared"),
        ("if ‸red == 1 { horizon 1 }", "double quotes"),
        ("if ‸a > 1 { horizon 1 }", "the plan decides"),
        ("time a in (1‸, 2)", "[30, 60]"),
        ("task u ‸[1]", "a space"),
        ("‸table rows", "needs `from=`"),
        ("table rows from=‸Cargo.toml; for x in rows { task x.id }", "cannot read files"),
        ("show table ‸limit", "where a table belongs"),
    ];
    assert_each_is_mended("event a; task t; resource r; let limit = 1h\n", &slips);
}

#[test]
fn a_script_with_an_error_leaves_no_variable_behind() {
    let mut solver = Solver::new();
    solver.load("let kept = 1; push; let inner = 2").unwrap();
    solver.load("let lost = 3; oops").unwrap_err();
    solver.commit().unwrap();
    solver.load("push; pop; event a; time a == (kept + inner); let lost = 4").unwrap();
    assert_eq!(solver.clone().solve(Goal::Makespan).unwrap().objective(), Some(3.into()));
    solver.reset();
    assert_has(&solver.load("horizon kept").unwrap_err().to_string(), &["`kept` is no variable"]);
}

#[test]
fn blocks_span_lines_in_a_pipe_and_one_with_an_error_runs_no_line() {
    let input = "event a\nfor n in 1..2 {\n push\n time a >= n\n minimize a\n pop\n}\n\
                 if 1 > 2 {\n time a >= 7\n}\nelse {\n time a >= 3\n}\n\
                 for n in 1..2 {\n time a < n\n time a >= 9\n}\nminimize a\n";
    let run = Desk::new().pipe("repl --json", input);
    let answers: Vec<serde_json::Value> =
        run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let figures: Vec<_> =
        answers.iter().map(|answer| answer.get("objective").unwrap_or(&answer["line"])).collect();
    assert_eq!(json!(figures), json!([1, 2, 15, 3]));
}

#[test]
fn an_included_file_shares_the_variables_of_its_place() {
    let desk = Desk::new().with("part.gco", "let twice = 2 * n; event e[twice]");
    let desk = desk.with("p.gco", "for n in 1..2 { include part.gco; time e[twice] == n }; let twice = 0");
    assert_eq!(desk.run("solve p.gco --json").answers()[0]["times"], json!({"e[2]": 1, "e[4]": 2}));
}

#[test]
fn long_answers_have_totals_and_fold_like_names() {
    let tasks = "resource line\nfor n in 1..30 { task fill[n] duration=1h; use line during=fill[n] }\n";
    let late = format!(
        "{tasks}for n in 1..30 {{ time fill[n].start == (n * 1h); due[n]: soft 50/h time fill[n].end <= 24h }}\nsoft 2 horizon 1h"
    );
    let expected = "optimal: cost 1402\n\ntotals\n  due[…]: 7 of 30 missed, cost 1,400\n  the others: 1 of 1 relaxed, cost 2\n";
    assert!(solve(&late, "").text().starts_with(expected), "{:?}", solve(&late, ""));
    let chain = "for n in 1..9 { task step[n] duration=1h }\nfor n in 2..9 { prec step[n - 1].end < step[n].start }\nhorizon 8h30min\ncheck; explain; repair";
    assert_has(
        solve(chain, "").text(),
        &[
            "9 of step[…] take 9h",
            "1 │ task step[2] duration=1h",
            "… and 6 more of step[…]: 4, 5, 6, 7, 8, 9",
            "2 │ prec step[1].end < step[2].start",
            "… and 5 more of line 2: 5, 6, 7, 8, 9",
            "shorten step[1] by 30min",
        ],
    );
    let rivals = "event a; big: soft 1 time a <= 0; for n in 1..9 { wish[n]: soft 1 time a >= n }\nwhy big; alternatives 2";
    assert_has(
        solve(rivals, "").text(),
        &["… and 6 more of wish[…]: 4, 5", "wish[3] (and 6 more of wish[…]: 4, 5"],
    );
}
