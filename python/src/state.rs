//! A session, with what the package keeps beside it.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use gcdo::session::Session;
use gcdo::{ConstraintId, Goal};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

use crate::answer::{Answer, Found};
use crate::dates::Zone;
use crate::edit::Edit;
use crate::errors::{invalid, of_solver};
use crate::history::History;
use crate::query::{self, Control, Stopped};
use crate::wire::{Reader, Tagged, composed, unknown};

/// A constraint's name and, if it has no label, the ticket that it was given when it was added.
pub type Handle = (String, Option<u64>);

static NEXT_TICKET: AtomicU64 = AtomicU64::new(0);

#[derive(Clone, Default)]
pub struct State {
    pub session: Session,
    pub has_theories: bool,
    /// It leads to the problem as it stands.
    pub history: Option<History>,
    /// The last constraint without a label to have each name. Names are reused after a `pop`, and tickets never.
    unlabelled: HashMap<String, (ConstraintId, u64)>,
    pub zone: Option<Zone>,
    /// The warnings about dates, of which the first so many have been issued.
    doubts: (Vec<String>, usize),
}

impl State {
    /// That of the problem's origin.
    pub fn zone(&self) -> Option<&Zone> {
        self.zone.as_ref().filter(|zone| Some(zone.origin) == self.session.solver().problem().time_origin())
    }

    pub fn doubt(&mut self, doubts: Vec<String>) {
        for doubt in doubts {
            if !self.doubts.0.contains(&doubt) {
                self.doubts.0.push(doubt);
            }
        }
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        let (doubts, issued) = &mut self.doubts;
        let mut warnings = doubts[std::mem::replace(issued, doubts.len())..].to_vec();
        warnings.append(&mut self.session.take_warnings());
        warnings
    }

    pub fn edit(&mut self, edit: Edit) -> PyResult<Option<Handle>> {
        let copy = self.history.is_some().then(|| edit.clone());
        let added = edit.apply(self.session.solver_mut())?;
        self.zone.take_if(|_| self.session.solver().problem().time_origin().is_none());
        self.history = self.history.take().zip(copy).and_then(|(history, edit)| history.then(edit));
        Ok(added.map(|id| {
            let constraint = self.session.solver().problem().constraint(id);
            let ticket = constraint.label().is_none().then(|| NEXT_TICKET.fetch_add(1, Ordering::Relaxed));
            self.unlabelled.extend(ticket.map(|ticket| (constraint.name().to_owned(), (id, ticket))));
            (constraint.name().to_owned(), ticket)
        }))
    }

    pub fn constraint(&self, (name, ticket): &Handle) -> PyResult<ConstraintId> {
        let problem = self.session.solver().problem();
        let by_name = || problem.constraints().find(|(_, each)| each.name() == name).map(|(id, _)| id);
        let Some(ticket) = ticket else {
            let found = problem.find_constraint(name).or_else(by_name);
            let found = found.or_else(|| problem.find_constraint(&composed(name)?));
            return found.ok_or_else(|| unknown("constraint", name));
        };
        match self.unlabelled.get(name) {
            Some(&(id, last))
                if last == *ticket && problem.is_live(id) && problem.constraint(id).name() == name =>
            {
                Ok(id)
            }
            _ => Err(invalid(format!("`{name}` is another solver's, or it was popped or retracted"))),
        }
    }

    pub fn goal(&self, (tag, event): &Tagged<'_>) -> PyResult<Goal> {
        let event = || Reader::new(self.session.solver().problem()).event(event);
        Ok(match &**tag {
            "check" => Goal::Check,
            "cost" => Goal::Cost,
            "makespan" => Goal::Makespan,
            "changes" => Goal::Changes,
            "earliest" => Goal::Event(event()?),
            "latest" => Goal::Latest(event()?),
            other => unreachable!("the package sends no goal `{other}`"),
        })
    }

    pub fn ask(
        &mut self,
        py: Python<'_>,
        timeout: Option<Duration>,
        control: Control<'_>,
        query: impl FnOnce(&mut Session) -> Result<Found, gcdo::Error> + Send,
    ) -> PyResult<Stopped<Answer>> {
        let limit = self.session.solver().options().timeout;
        self.session.solver_mut().options_mut().timeout = timeout.or(limit);
        let found = query::run(py, &mut self.session, self.has_theories, control, |session| {
            query(session).map_err(of_solver)
        });
        self.session.solver_mut().options_mut().timeout = limit;
        let ((found, exception), solver) = (found?, self.session.solver());
        let history = self.history.get_or_insert_with(|| History::of(solver)).clone();
        let limit = match &exception {
            Some(exception) if exception.is_instance_of::<PyKeyboardInterrupt>(py) => "interrupted",
            Some(_) => "exception",
            None if solver.canceller().is_cancelled() => "cancelled",
            None if timeout.or(limit).is_some() => "timeout",
            None => "limit",
        };
        let zone = self.zone().cloned();
        Ok((Answer::new(py, found, solver, history, zone, limit)?, exception))
    }
}
