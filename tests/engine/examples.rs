//! The Rust examples run, and the guides quote them faithfully.

use std::path::Path;
use std::process::Command;

/// What `cargo run --example` prints.
pub fn run_example(name: &str, arguments: &[&str]) -> String {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--quiet", "--offline", "--example", name]);
    let is_release = Path::new(env!("CARGO_BIN_EXE_gcdo")).parent().unwrap().ends_with("release");
    cargo.args(is_release.then_some("--release"));
    cargo.args(cfg!(feature = "highs").then_some("--features=highs"));
    let output = cargo.arg("--").args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Each block in this language must be a run of whole lines of one source, indentation aside.
#[track_caller]
fn assert_quotes(page: &str, language: &str, sources: &[&str]) {
    let lines = |text: &str| text.lines().fold("\n".to_owned(), |all, line| all + line.trim() + "\n");
    let fenced = page.split("```").skip(1).step_by(2);
    let blocks: Vec<&str> =
        fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect();
    assert!(!blocks.is_empty(), "no {language} block");
    for block in blocks {
        assert!(
            sources.iter().any(|source| lines(source).contains(&lines(block))),
            "{block}\nis not in\n{}",
            sources[0]
        );
    }
}

#[test]
fn the_theory_guide_quotes_its_examples() {
    let page = include_str!("../../docs/theories.md");
    let (battery, kiln) = (include_str!("../../examples/battery.rs"), include_str!("../../examples/kiln.rs"));
    assert_quotes(page, "rust", &[battery, kiln, include_str!("battery.rs")]);
    assert_quotes(
        page,
        "gco",
        &[include_str!("../../examples/battery.gco"), include_str!("../../examples/kiln.gco")],
    );
    assert_quotes(page, "text", &[&run_example("battery", &["solve", "examples/battery.gco"])]);
}

#[test]
fn the_library_guide_quotes_the_examples_and_what_they_print() {
    let page = include_str!("../../docs/library.md");
    assert_quotes(
        page,
        "rust",
        &[include_str!("../../examples/embedding.rs"), include_str!("../../examples/ordering.rs")],
    );
    let output = run_example("embedding", &[]) + &run_example("ordering", &[]);
    assert_quotes(page, "text", &[&output]);
    assert!(output.contains("good enough: cost"), "{output}");
}
