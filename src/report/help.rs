//! `help` and `help TOPIC`. A theory's entries come from its specs.

use rustc_hash::FxHashSet;

use super::Look;
use super::table::{Column, Row, table};
use crate::engine::Solver;
use crate::lang::token::Token;
use crate::lang::{FUNCTIONS, Vocabulary, closest, quantity};
use crate::theory::{FieldSpec, Kind, StatementSpec};

const TOPICS: [(&str, &str); 6] = [
    (
        "units",
        "Numbers are exact, with up to 9 decimals: 30, 0.5, 1_000, 1e3.
  a time   ms, s, min, h, d or w; a bare number is seconds. See also `help times`
  a rate   bps, kbps, Mbps or Gbps; a bare number is kbps
  a loss   needs its %, unless it is 0
",
    ),
    (
        "times",
        "Wherever a time is expected, it may be a sum, a clock time or, after `origin`, a date.
A clock counts from time 0, and its hours may pass 24.

  task cure duration=1d12h30min
  time cure.start in [9:30, 33:00]
  origin 2027-03-01T00:00+01:00
  time cure.end <= 2027-03-04T17:00
",
    ),
    (
        "names",
        "A name is letters, digits, _ and ., not starting with a digit, or any text in double quotes.
Only or, in, soft and inf need quotes. Names are case-sensitive; keywords and units are not.
A label goes before its constraint, and lets `retract` and `why` name it:

  event \"doors open\", größe.2
  early: time \"doors open\" <= 9h
",
    ),
    (
        "or",
        "`or` joins the atoms of a `prec`, `time` or `pick`, or whole bodies, of which a plan chooses one.
A line that ends in it goes on.

  prec a < b or b < c
  time b - a >= 20 or a - b >= 20
  use north during=lift or use south during=lift
  { task by_road duration=4h } or { task by_air duration=1h }
",
    ),
    (
        "expressions",
        "Where a statement takes a name, a number or a time, it takes a variable, a cell such as o.due, an indexed
name such as fill[o.id], or an expression in parentheses. Text stands in quotes.
  arithmetic   + - * /, on numbers, times and dates
  tests        == != < <= > >= in, joined by and, or, not
  lists        [a, b], 1..5, a table, a column such as orders.colour, [ITEM for NAME in LIST where TEST]
  look-ups     orders[\"O17\"] is the row with that first cell; row[\"Red\"] is a cell
  functions    len, sum, min, max, distinct, split, round, floor, ceil, weekday
",
    ),
    (
        "keys",
        "  Tab      completes keywords, keys, names and paths
  Up       recalls earlier input, from earlier runs too; Ctrl-R searches it
  Ctrl-C   stops a query and shows its best plan, or clears the line
  Ctrl-D   quits
",
    ),
];

/// Every word that `help` knows.
pub(crate) fn topics(solver: &Solver) -> impl Iterator<Item = &'static str> {
    let keywords: Vec<_> = Vocabulary::of(solver).all_built_in().map(|keyword| keyword.word).collect();
    keywords
        .into_iter()
        .chain(first_specs(solver).map(StatementSpec::keyword))
        .chain(TOPICS.map(|(topic, _)| topic))
}

/// One spec for each keyword of the theories.
pub(crate) fn first_specs(solver: &Solver) -> impl Iterator<Item = &StatementSpec> {
    let mut seen = FxHashSet::default();
    solver.specs().filter(move |spec| seen.insert(spec.keyword))
}

pub(crate) fn text(topic: Option<&str>, solver: &Solver) -> String {
    let Some(topic) = topic else { return overview(solver) };
    let vocabulary = Vocabulary::of(solver);
    let topic = match topic {
        _ if vocabulary.knows(topic) => topic,
        "group" | "groups" | "weight" | "rate" | "elastic" | "optional" => "soft",
        "clock" | "date" | "dates" => "times",
        "and" => "when",
        "where" | "loop" | "loops" => "for",
        "else" => "if",
        _ if FUNCTIONS.iter().any(|(name, _)| *name == topic) => "expressions",
        _ => topic,
    };
    if let Some(keyword) = vocabulary.built_in(topic) {
        entry(keyword.summary, keyword.examples)
    } else if solver.specs().any(|spec| spec.keyword == topic) {
        solver.specs().filter(|spec| spec.keyword == topic).map(spec_entry).collect::<Vec<_>>().join("\n")
    } else if let Some((_, text)) = TOPICS.iter().find(|(name, _)| *name == topic) {
        (*text).to_owned()
    } else {
        let advice = closest(topic, topics(solver)).map(|meant| format!("did you mean `{meant}`?"));
        format!("no help on `{topic}`; {}\n", advice.as_deref().unwrap_or("`help` lists the topics"))
    }
}

