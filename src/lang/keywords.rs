//! The language's own keywords, with what diagnostics, completion and `help` say about each.

use super::token::Token;
use crate::engine::Solver;
use crate::theory::StatementSpec;

/// A command that has the shape of a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verb {
    Check,
    Minimize,
    Maximize,
    Push,
    Pop,
    Reset,
    Explain,
    Why,
    Repair,
    Baseline,
    Alternatives,
    Show,
    Set,
    Include,
    Save,
    Chart,
    Report,
    Help,
    Quit,
}

impl Verb {
    /// Whether its argument is any run of characters, as a path is.
    pub fn takes_text(self) -> bool {
        matches!(self, Self::Include | Self::Baseline | Self::Save | Self::Chart | Self::Report | Self::Help)
    }
}

pub(crate) struct Keyword {
    pub word: &'static str,
    pub token: Token,
    pub verb: Option<Verb>,
    pub summary: &'static str,
    /// The first is the typical one.
    pub examples: &'static [&'static str],
}

const fn statement(
    word: &'static str,
    token: Token,
    summary: &'static str,
    examples: &'static [&'static str],
) -> Keyword {
    Keyword { word, token, verb: None, summary, examples }
}

const fn command(
    word: &'static str,
    verb: Verb,
    summary: &'static str,
    examples: &'static [&'static str],
) -> Keyword {
    Keyword { word, token: Token::Command, verb: Some(verb), summary, examples }
}

pub(crate) static KEYWORDS: &[Keyword] = &[
    statement(
        "event",
        Token::Event,
        "Declares instants that a plan orders and gives times. Quote a name that is not one word.",
        &["event a, b, c", "event \"doors open\""],
    ),
    statement(
        "task",
        Token::Task,
        "Declares a span between two events. Without start and end, it declares NAME.start and NAME.end.",
        &[
            "task lift duration=30",
            "task upload start=a end=b duration=[30s, 1min]",
            "task rest duration=[5, inf]",
        ],
    ),
    statement(
        "choice",
        Token::Choice,
        "Declares a decision. A plan takes exactly one option; `when` and `pick` refer to it.",
        &["choice crew in [red, blue]"],
    ),
    statement(
        "origin",
        Token::Origin,
        "Says when time 0 is. After it, a date is a time.",
        &["origin 2027-03-01T00:00"],
    ),
    statement(
        "prec",
        Token::Prec,
        "Puts one event before another in the order. The two may still share a time.",
        &["prec a < b or c < a", "first: soft 2 prec a < c"],
    ),
    statement(
        "time",
        Token::Time,
        "Bounds the time between two events. One event alone is measured from time 0.",
        &["time b - a in [30, 60]", "time b <= 100 or b - c >= 20", "time c == 2min"],
    ),
    statement("horizon", Token::Horizon, "Keeps every event at or before a time.", &["horizon 300"]),
    statement(
        "pick",
        Token::Pick,
        "Asks for an option of a choice, or rules one out.",
        &["pick crew == red", "wish: soft 2 pick crew != blue"],
    ),
    statement(
        "when",
        Token::When,
        "Puts a group in force only under some options. Join several conditions with `and`.",
        &["when crew == red { time lift.end <= 50 }", "soft 3 when crew != red { prec a < b; horizon 90 }"],
    ),
    statement(
        "soft",
        Token::Soft,
        "Lets a plan give a constraint up, at a cost. A group in braces is kept or relaxed as one.\n\
         With `/` and a unit of time, a bound or horizon costs by the amount that it is missed.",
        &[
            "late: soft 3 time b <= 50",
            "job: soft 4 { prec a < c; time c <= 50 }",
            "tardy: soft 50/h time c <= 16h",
            "soft 5 task lesson duration=1h",
        ],
    ),
    statement(
        "table",
        Token::Table,
        "Reads the rows of a CSV, TSV or spreadsheet file. `show table NAME` tells how its cells are read.",
        &["table orders from=\"orders.csv\"", "table machines from=\"plant.xlsx\" sheet=\"Machines\""],
    ),
    statement(
        "let",
        Token::Let,
        "Names a value, until the end of its block or scope. See also `help expressions`.",
        &["let cooling = 30min", "let sizes = [n * 500 for n in 1..4]"],
    ),
    statement(
        "for",
        Token::For,
        "Repeats statements, or parts of a group, for each item of a list or row of a table.",
        &[
            "for n in 1..3 { task step[n] duration=(n * 10min) }",
            "for m in 1..3, n in 1..3 where n == m + 1 { prec step[m].end < step[n].start }",
        ],
    ),
    statement(
        "if",
        Token::If,
        "Decides by the data which statements stand. For what the plan decides, there is `when`.",
        &["if weekday(2027-03-06) > 5 { horizon 4h } else { horizon 8h }"],
    ),
    statement(
        "any",
        Token::Any,
        "Makes one alternative for each item of a list or row of a table.",
        &["slot: any hour in [8h, 11h, 15h] { time lift.start == hour }"],
    ),
    command("check", Verb::Check, "Finds any plan that keeps the hard constraints.", &["check"]),
    command(
        "minimize",
        Verb::Minimize,
        "Finds a plan of least cost. Among those, it can take the earliest end, the earliest event, or the fewest changes to the last plan.",
        &["minimize", "minimize makespan", "minimize b", "minimize changes"],
    ),
    command(
        "baseline",
        Verb::Baseline,
        "Takes the plan that `minimize changes` keeps close to from a saved JSON result.",
        &["baseline \"plan.json\""],
    ),
    command(
        "maximize",
        Verb::Maximize,
        "Finds a plan of least cost, and among those the latest time for an event.",
        &["maximize a"],
    ),
    command(
        "explain",
        Verb::Explain,
        "Says why there is no plan, and shows a minimal set of hard constraints that conflict.",
        &["explain"],
    ),
    command(
        "repair",
        Verb::Repair,
        "Lists the least changes that give a plan, or that keep a soft constraint at no extra cost.",
        &["repair", "repair late"],
    ),
    command(
        "why",
        Verb::Why,
        "Shows what keeping a soft constraint costs, and what gives way. `why makespan` tells the chain that ends last.",
        &["why late", "why makespan"],
    ),
    command(
        "alternatives",
        Verb::Alternatives,
        "Lists the cheapest minimal sets of constraints to give up.",
        &["alternatives 3"],
    ),
    command("push", Verb::Push, "Opens a scope, for trying something out.", &["push"]),
    command("pop", Verb::Pop, "Undoes everything since the matching push.", &["pop", "pop 2"]),
    statement(
        "retract",
        Token::Retract,
        "Removes a labelled constraint. A pop of the current scope brings it back.",
        &["retract late"],
    ),
    command("reset", Verb::Reset, "Removes the whole problem.", &["reset"]),
    command(
        "show",
        Verb::Show,
        "Prints the problem, plan, schedule, routes, chart, slack, learned, stats, settings or a table.",
        &["show problem", "show schedule", "show slack", "show learned"],
    ),
    command(
        "set",
        Verb::Set,
        "Changes the timeout, search, threads, seed or trace of later queries.",
        &["set timeout 10s", "set timeout none", "set search tree", "set threads 2", "set trace on"],
    ),
    command(
        "include",
        Verb::Include,
        "Runs a file. If it has an error, nothing changes.",
        &["include \"mission.gco\""],
    ),
    command("save", Verb::Save, "Writes the problem as it stands to a file.", &["save \"draft.gco\""]),
    command("chart", Verb::Chart, "Draws the last plan as an SVG file.", &["chart \"plan.svg\""]),
    command(
        "report",
        Verb::Report,
        "Writes the last answer as one HTML page for a colleague.",
        &["report \"plan.html\""],
    ),
    command("help", Verb::Help, "Describes a keyword or a topic.", &["help flow", "help units"]),
    command("quit", Verb::Quit, "Ends the session or the script.", &["quit"]),
];

