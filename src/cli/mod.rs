//! The command line, for the `gcdo` program and for programs that add theories to it.

mod arguments;
mod destination;
pub(crate) mod executor;
#[cfg(fuzzing)]
pub mod fuzzing;
pub(crate) mod input;
mod interrupt;
pub(crate) mod output;
mod progress;
pub(crate) mod session;
mod solve;
mod tools;
mod warnings;

use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;
use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, Parser};

use self::arguments::{Action, Arguments, Settings};
use self::executor::{Executor, Flow};
use self::session::Session;
use crate::engine::Solver;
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
    match action.unwrap_or(Action::Repl { file: None, reading: Default::default(), settings }) {
        Action::Solve(arguments) => {
            let mut session = session(solver, &arguments.settings, false);
            solve::run(&arguments, &mut session, started).map_or_else(output::fail, Flow::status)
        }
        Action::Repl { file, reading, settings } => {
            let is_interactive = io::stdin().is_terminal();
            let file = match file.map(|file| input::read_script(&file, &reading)).transpose() {
                Ok(file) => file,
                Err(error) => return output::fail(error),
            };
            let run = if is_interactive { repl::at_prompt } else { repl::piped };
            run(&mut session(solver, &settings, is_interactive), file).unwrap_or_else(output::fail)
        }
        Action::Tool(tool) => tools::run(tool, solver),
        Action::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), program_name(), &mut script);
            output::print(script).map_or_else(output::fail, |()| ExitCode::SUCCESS)
        }
    }
}

/// It is never dropped: the process ends with it, and freeing a large problem would only delay that.
fn session(mut solver: Solver, settings: &Settings, is_interactive: bool) -> ManuallyDrop<Session> {
    settings.apply(solver.options_mut());
    ManuallyDrop::new(Session { executor: Executor::new(&solver, settings.json, is_interactive), solver })
}

/// A plugin's program has a name of its own.
fn program_name() -> String {
    let path = std::env::args_os().next().map(std::path::PathBuf::from);
    path.as_deref().and_then(|path| path.file_stem()?.to_str()).unwrap_or("gcdo").to_owned()
}
