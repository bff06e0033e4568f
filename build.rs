//! Generates the parser from the grammar.

use std::path::Path;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // `tests/units` shares this script.
    let top = if env!("CARGO_PKG_NAME") == "gcdo" { "." } else { "../.." };
    let grammar = Path::new(top).join("grammar");
    println!("cargo::rerun-if-changed={}", grammar.display());
    lalrpop::Configuration::new().set_in_dir(grammar).set_out_dir(std::env::var("OUT_DIR")?).process()
}
