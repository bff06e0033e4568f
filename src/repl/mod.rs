//! The read-evaluate-print loop, at a terminal or on a pipe. Both go on after an error.

mod complete;
mod context;
mod helper;
mod highlight;
mod offers;
mod paths;

use std::cell::RefCell;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{Behavior, ColorMode, CompletionType, Config, Editor};

use self::helper::Assistant;
use crate::cli::executor::Flow;
use crate::cli::input::Pipe;
use crate::cli::output;
use crate::cli::session::Session;
use crate::lang::source::{PROMPT, count_lines};
use crate::lang::{self, Diagnostic, ScriptError, Vocabulary};
use crate::model::Source;

const HISTORY_LENGTH: usize = 2000;

/// Runs one entry. `None` if it failed.
fn evaluate(session: &mut Session, source: Arc<Source>) -> Option<Flow> {
    session.run(source).map_err(|errors| session.executor.complain(errors, &session.solver)).ok()
}

/// The status tells whether any entry failed.
pub(crate) fn piped(session: &mut Session, file: Option<Arc<Source>>) -> Result<ExitCode, ScriptError> {
    let mut flow = file.map_or(Ok(Flow::Finished), |file| session.run(file))?;
    let (mut pipe, mut is_clean) = (Pipe::new(&session.solver), true);
    let vocabulary = Vocabulary::of(&session.solver);
    while flow == Flow::Finished
        && let Some(arrived) = pipe.next()?
    {
        let results = lang::entries(&arrived, &vocabulary).map(|entry| evaluate(session, entry));
        let mut flows = results.inspect(|result| is_clean &= result.is_some()).flatten();
        flow = flows.find(|&flow| flow != Flow::Finished).unwrap_or(flow);
    }
    Ok(if is_clean { flow.status() } else { ExitCode::FAILURE })
}

pub(crate) fn at_prompt(session: &mut Session, file: Option<Arc<Source>>) -> Result<ExitCode, ScriptError> {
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
    let mut flow = file.and_then(|file| evaluate(&mut session.borrow_mut(), file));
    let mut line = 1;
    while flow != Some(Flow::Quit) {
        let prompt = match session.borrow().solver.depth() {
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
        let mut session = session.borrow_mut();
        session.executor.needs_gap.set(false);
        session.executor.interrupts.take();
        let next_line = line + count_lines(&entry) + 1;
        flow = evaluate(&mut session, Source::piece(PROMPT, line, entry));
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
#[cfg(fuzzing)]
pub(crate) fn assist(line: &str, solver: &crate::Solver) {
    highlight::highlight(line, solver);
    assert!(line.is_char_boundary(complete::complete(line, solver).0));
}
