//! Shops: jobs made of operations, on machines that do one operation at a time.

pub(super) mod collection;
pub(super) mod flexible;
pub(super) mod job_shop;
pub(super) mod open_shop;
pub(super) mod taillard;

use std::collections::BTreeSet;
use std::fmt;

use super::ImportError;
use super::modes::{Mode, write_task};
use super::reader::Reader;
use super::word::MAX_TASKS;
use crate::model::Decimal;

/// A machine that can do an operation, and how long it takes there.
#[derive(Clone, Copy)]
struct Assignment {
    machine: usize,
    duration: Decimal,
}

/// A plan takes one of its assignments.
type Operation = Vec<Assignment>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// A job's operations follow each other.
    Job,
    /// Likewise, with a choice of machines.
    Flexible,
    /// A job's operations come one at a time, in any order.
    Open,
}

pub(super) struct Shop {
    kind: Kind,
    jobs: Vec<Vec<Operation>>,
    /// Given where the file has several.
    name: Option<String>,
    /// What may not be as the file's author meant, by its offset in the file.
    doubts: Vec<(usize, &'static str)>,
}

/// The line that opens a shop.
#[derive(Clone)]
struct Header {
    place: usize,
    jobs: usize,
    machines: usize,
    /// Files number their machines from 0 or from 1, and the numbers used tell which.
    first_machine: Option<usize>,
}

impl Header {
    fn read(reader: &mut Reader<'_>) -> Result<Self, ImportError> {
        reader.skip_titles();
        let jobs = reader.count("the number of jobs")?;
        let place = reader.last().start();
        match reader.count("the number of machines")? {
            0 => Err(reader.last().error("a shop needs at least one machine")),
            machines => Ok(Self { place, jobs, machines, first_machine: None }),
        }
    }

    /// For shops in which every job visits every machine.
    fn vet_size(&self, reader: &Reader<'_>) -> Result<(), ImportError> {
        let Self { jobs, machines, .. } = self;
        if jobs.saturating_mul(*machines) <= MAX_TASKS {
            return Ok(());
        }
        let message =
            format!("{jobs} jobs on {machines} machines are over the limit of {MAX_TASKS} operations");
        Err(reader.last().error(message))
    }

    fn read_machine(
        &mut self,
        reader: &mut Reader<'_>,
        job: usize,
        step: usize,
    ) -> Result<usize, ImportError> {
        let machine = reader.count(format_args!("the machine of job {job}, operation {step}"))?;
        if machine == 0 || machine == self.machines {
            self.first_machine.get_or_insert(machine.min(1));
        }
        let first = self.first_machine.unwrap_or(0);
        let last = first + self.machines - 1;
        if (first..=last).contains(&machine) {
            return Ok(machine);
        }
        Err(reader.last().error(format!("there is no machine {machine}: they run from {first} to {last}")))
    }

    fn read_pair(
        &mut self,
        reader: &mut Reader<'_>,
        job: usize,
        step: usize,
    ) -> Result<Assignment, ImportError> {
        let machine = self.read_machine(reader, job, step)?;
        Ok(Assignment { machine, duration: read_duration(reader, job, step)? })
    }

    /// A row for each job, with a duration for each machine. Machines count from 1.
    fn read_durations(&self, reader: &mut Reader<'_>) -> Result<Vec<Vec<Operation>>, ImportError> {
        let mut jobs = Vec::new();
        for job in 1..=self.jobs {
            let operations = (1..=self.machines).map(|machine| {
                Ok(vec![Assignment { machine, duration: read_duration(reader, job, machine)? }])
            });
            jobs.push(operations.collect::<Result<_, _>>()?);
            reader.end_record(format_args!("job {job}, which needs {} durations", self.machines))?;
        }
        Ok(jobs)
    }

    fn shop(&self, kind: Kind, jobs: Vec<Vec<Operation>>) -> Shop {
        let route = |job: &[Operation]| job.iter().map(|operation| operation[0].machine).collect::<Vec<_>>();
        let is_flow_shop = kind == Kind::Job
            && jobs.len() > 1
            && jobs[0].len() > 1
            && jobs.windows(2).all(|pair| route(&pair[0]) == route(&pair[1]));
        let doubt = "all jobs visit the machines in one order, and may overtake each other between them; \
                     if this is a permutation flow shop, where they may not, its optimum can be higher";
        Shop {
            kind,
            jobs,
            name: None,
            doubts: is_flow_shop.then_some((self.place, doubt)).into_iter().collect(),
        }
    }
}

fn read_duration(reader: &mut Reader<'_>, job: usize, step: usize) -> Result<Decimal, ImportError> {
    reader.amount(format_args!("the duration of job {job}, operation {step}"))
}

impl Shop {
    fn write_job(&self, out: &mut fmt::Formatter<'_>, job: usize, operations: &[Operation]) -> fmt::Result {
        writeln!(out, "\n# Job {job}")?;
        if self.kind == Kind::Open {
            writeln!(out, "resource job{job}")?;
        }
        for (step, operation) in (1..).zip(operations) {
            let task = format!("j{job}_{step}");
            let mode = |&Assignment { machine, duration }| {
                let mut uses = vec![format!("use m{machine} during={task}")];
                uses.extend((self.kind == Kind::Open).then(|| format!("use job{job} during={task}")));
                Mode { duration, uses, takes: Vec::new() }
            };
            write_task(out, &task, "machine", &operation.iter().map(mode).collect::<Vec<_>>())?;
        }
        (1..operations.len())
            .filter(|_| self.kind != Kind::Open)
            .try_for_each(|step| writeln!(out, "time j{job}_{}.start - j{job}_{step}.end >= 0", step + 1))
    }
}

impl fmt::Display for Shop {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let machines: BTreeSet<usize> =
            self.jobs.iter().flatten().flatten().map(|each| each.machine).collect();
        let noun = match self.kind {
            Kind::Job => "A job shop",
            Kind::Flexible => "A flexible job shop",
            Kind::Open => "An open shop",
        };
        write!(out, "# {noun}")?;
        self.name.iter().try_for_each(|name| write!(out, ", instance {}", name.escape_debug()))?;
        writeln!(out, ". Jobs: {}. Machines: {}.", self.jobs.len(), machines.len())?;
        writeln!(out, "# Task j2_3 is the third operation of the second job.\n")?;
        machines.iter().try_for_each(|machine| writeln!(out, "resource m{machine}"))?;
        (1..).zip(&self.jobs).try_for_each(|(job, operations)| self.write_job(out, job, operations))?;
        writeln!(out, "\nminimize makespan")
    }
}
