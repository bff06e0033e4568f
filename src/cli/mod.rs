//! The command line, for the `gcdo` program and for programs that add theories to it.

mod arguments;
pub(crate) mod input;
mod interrupt;
pub(crate) mod output;
mod progress;
pub(crate) mod session;
mod solve;
mod tools;

use std::io::{self, IsTerminal};
use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, Parser};

use self::arguments::{Action, Arguments, Settings};
use self::session::{Flow, Session};
use crate::engine::Solver;
use crate::lang::ScriptError;
use crate::repl;

/// Runs the whole command line, REPL included, on this solver. It is all that a `main` needs after
/// [`Solver::register`].
///
/// It reads the process's arguments, handles Ctrl-C, and ends the process on a bad command line or a
/// closed pipe.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     gcdo::cli::main(gcdo::Solver::new())
/// }
/// ```
pub fn main(solver: Solver) -> ExitCode {
    let started = Instant::now();
    let Arguments { action, settings } = Arguments::parse();
    match action.unwrap_or(Action::Repl { file: None, format: None, settings }) {
        Action::Solve(arguments) => with_session(solver, &arguments.settings, false, |session| {
            solve::run(&arguments, session, started)
        }),
        Action::Repl { file, format, settings } => {
            let is_interactive = io::stdin().is_terminal();
            let mut is_clean = true;
            let status = with_session(solver, &settings, is_interactive, |session| {
                let source = file.map(|file| input::read_script(&file, format)).transpose()?;
                if is_interactive {
                    repl::at_prompt(session, source)
                } else {
                    repl::piped(session, source, &mut is_clean)
                }
            });
            if is_clean { status } else { ExitCode::FAILURE }
        }
        Action::Tool(tool) => tools::run(tool, solver),
        Action::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), program_name(), &mut script);
            output::print(script).map_or_else(output::fail, |()| ExitCode::SUCCESS)
        }
    }
}

fn with_session(
    mut solver: Solver,
    settings: &Settings,
    is_interactive: bool,
    run: impl FnOnce(&mut Session) -> Result<Flow, ScriptError>,
) -> ExitCode {
    settings.apply(solver.options_mut());
    // The process is about to end, and freeing a large problem piece by piece would only delay that.
    let mut session = std::mem::ManuallyDrop::new(Session::new(solver, settings.json, is_interactive));
    match run(&mut session) {
        Ok(Flow::Interrupted) => ExitCode::from(interrupt::STATUS),
        Ok(Flow::Finished | Flow::Quit) => ExitCode::SUCCESS,
        Err(errors) => output::fail(errors),
    }
}

/// A plugin's program has a name of its own.
fn program_name() -> String {
    let path = std::env::args_os().next().map(std::path::PathBuf::from);
    path.as_deref().and_then(|path| path.file_stem()?.to_str()).unwrap_or("gcdo").to_owned()
}
