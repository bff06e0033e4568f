//! The text of an SMT-LIB script as it grows, with its symbols and terms.

use rustc_hash::FxHashSet;

use crate::error::Error;
use crate::model::{ConstraintId, Decimal, EventId, Problem, Span};
use crate::text::plain;

/// The encoding is quadratic in the users of a resource or network, and no SMT solver gets through this much.
const MAX_BYTES: usize = 200_000_000;

pub(super) const TRUE: &str = "true";
pub(super) const FALSE: &str = "false";

pub(super) struct Script<'a> {
    problem: &'a Problem,
    text: String,
    /// The pairs, lower id first, whose `before` is declared.
    pairs: FxHashSet<(EventId, EventId)>,
}

impl<'a> Script<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let text = "; Exported by gcdo. Run it with `z3 FILE` or `z3 -in`.\n".to_owned();
        Self { problem, text, pairs: FxHashSet::default() }
    }

    pub fn finish(self) -> String {
        self.text
    }

    pub fn section(&mut self, title: &str) {
        self.text += &format!("\n; {}\n", plain(title));
    }

    /// Fails if `bytes` more would not fit.
    pub fn reserve(&self, bytes: usize) -> Result<(), Error> {
        if self.text.len().saturating_add(bytes) <= MAX_BYTES {
            return Ok(());
        }
        Err(Error::Limit(format!(
            "the SMT-LIB text would be over {} MB: it grows with the square of the number of flows, \
             and of the uses of one resource",
            MAX_BYTES / 1_000_000
        )))
    }

    pub fn line(&mut self, line: &str) -> Result<(), Error> {
        self.reserve(line.len())?;
        self.text.extend([line, "\n"]);
        Ok(())
    }

    pub fn assert(&mut self, term: &str) -> Result<(), Error> {
        if term == TRUE { Ok(()) } else { self.line(&format!("(assert {term})")) }
    }

    pub fn assert_if(&mut self, condition: &str, term: &str) -> Result<(), Error> {
        self.assert(&implies(condition, term))
    }

    pub fn event(&self, event: EventId) -> String {
        word(self.problem.event_name(event), event.index())
    }

    pub fn time(&self, event: EventId) -> String {
        format!("|time {}|", self.event(event))
    }

    pub fn rank(&self, event: EventId) -> String {
        format!("|rank {}|", self.event(event))
    }

    pub fn constraint(&self, id: ConstraintId) -> String {
        word(self.problem.constraint(id).label().unwrap_or_default(), id.index())
    }

    /// Whether the plan keeps a constraint.
    pub fn keep(&self, id: ConstraintId) -> String {
        match self.problem.constraint(id).weight() {
            Some(_) => format!("|keep {}|", self.constraint(id)),
            None => TRUE.to_owned(),
        }
    }

    /// Whether `first` comes before `second`. A pair is declared when it is first asked about.
    pub fn before(&mut self, first: EventId, second: EventId) -> String {
        if first == second {
            return FALSE.to_owned();
        }
        let (low, high) = (first.min(second), first.max(second));
        let symbol = format!("|before {} {}|", self.event(low), self.event(high));
        if self.pairs.insert((low, high)) {
            let [forward, backward] = [(low, high), (high, low)].map(|(a, b)| {
                format!(
                    "(and (<= {} {}) (>= (- {} {}) 1.0))",
                    self.time(a),
                    self.time(b),
                    self.rank(b),
                    self.rank(a)
                )
            });
            self.text +=
                &format!("(declare-const {symbol} Bool)\n(assert (ite {symbol} {forward} {backward}))\n");
        }
        if first == low { symbol } else { not(&symbol) }
    }

    /// Whether a constraint is kept and its task's `span` covers the stage that follows `event`.
    pub fn is_active(&mut self, constraint: ConstraintId, span: Span, event: EventId) -> String {
        let has_started = not(&self.before(event, span.start));
        // A task's start precedes its end in every plan.
        let goes_on = if event == span.start { TRUE.to_owned() } else { self.before(event, span.end) };
        all([self.keep(constraint), has_started, goes_on])
    }
}

/// A name as one word of a symbol. One that could end the symbol, or pass for two words, goes by its number.
pub(super) fn word(name: &str, index: usize) -> String {
    let is_safe = |character: char| character.is_alphanumeric() || "_.-".contains(character);
    if (1..=64).contains(&name.len()) && name.chars().all(is_safe) {
        name.to_owned()
    } else {
        format!("#{}", index + 1)
    }
}

pub(super) fn number(value: Decimal) -> String {
    let digits = value.max(-value).to_string();
    let digits = if digits.contains('.') { digits } else { digits + ".0" };
    if value < Decimal::ZERO { format!("(- {digits})") } else { digits }
}

pub(super) fn not(term: &str) -> String {
    match term {
        TRUE => FALSE.to_owned(),
        FALSE => TRUE.to_owned(),
        _ => match term.strip_prefix("(not ").and_then(|rest| rest.strip_suffix(')')) {
            Some(inner) => inner.to_owned(),
            None => format!("(not {term})"),
        },
    }
}

pub(super) fn implies(condition: &str, term: &str) -> String {
    match (condition, term) {
        (FALSE, _) | (_, TRUE) => TRUE.to_owned(),
        (TRUE, _) => term.to_owned(),
        (_, FALSE) => not(condition),
        _ => format!("(=> {condition} {term})"),
    }
}

pub(super) fn all(terms: impl IntoIterator<Item = String>) -> String {
    connect("and", TRUE, terms)
}

pub(super) fn any(terms: impl IntoIterator<Item = String>) -> String {
    connect("or", FALSE, terms)
}

fn connect(operator: &str, neutral: &str, terms: impl IntoIterator<Item = String>) -> String {
    let mut terms: Vec<String> = terms.into_iter().filter(|term| term != neutral).collect();
    let decisive = not(neutral);
    match terms.len() {
        _ if terms.contains(&decisive) => decisive,
        0 | 1 => terms.pop().unwrap_or_else(|| neutral.to_owned()),
        _ => format!("({operator} {})", terms.join(" ")),
    }
}

/// The amounts of the terms that hold add up to no more than `limit`. Neither is ever negative.
pub(super) fn at_most(terms: impl IntoIterator<Item = (String, Decimal)>, limit: Decimal) -> String {
    let terms: Vec<_> =
        terms.into_iter().filter(|(term, amount)| term != FALSE && *amount > Decimal::ZERO).collect();
    match &terms[..] {
        _ if terms.iter().map(|(_, amount)| *amount).sum::<Decimal>() <= limit => TRUE.to_owned(),
        [(only, _)] => not(only),
        _ => {
            let addends = terms.iter().map(|(term, amount)| format!("(ite {term} {} 0.0)", number(*amount)));
            format!("(<= (+ {}) {})", addends.collect::<Vec<_>>().join(" "), number(limit))
        }
    }
}
