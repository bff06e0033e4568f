//! Completes the word at the cursor.

use rustyline::completion::Pair;

use super::context::Context;
use super::offers::{Offers, offers};
use super::{paths, variables};
use crate::engine::Solver;
use crate::lang::keywords::{Verb, Vocabulary};
use crate::lang::token::{Token, continues_word};
use crate::lang::{FUNCTIONS, quote_name, reads_as_indexed};
use crate::text::plain;

/// rustyline panics on a list of more than 65,535.
const MOST_CANDIDATES: usize = 1000;

/// Where the word that ends `text` starts, and what could replace it.
pub(super) fn complete(text: &str, solver: &Solver) -> (usize, Vec<Pair>) {
    let vocabulary = Vocabulary::of(solver);
    let whole = Context::at_end_of(text, &vocabulary);
    let is_file_of_table = whole.tokens.first().is_some_and(|(token, _)| *token == Token::Table)
        && [2, 3]
            .into_iter()
            .filter_map(|back| whole.word(whole.tokens.len().checked_sub(back)?))
            .any(|key| key == "from")
        && !(text.ends_with(' ') && whole.last() == Some(Token::Name));
    let is_path = is_file_of_table
        || matches!(
            whole.verb(),
            Some(Verb::Include | Verb::Baseline | Verb::Save | Verb::Chart | Verb::Report)
        );
    let start = match whole.tokens.last() {
        Some((Token::Stray, bytes)) if text[bytes.start..].starts_with('"') => bytes.start,
        Some((Token::Name, bytes)) if is_path && bytes.end == text.len() => bytes.start,
        _ => text.trim_end_matches(continues_word).len(),
    };
    if is_path && !Context::at_end_of(&text[..start], &vocabulary).expects_keyword {
        return (start, paths::complete(&text[start..]).into_iter().take(MOST_CANDIDATES).collect());
    }
    // In `due[o`, the `o` may start an index that is declared, or a variable.
    let starts = whole.open_name.into_iter().chain([start]);
    let mut attempts =
        starts.map(|start| (start, replacements(&text[..start], &text[start..], solver, &vocabulary)));
    let (start, found) = attempts.find(|(_, found)| !found.is_empty()).unwrap_or((start, Vec::new()));
    let pair = |replacement: String| Pair { display: replacement.trim_end().to_owned(), replacement };
    (start, found.into_iter().map(pair).collect())
}

fn replacements(before: &str, typed: &str, solver: &Solver, vocabulary: &Vocabulary) -> Vec<String> {
    let context = Context::at_end_of(before, vocabulary);
    let has_start = |word: &String| word.starts_with(&typed.to_lowercase());
    let variables = variables::complete(before, typed, solver);
    if context.is_in_expression {
        let functions = FUNCTIONS.iter().map(|(name, _)| format!("{name}(")).filter(has_start);
        let keywords = ["in ", "where ", "and ", "or "].map(str::to_owned).into_iter().filter(has_start);
        let follows_value = before.trim_end().ends_with([']', ')', '"'])
            || before.ends_with(' ')
                && context.last() == Some(Token::Name)
                && context
                    .tokens
                    .last()
                    .is_some_and(|(_, term)| before[term.clone()].ends_with(continues_word));
        let found: Vec<String> =
            if follows_value { keywords.collect() } else { variables.into_iter().chain(functions).collect() };
        return found.into_iter().take(MOST_CANDIDATES).collect();
    }
    let Offers { words, names } = offers(&context, solver);
    let names = names.into_iter().filter(|name| plain(name) == *name).filter_map(|name| {
        let written = match quote_name(name) {
            _ if !typed.starts_with('"') && reads_as_indexed(name) => name.to_owned(),
            bare if typed.starts_with('"') && bare == name => format!("\"{name}\""),
            written => written.into_owned(),
        };
        name.starts_with(typed.trim_start_matches('"')).then_some(written)
    });
    let takes_value = !typed.is_empty()
        && context.verb() != Some(Verb::Show)
        && (!context.expects_keyword || typed.contains('.') || context.last() == Some(Token::Soft));
    let variables = variables.into_iter().filter(|_| takes_value);
    words.into_iter().filter(has_start).chain(names).chain(variables).take(MOST_CANDIDATES).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_place_in_a_line_is_too_odd() {
        let mut solver = Solver::new();
        solver.load("choice c in [é]").unwrap();
        let line = "x: soft 1/15min when c == é and \"c\" != é { pick c == é or c; close a <-> b to=9:30 } or any é in 1..2 { task t[é, (é.a)].b }";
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
            ("push; re", "repair |retract |reset |report |resource "),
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

    #[test]
    fn offers_tables_columns_and_indexed_names() {
        let rows = [["O17", "5"], ["O18", "6"], ["a/b", "7"]];
        let inputs = crate::Inputs::new().table("orders", ["Id", "Late fee (EUR)"], rows);
        let script = "table orders; let overtime = 2; choice way[1] in [road, rail]
                      for o in orders { task fill[o.id]; due[o.id]: soft o.late_fee horizon 9 }";
        let mut solver = Solver::new();
        solver.load_with(script, &inputs).unwrap();
        for (typed, expected) in [
            ("show table ", "show table orders"),
            ("for o in ord", "for o in orders"),
            ("for o in orders wh", "for o in orders where "),
            ("for o in orders where o.l", "for o in orders where o.late_fee"),
            ("let n = le", "let n = len("),
            ("let n = sum(orders.", "let n = sum(orders.id|let n = sum(orders.late_fee"),
            ("for o in orders {\n task pack[o.i", "for o in orders {\n task pack[o.id"),
            ("for o in orders { soft o.la", "for o in orders { soft o.late_fee"),
            ("soft over", "soft overtime"),
            ("horizon (2 * over", "horizon (2 * overtime"),
            ("why du", "why due[O17]|why due[O18]|why \"due[a/b]\""),
            ("why due[O18", "why due[O18]"),
            ("prec fill[O17].e", "prec fill[O17].end"),
            ("prec fill[O17].end < fill[O18].start ", "prec fill[O17].end < fill[O18].start or "),
            ("pick way[1] == ro", "pick way[1] == road"),
            ("x: an", "x: any "),
        ] {
            let (start, offered) = complete(typed, &solver);
            let lines: Vec<String> =
                offered.iter().map(|pair| typed[..start].to_owned() + &pair.replacement).collect();
            assert_eq!(lines.join("|"), expected, "after `{typed}`");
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
            (format!("table t from=\"{top}/pl"), format!("\"{top}/plans/")),
            (format!("save \"{top}/plans/w"), format!("\"{top}/plans/week.gco\"")),
        ] {
            let offered: Vec<String> =
                complete(&typed, &Solver::new()).1.into_iter().map(|pair| pair.replacement).collect();
            assert_eq!(offered, [expected], "after `{typed}`");
        }
    }
}
