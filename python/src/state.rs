//! A session, with what the package keeps beside it.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use gcdo::session::Session;
use gcdo::{ConstraintId, Goal};
use pyo3::prelude::*;

use crate::answer::{Answer, Found};
use crate::edit::Edit;
use crate::errors::{invalid, of_solver};
use crate::history::History;
use crate::query::{self, Stopped};
use crate::wire::{Reader, Tagged, unknown};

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
}

impl State {
    pub fn edit(&mut self, edit: Edit) -> PyResult<Option<Handle>> {
        let copy = self.history.is_some().then(|| edit.clone());
        let added = edit.apply(self.session.solver_mut())?;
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
            return problem.find_constraint(name).or_else(by_name).ok_or_else(|| unknown("constraint", name));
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
        watcher: Option<(Goal, &Py<PyAny>)>,
        query: impl FnOnce(&mut Session) -> Result<Found, gcdo::Error> + Send,
    ) -> PyResult<Stopped<Answer>> {
        let limit = self.session.solver().options().timeout;
        self.session.solver_mut().options_mut().timeout = timeout.or(limit);
        let found = query::run(py, &mut self.session, self.has_theories, watcher, |session| {
            query(session).map_err(of_solver)
        });
        self.session.solver_mut().options_mut().timeout = limit;
        let ((found, exception), solver) = (found?, self.session.solver());
        let history = self.history.get_or_insert_with(|| History::of(solver)).clone();
        Ok((Answer::new(py, found, solver, history)?, exception))
    }
}
