//! Runs a query without the GIL, so that a signal can stop it.
//!
//! Python handles signals only on its main thread, and only when asked to. A query that calls no Python code runs on
//! the caller's thread and asks now and then. Any other gets a thread of its own: the callback then runs where the
//! program expects it to, and Ctrl-C cannot strike inside a theory, where it would cost the plan.

use std::cell::Cell;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use gcdo::session::Session;
use gcdo::{Decimal, Goal, Progress, Solver};
use pyo3::prelude::*;

use crate::errors::guard;
use crate::wire::Plain;

const SIGNAL_POLL: Duration = Duration::from_millis(100);
const EVENT_POLL: Duration = Duration::from_millis(20);
/// A search asks so often that reading the clock each time would show in a short query.
const POLLS_PER_CLOCK_READING: u32 = 8;
/// As a main thread has, since a Python theory runs on it.
const STACK_BYTES: usize = 8 << 20;

/// The cost, the lower bound, the objective and its bound.
type Standing = [Option<Decimal>; 4];

enum News {
    Standing(Duration, Standing),
    Done,
}

/// A query's answer, and the exception from a signal handler or the callback that stopped it.
pub type Stopped<T> = (T, Option<PyErr>);

/// How a program follows and stops a query.
#[derive(Clone, Copy, Default)]
pub struct Control<'a> {
    /// The progress callback, and the goal that it hears of.
    pub watcher: Option<(Goal, &'a Py<PyAny>)>,
    /// An event that cancels the query once it is set.
    pub cancel: Option<&'a Py<PyAny>>,
}

impl<'a> Control<'a> {
    pub fn until(cancel: &'a Option<Py<PyAny>>) -> Self {
        Self { watcher: None, cancel: cancel.as_ref() }
    }

    fn is_cancelled(self, py: Python<'_>) -> PyResult<bool> {
        self.cancel.map_or(Ok(false), |event| event.call_method0(py, "is_set")?.is_truthy(py))
    }
}

enum Signals {
    /// No query of this thread's is listening.
    Ignored,
    Due(Instant),
    Raised(PyErr),
}

thread_local! {
    static SIGNALS: Cell<Signals> = const { Cell::new(Signals::Ignored) };
    static POLLS: Cell<u32> = const { Cell::new(0) };
}

/// The canceller keeps a yes, so that this need not repeat it.
fn has_signal_raised() -> bool {
    if POLLS.replace((POLLS.get() + 1) % POLLS_PER_CLOCK_READING) != 0 {
        return false;
    }
    let signals = match SIGNALS.replace(Signals::Ignored) {
        Signals::Due(time) if time <= Instant::now() => Python::attach(|py| py.check_signals())
            .map_or_else(Signals::Raised, |()| Signals::Due(Instant::now() + SIGNAL_POLL)),
        unchanged => unchanged,
    };
    let has_raised = matches!(signals, Signals::Raised(_));
    SIGNALS.set(signals);
    has_raised
}

fn stopped<T>(answer: PyResult<T>, exception: Option<PyErr>) -> PyResult<Stopped<T>> {
    match (answer, exception) {
        (Err(_), Some(exception)) => Err(exception),
        (answer, exception) => Ok((answer?, exception)),
    }
}

pub fn run<T: Send>(
    py: Python<'_>,
    session: &mut Session,
    has_theories: bool,
    control: Control<'_>,
    query: impl FnOnce(&mut Session) -> PyResult<T> + Send,
) -> PyResult<Stopped<T>> {
    if control.is_cancelled(py)? {
        session.solver().canceller().cancel();
    }
    if has_theories || control.watcher.is_some() || control.cancel.is_some() {
        return run_apart(py, session, control, query);
    }
    session.solver_mut().cancel_when(has_signal_raised);
    SIGNALS.set(Signals::Due(Instant::now() + SIGNAL_POLL));
    let answer = py.detach(|| guard(|| query(session)));
    match SIGNALS.replace(Signals::Ignored) {
        Signals::Raised(exception) => stopped(answer, Some(exception)),
        _ => stopped(answer, None),
    }
}

fn run_apart<T: Send>(
    py: Python<'_>,
    session: &mut Session,
    control: Control<'_>,
    query: impl FnOnce(&mut Session) -> PyResult<T> + Send,
) -> PyResult<Stopped<T>> {
    let (canceller, (sender, news)) = (session.solver().canceller(), mpsc::channel());
    if let Some((goal, _)) = control.watcher {
        report(session.solver_mut(), goal, sender.clone());
    }
    py.detach(move || {
        std::thread::scope(|scope| {
            let worker =
                std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                    let answer = guard(|| query(session));
                    session.solver_mut().clear_progress();
                    _ = sender.send(News::Done);
                    answer
                })?;
            let (mut exception, mut is_done) = (None, false);
            while !is_done {
                let first =
                    news.recv_timeout(if control.cancel.is_some() { EVENT_POLL } else { SIGNAL_POLL });
                is_done = matches!(first, Err(RecvTimeoutError::Disconnected));
                // A slow callback hears only the latest, so that it cannot hold the answer back.
                let mut latest = None;
                for item in first.into_iter().chain(news.try_iter()) {
                    match item {
                        News::Standing(elapsed, standing) => latest = Some((elapsed, standing)),
                        News::Done => is_done = true,
                    }
                }
                if exception.is_none() && (latest.is_some() || !is_done) {
                    let should_stop = Python::attach(|py| {
                        attend(py, control.watcher.map(|it| it.1).zip(latest))?;
                        control.is_cancelled(py)
                    });
                    if !matches!(should_stop, Ok(false)) {
                        canceller.cancel();
                    }
                    exception = should_stop.err();
                }
            }
            let answer = worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            stopped(answer, exception)
        })
    })
}

fn attend(py: Python<'_>, news: Option<(&Py<PyAny>, (Duration, Standing))>) -> PyResult<()> {
    py.check_signals()?;
    let Some((callback, (elapsed, standing))) = news else { return Ok(()) };
    callback.call1(py, (elapsed.as_secs_f64(), standing.map(|figure| figure.map(Plain)))).map(drop)
}

fn report(solver: &mut Solver, goal: Goal, sender: Sender<News>) {
    let (started, mut standing) = (Instant::now(), [None, Some(Decimal::ZERO), None, None]);
    solver.on_progress(move |_, progress| {
        let [cost, lower_bound, objective, objective_bound] = &mut standing;
        match progress {
            Progress::Plan(plan) => {
                // The bound was for plans of the cost before.
                objective_bound.take_if(|_| cost.is_some_and(|cost| cost != plan.cost));
                (*cost, *objective) = (Some(plan.cost), plan.objective(goal));
            }
            Progress::LowerBound(bound) => *lower_bound = Some(bound),
            Progress::ObjectiveBound(bound) => *objective_bound = Some(bound),
            _ => return,
        }
        _ = sender.send(News::Standing(started.elapsed(), standing));
    });
}
