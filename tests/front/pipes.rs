//! Another program at the other end.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::Value;

use crate::program::{Desk, assert_has, solve};

struct Driven {
    child: Child,
    lines: Receiver<String>,
}

impl Driven {
    fn new(desk: &Desk, arguments: &str) -> Self {
        let mut command = desk.command(arguments);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let (stdout, (sender, lines)) = (BufReader::new(child.stdout.take().unwrap()), channel());
        std::thread::spawn(move || stdout.lines().try_for_each(|line| sender.send(line.unwrap())));
        Self { child, lines }
    }

    /// Sends text and, with the pipe still open, waits for one answer.
    fn ask(&mut self, text: &[u8]) -> Value {
        self.child.stdin.as_mut().unwrap().write_all(text).unwrap();
        serde_json::from_str(&self.lines.recv_timeout(Duration::from_secs(60)).unwrap()).unwrap()
    }

    fn status(mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }
}

#[test]
fn solve_answers_each_line_at_once() {
    let desk = Desk::new();
    let mut solver = Driven::new(&desk, "solve - --json");
    // Each write ends within a statement, a character or a line end, which the next one finishes.
    assert_eq!(solver.ask(b"event a\nminimize\ntime a >= 9\n")["cost"], 0);
    assert_eq!(solver.ask(b"or a >= 5\nminimize a\nsoft 2 {\n horizon 1\n")["objective"], 5);
    assert_eq!(solver.ask(b"}\nminimize\nevent \xc3")["relaxed"][0], "line 6: soft 2 { horizon 1 }");
    assert!(solver.ask(b"\xa9\r\ncheck\r\nevent b\r")["times"]["é"].is_number());
    assert_eq!(solver.ask(b"\nsoft 1 horizon 2\nminimize\n")["relaxed"][1], "line 13: soft 1 horizon 2");
    assert_eq!(solver.status(), Some(0));
}

#[test]
fn solve_stops_at_bad_input() {
    let run = Desk::new().pipe("solve -", "event a\nprec a < b\ntime c >= 1\nminimize\n");
    assert_has(run.refusal(), &["<stdin>:2:10", "<stdin>:3:6"]);
    assert_has(Desk::new().pipe("solve -", "event a,").refusal(), &["<stdin>:1:8"]);
}

#[test]
fn the_repl_goes_on_after_bad_input() {
    let desk = Desk::new();
    let mut solver = Driven::new(&desk, "repl --json");
    let error = solver.ask(b"event a\nsoft 1 {\n time a < 1\n horizon -1\n}\nevent b\n");
    assert_has(error["error"].as_str().unwrap(), &["<stdin>:3:9"]);
    assert_eq!(
        (&error["line"], &error["column"], &error["errors"][0]["line"]),
        (&3.into(), &9.into(), &3.into())
    );
    let answer = solver.ask(b"minimize\n");
    assert_eq!((&answer["cost"], answer["order"].as_array().unwrap().len()), (&0.into(), 2));
    assert_eq!(solver.status(), Some(1));
}

#[cfg(unix)]
#[test]
fn sigint_stops_the_repls_query_and_not_its_session() {
    let desk = Desk::new();
    let mut solver = Driven::new(&desk, "repl --json");
    let signal = format!("kill -INT {}", solver.child.id());
    let interrupt =
        || assert!(std::process::Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    solver.ask((crate::program::hard_job_shop() + "show settings\nminimize makespan\n").as_bytes());
    let stopped = (0..600).find_map(|_| {
        interrupt();
        solver.lines.recv_timeout(Duration::from_millis(100)).ok()
    });
    assert!(!stopped.unwrap().contains("optimal"));
    interrupt();
    assert_eq!(solver.ask(b"reset\nevent a\nminimize\n")["status"], "optimal");
    assert_eq!(solver.status(), Some(0));
}

#[test]
fn a_long_pipe_is_read_like_the_file() {
    let groups = (0..3000)
        .map(|index| format!("g{index}: soft 1 {{\n time a >= 1\n or a <= 0\n}}\nretract g{index}\n"));
    let script = format!("event a\n{}soft 1 horizon -1\n", groups.collect::<String>());
    assert_eq!(Desk::new().pipe("solve - --json", &script).results(), solve(&script, "--json").results());
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let desk = Desk::new().with("p.gco", "event a");
    for arguments in ["solve p.gco", "solve p.gco --json", "completions bash", "--help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = desk.command(arguments).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]), "{arguments}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let desk = Desk::new().with("p.gco", "event a");
    let run: crate::program::Run = desk.command("solve p.gco").stdout(full).output().unwrap().into();
    assert_has(run.refusal(), &["cannot write to standard output"]);
}
