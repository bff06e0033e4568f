//! What can stand at a place in a statement: keywords, keys and declared names.

use rustc_hash::FxHashSet;

use super::context::Context;
use crate::engine::Solver;
use crate::lang::keywords::Verb;
use crate::lang::token::Token;
use crate::lang::{Setting, View, Vocabulary, quantity};
use crate::model::{EventId, Part};
use crate::report::help;
use crate::theory::{Dimension, Kind, StatementSpec};

#[derive(Default)]
pub(super) struct Offers<'a> {
    /// Matched in any letter case, and inserted as they are.
    pub words: Vec<String>,
    /// Matched exactly, and quoted where they need it.
    pub names: Vec<&'a str>,
}

fn words<'a, 'w>(words: impl IntoIterator<Item = &'w str>) -> Offers<'a> {
    Offers { words: words.into_iter().map(|word| format!("{word} ")).collect(), names: Vec::new() }
}

fn keys<'a>(context: &Context<'_>, keys: impl IntoIterator<Item = &'static str>) -> Offers<'a> {
    Offers { words: context.unused(keys), names: Vec::new() }
}

fn names<'a>(names: impl IntoIterator<Item = &'a str>) -> Offers<'a> {
    Offers { words: Vec::new(), names: names.into_iter().collect() }
}

pub(super) fn offers<'a>(context: &Context<'a>, solver: &'a Solver) -> Offers<'a> {
    let problem = solver.problem();
    if context.expects_keyword {
        return openings(context, solver);
    }
    let labels = |only_soft: bool| {
        let constraints =
            problem.constraints().map(|(_, constraint)| constraint).filter(|c| match only_soft {
                true => c.weight().is_some() || c.rate().is_some(),
                false => {
                    c.task().is_none() && !c.bodies().flatten().any(|part| matches!(part, Part::Task(_)))
                }
            });
        names(constraints.filter_map(|c| c.label()))
    };
    let goals = || events(solver, |event| problem.optional_task(event).is_none());
    let has_both_events = || {
        context
            .tokens
            .iter()
            .rev()
            .nth(1)
            .is_some_and(|(token, _)| matches!(token, Token::Less | Token::Greater))
    };
    match (context.tokens[0].0, context.last(), context.verb()) {
        (_, Some(Token::CloseBrace), _) => words(["or"]),
        (Token::Choice, Some(Token::Name), _) if context.tokens.len() == 2 => words(["in"]),
        (Token::Pick | Token::When, ..) => conditions(context, solver),
        (Token::Prec, Some(Token::Name), _) if has_both_events() => words(["or"]),
        (Token::Time, Some(Token::Name), _) => words(["in"]),
        (Token::Time, Some(Token::Number | Token::Unit | Token::CloseBracket), _) => words(["or"]),
        (Token::Prec | Token::Time, ..) => values(&Kind::Event, solver),
        (Token::Retract, ..) => labels(false),
        (Token::Task, Some(Token::Task), _) => Offers::default(),
        (Token::Task, ..) => match context.key().as_deref() {
            Some("start" | "end") => values(&Kind::Event, solver),
            Some(_) => Offers::default(),
            None => keys(context, ["start", "end", "duration"]),
        },
        (.., Some(Verb::Minimize)) => {
            Offers { words: vec!["makespan".to_owned(), "changes".to_owned()], ..goals() }
        }
        (.., Some(Verb::Maximize)) => goals(),
        (.., Some(Verb::Why | Verb::Repair)) => labels(true),
        (.., Some(Verb::Show)) if context.word(1).as_deref() == Some("table") => {
            names(super::variables::tables(solver))
        }
        (.., Some(Verb::Show)) => words(View::NAMES.map(|(name, _)| name).into_iter().chain(["table"])),
        (Token::Table, Some(Token::Table | Token::Equals), _) => Offers::default(),
        (Token::Table, ..) => keys(context, ["from", "sheet", "headings"]),
        (.., Some(Verb::Help)) => words(help::topics(solver)),
        (.., Some(Verb::Set)) => match context.word(1).as_deref() {
            None => words(Setting::KEYS),
            Some("search") => words(Setting::SEARCHES.map(|(name, _)| name)),
            Some("trace") => words(["on", "off"]),
            Some("timeout") => words(["none"]),
            Some(_) => Offers::default(),
        },
        _ => {
            let mut all = Offers::default();
            for spec in solver.specs().filter(|spec| Some(spec.keyword) == context.word(0).as_deref()) {
                let Offers { mut words, mut names } = fields(context, spec, solver);
                let known: FxHashSet<&str> = all.names.iter().copied().collect();
                words.retain(|word| !all.words.contains(word));
                names.retain(|name| !known.contains(name));
                all.words.extend(words);
                all.names.extend(names);
            }
            all
        }
    }
}

