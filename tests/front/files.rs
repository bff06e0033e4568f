//! `include`, `save`, `chart`, `--chart` and `--csv`.

use crate::program::{Desk, assert_has, mission};

#[test]
fn an_include_is_relative_to_its_file_and_implies_no_query() {
    let desk = Desk::new()
        .with("plans/main.gco", "include \"parts/my events.gco\"\nsoft 2 time a <= 1")
        .with("plans/parts/my events.gco", "event a; include ../rules.gco")
        .with("plans/rules.gco", "time a >= 5");
    let answers = desk.run("solve plans/main.gco --json").answers();
    assert_eq!((answers.len(), &answers[0]["cost"]), (1, &2.into()));
}

#[test]
fn an_include_that_fails_changes_nothing() {
    let bad_files = [
        "event b; pop; retract x; minimize; oops",
        "event b; retract x; set seed 9; push; event c; save absent/out.gco",
    ];
    for bad in bad_files {
        let desk = Desk::new().with("bad.gco", bad);
        let look = "show problem; show settings";
        let run =
            desk.pipe("repl", format!("event a; x: horizon 5; push\n{look}\ninclude bad.gco\n{look}\npop\n"));
        assert_eq!((run.status, run.stderr.matches("error:").count()), (Some(1), 1), "{}", run.stderr);
        assert_has(&run.stderr, &["bad.gco:1:"]);
        let (before, after) = run.stdout.split_at(run.stdout.len() / 2);
        assert_eq!(before.trim(), after.trim());
    }
}

#[test]
fn save_writes_the_problem_as_it_stands() {
    let script = "event a, \"in\"
task t duration=[1min, inf]
task u start=a
link x <-> y bandwidth=1Mbps loss=0.5%
gone: horizon 1
push
retract gone
\"my job\": soft 0.5 {
  flow x -> y during=t throughput=2 delay=inf
  time \"in\" - a in [-5, 5] or a == 200ms
}
save out.gco
";
    let expected = "event a, \"in\"
task t duration=[1min, inf]
event u.end
task u start=a end=u.end
link x <-> y bandwidth=1Mbps loss=0.5%
\"my job\": soft 0.5 { flow x -> y during=t throughput=2kbps delay=inf; time \"in\" - a in [-5s, 5s] or a == 200ms }
";
    let desk = Desk::new().with("out.gco", "old");
    desk.pipe("repl", script).text();
    assert_eq!(desk.read("out.gco"), expected);
}

#[test]
fn a_script_can_include_what_it_has_just_saved() {
    let desk = Desk::new().with("p.gco", "event a; soft 3 horizon -1; save s.gco; reset; include s.gco");
    assert_eq!(desk.with("s.gco", "stale").run("solve p.gco --json").answers()[0]["cost"], 3);
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let desk = Desk::new().with("real.gco", "old");
    std::fs::set_permissions(desk.path("real.gco"), std::fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.gco", desk.path("link.gco")).unwrap();
    desk.pipe("repl", "event a; save link.gco").text();
    assert_eq!(desk.read("real.gco"), "event a\n");
    assert_eq!(desk.path("real.gco").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 2);
}

#[test]
fn chart_and_csv_show_the_last_query_even_after_a_pop() {
    let desk = Desk::new()
        .with("p.gco", format!("{}check; push; task extra; minimize; chart own.svg; pop", mission()));
    desk.run("solve p.gco --chart plan.svg --csv plan.csv").text();
    assert_has(&desk.read("plan.svg"), &["<svg", "extra"]);
    assert_has(&desk.read("plan.csv"), &["extra"]);
    assert_eq!(desk.read("own.svg"), desk.read("plan.svg"));
}

#[test]
fn nothing_is_overwritten_by_mistake() {
    let desk = Desk::new().with("p.gco", "event a; check; horizon -1; check").with("old.csv", "old");
    assert_has(&desk.run("solve p.gco --csv old.csv").stderr, &["no plan", "old.csv"]);
    assert_has(desk.run("solve p.gco --csv ./p.gco").refusal(), &["the file being solved"]);
    assert_has(desk.run("solve p.gco --chart absent/plan.svg").refusal(), &["directory"]);
    assert_has(&desk.pipe("repl", "check\nchart p.gco").stderr, &["picture"]);
    assert_eq!([desk.read("old.csv"), desk.read("p.gco")], ["old", "event a; check; horizon -1; check"]);
}
