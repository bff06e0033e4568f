//! Flags, help and exit statuses.

use serde_json::json;

use crate::program::{Desk, assert_has, hard_job_shop, project_file, solve};

#[test]
fn flags_set_what_a_script_may_then_change() {
    let script = "show settings; set timeout none; set Search=CDITO; set threads 3; set seed 1; set trace on; set; quit";
    let answers = solve(script, "--json --timeout 2min --search tree --threads 2 --seed 7").answers();
    let flags = json!({"timeout": 120.0, "search": "tree", "threads": 2, "seed": 7, "trace": false});
    let set = json!({"timeout": null, "search": "cdito", "threads": 3, "seed": 1, "trace": true});
    assert_eq!(answers, [json!({"settings": flags}), json!({"settings": set})]);
}

#[test]
fn a_bad_command_line_has_status_2() {
    for flags in [
        "--timeout=-1",
        "--timeout nan",
        "--timeout 5kbps",
        "--threads 0",
        "--search best",
        "--fast",
        "extra",
    ] {
        assert_eq!(solve("", flags).status, Some(2), "{flags}");
    }
    assert_eq!(Desk::new().run("solve").status, Some(2));
}

#[test]
fn any_long_timeout_is_taken() {
    for limit in ["inf", "1e300", "100000000000h", "10.333333333333334"] {
        assert_eq!(solve("event a", &format!("--json --timeout {limit}")).answers()[0]["status"], "optimal");
    }
}

#[test]
fn a_timeout_gives_the_best_plan_so_far() {
    let run = solve(hard_job_shop() + "minimize makespan", "--timeout 2");
    assert_has(run.text().lines().next().unwrap(), &["feasible: cost 0, makespan", "stopped early"]);
}

#[test]
fn the_format_flag_overrides_the_extension() {
    let desk = Desk::new().with("shop.gco", "1 1\n0 7\n");
    assert_eq!(desk.run("solve shop.gco --format jsp --json").answers()[0]["objective"], 7);
    desk.run("solve shop.gco").refusal();
}

#[test]
fn help_version_and_completions_describe_the_program() {
    let desk = Desk::new();
    assert_eq!(desk.run("--version").text(), format!("gcdo {}\n", env!("CARGO_PKG_VERSION")));
    assert_has(desk.run("--help").text(), &["Finds the event order", "solve", "repl", "Examples:"]);
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert_has(desk.run(&format!("completions {shell}")).text(), &["solve", "timeout"]);
    }
}

#[test]
fn the_manual_names_every_flag_of_solve() {
    let help = Desk::new().run("solve --help");
    let flags: Vec<&str> = help.text().split_whitespace().filter(|word| word.starts_with("--")).collect();
    assert!(flags.len() > 8);
    assert_has(&project_file("docs/command-line.md"), &flags);
}
