//! Paths that lead to the process's own streams, or through links. Every link here is the test's own.

use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::process::Command;

use crate::program::{Desk, PROGRAM, Run, assert_has};

fn desk_with_link(script: &str, target: &str) -> Desk {
    let desk = Desk::new().with("p.gco", script).with("log", "earlier\n");
    symlink(target, desk.path("link")).unwrap();
    desk
}

/// Runs the program with a shell's redirections, and checks that the link survives.
fn shell(desk: &Desk, arguments: &str) -> Run {
    let line = format!("\"$0\" {arguments}");
    let run = Command::new("sh").args(["-c", &line, PROGRAM]).current_dir(desk.path("")).output().unwrap();
    assert!(desk.path("link").is_symlink(), "{arguments}");
    run.into()
}

#[test]
fn a_save_to_standard_output_takes_its_turn_among_the_answers() {
    for target in ["/proc/self/fd/1", "log"] {
        for (redirection, kept) in [(">>", vec!["earlier"]), (">", vec![])] {
            let desk = desk_with_link("event a; check; save link; event b; save link; check", target);
            shell(&desk, &format!("solve p.gco --json {redirection} log")).text();
            let log = desk.read("log");
            let lines: Vec<&str> =
                log.lines().map(|line| if line.starts_with('{') { "answer" } else { line }).collect();
            assert_eq!(lines, [kept, vec!["answer", "event a", "event a, b", "answer"]].concat());
        }
    }
}

#[test]
fn every_writer_adds_to_a_redirected_stream() {
    for descriptor in 1..=3 {
        for (command, fragment) in [
            ("export p.gco --to dot -o link", "digraph"),
            ("generate -o link", "gcdo generate"),
            ("solve p.gco --chart link --csv link", "</svg>"),
            ("solve p.gco --chart link --csv link", "name,kind"),
        ] {
            let desk = desk_with_link("task t duration=1", &format!("/proc/self/fd/{descriptor}"));
            shell(&desk, &format!("{command} {descriptor}>> log")).text();
            assert!(desk.read("log").starts_with("earlier\n"), "{command} {descriptor}");
            assert_has(&desk.read("log"), &[fragment]);
        }
    }
}

#[test]
fn a_stream_whose_file_is_deleted_is_still_written() {
    let desk = desk_with_link("event a; save link; save link", "/proc/self/fd/1");
    let log = File::options().append(true).open(desk.path("log")).unwrap();
    let reader = File::open(desk.path("log")).unwrap();
    fs::remove_file(desk.path("log")).unwrap();
    assert!(desk.command("solve p.gco").stdout(log).status().unwrap().success());
    assert!(std::io::read_to_string(reader).unwrap().starts_with("earlier\nevent a\nevent a\n"));
    assert!(desk.path("link").is_symlink());
}

#[test]
fn a_file_that_is_open_for_reading_is_not_written() {
    let desk = desk_with_link("event a; save link", "/proc/self/fd/0");
    assert_has(shell(&desk, "solve p.gco < log").refusal(), &["read-only"]);
    assert_eq!(desk.read("log"), "earlier\n");
}

#[test]
fn a_dangling_link_gets_its_target() {
    let desk = desk_with_link("event a; save link", "inner/next").with("inner/other", "");
    symlink("../made.gco", desk.path("inner/next")).unwrap();
    shell(&desk, "solve p.gco").text();
    assert_eq!(desk.read("made.gco"), "event a\n");
    assert!(desk.path("inner/next").is_symlink());
}

#[test]
fn a_link_that_leads_nowhere_is_refused_and_kept() {
    for (target, cause) in [("link", "loop"), ("absent/file", "does not exist"), (".", "directory")] {
        let desk = desk_with_link("event a; save link", target);
        assert_has(shell(&desk, "solve p.gco").refusal(), &["cannot write", cause]);
        assert_has(shell(&desk, "solve p.gco --csv link").refusal(), &["cannot write", cause]);
    }
}

#[test]
fn two_names_of_one_file_cannot_take_both_chart_and_schedule() {
    let desk = desk_with_link("event a", "plan");
    assert_has(shell(&desk, "solve p.gco --chart link --csv ./plan").refusal(), &["both"]);
}
