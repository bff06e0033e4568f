//! What `explain`, `repair` and `why` tell a planner.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use gcdo::theory::{Candidate, Facts, StatementError, StatementSpec, Theory, Verdict};
use gcdo::{ConstraintId, Explanation, Problem, Solver, Statement, Witness};
use serde_json::json;

use crate::program::{assert_has, solve};

const THEATRE: &str = include_str!("scripts/theatre.gco");

/// The first paragraph, on one line.
fn lead(script: &str) -> String {
    solve(format!("{script}\nexplain"), "").text().split("\n\n").next().unwrap().replace('\n', " ")
}

#[test]
fn an_operating_list_is_explained_in_a_sentence_and_a_few_lines() {
    assert!(
        lead(THEATRE)
            .starts_with("conflict: c_arm is needed for 9h20min between 8:00 and 17:00, which is 9h.")
    );
    let run = solve(format!("{THEATRE}explain\nquit"), "");
    let hip = "task hip1 duration=130min; time hip1.start >= 8h; use c_arm during=hip1";
    assert_has(
        &run.text().split_whitespace().filter(|word| *word != "│").collect::<Vec<_>>().join(" "),
        &[hip],
    );
    assert!(!run.text().contains("knee") && run.text().lines().all(|line| line.chars().count() <= 80));
    let cause = &solve(format!("{THEATRE}explain"), "--json").answers()[0]["cause"];
    assert_eq!(
        (&cause["of"], &cause["needed"], &cause["available"]),
        (&json!(["c_arm"]), &json!(33600), &json!(32400))
    );
}

#[test]
fn each_kind_of_sum_has_its_sentence() {
    let pair = "task a duration=3h; task b duration=3h";
    let diamond =
        "link s -> x bandwidth=9; link s -> y bandwidth=2; link x -> t bandwidth=3; link y -> t bandwidth=9";
    for (script, sentence) in [
        (
            format!("{pair}; prec a.end < b.start; quick: time b.end - a.start <= 5h"),
            "a and b take 6h in a chain, and b.end comes at least 6h after a.start. But quick allows 5h.",
        ),
        ("event a, b; prec a < b; prec b < a".to_owned(), "wait for each other in a circle."),
        (
            format!("{pair}; resource r capacity=3; use r during=a amount=4"),
            "a needs 4 of r, which has at most 3.",
        ),
        (
            format!("{pair}; resource r; use r during=a; use r during=b; horizon 5h"),
            "a and b need 2 of r at 2:00, which has 1.",
        ),
        (
            format!("{pair}; resource r from=8h to=12h; close r from=10h to=11h; use r during=a"),
            "a needs r for 3h without a break, but from 0:00 on it is there for at most 2h at a stretch.",
        ),
        (
            format!(
                "{pair}; resource r from=0 to=3h; resource r from=7h to=9h; use r during=a; use r during=b"
            ),
            "r is needed for 6h between 0:00 and 9:00, but is there for 5h.",
        ),
        (
            format!(
                "{pair}; resource n from=0 to=4h; resource m from=9h to=10h; use n during=a or use m during=a; use n during=b"
            ),
            "n and m are needed for 6h in all between 0:00 and 10:00",
        ),
        (
            format!(
                "{pair}; {diamond}; flow s -> t during=a throughput=3; flow s -> t during=a throughput=3"
            ),
            "a needs 6kbps of link x -> t, which has at most 3kbps.",
        ),
        (
            format!(
                "{pair}; {diamond}; horizon 4h; flow s -> t during=a throughput=2; flow s -> t during=a throughput=2; flow s -> t during=b throughput=2"
            ),
            "a and b need 6kbps of links s -> y and x -> t at 1:00, which have 5kbps.",
        ),
        (
            format!(
                "{pair}; task c duration=3h; link s -> t bandwidth=1Mbps; horizon 8h; flow s -> t during=a throughput=1Mbps; flow s -> t during=b throughput=1Mbps; flow s -> t during=c throughput=1Mbps"
            ),
            "link s -> t must carry 32.4Gb between 0:00 and 8:00, but it can carry 28.8Gb.",
        ),
        (
            "stock cash initial=5; take cash amount=4; take cash amount=3".to_owned(),
            "7 is taken from cash in all, but it gets only 5.",
        ),
        (
            format!("{pair}; stock s; give s amount=9 at=a.end; take s amount=4 at=b.start; horizon 5h"),
            "4 is taken from s by 2:00, but it can get only 0 by then.",
        ),
    ] {
        assert_has(&lead(&script), &[sentence]);
    }
}

/// Counts the searches, each of which asks for the facts once.
struct Counter(Arc<AtomicUsize>);

