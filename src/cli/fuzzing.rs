//! What the targets in `.fuzz/` call. It is compiled only by `cargo fuzz`.

use crate::engine::Solver;
use crate::import::{Format, Reading};
use crate::lang::{self, Ending, Inputs, Purpose, ScriptError};
use crate::report::{Look, diagnostics, sheet};
use crate::text::plain;

/// Any bytes give a problem that survives `save`, or errors that can be shown and change nothing.
pub fn script(bytes: &[u8]) {
    let Ok(source) = lang::read_to_end("fuzz.gco", bytes.to_vec(), std::io::empty()) else { return };
    let mut solver = Solver::new();
    let jobs = Inputs::new().table(
        "jobs",
        ["Job", "Length (min)", "Due"],
        [["007", "90", "2027-03-01"], ["J 2", "", "x;y"]],
    );
    solver.load_with("table jobs", &jobs).expect("the table loads");
    match lang::prepare(&mut solver, source.clone(), &Inputs::new(), Purpose::Embed) {
        Ok(script) => {
            script.apply(&mut solver).expect("a checked script applies");
            let (saved, mut again) = (lang::write::problem(&solver), Solver::new());
            again.load(&saved).expect("a saved problem loads");
            assert_eq!(lang::write::problem(&again), saved);
        }
        Err(errors) => {
            show(&errors);
            assert_eq!(lang::write::problem(&solver), "");
        }
    }
    let vocabulary = lang::Vocabulary::of(&solver);
    assert!(source.text.is_char_boundary(lang::finished_length(&source.text, Ending::Piped, &vocabulary)));
    assert_eq!(
        lang::entries(&source, &vocabulary).map(|entry| entry.text.clone()).collect::<String>(),
        source.text
    );
    crate::repl::assist(&source.text, &solver);
}

/// Any bytes give a table whose cells can all be looked at, or an error that can be shown.
pub fn table(bytes: &[u8]) {
    match lang::sheets::from_bytes("rows", "fuzz", bytes.to_vec(), &Default::default()) {
        Ok(table) => assert!(sheet::text(&table.into()).starts_with("rows: ")),
        Err(error) => show(&error.into()),
    }
}

/// Any bytes give a script that loads, or an error that can be shown.
pub fn import(bytes: &[u8], format: &str) {
    let Ok(source) = lang::read_to_end("fuzz", bytes.to_vec(), std::io::empty()) else { return };
    let format = format.parse::<Format>().expect("the target names a format");
    _ = Format::detect("fuzz".as_ref(), &source.text);
    _ = crate::import::mistaken_for_script(&source.text);
    match lang::translate(source, &Reading { format: Some(format), ..Reading::default() }) {
        Ok(script) => Solver::new().load(&script.text).expect("an imported script loads"),
        Err(error) => show(&error.into()),
    }
}

fn show(errors: &ScriptError) {
    let text = diagnostics::errors(errors, Look::default());
    assert!(text.lines().all(|line| plain(line) == line), "{text:?}");
}
