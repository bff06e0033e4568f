//! The text of an SMT-LIB script as it grows, with its symbols.

use rustc_hash::FxHashSet;

use super::terms::{FALSE, TRUE, all, implies, not};
use crate::error::Error;
use crate::model::{ChoiceId, ConstraintId, Decimal, EventId, Pick, Problem, Role};
use crate::text::plain;

/// The encoding is quadratic in the users of a resource or network, and no SMT solver gets through this much.
const MAX_BYTES: usize = 200_000_000;

/// Fewer bytes than any pair of uses or takes needs.
pub(super) const BYTES_PER_PAIR: usize = 10;

/// The events between which something lasts. `None` is an open side.
pub(super) type Sides = [Option<EventId>; 2];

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
        let named = || word(self.problem.event_name(event), event.index());
        self.problem.moment_time(event).map_or_else(named, |time| format!("@{time}"))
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

    pub fn option(&self, id: ChoiceId, option: usize) -> String {
        let choice = self.problem.choice(id);
        format!("|choice {} {}|", word(&choice.name, id.index()), word(&choice.options[option], option))
    }

    pub fn pick(&self, pick: &Pick) -> String {
        let option = self.option(pick.choice, pick.option);
        if pick.taken { option } else { not(&option) }
    }

    pub fn chosen(&self, id: ConstraintId, alternative: usize) -> String {
        match self.problem.constraint(id).bodies().count() {
            1 => TRUE.to_owned(),
            _ => format!("|chosen {} {alternative}|", self.constraint(id)),
        }
    }

    /// By how much an elastic constraint is missed.
    pub fn miss(&self, id: ConstraintId) -> String {
        format!("|miss {}|", self.constraint(id))
    }

    /// Whether the parts of a constraint or piece bind the plan.
    pub fn in_force(&self, owner: ConstraintId) -> String {
        match &self.problem.constraint(owner).role {
            Role::Plain | Role::Lowered { .. } => self.keep(owner),
            &Role::Body { whole, alternative } => {
                let conditions =
                    self.problem.constraint(whole).conditions().iter().map(|pick| self.pick(pick));
                all(conditions.chain([self.keep(whole), self.chosen(whole, alternative)]))
            }
            Role::Dependent { body, tasks } => {
                let owners = tasks.iter().map(|&task| self.problem.task(task).constraint);
                all(owners.chain([*body]).map(|owner| self.in_force(owner)))
            }
            Role::OptionalTask { holder } => holder.map_or(FALSE.to_owned(), |body| self.in_force(body)),
        }
    }

    pub fn exists(&self, event: EventId) -> String {
        let task = self.problem.optional_task(event);
        task.map_or(TRUE.to_owned(), |task| self.in_force(self.problem.task(task).constraint))
    }

    pub fn moments(&self, times: [Option<Decimal>; 2]) -> Sides {
        times.map(|time| self.problem.moment_at(time?))
    }

    /// Whether `first` comes before `second`. A pair is declared when it is first asked about.
    pub fn before(&mut self, first: EventId, second: EventId) -> String {
        if first == second {
            return FALSE.to_owned();
        } else if let [Some(first), Some(second)] =
            [first, second].map(|event| self.problem.moment_time(event))
        {
            return if first < second { TRUE } else { FALSE }.to_owned();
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

    /// Whether the stage that follows `event` lies between two sides, which must be in order.
    pub fn covers(&mut self, [start, end]: Sides, event: EventId) -> String {
        if start == Some(event) {
            return TRUE.to_owned();
        }
        let has_started = start.map(|start| self.before(start, event));
        all(has_started.into_iter().chain(end.map(|end| self.before(event, end))))
    }

    /// Whether an owner is in force, and what it states covers the stage that follows `event`.
    pub fn is_active(&mut self, owner: ConstraintId, sides: Sides, event: EventId) -> String {
        all([self.in_force(owner), self.covers(sides, event)])
    }

    /// Whether two stretches share a stage.
    pub fn overlap(&mut self, one: Sides, other: Sides) -> String {
        let pairs = [one[0].zip(other[1]), other[0].zip(one[1])];
        all(pairs.into_iter().flatten().map(|(start, end)| self.before(start, end)))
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
