//! The commands that convert, check and generate files.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use clap::{Args, Subcommand, ValueEnum, ValueHint};

use super::arguments::Data;
use crate::console::{input, output};
use crate::engine::Solver;
use crate::import::Reading;
use crate::lang::{self, Diagnostic, ScriptError};
use crate::session::Session;
use crate::{generate, verification};

/// The status of a bad command line.
const MISUSE: u8 = 2;

#[derive(Subcommand)]
pub(crate) enum Tool {
    /// Print a shop, a project or a network in one of the field's formats as a .gco script
    Import {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        output: Output,
    },
    /// Print the problem, as it stands at the file's end, for another tool
    Export {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        data: Data,
        /// What to write
        #[arg(long, value_enum, ignore_case = true)]
        to: Target,
        #[command(flatten)]
        output: Output,
    },
    /// Check a plan from anywhere against a problem; the status is 1 if it is invalid
    Verify {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        data: Data,
        /// The plan, in the form that `solve --json` prints; `-` is standard input
        #[arg(value_hint = ValueHint::FilePath)]
        result: PathBuf,
        /// Print the report as one line of JSON
        #[arg(long)]
        json: bool,
    },
    /// Print a seeded network configuration problem, like those of the paper's experiment
    Generate {
        #[command(flatten)]
        parameters: Box<generate::Parameters>,
        #[command(flatten)]
        output: Output,
    },
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Target {
    /// SMT-LIB with soft constraints, for Z3
    Smt2,
    /// The temporal network and the topology, for Graphviz
    Dot,
}

#[derive(Args)]
pub(crate) struct Input {
    /// The problem; `-` is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Args)]
pub(crate) struct Output {
    /// Write to this file in place of standard output
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
}

impl Output {
    /// Writes `text`, but never over the file that it was made from.
    fn write(&self, text: &str, made_from: Option<&Path>) -> Result<ExitCode, ScriptError> {
        let identity = |path: &Path| path.canonicalize().ok().filter(|path| path.is_file());
        match self.output.as_deref().filter(|path| *path != Path::new("-")) {
            None => output::print(text)?,
            Some(path) if made_from.and_then(identity).is_some_and(|input| identity(path) == Some(input)) => {
                return Ok(misuse(format!("{} is the input: choose another --output", path.display())));
            }
            Some(path) => output::write_file(path, text)?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

fn misuse(message: impl Into<String>) -> ExitCode {
    output::fail(Diagnostic::new(message));
    ExitCode::from(MISUSE)
}

pub(crate) fn run(tool: Tool, solver: Solver) -> ExitCode {
    attempt(tool, &mut Session::new(solver)).unwrap_or_else(output::fail)
}

fn attempt(tool: Tool, session: &mut Session) -> Result<ExitCode, ScriptError> {
    match tool {
        Tool::Import { input: Input { file, reading }, output } => {
            let source = input::read(&file)?;
            let script = lang::translate(Arc::clone(&source), &reading)?;
            if Arc::ptr_eq(&script, &source) {
                let message = format!("{} does not look like a shop, a project or a network", source.name);
                Err(Diagnostic::new(message)
                    .with_help("if it is one, name its format with --format".to_owned()))?;
            }
            script.warnings.iter().for_each(|warning| output::warn(warning));
            output.write(&script.text, Some(&file))
        }
        Tool::Export { input: Input { file, reading }, data, to, output } => {
            let inputs = data.inputs(output.output.clone());
            let goal = input::load(&input::read_script(&file, &reading, inputs)?, session)?;
            let text = match to {
                Target::Smt2 => session.solver().to_smt2(goal),
                Target::Dot => session.solver().to_dot(),
            };
            let refusal = |error| Diagnostic::new(format!("cannot export {}: {error}", file.display()));
            output.write(&text.map_err(refusal)?, Some(&file))
        }
        Tool::Verify { input: Input { file, reading }, data, result, json } => {
            if input::is_standard_input(&file) && input::is_standard_input(&result) {
                return Ok(misuse("the problem and the result cannot both be standard input"));
            }
            let goal = input::load(&input::read_script(&file, &reading, data.inputs([]))?, session)?;
            let report = verification::check(session.solver_mut(), goal, &input::read(&result)?)?;
            output::print(if json { report.to_json() + "\n" } else { report.to_string() })?;
            Ok(if report.is_valid() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
        }
        Tool::Generate { parameters, output } => match generate::problem(&parameters) {
            Ok(text) => output.write(&text, None),
            Err(error) => Ok(misuse(error.to_string())),
        },
    }
}
