//! Completes the word at the cursor.

use rustyline::completion::Pair;

use super::context::Context;
use super::offers::{Offers, offers};
use super::paths;
use crate::engine::Solver;
use crate::lang::keywords::{Verb, Vocabulary};
use crate::lang::quote_name;
use crate::lang::token::{Token, continues_word};
use crate::text::plain;

/// rustyline panics on a list of more than 65,535.
const MOST_CANDIDATES: usize = 1000;

/// Where the word that ends `text` starts, and what could replace it.
pub(super) fn complete(text: &str, solver: &Solver) -> (usize, Vec<Pair>) {
    let vocabulary = Vocabulary::of(solver);
    let whole = Context::at_end_of(text, &vocabulary);
    let is_path = matches!(whole.verb(), Some(Verb::Include | Verb::Baseline | Verb::Save | Verb::Chart));
    let start = match whole.tokens.last() {
        Some((Token::Stray, bytes)) if text[bytes.start..].starts_with('"') => bytes.start,
        Some((Token::Name, bytes)) if is_path && bytes.end == text.len() => bytes.start,
        _ => text.trim_end_matches(continues_word).len(),
    };
    let (context, typed) = (Context::at_end_of(&text[..start], &vocabulary), &text[start..]);
    if is_path && !context.expects_keyword {
        return (start, paths::complete(typed).into_iter().take(MOST_CANDIDATES).collect());
    }
    let Offers { words, names } = offers(&context, solver);
    let words = words.into_iter().filter(|word| word.starts_with(&typed.to_lowercase()));
    let names = names
        .into_iter()
        .filter(|name| name.starts_with(typed.trim_start_matches('"')) && plain(name) == *name);
    let names = names.map(|name| match quote_name(name) {
        bare if typed.starts_with('"') && bare == name => format!("\"{name}\""),
        written => written.into_owned(),
    });
    let pair = |replacement: String| Pair { display: replacement.trim_end().to_owned(), replacement };
    (start, words.chain(names).take(MOST_CANDIDATES).map(pair).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_place_in_a_line_is_too_odd() {
        let mut solver = Solver::new();
        solver.load("choice c in [é]").unwrap();
        let line = "x: soft 1/15min when c == é and \"c\" != é { pick c == é or c; close a <-> b to=9:30 } or { task t }";
        for (start, _) in line.char_indices() {
            for (length, _) in line[start..].char_indices() {
                let typed = &line[start..start + length];
                assert!(typed.is_char_boundary(complete(typed, &solver).0), "{typed}");
            }
        }
    }

    #[test]
    fn offers_what_fits_the_place() {
        let mut solver = Solver::new();
        let script = "event \"doors open\"; task lift; resource crane; link hub -> mast bandwidth=1
                      late: soft 1 horizon 5; firm: horizon 9; choice crew in [red, blue]
                      lax: soft 1/h horizon 7; soft 2 task fetch";
        solver.load(script).unwrap();
        for (typed, expected) in [
            ("MINI", "minimize "),
            ("push; re", "repair |retract |reset |resource "),
            ("x: soft 2 { horizon 3\n  p", "prec |pick "),
            ("x: soft 2 w", "when "),
            ("x: soft 2 { w", ""),
            ("soft 2/m", "ms |min "),
            ("{ horizon 1 } ", "or "),
            ("use crane during=lift or u", "use "),
            ("choice shift ", "in "),
            ("pick ", "crew"),
            ("pick crew == red or crew != ", "red|blue"),
            ("when crew == red a", "and "),
            ("maximize ", "\"doors open\"|lift.start|lift.end"),
            ("prec lift.start < l", "lift.start|lift.end"),
            ("prec lift.start < lift.end ", "or "),
            ("time do", "\"doors open\""),
            ("time \"doors o", "\"doors open\""),
            ("use ", "crane"),
            ("use crane amount=2 d", "during="),
            ("use crane during=", "lift|fetch"),
            ("flow hub -> m", "mast"),
            ("flow hub -> mast d", "during=|delay="),
            ("task t end=lift.end s", "start="),
            ("why ", "late|lax|fetch"),
            ("retract late, f", "firm"),
            ("set search t", "tree "),
            ("help fl", "flow "),
        ] {
            let offered: Vec<String> =
                complete(typed, &solver).1.into_iter().map(|pair| pair.replacement).collect();
            assert_eq!(offered.join("|"), expected, "after `{typed}`");
        }
    }

    #[cfg(unix)]
    #[test]
    fn offers_paths_with_the_quotes_that_they_need() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("plans")).unwrap();
        std::fs::write(folder.path().join("plans/week.gco"), "").unwrap();
        let top = folder.path().display();
        for (typed, expected) in [
            (format!("include {top}/plans/w"), format!("{top}/plans/week.gco")),
            (format!("include \"{top}/pl"), format!("\"{top}/plans/")),
            (format!("save \"{top}/plans/w"), format!("\"{top}/plans/week.gco\"")),
        ] {
            let offered: Vec<String> =
                complete(&typed, &Solver::new()).1.into_iter().map(|pair| pair.replacement).collect();
            assert_eq!(offered, [expected], "after `{typed}`");
        }
    }
}
