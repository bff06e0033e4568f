//! The session behind a Python `Solver`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::time::Duration;

use gcdo::session::Script;
use gcdo::{Canceller, Solver};
use pyo3::prelude::*;

use crate::answer::{Answer, Found};
use crate::dates::Zone;
use crate::edit::Edit;
use crate::errors::{BusyError, guard, of_audit, of_script, of_solver};
use crate::inputs::WireInputs;
use crate::query::{self, Control, Stopped};
use crate::state::{Handle, State};
use crate::theory::register;
use crate::wire::{Object, Plain, Reader, Tagged};

/// The time limit, the search, the threads and the seed.
type Settings = (Option<Duration>, String, usize, u64);

#[pyclass(frozen, module = "gcdo._core")]
pub struct Session {
    state: Mutex<State>,
    canceller: Canceller,
}

impl Session {
    fn of(state: State) -> Self {
        Self { canceller: state.session.solver().canceller(), state: Mutex::new(state) }
    }

    /// Waiting could deadlock, since a callback or a theory may be the caller.
    fn state(&self) -> PyResult<MutexGuard<'_, State>> {
        match self.state.try_lock() {
            Ok(state) => Ok(state),
            Err(TryLockError::Poisoned(poisoned)) => Ok(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => {
                Err(BusyError::new_err("the solver is at work, and only `cancel` can be called meanwhile"))
            }
        }
    }

    pub fn with<T>(&self, action: impl FnOnce(&mut State) -> PyResult<T>) -> PyResult<T> {
        let mut state = self.state()?;
        self.canceller.reset();
        guard(|| action(&mut state))
    }

    /// For work that can take long, and lets other threads run.
    fn detached<T: Send>(
        &self,
        py: Python<'_>,
        action: impl FnOnce(&mut State) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        self.with(|state| py.detach(|| action(state)))
    }
}

#[pymethods]
impl Session {
    #[new]
    fn new() -> Self {
        Self::of(State::default())
    }

    fn copy(&self) -> PyResult<Self> {
        self.with(|state| Ok(Self::of(state.clone())))
    }

    fn register(&self, theory: &Object<'_>) -> PyResult<()> {
        self.with(|state| {
            state.history = None;
            state.has_theories = true;
            register(state.session.solver_mut(), theory)
        })
    }

    fn settings(&self) -> PyResult<Settings> {
        self.with(|state| {
            let options = state.session.solver().options();
            Ok((options.timeout, options.search.to_string(), options.threads, options.seed))
        })
    }

    fn configure(&self, settings: Settings) -> PyResult<()> {
        let (timeout, search, threads, seed) = settings;
        self.with(|state| {
            let (options, search) =
                (state.session.solver_mut().options_mut(), search.parse().map_err(of_solver)?);
            (options.timeout, options.search, options.threads, options.seed) =
                (timeout, search, threads, seed);
            Ok(())
        })
    }

    fn depth(&self) -> PyResult<usize> {
        self.with(|state| Ok(state.session.solver().depth()))
    }

    /// Of events, tasks and the other constraints.
    fn counts(&self) -> PyResult<[usize; 3]> {
        self.with(|state| {
            let problem = state.session.solver().problem();
            let constraints = problem.constraints().filter(|(_, constraint)| constraint.task().is_none());
            Ok([problem.events().len() - problem.moments().len(), problem.tasks().len(), constraints.count()])
        })
    }

    fn set_origin(&self, date: &str, zone: Option<Py<PyAny>>) -> PyResult<()> {
        self.with(|state| {
            let origin = date.parse().map_err(of_solver)?;
            state.edit(Edit::Origin(origin))?;
            state.zone = zone.map(|rules| Zone { origin, rules: Arc::new(rules) });
            Ok(())
        })
    }

    fn edit(&self, edit: &Object<'_>) -> PyResult<Option<Handle>> {
        self.with(|state| {
            let mut reader = Reader::new(state.session.solver().problem());
            reader.zone = state.zone();
            let edit = Edit::read(edit, &reader)?;
            let (has_clock, doubts) = (reader.has_seen_clock.get(), reader.doubts.into_inner());
            let added = state.edit(edit)?;
            state.doubt(doubts);
            if has_clock {
                state.edit(Edit::UseClock)?;
            }
            Ok(added)
        })
    }

    fn retract(&self, constraint: Handle) -> PyResult<()> {
        self.with(|state| state.edit(Edit::Retract(state.constraint(&constraint)?)).map(drop))
    }

    fn look_up(&self, kind: &str, name: &Object<'_>) -> PyResult<Vec<String>> {
        self.with(|state| Reader::new(state.session.solver().problem()).members(kind, name))
    }

    fn load(&self, py: Python<'_>, text: String, inputs: WireInputs) -> PyResult<()> {
        self.detached(py, |state| {
            // A file may have changed by the time that the edit is made again.
            state.history.take_if(|_| inputs.has_files());
            state.edit(Edit::Load(Arc::new((text, inputs.into())))).map(drop)
        })
    }

    fn load_file(
        &self,
        py: Python<'_>,
        path: PathBuf,
        format: Option<&str>,
        instance: Option<&str>,
        inputs: WireInputs,
    ) -> PyResult<()> {
        self.detached(py, |state| {
            let format = format.map(str::parse).transpose().map_err(of_solver)?;
            let script = Script::import(path, format, instance).map_err(of_script)?.with(inputs.into());
            state.history = None;
            state.session.load(&script).map(drop).map_err(of_script)
        })
    }

