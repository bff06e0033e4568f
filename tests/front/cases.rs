//! The scripts in `tests/cases`. The comment after each query, up to any colon, is its answer.

use crate::program::{Desk, assert_has, mission, project_file, solve};

/// The tree search must solve these. It may refuse the others.
const CLASSIC: [&str; 7] =
    ["decimals.gco", "groups.gco", "mission.gco", "names.gco", "reroute.gco", "scopes.gco", "ties.gco"];

fn cases() -> Vec<(String, String)> {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases")).unwrap();
    let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    let cases: Vec<_> = names.map(|name| (project_file(&format!("tests/cases/{name}")), name)).collect();
    assert!(cases.len() >= 19);
    cases
}

fn is_query(line: &str) -> bool {
    ["minimize", "maximize", "check"].iter().any(|query| line.starts_with(query))
}

fn expected(script: &str) -> Vec<&str> {
    let comments = script.lines().filter(|line| is_query(line)).map(|line| line.split_once("# ").unwrap().1);
    comments.map(|comment| comment.split(": ").next().unwrap()).collect()
}

fn verdicts(output: &str) -> Vec<&str> {
    let verdicts = output.lines().filter_map(|line| match line.split_once(": ")? {
        ("optimal", figures) => figures.split(" (").next(),
        (status @ ("infeasible" | "feasible" | "unknown"), _) => Some(status),
        _ => None,
    });
    verdicts.collect()
}

#[test]
fn each_search_gives_the_stated_answers() {
    for (script, name) in cases() {
        for search in ["auto", "tree", "learning"] {
            let run = solve(&script, &format!("--search {search}"));
            let (found, stated) = (verdicts(&run.stdout), expected(&script));
            let is_refused = search == "tree" && run.status == Some(1) && !CLASSIC.contains(&&*name);
            assert!(
                found == stated || is_refused && stated.starts_with(&found),
                "{name} under {search}: {run:#?}"
            );
        }
    }
}

#[test]
fn a_pipe_gives_the_stated_answers() {
    for (script, name) in cases() {
        for command in ["solve -", "repl"] {
            assert_eq!(
                verdicts(Desk::new().pipe(command, &script).text()),
                expected(&script),
                "{name} by {command}"
            );
        }
    }
}

#[test]
fn a_saved_problem_gives_the_stated_answer_at_each_query() {
    for (script, name) in cases() {
        let queries: Vec<&str> = script.lines().filter(|line| is_query(line)).collect();
        let mut numbers = 0..;
        let save = |line: &str| {
            if is_query(line) {
                format!("save {}.gco\n", numbers.next().unwrap())
            } else {
                format!("{line}\n")
            }
        };
        let saving: String = script.lines().map(save).collect();
        let reloading =
            queries.iter().enumerate().map(|(index, query)| format!("reset; include {index}.gco; {query}\n"));
        let desk =
            Desk::new().with("saving.gco", saving).with("reloading.gco", reloading.collect::<String>());
        desk.run("solve saving.gco").text();
        assert_eq!(verdicts(desk.run("solve reloading.gco").text()), expected(&script), "{name}");
    }
}

#[test]
fn each_last_plan_verifies_as_it_is_and_from_its_times_alone() {
    for (script, name) in cases() {
        let desk = Desk::new().with("p.gco", format!("{script}\nminimize makespan"));
        let result = desk.run("solve p.gco --json").answers().pop().unwrap();
        let bare = serde_json::json!({"times": result["times"], "relaxed": result["relaxed"]});
        for claim in [&result, &bare].into_iter().filter(|_| result["status"] == "optimal") {
            let run = desk.pipe("verify p.gco -", claim.to_string());
            assert!(
                run.stdout.starts_with(&format!("valid: cost {}", result["cost"])),
                "{name}: {claim}\n{run:#?}"
            );
        }
    }
}

#[test]
fn the_trace_of_the_mission_follows_the_paper() {
    for search in ["tree", "plain"] {
        let run = solve(mission(), &format!("--search {search} --trace --json"));
        assert_has(&run.stderr, &["1=ad_start 2=bc_start 3=b_end 4=c_end 5=ad_end", "learned: {"]);
        let rows = run.stderr.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
        let steps: Vec<_> = rows.filter(|row| row[0].parse::<u32>().is_ok()).collect();
        let mut incumbents: Vec<(&str, &str)> = steps.iter().map(|step| (step[1], step[5])).collect();
        incumbents.dedup_by_key(|(_, cost)| *cost);
        assert_eq!(incumbents, [("12345", "8"), ("23145", "3"), ("23415", "1")]);
        let evaluations = steps.iter().filter(|step| step[4] != "-").count();
        assert!((3..=5).contains(&evaluations), "{}", run.stderr);
        assert_eq!(run.answers()[0]["stats"]["evaluations"], evaluations);
    }
}
