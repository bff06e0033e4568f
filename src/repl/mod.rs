//! The read-evaluate-print loop, at a terminal or on a pipe. Both go on after an error.

mod complete;
mod context;
mod helper;
mod highlight;
mod offers;
mod paths;
mod variables;

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{Behavior, ColorMode, CompletionType, Config, Editor};

use self::helper::Assistant;
use crate::console::input::Pipe;
use crate::console::{self, Console, output};
use crate::lang::source::{PROMPT, count_lines};
use crate::lang::{self, Diagnostic, ScriptError, Vocabulary};
use crate::model::Source;
use crate::session::{Ending, Script, Session};

const HISTORY_LENGTH: usize = 2000;

/// Runs one entry. `None` if it failed.
fn evaluate(session: &mut Session, console: &mut Console, script: &Script) -> Option<Ending> {
    session.run_for(console, script).map_err(|errors| console.complain(errors, session.solver())).ok()
}

/// The status tells whether any entry failed.
pub(crate) fn piped(
    session: &mut Session,
    console: &mut Console,
    file: Option<Script>,
) -> Result<ExitCode, ScriptError> {
    let outlives_interrupts = console.interrupts.is_harmless;
    let is_last = |ending: &Ending| match ending {
        Ending::Finished => false,
        Ending::Interrupted => !outlives_interrupts,
        Ending::Quit => true,
    };
    let mut last = file.map(|file| session.run_for(console, &file)).transpose()?.filter(is_last);
    let (mut pipe, mut is_clean) = (Pipe::new(session.solver()), true);
    let vocabulary = Vocabulary::of(session.solver());
    while last.is_none()
        && let Some(arrived) = pipe.next()?
    {
        // A signal that came while there was nothing to do is not for this input.
        console.interrupts.take();
        let results =
            lang::entries(&arrived, &vocabulary).map(|entry| evaluate(session, console, &Script::of(entry)));
        last = results.inspect(|result| is_clean &= result.is_some()).flatten().find(is_last);
    }
    Ok(if is_clean { last.map_or(ExitCode::SUCCESS, console::status) } else { ExitCode::FAILURE })
}

pub(crate) fn at_prompt(
    session: &mut Session,
    console: &mut Console,
    file: Option<Script>,
) -> Result<ExitCode, ScriptError> {
    let unusable = |error: ReadlineError| Diagnostic::new(format!("cannot read from the terminal: {error}"));
    let session = RefCell::new(session);
    let mut editor = editor().map_err(unusable)?;
    editor.set_helper(Some(Assistant { session: &session }));
    // Without its history, the REPL still works.
    let history = history_path().inspect(|path| _ = editor.load_history(path));
    output::note(concat!(
        "gcdo ",
        env!("CARGO_PKG_VERSION"),
        ". `help` explains the language; Ctrl-D quits.\n"
    ));
    let mut ending = file.and_then(|file| evaluate(&mut session.borrow_mut(), console, &file));
    let mut line = 1;
    while ending != Some(Ending::Quit) {
        let prompt = match session.borrow().solver().depth() {
            0 => "gcdo> ".to_owned(),
            depth => format!("gcdo[{depth}]> "),
        };
        let entry = match editor.readline(&prompt) {
            Ok(entry) => entry,
            Err(ReadlineError::Eof) => break,
            Err(ReadlineError::Interrupted | ReadlineError::Signal(_)) => continue,
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                output::fail(Diagnostic::new("that line was not UTF-8; check the terminal's encoding"));
                continue;
            }
            Err(error) => return Err(unusable(error).into()),
        };
        if !entry.trim().is_empty() && editor.add_history_entry(&entry).is_ok() {
            history.iter().for_each(|path| _ = editor.append_history(path));
        }
        console.needs_gap = false;
        console.interrupts.take();
        let next_line = line + count_lines(&entry) + 1;
        ending =
            evaluate(&mut session.borrow_mut(), console, &Script::of(Source::piece(PROMPT, line, entry)));
        line = next_line;
    }
    Ok(ExitCode::SUCCESS)
}

fn editor<'a, 's>() -> rustyline::Result<Editor<Assistant<'a, 's>, DefaultHistory>> {
    // Where answers are redirected, the prompt must not go with them.
    let behavior = if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
    let colours =
        if output::look(&io::stdin()).has_colour { ColorMode::Enabled } else { ColorMode::Disabled };
    let config = Config::builder()
        .max_history_size(HISTORY_LENGTH)?
        .completion_type(CompletionType::List)
        .completion_show_all_if_ambiguous(true)
        .color_mode(colours)
        .behavior(behavior);
    Editor::with_config(config.build())
}

/// `GCDO_HISTORY`, which turns the history off if it is empty, or else the user's state directory.
fn history_path() -> Option<PathBuf> {
    if let Some(path) = std::env::var_os("GCDO_HISTORY") {
        return (!path.is_empty()).then(|| path.into());
    }
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let directory = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("gcdo");
    std::fs::create_dir_all(&directory).ok()?;
    Some(directory.join("history"))
}

/// Does with a line all that the editor may.
#[cfg(any(test, fuzzing))]
pub(crate) fn assist(line: &str, solver: &crate::Solver) {
    highlight::highlight(line, solver);
    assert!(line.is_char_boundary(complete::complete(line, solver).0));
}
