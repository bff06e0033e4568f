//! The problem without all that ties its jobs together but the goods.
//!
//! It falls into groups that decide independently. Every plan makes a choice in each, and those cost no more
//! together than the plan does.
//!
//! ```text
//! group     takes one of its options: an alternative of a constraint on several tasks, or giving it up
//!   job     takes a start, which may have to be some time before that of a later job of the option
//!     clause  takes one of its modes: an alternative of a constraint on this task alone, or giving it up
//! ```

use super::modes::{Interval, Mode};

/// Links shape a problem if one job in so many has one.
pub(super) const JOBS_PER_LINK: usize = 4;

/// The first clause has one mode, with all that applies whenever the job exists.
pub(super) struct Job {
    pub clauses: Vec<Vec<Mode>>,
    pub link: Option<Link>,
}

/// Another job starts at least `lag` ticks after this one does.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub job: usize,
    pub lag: i64,
}

impl Link {
    /// Whether it holds for some start in `own` and some start of the other job in `next`.
    pub fn allows(self, own: Interval, next: Interval) -> bool {
        self.lag <= next.1 - own.0
    }
}

pub(super) struct Group {
    /// Each with its cost in units.
    pub options: Vec<(i64, Vec<Job>)>,
}

impl Job {
    pub fn modes(&self) -> impl Iterator<Item = &Mode> {
        self.clauses.iter().flatten()
    }

    /// The first and the last start.
    pub fn window(&self) -> Option<Interval> {
        let starts = &self.clauses[0][0].starts;
        Some((starts.first()?.0, starts.last()?.1))
    }
}

impl Group {
    /// Every mode of a job is priced at all the job's starts. So a lone job with very many becomes an option for each.
    pub fn spread(&mut self) {
        for (cost, mut jobs) in std::mem::take(&mut self.options) {
            match &mut jobs[..] {
                [Job { clauses, .. }] if clauses.len() == 2 && clauses[1].len() > 8 => {
                    let modes =
                        std::mem::take(&mut clauses[1]).into_iter().filter(|mode| !mode.starts.is_empty());
                    let job = |mode| Job { clauses: vec![clauses[0].clone(), vec![mode]], link: None };
                    self.options.extend(modes.map(|mode| (cost, vec![job(mode)])));
                }
                _ => self.options.push((cost, jobs)),
            }
        }
    }

    pub fn jobs(&self) -> impl Iterator<Item = &Job> {
        self.options.iter().flat_map(|(_, jobs)| jobs)
    }
}

pub(super) fn are_linked(jobs: &[Job]) -> bool {
    jobs.iter().any(|job| job.link.is_some())
}