    /// The text and the JSON of each answer.
    fn run(
        &self,
        py: Python<'_>,
        text: &str,
        inputs: WireInputs,
        cancel: Option<Py<PyAny>>,
    ) -> PyResult<Stopped<Vec<(String, String)>>> {
        self.with(|state| {
            let (script, mut answers) =
                (Script::new("<script>", text).map_err(of_script)?.with(inputs.into()), Vec::new());
            state.history = None;
            query::run(py, &mut state.session, state.has_theories, Control::until(&cancel), |session| {
                let ending =
                    session.run(&script, |report| answers.push((report.to_string(), report.to_json())));
                ending.map(|_| answers).map_err(of_script)
            })
        })
    }

    fn take_warnings(&self) -> PyResult<Vec<String>> {
        self.with(|state| Ok(state.take_warnings()))
    }

    #[pyo3(signature = (goal, timeout, progress, cancel=None))]
    fn solve(
        &self,
        py: Python<'_>,
        goal: Tagged<'_>,
        timeout: Option<Duration>,
        progress: Option<Py<PyAny>>,
        cancel: Option<Py<PyAny>>,
    ) -> PyResult<Stopped<Answer>> {
        self.with(|state| {
            let goal = state.goal(&goal)?;
            let watcher = progress.as_ref().map(|callback| (goal, callback));
            state.ask(py, timeout, Control { watcher, cancel: cancel.as_ref() }, |session| {
                session.solve(goal).map(|(outcome, warnings)| Found::Outcome(outcome, warnings))
            })
        })
    }

    fn explain(
        &self,
        py: Python<'_>,
        timeout: Option<Duration>,
        cancel: Option<Py<PyAny>>,
    ) -> PyResult<Stopped<Answer>> {
        self.with(|state| {
            state.ask(py, timeout, Control::until(&cancel), |session| {
                session.ask(Solver::explain).map(Found::Explanation)
            })
        })
    }

    fn why(
        &self,
        py: Python<'_>,
        constraint: Handle,
        timeout: Option<Duration>,
        cancel: Option<Py<PyAny>>,
    ) -> PyResult<Stopped<Answer>> {
        self.with(|state| {
            let id = state.constraint(&constraint)?;
            state.ask(py, timeout, Control::until(&cancel), |session| {
                Ok(Found::Why(id, session.ask(|solver| solver.why(id))?))
            })
        })
    }

    fn alternatives(
        &self,
        py: Python<'_>,
        count: usize,
        timeout: Option<Duration>,
        cancel: Option<Py<PyAny>>,
    ) -> PyResult<Stopped<Answer>> {
        let query = |solver: &mut Solver| Ok(Found::Alternatives(solver.alternatives(count)?, count));
        self.with(|state| state.ask(py, timeout, Control::until(&cancel), |session| session.ask(query)))
    }

    fn repair(
        &self,
        py: Python<'_>,
        kept: Option<Handle>,
        timeout: Option<Duration>,
        cancel: Option<Py<PyAny>>,
    ) -> PyResult<Stopped<Answer>> {
        self.with(|state| {
            let kept = kept.map(|constraint| state.constraint(&constraint)).transpose()?;
            let query = |solver: &mut Solver| match kept {
                Some(constraint) => solver.repair_for(constraint),
                None => solver.repair(),
            };
            state.ask(py, timeout, Control::until(&cancel), |session| {
                Ok(Found::Repairs(session.ask(query)?, kept))
            })
        })
    }

    fn set_baseline(&self, result: &str) -> PyResult<()> {
        self.with(|state| state.session.solver_mut().set_baseline(result).map_err(of_script))
    }

    fn cancel(&self) {
        self.canceller.cancel();
    }

    fn export(&self, py: Python<'_>, format: &str, goal: Tagged<'_>) -> PyResult<String> {
        let goal = self.with(|state| state.goal(&goal))?;
        self.detached(py, |state| match (format, state.session.solver()) {
            ("smt2", solver) => solver.to_smt2(goal).map_err(of_solver),
            ("dot", solver) => solver.to_dot().map_err(of_solver),
            (_, solver) => Ok(solver.to_gco()),
        })
    }

    /// The text and the JSON of the verdict.
    fn verify(&self, py: Python<'_>, result: &str, goal: Tagged<'_>) -> PyResult<(String, String)> {
        let goal = self.with(|state| state.goal(&goal))?;
        let found = self
            .detached(py, |state| state.session.solver_mut().verify_json(goal, result).map_err(of_script))?;
        Ok((found.to_string(), found.to_json()))
    }

    /// The counts of candidates, bounding constraints, facts and requirements, and the least cost.
    fn audit(&self, py: Python<'_>) -> PyResult<([usize; 4], Option<Plain>)> {
        let audit =
            self.detached(py, |state| gcdo::testkit::audit(state.session.solver()).map_err(of_audit))?;
        let counts = [audit.candidates, audit.bounding_constraints, audit.facts, audit.requirements];
        Ok((counts, audit.least_cost.map(Plain)))
    }

    fn main(&self, py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
        let status =
            self.detached(py, |state| Ok(gcdo::cli::main_with(state.session.solver().clone(), arguments)))?;
        Ok((0..=u8::MAX).find(|&code| ExitCode::from(code) == status).unwrap_or(1))
    }
}
