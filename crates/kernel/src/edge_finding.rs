//! Overload checking and edge finding on tasks that exclude each other, in quadratic time (Nuijten,
//! *Time and Resource Constrained Scheduling*, 1994), explained by time windows.

use super::{Activity, Domains, Literal, Propagated};

#[derive(Clone, Copy)]
struct Window {
    release: i64,
    deadline: i64,
    duration: i64,
    task: usize,
}

/// Raises earliest starts. Latest ends take a second instance on the mirrored tasks.
pub struct EdgeFinder {
    /// By release, as of the last call.
    tasks: Vec<Activity>,
    windows: Vec<Window>,
    reasons: Vec<Literal>,
}

impl EdgeFinder {
    pub fn new(tasks: Vec<Activity>) -> Self {
        Self { tasks, windows: Vec::new(), reasons: Vec::new() }
    }

    pub fn propagate(&mut self, domains: &mut Domains) -> Propagated {
        self.tasks.sort_by_key(|task| domains.earliest(task.start));
        self.windows.clear();
        for (index, task) in self.tasks.iter().enumerate().filter(|(_, task)| domains.is_true(task.present)) {
            let (release, deadline) = (domains.earliest(task.start), domains.latest(task.end));
            self.windows.push(Window { release, deadline, duration: task.duration, task: index });
        }
        domains.effort += (4 * self.tasks.len() + self.windows.len().pow(2) / 2) as u64;
        let longest = self.windows.iter().map(|window| window.duration).max().unwrap_or(0);
        for index in 0..self.windows.len() {
            let deadline = self.windows[index].deadline;
            // The tasks due by the deadline: their work, and the first of those that finish last.
            let (mut work, mut finish, mut critical) = (0, i64::MIN, 0);
            for (position, window) in
                self.windows.iter().enumerate().rev().filter(|(_, w)| w.deadline <= deadline)
            {
                work += window.duration;
                if window.release + work > finish {
                    (finish, critical) = (window.release + work, position);
                }
            }
            if finish > deadline {
                self.reasons.clear();
                self.blame(critical, critical, deadline, finish - 1);
                return domains.set_because(Literal::FALSE, &self.reasons);
            }
            if finish + longest > deadline || self.windows[0].release + work + longest > deadline {
                self.push_later_tasks(deadline, work, (finish, critical), domains)?;
            }
        }
        Ok(())
    }

    /// A task that cannot fit in among those due by `deadline` comes after them all.
    fn push_later_tasks(
        &mut self,
        deadline: i64,
        mut work: i64,
        (finish, critical): (i64, usize),
        domains: &mut Domains,
    ) -> Propagated {
        // The latest finish of a set of due tasks that is released no later than the current one.
        let mut tightest = (i64::MIN, 0);
        for position in 0..self.windows.len() {
            let window = self.windows[position];
            if window.release >= finish {
                break;
            }
            if window.release + work > tightest.0 {
                tightest = (window.release + work, position);
            }
            let task = self.tasks[window.task];
            if window.deadline <= deadline {
                work -= window.duration;
            } else if tightest.0 + window.duration > deadline && domains.earliest(task.start) < finish {
                let first = tightest.1;
                self.reasons.clear();
                self.reasons.extend([task.present, task.start.at_least(self.windows[first].release)]);
                self.blame(first, critical, deadline, tightest.0 + window.duration - 1);
                domains.set_because(task.start.at_least(finish), &self.reasons)?;
            }
        }
        Ok(())
    }

    /// The due tasks from `first` on start no earlier than it and end by `limit`; those from
    /// `critical` on start no earlier than that one.
    fn blame(&mut self, first: usize, critical: usize, deadline: i64, limit: i64) {
        for (position, window) in self.windows.iter().enumerate().skip(first.min(critical)) {
            if window.deadline <= deadline {
                let task = &self.tasks[window.task];
                let anchor =
                    [first, critical].into_iter().filter(|&anchor| anchor <= position).max().unwrap_or(first);
                self.reasons.extend([
                    task.present,
                    task.start.at_least(self.windows[anchor].release),
                    task.end.at_most(limit),
                ]);
            }
        }
    }
}
