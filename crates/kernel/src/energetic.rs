//! Time-table edge finding on a cumulative resource (Vilím, 2011), explained as in Schutt, Feydy and
//! Stuckey, *Explaining time-table-edge-finding propagation for the cumulative resource constraint* (2013).
//!
//! A window must have room for the sure parts in it, and for whatever else its tasks cannot move out.
//! A task counts for its least duration from its start.

use super::{Activity, Domains, Literal, Propagated};

#[derive(Clone, Copy)]
struct Window {
    earliest: i64,
    latest: i64,
    duration: i64,
    amount: i64,
    /// The energy of all sure parts from its earliest start on.
    sure_after: i64,
    task: usize,
}

impl Window {
    /// The least time that it spends between `from` and `to`.
    fn overlap(&self, from: i64, to: i64) -> i64 {
        (self.earliest + self.duration - from).min(to - self.latest).min(self.duration).min(to - from).max(0)
    }

    /// The time of its sure part from `from` on.
    fn sure_from(&self, from: i64) -> i64 {
        (self.earliest + self.duration - self.latest.max(from)).max(0)
    }
}

/// Raises earliest starts. Latest ends take a second instance on the mirrored tasks.
pub struct Energetic {
    tasks: Vec<Activity>,
    capacity: i64,
    /// Latest release first.
    windows: Vec<Window>,
    deadlines: Vec<i64>,
    reasons: Vec<Literal>,
}

impl Energetic {
    /// The capacity times any window, and all energies together, are far from overflow.
    pub fn new(tasks: Vec<Activity>, capacity: i64) -> Self {
        Self { tasks, capacity, windows: Vec::new(), deadlines: Vec::new(), reasons: Vec::new() }
    }

    fn sure_after(&self, time: i64) -> i64 {
        self.windows.iter().map(|window| window.amount * window.sure_from(time)).sum()
    }

    fn look(&mut self, domains: &Domains) {
        self.tasks.sort_by_key(|task| -domains.earliest(task.start));
        self.windows.clear();
        for (task, each) in self.tasks.iter().enumerate().filter(|(_, each)| domains.is_true(each.present)) {
            let (earliest, latest) = (domains.earliest(each.start), domains.latest(each.start));
            self.windows.push(Window {
                earliest,
                latest,
                duration: each.duration,
                amount: each.amount,
                sure_after: 0,
                task,
            });
        }
        for index in 0..self.windows.len() {
            self.windows[index].sure_after = match self.windows[..index].last() {
                Some(last) if last.earliest == self.windows[index].earliest => last.sure_after,
                _ => self.sure_after(self.windows[index].earliest),
            };
        }
        self.deadlines.clear();
        let open = self.windows.iter().filter(|window| window.earliest < window.latest);
        self.deadlines.extend(open.map(|window| window.latest + window.duration));
        self.deadlines.sort_unstable();
        self.deadlines.dedup();
    }

    pub fn propagate(&mut self, domains: &mut Domains) -> Propagated {
        self.look(domains);
        domains.effort += ((self.windows.len() + 2 * self.deadlines.len()) * self.windows.len()) as u64 / 2;
        for deadline in 0..self.deadlines.len() {
            let to = self.deadlines[deadline];
            let (sure_later, first) =
                (self.sure_after(to), self.windows.partition_point(|window| window.earliest >= to));
            // The energy that is forced in beyond the sure parts, and the task that would add most by starting first.
            let (mut forced, mut greediest) = (0, (0, 0));
            for index in first..self.windows.len() {
                let window = self.windows[index];
                let least = (to - window.latest).clamp(0, window.duration);
                forced += window.amount * (least - window.sure_from(window.earliest) + window.sure_from(to));
                greediest = greediest
                    .max((window.amount * ((to - window.earliest).min(window.duration) - least), index));
                let from = window.earliest;
                let room = self.capacity * (to - from) - forced - window.sure_after + sure_later;
                if room < 0 {
                    self.blame(from, to, self.capacity * (to - from), None);
                    return domains.set_because(Literal::FALSE, &self.reasons);
                } else if room < greediest.0 {
                    self.push(std::mem::take(&mut greediest).1, from, to, room, domains)?;
                }
            }
        }
        Ok(())
    }

    /// A task that starts within a window may take only `room` more of it than it must.
    fn push(&mut self, index: usize, from: i64, to: i64, room: i64, domains: &mut Domains) -> Propagated {
        let (window, task) = (self.windows[index], self.tasks[self.windows[index].task]);
        let most = window.overlap(from, to) + room / window.amount;
        if domains.earliest(task.start) >= to - most {
            return Ok(());
        }
        self.blame(from, to, self.capacity * (to - from) - window.amount * (most + 1), Some(index));
        self.reasons.extend([task.present, task.start.at_least(from + most + 1 - window.duration)]);
        domains.set_because(task.start.at_least(to - most), &self.reasons)
    }

    /// Starts the reasons with tasks that need more than `room` between `from` and `to`.
    fn blame(&mut self, from: i64, to: i64, room: i64, except: Option<usize>) {
        self.reasons.clear();
        let others = self
            .windows
            .iter()
            .enumerate()
            .filter(|(index, _)| Some(*index) != except)
            .map(|(_, window)| window);
        let mut surplus =
            others.clone().map(|window| window.amount * window.overlap(from, to)).sum::<i64>() - room - 1;
        for window in others {
            let (task, spared) =
                (&self.tasks[window.task], window.overlap(from, to).min(surplus / window.amount));
            let needed = window.overlap(from, to) - spared;
            surplus -= spared * window.amount;
            if needed > 0 {
                self.reasons.extend([
                    task.present,
                    task.start.at_least(from + needed - window.duration),
                    task.start.at_most(to - needed),
                ]);
            }
        }
    }
}
