//! The real program behind a pseudo-terminal.

use rexpect::process::WaitStatus;
use rexpect::session::{PtySession, spawn_command};

use crate::program::{Desk, assert_has, hard_job_shop, mission};

const PATIENCE_MILLISECONDS: u64 = 60_000;
/// The editor turns bracketed paste on when it starts to read a line, and off when it has one.
const READING: &str = "\x1b[?2004h";
const SUBMITTED: &str = "\x1b[?2004l";

struct Terminal(PtySession);

impl Terminal {
    fn open(desk: &Desk, arguments: &str, no_color: &str) -> Self {
        let mut command = desk.command(arguments);
        command.env("NO_COLOR", no_color);
        Self(spawn_command(command, Some(PATIENCE_MILLISECONDS)).unwrap())
    }

    /// Returns what came before the text.
    #[track_caller]
    fn wait_for(&mut self, text: &str) -> String {
        // rexpect reads each byte as a character.
        let bytes: Vec<u8> =
            self.0.exp_string(text).unwrap().chars().map(|character| character as u8).collect();
        String::from_utf8_lossy(&bytes).into_owned()
    }

    fn press(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// Types keys that end an entry, and returns the answer.
    #[track_caller]
    fn enter(&mut self, keys: &str) -> String {
        self.press(keys);
        self.wait_for(SUBMITTED);
        self.wait_for(READING)
    }

    /// The rest of the output, and the exit status.
    fn finish(mut self) -> (String, i32) {
        let rest = self.0.exp_eof().unwrap();
        let WaitStatus::Exited(_, status) = self.0.process().wait().unwrap() else { panic!("it was killed") };
        (rest, status)
    }
}

fn repl(desk: &Desk, arguments: &str) -> Terminal {
    let mut terminal = Terminal::open(desk, arguments, "1");
    terminal.wait_for(READING);
    terminal
}

#[test]
fn tab_completes_keywords_paths_keys_and_names() {
    let desk = Desk::new().with("my mission.gco", mission());
    let mut terminal = repl(&desk, "");
    terminal.enter("incl\tmy\t\r");
    terminal.enter("task t dur\t5 st\tbc\t\r");
    assert_has(&terminal.enter("why dea\t\r"), &["keeping deadline costs 3"]);
    assert_has(&terminal.enter("show prob\t\r"), &["task t start=bc_start end=t.end duration=5"]);
}

#[test]
fn unfinished_input_goes_on_but_an_error_comes_at_once() {
    let desk = Desk::new();
    let mut terminal = repl(&desk, "");
    terminal.enter("event a,\rb\r");
    terminal.enter("job: soft 2 {\rprec a < b or\rb < a\rhorizon -1\r}\r");
    assert_has(&terminal.enter("other: { time a < 5\r"), &["error", "<repl>:8:17"]);
    assert_has(&terminal.enter("event c; prec a < zz\r"), &["unknown event `zz`"]);
    terminal.enter("other: { horizon 1\r\x03");
    assert_eq!(terminal.enter("event c; other: horizon 1\r").trim(), "");
    assert_has(&terminal.enter("minimize\r"), &["optimal: cost 2"]);
}

#[test]
fn the_prompt_shows_the_depth_and_lines_typed_ahead_are_kept() {
    let desk = Desk::new();
    let mut terminal = repl(&desk, "");
    terminal.press("push\rpush\r");
    terminal.wait_for("gcdo[2]> ");
    terminal.press("pop 2\r");
    terminal.wait_for("gcdo> ");
    terminal.press("\x04");
    assert_eq!(terminal.finish().1, 0);
}

#[test]
fn history_outlives_the_run() {
    let desk = Desk::new();
    let mut first = repl(&desk, "");
    first.enter("event remembered; check\r");
    first.press("\x04");
    first.finish();
    assert_has(&repl(&desk, "").enter("\x1b[A\r"), &["feasible", "remembered"]);
}

#[test]
fn ctrl_c_stops_a_query_and_leaves_the_repl_usable() {
    let desk =
        Desk::new().with("shop.gco", hard_job_shop()).with("try.gco", "push; minimize makespan; check; pop");
    let mut terminal = repl(&desk, "repl shop.gco");
    terminal.press("include try.gco\r");
    terminal.wait_for("best cost 0, makespan");
    terminal.wait_for("lower bound 0");
    terminal.press("\x03");
    let answer = terminal.wait_for(READING);
    assert_has(&answer, &["feasible: cost 0, makespan", "stopped early", "`show plan`"]);
    assert_eq!(answer.matches("feasible").count(), 1);
    terminal.wait_for("gcdo> ");
    assert_has(
        &terminal.enter("reset; task t duration=3; minimize makespan\r"),
        &["optimal: cost 0, makespan 3"],
    );
}

#[test]
fn ctrl_c_makes_solve_print_its_best_plan_and_exit() {
    let desk = Desk::new().with("shop.gco", hard_job_shop() + "minimize makespan; check");
    let mut terminal = Terminal::open(&desk, "solve shop.gco --json --csv best.csv", "1");
    terminal.wait_for("best cost");
    terminal.press("\x03");
    let (rest, status) = terminal.finish();
    assert_eq!((rest.matches("\"status\":\"feasible\"").count(), status), (1, 130));
    assert_has(&desk.read("best.csv"), &["j29_19"]);
}

#[test]
fn no_color_turns_all_colour_off() {
    let has_colour = |text: &str| {
        text.split("\x1b[")
            .skip(1)
            .any(|code| code.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').starts_with('m'))
    };
    for (no_color, expected) in [("", true), ("1", false)] {
        let desk = Desk::new();
        let mut terminal = Terminal::open(&desk, "", no_color);
        terminal.wait_for(READING);
        terminal.press("task t; minimize\r");
        let shown = [terminal.wait_for(SUBMITTED), terminal.wait_for(READING), terminal.enter("oops\r")];
        assert_eq!(shown.each_ref().map(|text| has_colour(text)), [expected; 3], "{shown:?}");
    }
}

#[test]
fn a_block_spans_lines_and_tab_completes_its_columns() {
    let desk = Desk::new().with("jobs.csv", "Job,Length (min)\nsaw,20\nweld,45\n");
    let mut terminal = repl(&desk, "");
    terminal.enter("table jobs from=jo\t\n");
    terminal.enter("for j in jo\t {\n task t[j.jo\t] duration=j.le\t\n}\n");
    assert_has(&terminal.enter("minimize t[we\tend\n"), &["t[weld].end at 45min"]);
}