/// The keyword that a word spells, in any letter case.
pub(crate) fn find(word: &str) -> Option<&'static Keyword> {
    let synonyms = [("minimise", "minimize"), ("maximise", "maximize"), ("exit", "quit")];
    let synonym = synonyms.into_iter().find(|(other, _)| other.eq_ignore_ascii_case(word));
    let word = synonym.map_or(word, |(_, usual)| usual);
    KEYWORDS.iter().find(|keyword| keyword.word.eq_ignore_ascii_case(word))
}

/// The keywords of a solver's theories. A plugin may claim some of the language's own, and keeps them.
#[derive(Default)]
pub(crate) struct Vocabulary(Vec<&'static str>);

impl Vocabulary {
    pub fn of(solver: &Solver) -> Self {
        Self(solver.specs().map(StatementSpec::keyword).collect())
    }

    fn is_claimed(&self, word: &str) -> bool {
        self.0.iter().any(|keyword| keyword.eq_ignore_ascii_case(word))
    }

    /// The language's own keyword that a word spells, if no theory claims it.
    pub fn built_in(&self, word: &str) -> Option<&'static Keyword> {
        find(word).filter(|_| !self.is_claimed(word))
    }

    /// The language's own keywords that no theory claims.
    pub fn all_built_in(&self) -> impl Iterator<Item = &'static Keyword> {
        KEYWORDS.iter().filter(|keyword| !self.is_claimed(keyword.word))
    }

    /// Whether a statement can start with this word.
    pub fn knows(&self, word: &str) -> bool {
        self.is_claimed(word) || find(word).is_some()
    }
}
