//! A back end on a thread of its own.
//!
//! No back end can be cancelled, and any may panic or overrun its time limit. So the query only
//! listens, and walks away when it must; the back end notices at the end of its slice of work.

use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use super::program::{Program, Values};

const POLLING_INTERVAL: Duration = Duration::from_millis(2);

pub(super) enum Report {
    /// A slice of work brought nothing new.
    Working,
    /// A solution that is better than those before it.
    Solution(Values),
    /// The last solution is optimal.
    Proved,
    /// The time ran out.
    Stopped,
    /// It erred, panicked or found the program infeasible, none of which proves anything.
    Failed,
}

pub(super) struct Job {
    pub program: Program,
    pub deadline: Option<Instant>,
    pub listener: SyncSender<Report>,
}

impl Job {
    /// Whether the query still listens.
    pub fn report(&self, report: Report) -> bool {
        self.listener.send(report).is_ok()
    }

    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }
}

/// Reports as it goes, and returns its last report.
pub(super) type BackEnd = fn(&Job) -> Report;

pub(super) struct Worker(Receiver<Report>);

impl Worker {
    pub fn start(back_end: BackEnd, program: Program, remaining: Option<Duration>) -> Self {
        // Leave a little time to check the last solution.
        let share = remaining.map(|time| time - (time / 20).min(Duration::from_millis(100)));
        let deadline = share.and_then(|time| Instant::now().checked_add(time));
        let (listener, reports) = sync_channel(0);
        let job = Job { program, deadline, listener };
        // A thread that fails to start drops the job, as one that panics does.
        _ = std::thread::Builder::new().name("milp".to_owned()).spawn(move || job.report(back_end(&job)));
        Self(reports)
    }

    pub fn next_report(&self, give_up: impl Fn() -> bool) -> Report {
        loop {
            match self.0.recv_timeout(POLLING_INTERVAL) {
                Ok(report) => return report,
                Err(RecvTimeoutError::Disconnected) => return Report::Failed,
                Err(RecvTimeoutError::Timeout) if give_up() => return Report::Stopped,
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }
}
