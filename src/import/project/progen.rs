//! ProGen/max's format: successors with start-to-start lags, then durations and demands, then capacities.

use super::{Project, Start, read_mode_count, refuse_doubly_constrained};
use crate::import::ImportError;
use crate::import::reader::Reader;

pub(in crate::import) fn read(text: &str) -> Result<Project, ImportError> {
    let mut reader = Reader::new(text);
    reader.skip_titles();
    // The count leaves out the two jobs that mark the project's start and end.
    let last = reader.count("the number of jobs")? + 1;
    let renewable = reader.count("the number of resources")?;
    let mut nonrenewable = 0;
    if reader.peek_in_line().is_some() {
        nonrenewable = reader.count("the number of non-renewable resources")?;
    }
    if reader.peek_in_line().is_some() {
        refuse_doubly_constrained(&mut reader)?;
    }
    reader.end_record("the header, which gives the jobs and three kinds of resources")?;
    let mut project = Project::new(0..=last, renewable, nonrenewable, Start::Anchored);
    for job in 0..=last {
        reader.job_number(job, "successors")?;
        if let modes @ 2.. = read_mode_count(&mut reader, job)? {
            let message =
                format!("job {job} has {modes} modes, and multi-mode projects with time lags cannot be read");
            return Err(reader.last().error(message));
        }
        let successors = project.read_successors(&mut reader, job)?;
        project.read_lags(&mut reader, successors)?;
        reader.end_record(format_args!("the successors and lags of job {job}"))?;
    }
    project.read_job_table(&mut reader, &vec![1; last + 1])?;
    project.read_capacities(&mut reader)?;
    reader.end_file("the capacities")?;
    Ok(project)
}
