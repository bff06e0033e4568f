//! Resource-constrained projects: what the PSPLIB, Patterson and ProGen/max formats all describe.

use std::fmt;
use std::ops::RangeInclusive;

use super::reader::Reader;
use super::{ImportError, NO_LENGTH};
use crate::model::Decimal;

struct Job {
    number: usize,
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
pub(super) enum Start {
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
    capacities: Vec<Decimal>,
    jobs: Vec<Job>,
    arcs: Vec<Arc>,
}

impl Project {
    pub fn new(numbers: RangeInclusive<usize>, renewable: usize, nonrenewable: usize, start: Start) -> Self {
        let (capacities, jobs, arcs) = Default::default();
        Self { numbers, renewable, nonrenewable, start, capacities, jobs, arcs }
    }

    /// Reads a count and that many successors, and returns the count.
    pub fn read_successors(&mut self, reader: &mut Reader<'_>, job: usize) -> Result<usize, ImportError> {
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
    pub fn read_lags(&mut self, reader: &mut Reader<'_>, count: usize) -> Result<(), ImportError> {
        let first = self.arcs.len() - count;
        for arc in &mut self.arcs[first..] {
            arc.lag = Some(reader.number(format_args!("the lag from job {} to job {}", arc.from, arc.to))?);
        }
        Ok(())
    }

    /// Reads a duration and a demand for each resource.
    pub fn read_job(&mut self, reader: &mut Reader<'_>, number: usize) -> Result<(), ImportError> {
        let duration = reader.amount(format_args!("the duration of job {number}"))?;
        let demands = (1..=self.renewable + self.nonrenewable)
            .map(|resource| reader.amount(format_args!("the demand of job {number} for resource {resource}")))
            .collect::<Result<_, _>>()?;
        self.jobs.push(Job { number, duration, demands });
        Ok(())
    }

    /// Reads one record for each job: its number, its mode, its duration and its demands.
    pub fn read_job_table(&mut self, reader: &mut Reader<'_>) -> Result<(), ImportError> {
        for job in self.numbers.clone() {
            reader.job_number(job, "duration")?;
            reader.single_mode(job)?;
            self.read_job(reader, job)?;
            reader.end_record(format_args!("the duration and demands of job {job}"))?;
        }
        Ok(())
    }

    /// With one mode, no schedule changes what a non-renewable resource is asked for, so it is checked here.
    pub fn read_capacities(&mut self, reader: &mut Reader<'_>) -> Result<(), ImportError> {
        for resource in 0..self.renewable + self.nonrenewable {
            let capacity = reader.amount(format_args!("the capacity of resource {}", resource + 1))?;
            if resource < self.renewable {
                self.capacities.push(capacity);
                continue;
            }
            let needed: Decimal = self.jobs.iter().map(|job| job.demands[resource]).sum();
            if needed > capacity {
                return Err(reader.last().error(format!(
                    "the jobs consume {needed} of this non-renewable resource, so no schedule exists"
                )));
            }
        }
        reader.end_record("the capacities")
    }
}

pub(super) fn refuse_doubly_constrained(reader: &mut Reader<'_>) -> Result<(), ImportError> {
    match reader.count("the number of doubly constrained resources")? {
        0 => Ok(()),
        _ => Err(reader.last().error("doubly constrained resources cannot be read")),
    }
}

impl fmt::Display for Project {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "# A project. Jobs: {}. Renewable resources: {}.", self.jobs.len(), self.renewable)?;
        if self.nonrenewable > 0 {
            writeln!(out, "# Its non-renewable resources suffice for any schedule, and are left out.")?;
        }
        writeln!(out)?;
        for (resource, capacity) in (1..).zip(&self.capacities) {
            writeln!(out, "resource r{resource} capacity={capacity}")?;
        }
        writeln!(out, "\n# Jobs")?;
        for Job { number, duration, demands } in &self.jobs {
            write!(out, "task j{number} duration={duration}")?;
            let mut uses = (1..=self.renewable).zip(demands).filter(|(_, amount)| **amount > Decimal::ZERO);
            if *duration > Decimal::ZERO {
                uses.try_for_each(|(index, amount)| {
                    write!(out, "; use r{index} during=j{number} amount={amount}")
                })?;
            } else if uses.next().is_some() {
                write!(out, "  {NO_LENGTH}")?;
            }
            writeln!(out)?;
        }
        writeln!(out, "\n# Precedences")?;
        match self.start {
            Start::Anchored => writeln!(out, "time j0.start == 0")?,
            Start::Release(Decimal::ZERO) => {}
            Start::Release(time) => {
                self.jobs.iter().try_for_each(|job| writeln!(out, "time j{}.start >= {time}", job.number))?;
            }
        }
        for &Arc { from, to, lag } in &self.arcs {
            match lag {
                None => writeln!(out, "time j{to}.start - j{from}.end >= 0")?,
                Some(lag) if lag < Decimal::ZERO => {
                    writeln!(out, "time j{from}.start - j{to}.start <= {}", -lag)?
                }
                Some(lag) => writeln!(out, "time j{to}.start - j{from}.start >= {lag}")?,
            }
        }
        writeln!(out, "\nminimize makespan")
    }
}