impl Theory for Counter {
    fn name(&self) -> &'static str {
        "counter"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        Vec::new()
    }

    fn read(&mut self, _: &Statement, _: Option<ConstraintId>, _: &Problem) -> Result<(), StatementError> {
        Ok(())
    }

    fn check(&mut self, _: &Candidate<'_>) -> Verdict {
        Verdict::Consistent(Witness::none())
    }

    fn post(&mut self, _: &mut Facts<'_>) {
        self.0.fetch_add(1, Relaxed);
    }
}

#[test]
fn a_long_conflict_does_not_take_a_search_for_each_member() {
    let lines = |line: fn(usize) -> String| {
        (0..100).map(|i| format!("task t{i} duration={}; {}\n", 2 + i % 2, line(i))).collect::<String>()
    };
    for (script, members) in [
        (
            lines(|i| if i > 0 { format!("prec t{}.end < t{i}.start", i - 1) } else { "horizon 249".into() }),
            200,
        ),
        (
            "resource m; horizon 259\n".to_owned()
                + &lines(|i| format!("use m during=t{i}; time t{i}.start >= 10")),
            301,
        ),
        ("stock s initial=99\n".to_owned() + &lines(|i| format!("take s amount=1 at=t{i}.end")), 100),
    ] {
        let (mut solver, searches) = (Solver::new(), Arc::new(AtomicUsize::new(0)));
        let shared = searches.clone();
        solver.register(move || Counter(shared.clone())).unwrap();
        solver.load(&script).unwrap();
        let Ok(Explanation::Conflict(conflict)) = solver.explain() else { panic!("{script}") };
        assert_eq!((conflict.members.len(), conflict.minimal), (members, true));
        assert!(searches.load(Relaxed) < 30, "{searches:?} searches for {members} members");
    }
}

#[test]
fn an_operating_list_is_repaired_by_the_smallest_relative_change_first() {
    let answer = &solve(format!("{THEATRE}repair"), "--json").answers()[0];
    let repairs = answer["repairs"].as_array().unwrap();
    assert_eq!(
        repairs[0],
        json!({"change": "extend day by 20min, to 17:20", "constraint": "day", "by": 1200})
    );
    assert!(repairs.contains(&json!({"change": "raise c_arm to 2", "declaration": "c_arm", "by": 1})));
    assert!(
        repairs.contains(
            &json!({"change": "shorten hip1 by 20min, to 1h50min", "constraint": "hip1", "by": 1200})
        )
    );
    assert_eq!((&repairs.last().unwrap()["by"], &answer["complete"]), (&json!(null), &json!(true)));
}

#[test]
fn where_no_single_change_is_enough_a_combination_is_given() {
    let script = "task t; link a -> b bandwidth=420; flow a -> b during=t throughput=500\nstock s; take s amount=3\nrepair";
    let repairs = &solve(script, "--json").answers()[0]["repairs"];
    assert_eq!(repairs[0]["change"], "give a -> b another 80kbps and start s with another 3");
    assert_eq!(
        (&repairs[0]["all"][0]["by"], &repairs[0]["all"][1]["declaration"]),
        (&json!(80), &json!("s"))
    );
    assert_has(solve(script, "").text(), &["no single change is enough"]);
    assert_has(solve("event a; repair", "").text(), &["nothing to repair"]);
}

const DROPPED: &str = "resource r; horizon 1h
task a duration=1h; A: soft 5 use r during=a
task b duration=1h; B: soft 2 use r during=b
C: soft 1 time a.end <= 30min
";

#[test]
fn why_names_only_what_differs_from_the_best_plan() {
    let run = solve(format!("{DROPPED}why B; quit"), "");
    assert_has(
        run.text(),
        &["keeping B costs 6, which is 3 more than the best plan", "what gives way", "what comes back"],
    );
    assert!(!run.text().contains("a.end"));
    let ties: String =
        (0..8).map(|i| format!("event e{i}; soft 1 time e{i} <= 1; soft 1 time e{i} >= 2\n")).collect();
    let answers = solve(format!("{DROPPED}{ties}minimize; why B; why A"), "--json").answers();
    let [of_b, of_a] = [1, 2].map(|place| &answers[place]["difference"]);
    assert_eq!((&of_b["gives_way"], &of_b["comes_back"]), (&json!(["A"]), &json!(["B"])));
    assert_eq!((&of_a["gives_way"], &answers[2]["relaxed"]), (&json!([]), &answers[0]["relaxed"]));
}

#[test]
fn repair_of_a_label_keeps_it_at_no_extra_cost() {
    let run = solve(format!("{DROPPED}repair B"), "");
    assert_has(run.text(), &["keeps B at no extra cost", "raise r to 2", "by 1h, to 2:00"]);
}
