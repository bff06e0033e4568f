//! Resource-constrained projects: what the PSPLIB, Patterson and ProGen/max formats all describe.

pub(super) mod patterson;
pub(super) mod progen;
pub(super) mod psplib;
mod script;

use std::ops::RangeInclusive;

use super::ImportError;
use super::reader::Reader;
use crate::model::Decimal;

struct Job {
    number: usize,
    modes: Vec<Mode>,
}

struct Mode {
    duration: Decimal,
    /// By resource: the renewable ones, then the others.
    demands: Vec<Decimal>,
}

struct Arc {
    from: usize,
    to: usize,
    /// The least distance from start to start. Without one, `to` waits for the end of `from`.
    lag: Option<Decimal>,
}

/// When the project begins.
enum Start {
    /// No job starts earlier.
    Release(Decimal),
    /// Job 0 marks time 0, so that a negative lag back to it is a deadline.
    Anchored,
}

pub(super) struct Project {
    numbers: RangeInclusive<usize>,
    renewable: usize,
    nonrenewable: usize,
    start: Start,
    /// By resource, like the demands.
    capacities: Vec<Decimal>,
    jobs: Vec<Job>,
    arcs: Vec<Arc>,
}

impl Project {
    fn new(numbers: RangeInclusive<usize>, renewable: usize, nonrenewable: usize, start: Start) -> Self {
        let (capacities, jobs, arcs) = Default::default();
        Self { numbers, renewable, nonrenewable, start, capacities, jobs, arcs }
    }

    /// Reads a count and that many successors, and returns the count.
    fn read_successors(&mut self, reader: &mut Reader<'_>, job: usize) -> Result<usize, ImportError> {
        let count = reader.count(format_args!("the number of successors of job {job}"))?;
        for place in 1..=count {
            let to = reader.count(format_args!("successor {place} of job {job}"))?;
            if !self.numbers.contains(&to) {
                let (first, last) = (self.numbers.start(), self.numbers.end());
                let message =
                    format!("job {job} has successor {to}, but the jobs run from {first} to {last}");
                return Err(reader.last().error(message));
            }
            self.arcs.push(Arc { from: job, to, lag: None });
        }
        Ok(count)
    }

    /// Reads a lag for each of the last `count` successors.
    fn read_lags(&mut self, reader: &mut Reader<'_>, count: usize) -> Result<(), ImportError> {
        let first = self.arcs.len() - count;
        for arc in &mut self.arcs[first..] {
            arc.lag = Some(reader.number(format_args!("the lag from job {} to job {}", arc.from, arc.to))?);
        }
        Ok(())
    }

    /// Reads a duration and a demand for each resource.
    fn read_mode(&self, reader: &mut Reader<'_>, job: usize) -> Result<Mode, ImportError> {
        let duration = reader.amount(format_args!("the duration of job {job}"))?;
        let demands = (1..=self.renewable + self.nonrenewable)
            .map(|resource| reader.amount(format_args!("the demand of job {job} for resource {resource}")))
            .collect::<Result<_, _>>()?;
        Ok(Mode { duration, demands })
    }

    /// Reads a record for each mode of each job: the job's number, the mode's, its duration and its demands.
    fn read_job_table(&mut self, reader: &mut Reader<'_>, mode_counts: &[usize]) -> Result<(), ImportError> {
        for (number, &count) in self.numbers.clone().zip(mode_counts) {
            let mut modes = Vec::new();
            for mode in 1..=count {
                // PSPLIB leaves the job's number out after its first mode.
                if mode == 1 || reader.line().count() == 3 + self.renewable + self.nonrenewable {
                    reader.job_number(number, if mode == 1 { "duration" } else { "next mode" })?;
                }
                let found = reader.count(format_args!("mode {mode} of job {number}"))?;
                if found != mode {
                    return Err(reader
                        .last()
                        .error(format!("expected mode {mode} of job {number}, not mode {found}")));
                }
                modes.push(self.read_mode(reader, number)?);
                reader.end_record(format_args!("the duration and demands of job {number}"))?;
            }
            self.jobs.push(Job { number, modes });
        }
        Ok(())
    }

    fn is_multi_mode(&self) -> bool {
        self.jobs.iter().any(|job| job.modes.len() > 1)
    }

    /// With one mode, no schedule changes what a non-renewable resource is asked for, so it is checked here.
    fn read_capacities(&mut self, reader: &mut Reader<'_>) -> Result<(), ImportError> {
        let is_settled = !self.is_multi_mode();
        for resource in 0..self.renewable + self.nonrenewable {
            let capacity = reader.amount(format_args!("the capacity of resource {}", resource + 1))?;
            if resource < self.renewable || !is_settled {
                self.capacities.push(capacity);
                continue;
            }
            let needed: Decimal = self.jobs.iter().map(|job| job.modes[0].demands[resource]).sum();
            if needed > capacity {
                return Err(reader.last().error(format!(
                    "the jobs consume {needed} of this non-renewable resource, so no schedule exists"
                )));
            }
        }
        reader.end_record("the capacities")
    }
}

fn read_mode_count(reader: &mut Reader<'_>, job: usize) -> Result<usize, ImportError> {
    match reader.count(format_args!("the number of modes of job {job}"))? {
        0 => Err(reader.last().error(format!("job {job} has no mode"))),
        count => Ok(count),
    }
}

fn refuse_doubly_constrained(reader: &mut Reader<'_>) -> Result<(), ImportError> {
    match reader.count("the number of doubly constrained resources")? {
        0 => Ok(()),
        _ => Err(reader.last().error("doubly constrained resources cannot be read")),
    }
}
