//! Job shops: each job visits machines in a fixed sequence, and a machine does one operation at a time.

use std::collections::BTreeSet;
use std::fmt;

use super::reader::{MAX_TASKS, Reader};
use super::{ImportError, NO_LENGTH};
use crate::model::Decimal;

struct Operation {
    machine: usize,
    duration: Decimal,
}

pub(super) struct JobShop {
    jobs: Vec<Vec<Operation>>,
}

/// Files number their machines from 0 or from 1, and the numbers used tell which.
struct Machines {
    count: usize,
    first: Option<usize>,
}

impl Machines {
    fn read(&mut self, reader: &mut Reader<'_>, job: usize, step: usize) -> Result<usize, ImportError> {
        let machine = reader.count(format_args!("the machine of job {job}, operation {step}"))?;
        if machine == 0 || machine == self.count {
            self.first.get_or_insert(machine.min(1));
        }
        let first = self.first.unwrap_or(0);
        let last = first + self.count - 1;
        if (first..=last).contains(&machine) {
            return Ok(machine);
        }
        Err(reader.last().error(format!("there is no machine {machine}: they run from {first} to {last}")))
    }
}

fn read_size(reader: &mut Reader<'_>) -> Result<(usize, Machines), ImportError> {
    reader.skip_titles();
    let jobs = reader.count("the number of jobs")?;
    let count = reader.count("the number of machines")?;
    if count == 0 {
        return Err(reader.last().error("a job shop needs at least one machine"));
    }
    if jobs.saturating_mul(count) > MAX_TASKS {
        let message = format!("{jobs} jobs on {count} machines are over the limit of {MAX_TASKS} operations");
        return Err(reader.last().error(message));
    }
    Ok((jobs, Machines { count, first: None }))
}

/// The OR-Library form: for each job, pairs of a machine and a duration.
pub(super) fn read_pairs(text: &str) -> Result<JobShop, ImportError> {
    let mut reader = Reader::new(text);
    let (job_count, mut machines) = read_size(&mut reader)?;
    reader.end_record("the header, which gives the jobs and the machines")?;
    let mut jobs = Vec::new();
    for job in 1..=job_count {
        // Where jobs differ in length, `-1 -1` closes each.
        let is_closed = reader.line().last().is_some_and(|word| word.text == "-1");
        let mut operations = Vec::new();
        while if is_closed {
            reader.peek().is_none_or(|word| word.text != "-1")
        } else {
            operations.len() < machines.count
        } {
            let step = operations.len() + 1;
            let machine = machines.read(&mut reader, job, step)?;
            let duration = reader.amount(format_args!("the duration of job {job}, operation {step}"))?;
            operations.push(Operation { machine, duration });
        }
        if is_closed {
            reader.number("-1")?;
            reader.number("a second -1")?;
        }
        reader.end_record(format_args!("job {job}, which needs {} pairs", machines.count))?;
        jobs.push(operations);
    }
    reader.end_file(format_args!("job {job_count}"))?;
    Ok(JobShop { jobs })
}

/// Taillard's form: a table of durations, then one of machines. His files hold several instances each.
pub(super) fn read_tables(text: &str) -> Result<Vec<JobShop>, ImportError> {
    let mut reader = Reader::new(text);
    let mut shops = Vec::new();
    loop {
        shops.push(read_instance(&mut reader)?);
        while reader.peek().is_some_and(|word| !word.is_number()) && !reader.is_at("nbofjobs") {
            reader.skip_line();
        }
        if !reader.is_at("nbofjobs") {
            return reader.end_file("the table of machines").map(|()| shops);
        }
    }
}

fn read_instance(reader: &mut Reader<'_>) -> Result<JobShop, ImportError> {
    let (job_count, mut machines) = read_size(reader)?;
    // The generator's seeds and the known bounds are no part of the problem.
    for _ in 0..4 {
        if reader.peek_in_line().is_some() {
            reader.number("a seed or a bound")?;
        }
    }
    reader.end_record("the header")?;
    if let Some(word) = reader.peek().filter(|_| reader.is_at("processingtimes")) {
        return Err(word.error("this is a flow shop or an open shop, and only job shops can be read"));
    }
    if reader.is_at("times") {
        reader.skip_line();
    }
    let mut jobs = Vec::new();
    for job in 1..=job_count {
        let operations = (1..=machines.count).map(|step| {
            let duration = reader.amount(format_args!("the duration of job {job}, operation {step}"))?;
            Ok(Operation { machine: 0, duration })
        });
        jobs.push(operations.collect::<Result<Vec<_>, _>>()?);
        reader.end_record(format_args!("job {job}, which needs {} durations", machines.count))?;
    }
    if reader.is_at("machines") {
        reader.skip_line();
    }
    for (job, operations) in (1..).zip(&mut jobs) {
        for (step, operation) in (1..).zip(operations) {
            operation.machine = machines.read(reader, job, step)?;
        }
        reader.end_record(format_args!("job {job}, which needs {} machines", machines.count))?;
    }
    Ok(JobShop { jobs })
}

impl fmt::Display for JobShop {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let machines: BTreeSet<usize> =
            self.jobs.iter().flatten().map(|operation| operation.machine).collect();
        writeln!(out, "# A job shop. Jobs: {}. Machines: {}.", self.jobs.len(), machines.len())?;
        writeln!(out, "# Task j2_3 is the third operation of the second job.\n")?;
        machines.iter().try_for_each(|machine| writeln!(out, "resource m{machine}"))?;
        for (job, operations) in (1..).zip(&self.jobs) {
            writeln!(out, "\n# Job {job}")?;
            for (step, &Operation { machine, duration }) in (1..).zip(operations) {
                write!(out, "task j{job}_{step} duration={duration}")?;
                match duration {
                    Decimal::ZERO => writeln!(out, "  {NO_LENGTH}")?,
                    _ => writeln!(out, "; use m{machine} during=j{job}_{step}")?,
                }
            }
            for step in 1..operations.len() {
                writeln!(out, "time j{job}_{}.start - j{job}_{step}.end >= 0", step + 1)?;
            }
        }
        writeln!(out, "\nminimize makespan")
    }
}
