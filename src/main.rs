//! The `gcdo` program.

fn main() -> std::process::ExitCode {
    gcdo::cli::main(gcdo::Solver::new())
}