/// What can start a statement, or go on after a label, a weight, a `{` or an `or`.
fn openings<'a>(context: &Context<'a>, solver: &'a Solver) -> Offers<'a> {
    if context.last() == Some(Token::Slash) {
        return words(quantity::symbols(Dimension::Time));
    }
    let is_constraint = !context.tokens.is_empty();
    let has_body = context.tokens.iter().any(|(token, _)| matches!(token, Token::OpenBrace | Token::OrBody));
    let is_in_group = matches!(context.last(), Some(Token::OpenBrace | Token::Semicolon));
    let vocabulary = Vocabulary::of(solver);
    let built_in = vocabulary.all_built_in().filter(|keyword| match keyword.token {
        Token::Task | Token::Prec | Token::Time | Token::Horizon | Token::Pick => true,
        Token::Soft => !is_constraint || context.last() == Some(Token::Colon),
        Token::When => !has_body,
        Token::Any => !is_in_group,
        Token::For | Token::If | Token::Let => !is_constraint || is_in_group,
        _ => !is_constraint,
    });
    let theories = help::first_specs(solver).filter(|spec| !(is_constraint && spec.is_declaration));
    words(built_in.map(|keyword| keyword.word).chain(theories.map(StatementSpec::keyword)))
}

/// After the keyword come a choice, a sign, an option, and `or` or `and`, over and over.
fn conditions<'a>(context: &Context<'a>, solver: &'a Solver) -> Offers<'a> {
    let (problem, count) = (solver.problem(), context.tokens.len());
    match count % 4 {
        1 => names(problem.choices().map(|(_, choice)| &*choice.name)),
        2 => words(["==", "!="]),
        3 => {
            let choice = problem.find_choice(&context.name(count - 2));
            names(choice.iter().flat_map(|&id| &problem.choice(id).options).map(String::as_str))
        }
        _ if context.tokens[0].0 == Token::When => words(["and", "{"]),
        _ => words(["or"]),
    }
}

/// No statement can name a moment.
fn events<'a>(solver: &'a Solver, fits: impl Fn(EventId) -> bool) -> Offers<'a> {
    let problem = solver.problem();
    let events = problem.events().filter(|&event| problem.moment_time(event).is_none() && fits(event));
    names(events.map(|event| problem.event_name(event)))
}

fn fields<'a>(context: &Context<'a>, spec: &StatementSpec, solver: &'a Solver) -> Offers<'a> {
    let mut items = spec.fields.iter().filter(|field| field.is_item);
    let has_arrow =
        context.tokens.iter().any(|(token, _)| matches!(token, Token::Arrow | Token::TwoWayArrow));
    if has_arrow && !items.clone().any(|item| matches!(item.kind, Kind::Arrow(_) | Kind::TwoWayArrow(_))) {
        return Offers::default();
    }
    let field = match context.key() {
        Some(key) => spec.fields.iter().find(|field| field.name == key),
        None => items.nth(context.items()),
    };
    match field {
        Some(field) => values(&field.kind, solver),
        None => keys(context, spec.fields.iter().filter(|field| !field.is_item).map(|field| field.name)),
    }
}

fn values<'a>(kind: &Kind, solver: &'a Solver) -> Offers<'a> {
    let problem = solver.problem();
    match kind {
        Kind::Event => events(solver, |_| true),
        Kind::Task => names(problem.tasks().map(|(task, _)| problem.task_name(task))),
        Kind::Refers(namespace)
        | Kind::Redeclares(namespace)
        | Kind::Arrow(namespace)
        | Kind::TwoWayArrow(namespace) => names(solver.names(namespace)),
        Kind::Limit(_) => words(["inf"]),
        Kind::List(inner) => values(inner, solver),
        _ => Offers::default(),
    }
}
