//! Past a limit comes a short refusal, within a cap on memory and processor time.

#![cfg(target_os = "linux")]

use std::process::Command;

use crate::program::{Desk, PROGRAM, Run, assert_has};

/// The caps are many times what is needed, and far below what a quadratic reader would take.
fn capped(desk: &Desk, file: &str) -> Run {
    let script = "ulimit -v 600000; ulimit -t 20; ulimit -s 1024; exec \"$0\" solve \"$1\" --json";
    Command::new("sh").args(["-c", script, PROGRAM, file]).current_dir(desk.path("")).output().unwrap().into()
}

#[track_caller]
fn assert_refused(desk: &Desk, file: &str, cause: &str) {
    let run = capped(desk, file);
    assert!(run.stderr.len() < 16_000 && run.stderr.lines().count() < 150, "{} bytes", run.stderr.len());
    assert_has(run.refusal(), &[cause]);
}

#[test]
fn enormous_statements_are_refused_in_few_words() {
    let million = |piece: &str| piece.repeat(1_000_000);
    for (script, cause) in [
        (format!("horizon {}", million("9")), "10^15"),
        (format!("horizon 0.{}", million("1")), "9 decimals"),
        (format!("horizon 1e{}", million("9")), "10^15"),
        (format!("horizon 1{}", million("x")), "unknown unit"),
        (format!("event {}", million("a")), "1024 bytes"),
        (format!("prec {0} < \"{0}\"", million("é")), "unknown event"),
        (format!("event \"{}", million("a")), "not closed"),
        (million("{"), "nested"),
        (million("{\n"), "more errors"),
        (format!("task t duration={}", million("[")), "expected"),
        (million("}"), "expected a statement"),
        (format!("event a{}", million(", a")), "words and symbols"),
        (format!("{} oops {}", million(" "), million("z")), "p.gco:1:1000002"),
        (format!("{}oops", million("\n\n\n")), "p.gco:3000001:1"),
    ] {
        assert_refused(&Desk::new().with("p.gco", script), "p.gco", cause);
    }
}

#[test]
fn an_expansion_past_a_limit_is_refused_before_it_takes_the_memory() {
    let doubled =
        |open: &str| (1..99).map(|n| format!("let a{n} = {open}a{0}, a{0}]\n", n - 1)).collect::<String>();
    let long_clause = format!("prec a < a{}", " or a < a".repeat(20_000));
    for (script, cause) in [
        ("for n in 1..1e15 { event e[n] }".to_owned(), "steps"),
        (format!("event a; for m in 1..99 {{ for n in 1..99 {{ {long_clause} }} }}"), "5000000 statements"),
        (format!("event a; for m in 1..99 {{ any n in 1..99 {{ {long_clause} }} }}"), "5000000 statements"),
        ("choice c in (1..1e9)".to_owned(), "5000000 statements"),
        ("let x = sum(1..1e9)".to_owned(), "steps"),
        (format!("let a0 = 1\n{}", doubled("[")), "2000000 items"),
        (format!("let a0 = 1\n{}", doubled("x[")), "1024 bytes"),
        (format!("horizon {}", "(".repeat(100_000)), "nested at most 32"),
        (format!("horizon ({}1s) oops", "1s + ".repeat(200_000)), "oops"),
        ("if true {\n".repeat(100_000), "nested at most 32"),
        (format!("{{ {}", "if true { ".repeat(40)), "nested at most 32"),
        (
            format!("if true {{ {} }}", (0..300).map(|n| format!("let a{n} = 1;")).collect::<String>()),
            "256 variables",
        ),
    ] {
        assert_refused(&Desk::new().with("p.gco", script), "p.gco", cause);
    }
}

#[test]
fn the_deepest_nesting_fits_the_stack() {
    let blocks: String = (0..32).map(|depth| format!("for a{depth} in [1] {{ ")).collect();
    let groups: String = (0..31).map(|depth| format!("for b{depth} in [1] {{ ")).collect();
    let value =
        (0..15).fold("1".to_owned(), |inner, depth| format!("sum([1 * {inner} for c{depth} in 1..1])"));
    let script = format!("event e; {blocks} {{ {groups} time e == ({value}) {}", "} ".repeat(64));
    assert_eq!(capped(&Desk::new().with("p.gco", script), "p.gco").answers()[0]["times"]["e"], 1);
}

#[test]
fn ten_thousand_errors_are_counted_and_not_listed() {
    let lines = (0..10_000)
        .map(|index| format!("event e{index}; resource r{index}; task t{index}; use q{index} during=t0\n"));
    assert_refused(&Desk::new().with("p.gco", lines.collect::<String>()), "p.gco", "and 9950 more errors");
    assert_refused(&Desk::new().with("p.gco", "oops;".repeat(10_000)), "p.gco", "and 9950 more errors");
}

#[test]
fn what_is_no_script_is_refused() {
    let mut random = fastrand::Rng::with_seed(1);
    let desk = Desk::new().with("noise", (0..1 << 20).map(|_| random.u8(1..)).collect::<Vec<u8>>());
    std::fs::File::create(desk.path("huge.gco")).unwrap().set_len(1 << 30).unwrap();
    for (file, cause) in [
        ("noise", "not a text file"),
        ("/dev/zero", "not a text file"),
        ("huge.gco", "256 MiB"),
        (".", "directory"),
        ("absent.gco", "no such file"),
    ] {
        assert_refused(&desk, file, cause);
    }
}

#[test]
fn includes_cannot_run_away() {
    let chain = |count: usize, each: usize| {
        let link = |desk: Desk, index| {
            desk.with(&format!("{index}.gco"), format!("include {}.gco\n", index + 1).repeat(each))
        };
        (0..count).fold(Desk::new(), link).with(&format!("{count}.gco"), "")
    };
    assert_eq!(capped(&chain(32, 1), "0.gco").answers().len(), 1);
    assert_refused(&chain(33, 1), "0.gco", "32 deep");
    assert_refused(&chain(30, 2), "0.gco", "10000 files");
    assert_refused(&chain(2, 1).with("2.gco", "include ./0.gco"), "0.gco", "cycle");
}

#[test]
fn a_hundred_thousand_events_are_read_within_the_caps() {
    let lines =
        (1..100_000).map(|index| format!("event e{index}\ntime e{index} - e{} in [1, 2]\n", index - 1));
    let desk =
        Desk::new().with("p.gco", format!("event e0\n{}show settings\nquit", lines.collect::<String>()));
    assert_eq!(capped(&desk, "p.gco").answers().len(), 1);
}

#[test]
fn timestamps_and_microseconds_work_together() {
    let script = "event a, b; time a >= 1800000000.000001; time b - a >= 0.000001; minimize b";
    assert_has(
        capped(&Desk::new().with("p.gco", script), "p.gco").text(),
        &["\"objective\":1800000000.000002,"],
    );
}