fn entry(summary: &str, examples: &[&str]) -> String {
    let examples: String = examples.iter().map(|example| format!("\n  {example}")).collect();
    if examples.is_empty() { format!("{summary}\n") } else { format!("{summary}\n{examples}\n") }
}

fn spec_entry(spec: &StatementSpec) -> String {
    let fields: Vec<Row<'_>> = spec.fields.iter().map(field_row).collect();
    let fields = table(&[Column::Text(""); 2], &fields, Look::default());
    format!("{}\n{fields}", entry(spec.summary, spec.example.as_slice()))
}

fn overview(solver: &Solver) -> String {
    let row = |word: &'static str, summary: &'static str| -> Row<'_> {
        vec![word.into(), summary.split_inclusive(". ").next().unwrap_or_default().into()]
    };
    let vocabulary = Vocabulary::of(solver);
    let built_in = |tokens: &'static [Token]| {
        vocabulary
            .all_built_in()
            .filter(|keyword| tokens.contains(&keyword.token))
            .map(|keyword| row(keyword.word, keyword.summary))
    };
    let theories = |is_declaration: bool| {
        solver
            .specs()
            .filter(move |spec| spec.is_declaration == is_declaration)
            .map(|spec| row(spec.keyword, spec.summary))
    };
    let sections: [(&str, Vec<Row<'_>>); 4] = [
        (
            "Declarations",
            built_in(&[Token::Event, Token::Task, Token::Choice, Token::Origin])
                .chain(theories(true))
                .collect(),
        ),
        (
            "Constraints: [LABEL:] [soft WEIGHT] [when CONDITIONS] BODY [or BODY …]",
            built_in(&[Token::Prec, Token::Time, Token::Horizon, Token::Pick])
                .chain(theories(false))
                .chain(built_in(&[Token::Soft, Token::When]))
                .collect(),
        ),
        ("Data", built_in(&[Token::Table, Token::Let, Token::For, Token::If, Token::Any]).collect()),
        ("Commands", built_in(&[Token::Command, Token::Retract]).collect()),
    ];
    let section = |(title, rows): (&str, Vec<Row<'_>>)| {
        format!("{title}\n{}\n", table(&[Column::Text(""); 2], &rows, Look::default()))
    };
    let others = TOPICS.map(|(topic, _)| topic).join(", ");
    format!("{}`help WORD` has examples. Other topics: {others}.\n", sections.map(section).concat())
}

fn field_row(field: &FieldSpec) -> Row<'static> {
    let name = if field.is_item { field.name.to_uppercase() } else { format!("{}=", field.name) };
    let optional = if field.required { "" } else { "; optional" };
    vec![name.into(), format!("{}{optional}", describe(&field.kind)).into()]
}

fn describe(kind: &Kind) -> String {
    match kind {
        Kind::Event => "an event".to_owned(),
        Kind::Task => "a task".to_owned(),
        Kind::Quantity(dimension) | Kind::Signed(dimension) | Kind::Limit(dimension) => {
            let units = quantity::symbols(*dimension).collect::<Vec<_>>().join(", ");
            let units = if units.is_empty() { units } else { format!(" ({units})") };
            let extra = match kind {
                Kind::Signed(_) => ", of either sign",
                Kind::Limit(_) => ", or inf",
                _ => "",
            };
            format!("{}{units}{extra}", quantity::noun(*dimension))
        }
        Kind::Moment => "a time, clock time or date".to_owned(),
        Kind::Redeclares(namespace) => format!("the name of the {namespace}"),
        Kind::Word => "a name".to_owned(),
        Kind::Declares(namespace) => format!("the name of the new {namespace}"),
        Kind::Refers(namespace) => format!("a declared {namespace}"),
        Kind::Arrow(namespace) => format!("{namespace} -> {namespace}"),
        Kind::TwoWayArrow(namespace) => format!("{namespace} -> {namespace}, or {namespace} <-> {namespace}"),
        Kind::List(inner) => format!("a list in brackets, each {}", describe(inner)),
    }
}
