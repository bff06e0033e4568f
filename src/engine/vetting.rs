//! The checks that a change passes before it touches the problem.

use super::Solver;
use super::conformance::vet_name;
use crate::error::Error;
use crate::model::{Constraint, Decimal, EventId, Gap, Goal, Part, Pick, Statement, TaskId};
use crate::theory::StatementError;

impl Solver {
    pub(super) fn vet_label(&self, label: &str) -> Result<(), Error> {
        vet_name(label).map_err(Error::Invalid)?;
        if self.problem.find_constraint(label).is_none() {
            return Ok(());
        }
        let namespace = if self.problem.find_task(label).is_some() { "task" } else { "constraint" };
        Err(Error::Duplicate { namespace, name: label.to_owned() })
    }

    pub(super) fn vet_events(&self, events: impl IntoIterator<Item = EventId>) -> Result<(), Error> {
        for event in events {
            if event.index() >= self.problem.events().len() {
                return Err(Error::UnknownId("event"));
            } else if let Some(time) = self.problem.moment_time(event) {
                return Err(Error::Invalid(format!(
                    "`@{time}` is a moment: bound the time by {time} instead"
                )));
            }
        }
        Ok(())
    }

    /// Events that are to stand in `place`, which needs them in every plan.
    pub(super) fn vet_lasting(
        &self,
        events: impl IntoIterator<Item = EventId>,
        place: &str,
    ) -> Result<(), Error> {
        for event in events {
            self.vet_events([event])?;
            if let Some(task) = self.problem.optional_task(event) {
                let (event, task) = (self.problem.event_name(event), self.problem.task_name(task));
                return Err(Error::Invalid(format!(
                    "`{event}` cannot stand in {place}, because task `{task}` may be left out"
                )));
            }
        }
        Ok(())
    }

    pub(super) fn vet_goal(&self, goal: Goal) -> Result<(), Error> {
        match goal {
            Goal::Event(event) | Goal::Latest(event) => self.vet_lasting([event], "a goal"),
            _ => Ok(()),
        }
    }

    fn vet_picks(&self, picks: &[Pick]) -> Result<(), Error> {
        let is_known = |pick: &Pick| {
            pick.choice.index() < self.problem.choices().len()
                && pick.option < self.problem.choice(pick.choice).options.len()
        };
        if picks.iter().all(is_known) { Ok(()) } else { Err(Error::UnknownId("choice or option")) }
    }

    fn vet_held(&self, mut tasks: Vec<TaskId>) -> Result<(), Error> {
        tasks.sort_unstable();
        for (index, &task) in tasks.iter().enumerate() {
            if task.index() >= self.problem.tasks().len() {
                return Err(Error::UnknownId("task"));
            }
            let name = self.problem.task_name(task);
            if self.problem.optional_task(self.problem.task(task).span.start) != Some(task) {
                return Err(Error::Invalid(format!(
                    "task `{name}` always exists, so no constraint can hold it"
                )));
            } else if self.problem.holder(task).is_some() || tasks[..index].last() == Some(&task) {
                return Err(Error::Invalid(format!("task `{name}` stands in a constraint already")));
            }
        }
        Ok(())
    }

    pub(super) fn vet_constraint(&self, constraint: &Constraint) -> Result<(), Error> {
        let parts = || constraint.bodies().flatten();
        let held: Vec<TaskId> =
            parts().filter_map(|part| if let Part::Task(task) = part { Some(*task) } else { None }).collect();
        self.vet_held(held.clone())?;
        // `soft 5 task lesson` shares its name with its task.
        if let Some(label) = constraint
            .label()
            .filter(|&label| !matches!(held[..], [task] if self.problem.task_name(task) == label))
        {
            self.vet_label(label)?;
        }
        let price = constraint.weight.or(constraint.rate.map(|rate| rate.amount));
        if price.is_some_and(|price| price <= Decimal::ZERO) {
            return Err(Error::Invalid("a weight must be positive".to_owned()));
        }
        vet_range(price)?;
        vet_elastic(constraint)?;
        self.vet_picks(&constraint.conditions)?;
        parts().enumerate().try_for_each(|(index, part)| match part {
            Part::Order(clause) => self.vet_events(clause.iter().flat_map(|p| [p.before, p.after])),
            Part::Time(gaps) => gaps.iter().try_for_each(|gap| self.vet_gap(gap)),
            Part::Horizon(limit) => vet_range([*limit]),
            Part::Statement(statement) => self.vet_statement(statement, index, false).map(drop),
            Part::Pick(picks) => self.vet_picks(picks),
            Part::Task(_) => Ok(()),
        })
    }

    pub(super) fn vet_gap(&self, gap: &Gap) -> Result<(), Error> {
        self.vet_events(gap.since.into_iter().chain([gap.to]))?;
        vet_range(gap.low.into_iter().chain(gap.high))?;
        match (gap.low, gap.high) {
            (Some(low), Some(high)) if low > high => Err(Error::EmptyInterval { low, high }),
            _ => Ok(()),
        }
    }

    /// The theory that is to read the statement.
    pub(super) fn vet_statement(
        &self,
        statement: &Statement,
        part: usize,
        as_declaration: bool,
    ) -> Result<usize, Error> {
        let keyword = statement.keyword();
        let (theory, spec) = self
            .registry
            .catalogue
            .find(statement)
            .ok_or_else(|| Error::UnknownKeyword(keyword.to_owned()))?;
        let verdict = match (spec.is_declaration, as_declaration) {
            (true, false) => Err(StatementError::new(format!(
                "`{keyword}` is a declaration: it cannot be labelled, soft or in a group"
            ))),
            (false, true) => {
                Err(StatementError::new(format!("`{keyword}` is a constraint, not a declaration")))
            }
            _ => self.namespaces.conform(statement, spec, &self.problem),
        };
        verdict.map_err(|error| Error::Statement { part, error })?;
        for (field, value) in statement.fields().filter(|_| as_declaration) {
            let mut events = Vec::new();
            self.problem.collect_events(value, &mut events);
            self.vet_lasting(events, "a declaration").map_err(|error| Error::Statement {
                part,
                error: StatementError::at(field, error.to_string()),
            })?;
        }
        Ok(theory)
    }
}

fn vet_elastic(constraint: &Constraint) -> Result<(), Error> {
    let Some(rate) = constraint.rate else { return Ok(()) };
    let is_one_limit = match &constraint.parts[..] {
        [Part::Time(gaps)] => gaps.len() == 1,
        parts => matches!(parts, [Part::Horizon(_)]),
    };
    if !is_one_limit || !constraint.other_bodies.is_empty() {
        Err(Error::Invalid("an elastic constraint is one `time` bound or one `horizon`".to_owned()))
    } else if !rate.has_unit() {
        Err(Error::Invalid("a rate is for a unit of time that divides a week".to_owned()))
    } else {
        Ok(())
    }
}

pub(super) fn vet_range(numbers: impl IntoIterator<Item = Decimal>) -> Result<(), Error> {
    let in_range = numbers.into_iter().all(Decimal::is_in_range);
    if in_range { Ok(()) } else { Err(Error::Limit("a number may be at most 10^15".to_owned())) }
}
