//! What can stand at the cursor: keywords, keys and declared names.

use rustyline::completion::Pair;

use super::context::Context;
use super::paths;
use crate::engine::Solver;
use crate::lang::keywords::{KEYWORDS, Verb, Vocabulary};
use crate::lang::token::{Token, continues_word};
use crate::lang::{Setting, View, quote_name};
use crate::report::{help, plain};
use crate::theory::{Kind, StatementSpec};

/// rustyline panics on a list of more than 65,535.
const MOST_CANDIDATES: usize = 1000;

#[derive(Default)]
struct Choices<'a> {
    /// Matched in any letter case, and inserted as they are.
    words: Vec<String>,
    /// Matched exactly, and quoted where they need it.
    names: Vec<&'a str>,
}

fn words<'a, 'w>(words: impl IntoIterator<Item = &'w str>) -> Choices<'a> {
    Choices { words: words.into_iter().map(|word| format!("{word} ")).collect(), names: Vec::new() }
}

fn keys<'a>(context: &Context<'_>, keys: impl IntoIterator<Item = &'static str>) -> Choices<'a> {
    Choices { words: context.unused(keys), names: Vec::new() }
}

fn names<'a>(names: impl IntoIterator<Item = &'a str>) -> Choices<'a> {
    Choices { words: Vec::new(), names: names.into_iter().collect() }
}

