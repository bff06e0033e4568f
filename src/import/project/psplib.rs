//! PSPLIB's format, for one mode or several: labelled counts, then tables under headings.

use super::{Project, Start, read_mode_count, refuse_doubly_constrained};
use crate::import::ImportError;
use crate::import::reader::Reader;
use crate::model::Decimal;

pub(in crate::import) fn read(text: &str) -> Result<Project, ImportError> {
    let mut reader = Reader::new(text);
    let (jobs, mut project) = read_preamble(&mut reader)?;
    open_table(&mut reader, "PRECEDENCE RELATIONS")?;
    let mut mode_counts = Vec::new();
    for job in 1..=jobs {
        reader.job_number(job, "successors")?;
        mode_counts.push(read_mode_count(&mut reader, job)?);
        project.read_successors(&mut reader, job)?;
        reader.end_record(format_args!("the successors of job {job}"))?;
    }
    open_table(&mut reader, "REQUESTS/DURATIONS")?;
    project.read_job_table(&mut reader, &mode_counts)?;
    open_table(&mut reader, "RESOURCE AVAILABILITIES")?;
    project.read_capacities(&mut reader)?;
    if reader.is_cut_off() && reader.last().is_number() {
        return Err(reader
            .last()
            .error("the file ends before its closing line, so this number may be cut short"));
    }
    reader.end_file("the capacities")?;
    Ok(project)
}

/// The number of jobs, and a project that has none of them yet.
fn read_preamble(reader: &mut Reader<'_>) -> Result<(usize, Project), ImportError> {
    let (mut jobs, mut renewable, mut nonrenewable, mut release) = (None, None, 0, Decimal::ZERO);
    while reader.peek().is_some() && !reader.is_at("precedencerelations") {
        let mut value = reader.clone();
        value.skip_label();
        if reader.is_at("projects") && value.count("the number of projects")? != 1 {
            return Err(value.last().error("only a file of one project can be read"));
        } else if reader.is_at("jobs") {
            jobs = Some(value.count("the number of jobs")?);
        } else if reader.is_at("-renewable") {
            renewable = Some(value.count("the number of renewable resources")?);
        } else if reader.is_at("-nonrenewable") {
            nonrenewable = value.count("the number of non-renewable resources")?;
        } else if reader.is_at("-doublyconstrained") {
            refuse_doubly_constrained(&mut value)?;
        } else if reader.is_at("pronr") {
            value.count("the project's number")?;
            value.count("the project's number of jobs")?;
            release = value.amount("the project's release date")?;
        }
        reader.skip_line();
    }
    let Some(heading) = reader.peek() else {
        return Err(reader.last().error("the file ends before the table PRECEDENCE RELATIONS"));
    };
    let missing = |line: &str| heading.error(format!("the line `{line}` is missing above this table"));
    let jobs = jobs.ok_or_else(|| missing("jobs (incl. supersource/sink ): N"))?;
    let renewable = renewable.ok_or_else(|| missing("- renewable : N"))?;
    Ok((jobs, Project::new(1..=jobs, renewable, nonrenewable, Start::Release(release))))
}

/// Moves past a rule, the table's heading and its column names.
fn open_table(reader: &mut Reader<'_>, heading: &str) -> Result<(), ImportError> {
    let key = heading.to_lowercase().replace(' ', "");
    while !reader.is_at(&key) {
        match reader.peek() {
            None => return Err(reader.last().error(format!("the file ends before the table {heading}"))),
            Some(word) if word.is_number() => {
                return Err(word.error(format!("expected the table {heading}: is the number of jobs right?")));
            }
            Some(_) => reader.skip_line(),
        }
    }
    reader.skip_titles();
    Ok(())
}
