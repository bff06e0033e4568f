//! The command line, for the `gcdo` program and for programs that add theories to it.

mod arguments;
#[cfg(fuzzing)]
pub mod fuzzing;
mod solve;
mod tools;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, Parser};

use self::arguments::{Action, Arguments, Settings};
use crate::console::{self, Console, input, output};
use crate::engine::Solver;
use crate::repl;
use crate::session::Session;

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
    main_with(solver, std::env::args_os().collect())
}

/// As [`main`], with these arguments in place of the process's. The first is the program's name.
pub fn main_with(solver: Solver, arguments: Vec<OsString>) -> ExitCode {
    let started = Instant::now();
    let Arguments { action, settings } = Arguments::parse_from(&arguments);
    match action.unwrap_or(Action::Repl {
        file: None,
        reading: Default::default(),
        data: Default::default(),
        settings,
    }) {
        Action::Solve(arguments) => {
            let (mut session, mut console) = open(solver, &arguments.settings, false);
            solve::run(&arguments, &mut session, &mut console, started)
                .map_or_else(output::fail, console::status)
        }
        Action::Repl { file, reading, data, settings } => {
            let is_interactive = io::stdin().is_terminal();
            let file = match file.map(|file| input::read_script(&file, &reading, data.inputs([]))).transpose()
            {
                Ok(file) => file,
                Err(error) => return output::fail(error),
            };
            let run = if is_interactive { repl::at_prompt } else { repl::piped };
            let (mut session, mut console) =
                open(solver, &settings, is_interactive || !input::is_redirected_file());
            run(&mut session, &mut console, file).unwrap_or_else(output::fail)
        }
        Action::Tool(tool) => tools::run(tool, solver),
        Action::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), program_name(&arguments), &mut script);
            output::print(script).map_or_else(output::fail, |()| ExitCode::SUCCESS)
        }
    }
}

/// The session is never dropped: the process ends with it, and freeing a large problem would only delay that.
fn open(
    mut solver: Solver,
    settings: &Settings,
    outlives_interrupts: bool,
) -> (ManuallyDrop<Session>, Console) {
    settings.apply(solver.options_mut());
    let mut console = Console::new(&solver, settings.json, outlives_interrupts);
    console.chart_flags = settings.chart;
    (ManuallyDrop::new(Session::new(solver)), console)
}

/// A plugin's program has a name of its own.
fn program_name(arguments: &[OsString]) -> &str {
    arguments.first().and_then(|path| Path::new(path).file_stem()?.to_str()).unwrap_or("gcdo")
}
