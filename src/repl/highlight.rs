//! Colours for the line being typed, from the lexer that will read it.

use anstyle::{AnsiColor, Style};

use crate::engine::Solver;
use crate::lang::token::Token;
use crate::lang::{Lexer, Vocabulary};
use crate::report::styles;

const KEYWORD: Style = AnsiColor::Blue.on_default().bold();
const QUANTITY: Style = AnsiColor::Cyan.on_default();
const QUOTED: Style = AnsiColor::Green.on_default();
const STRAY: Style = AnsiColor::Red.on_default();

fn style(token: Token, word: &str, solver: &Solver) -> Style {
    use Token::*;
    match token {
        Event | Task | Retract | Prec | Time | Horizon | Command | Soft | Or | In => KEYWORD,
        Choice | Origin | Pick | When | And | OrBody => KEYWORD,
        Let | Table | For | If | Else | Any | Where | Not => KEYWORD,
        Keyword if solver.specs().any(|spec| spec.keyword.eq_ignore_ascii_case(word)) => KEYWORD,
        Number | Unit | Infinity => QUANTITY,
        Name | Stray if word.starts_with('"') => QUOTED,
        Stray => STRAY,
        _ => Style::new(),
    }
}

pub(super) fn highlight(text: &str, solver: &Solver) -> String {
    let (mut coloured, mut done) = (String::new(), 0);
    let vocabulary = Vocabulary::of(solver);
    let mut lexer = Lexer::new(text, 0, &vocabulary);
    while !lexer.is_at_end {
        let Some((token, bytes)) = lexer.next() else {
            if !lexer.is_at_end {
                lexer = Lexer::new(text, lexer.offset, &vocabulary);
            }
            continue;
        };
        let word = &text[bytes.clone()];
        let style = style(token, word, solver);
        coloured += &format!("{}{style}{word}{style:#}", between_tokens(&text[done..bytes.start]));
        done = bytes.end;
    }
    coloured + &between_tokens(&text[done..])
}

/// Spaces, separators and comments.
fn between_tokens(text: &str) -> String {
    let faint = styles::FAINT;
    let line = |line: &str| match line.split_once('#') {
        Some((before, comment)) => format!("{before}{faint}#{comment}{faint:#}"),
        None => line.to_owned(),
    };
    text.split('\n').map(line).collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_a_word_only_where_it_is_a_keyword() {
        let coloured = highlight("time time <= 5s; flw x # c", &Solver::new());
        let faint = styles::FAINT;
        let expected = format!(
            "{KEYWORD}time{KEYWORD:#} time <= {QUANTITY}5{QUANTITY:#}{QUANTITY}s{QUANTITY:#}; flw x {faint}# c{faint:#}"
        );
        assert_eq!(coloured, expected);
    }
}
