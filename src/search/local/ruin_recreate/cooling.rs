//! The temperature over counted work. The time limit is not known, so cycles grow ever longer.

/// The work of the first cycle, for each job.
const FIRST_CYCLE: f64 = 100.0;
const GROWTH: f64 = 2.0;
/// As shares of the usual stake.
const HOT: f64 = 0.13;
const COLD: f64 = 0.015;
/// With less work than this for each job, a cycle starts cooler: it could not mend what heat breaks.
const AMPLE: f64 = 2000.0;

pub struct Cooling {
    jobs: f64,
    length: f64,
    done: f64,
}

impl Cooling {
    pub fn new(jobs: usize) -> Self {
        let jobs = jobs.max(1) as f64;
        Self { jobs, length: FIRST_CYCLE * jobs, done: 0.0 }
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        self.done / self.length
    }

    pub fn temperature(&self) -> f64 {
        let hot = COLD + (HOT - COLD) * (self.length / self.jobs / AMPLE).sqrt().min(1.0);
        hot + (COLD - hot) * self.progress()
    }

    /// Returns whether a cycle has ended.
    pub fn advance(&mut self, work: f64) -> bool {
        self.done += work;
        let has_ended = self.done >= self.length;
        if has_ended {
            (self.length, self.done) = (self.length * GROWTH, 0.0);
        }
        has_ended
    }
}
