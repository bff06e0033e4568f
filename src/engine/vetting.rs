//! The checks that a change passes before it touches the problem.

use super::Solver;
use super::conformance::vet_name;
use crate::error::Error;
use crate::model::{Decimal, EventId, Gap, Statement};
use crate::theory::StatementError;

impl Solver {
    pub(super) fn vet_label(&self, label: &str) -> Result<(), Error> {
        vet_name(label).map_err(Error::Invalid)?;
        let Some(other) = self.problem.find_constraint(label) else { return Ok(()) };
        let namespace = if self.problem.constraint(other).task().is_some() { "task" } else { "constraint" };
        Err(Error::Duplicate { namespace, name: label.to_owned() })
    }

    pub(super) fn vet_events(&self, events: impl IntoIterator<Item = EventId>) -> Result<(), Error> {
        let known = events.into_iter().all(|event| event.index() < self.problem.events().len());
        if known { Ok(()) } else { Err(Error::UnknownId("event")) }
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
        let (theory, spec) =
            self.registry.catalogue.find(keyword).ok_or_else(|| Error::UnknownKeyword(keyword.to_owned()))?;
        let verdict = match (spec.is_declaration, as_declaration) {
            (true, false) => Err(StatementError::new(format!(
                "`{keyword}` is a declaration: it cannot be labelled, soft or in a group"
            ))),
            (false, true) => {
                Err(StatementError::new(format!("`{keyword}` is a constraint, not a declaration")))
            }
            _ => self.namespaces.conform(statement, spec, &self.problem),
        };
        verdict.map(|()| theory).map_err(|error| Error::Statement { part, error })
    }
}

pub(super) fn vet_range(numbers: impl IntoIterator<Item = Decimal>) -> Result<(), Error> {
    let in_range = numbers.into_iter().all(Decimal::is_in_range);
    if in_range { Ok(()) } else { Err(Error::Limit("a number may be at most 10^15".to_owned())) }
}
