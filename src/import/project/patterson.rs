//! Patterson's format: the sizes, the capacities, then each job's duration, demands and successors.

use super::{Job, Project, Start};
use crate::import::ImportError;
use crate::import::reader::Reader;
use crate::model::Decimal;

pub(in crate::import) fn read(text: &str) -> Result<Project, ImportError> {
    let mut reader = Reader::new(text);
    reader.skip_titles();
    let jobs = reader.count("the number of jobs")?;
    let resources = reader.count("the number of resources")?;
    reader.end_record("the header, which gives the jobs and the resources")?;
    let mut project = Project::new(1..=jobs, resources, 0, Start::Release(Decimal::ZERO));
    project.read_capacities(&mut reader)?;
    for job in 1..=jobs {
        let modes = vec![project.read_mode(&mut reader, job)?];
        project.jobs.push(Job { number: job, modes });
        project.read_successors(&mut reader, job)?;
        reader.end_record(format_args!("job {job}"))?;
    }
    reader.end_file(format_args!("job {jobs}"))?;
    Ok(project)
}
