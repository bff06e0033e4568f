//! The subcommands that convert and check files.

use std::process::ExitCode;

use crate::engine::Solver;

#[derive(clap::Subcommand)]
pub(crate) enum Tool {}

pub(crate) fn run(tool: Tool, _solver: Solver) -> ExitCode {
    match tool {}
}