/// Where the word that ends `text` starts, and what could replace it.
pub(super) fn complete(text: &str, solver: &Solver) -> (usize, Vec<Pair>) {
    let vocabulary = Vocabulary::of(solver);
    let whole = Context::at_end_of(text, &vocabulary);
    let is_path = matches!(whole.verb(), Some(Verb::Include | Verb::Save | Verb::Chart));
    let start = match whole.tokens.last() {
        Some((Token::Stray, bytes)) if text[bytes.start..].starts_with('"') => bytes.start,
        Some((Token::Name, bytes)) if is_path && bytes.end == text.len() => bytes.start,
        _ => text.trim_end_matches(continues_word).len(),
    };
    let (context, typed) = (Context::at_end_of(&text[..start], &vocabulary), &text[start..]);
    if is_path && !context.expects_keyword {
        return (start, paths::complete(typed).into_iter().take(MOST_CANDIDATES).collect());
    }
    let Choices { words, names } = choices(&context, solver);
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

fn choices<'a>(context: &Context<'a>, solver: &'a Solver) -> Choices<'a> {
    let problem = solver.problem();
    if context.expects_keyword {
        let is_constraint = !context.tokens.is_empty();
        let takes_weight = context.last() == Some(Token::Colon);
        let built_in = KEYWORDS.iter().filter(|keyword| match keyword.token {
            Token::Prec | Token::Time | Token::Horizon => true,
            Token::Soft => !is_constraint || takes_weight,
            _ => !is_constraint,
        });
        let theories = solver.specs().filter(|spec| !(is_constraint && spec.is_declaration));
        return words(built_in.map(|keyword| keyword.word).chain(theories.map(StatementSpec::keyword)));
    }
    let labels = |only_soft: bool| {
        let constraints = problem.constraints().map(|(_, constraint)| constraint);
        names(
            constraints
                .filter(|c| c.task().is_none() && (c.weight().is_some() || !only_soft))
                .filter_map(|c| c.label()),
        )
    };
    let has_both_events = || {
        context
            .tokens
            .iter()
            .rev()
            .nth(1)
            .is_some_and(|(token, _)| matches!(token, Token::Less | Token::Greater))
    };
    match (context.tokens[0].0, context.last(), context.verb()) {
        (Token::Prec, Some(Token::Name), _) if has_both_events() => words(["or"]),
        (Token::Time, Some(Token::Name), _) => words(["in"]),
        (Token::Time, Some(Token::Number | Token::Unit | Token::CloseBracket), _) => words(["or"]),
        (Token::Prec | Token::Time, ..) => values(&Kind::Event, solver),
        (Token::Retract, ..) => labels(false),
        (Token::Task, Some(Token::Task), _) => Choices::default(),
        (Token::Task, ..) => match context.key().as_deref() {
            Some("start" | "end") => values(&Kind::Event, solver),
            Some(_) => Choices::default(),
            None => keys(context, ["start", "end", "duration"]),
        },
        (.., Some(Verb::Minimize)) => {
            Choices { words: vec!["makespan".to_owned()], ..values(&Kind::Event, solver) }
        }
        (.., Some(Verb::Why)) => labels(true),
        (.., Some(Verb::Show)) => words(View::NAMES.map(|(name, _)| name)),
        (.., Some(Verb::Help)) => words(help::topics(solver)),
        (.., Some(Verb::Set)) => match context.word(1).as_deref() {
            None => words(Setting::KEYS),
            Some("search") => words(Setting::SEARCHES.map(|(name, _)| name)),
            Some("trace") => words(["on", "off"]),
            Some("timeout") => words(["none"]),
            Some(_) => Choices::default(),
        },
        _ => {
            let spec = solver.specs().find(|spec| Some(spec.keyword) == context.word(0).as_deref());
            spec.map(|spec| fields(context, spec, solver)).unwrap_or_default()
        }
    }
}

fn fields<'a>(context: &Context<'a>, spec: &StatementSpec, solver: &'a Solver) -> Choices<'a> {
    let mut items = spec.fields.iter().filter(|field| field.is_item);
    let field = match context.key() {
        Some(key) => spec.fields.iter().find(|field| field.name == key),
        None => items.nth(context.items()),
    };
    match field {
        Some(field) => values(&field.kind, solver),
        None => keys(context, spec.fields.iter().filter(|field| !field.is_item).map(|field| field.name)),
    }
}

fn values<'a>(kind: &Kind, solver: &'a Solver) -> Choices<'a> {
    let problem = solver.problem();
    match kind {
        Kind::Event => names(problem.events().map(|event| problem.event_name(event))),
        Kind::Task => names(problem.tasks().map(|(task, _)| problem.task_name(task))),
        Kind::Refers(namespace) | Kind::Arrow(namespace) | Kind::TwoWayArrow(namespace) => {
            names(solver.names(namespace))
        }
        Kind::Limit(_) => words(["inf"]),
        Kind::List(inner) => values(inner, solver),
        _ => Choices::default(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offers_what_fits_the_place() {
        let mut solver = Solver::new();
        let script = "event \"doors open\"; task lift; resource crane; link hub -> mast bandwidth=1
                      late: soft 1 horizon 5; firm: horizon 9";
        solver.load(script).unwrap();
        for (typed, expected) in [
            ("MINI", "minimize "),
            ("push; re", "retract |reset |resource "),
            ("x: soft 2 { horizon 3\n  ", "prec |time |horizon |flow |use "),
            ("prec lift.start < l", "lift.start|lift.end"),
            ("prec lift.start < lift.end ", "or "),
            ("time do", "\"doors open\""),
            ("time \"doors o", "\"doors open\""),
            ("use ", "crane"),
            ("use crane amount=2 ", "during="),
            ("use crane during=", "lift"),
            ("flow hub -> m", "mast"),
            ("flow hub -> mast d", "during=|delay="),
            ("task t end=lift.end s", "start="),
            ("why ", "late"),
            ("retract late, f", "firm"),
            ("set search t", "tree "),
            ("help fl", "flow "),
            ("include Cargo.t", "Cargo.toml"),
            ("include \"gramm", "\"grammar/"),
            ("save \"grammar/g", "\"grammar/gco.lalrpop\""),
        ] {
            let offered: Vec<String> =
                complete(typed, &solver).1.into_iter().map(|pair| pair.replacement).collect();
            assert_eq!(offered.join("|"), expected, "after `{typed}`");
        }
    }
}
