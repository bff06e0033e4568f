//! Patterson's format: the sizes, the capacities, then each job's duration, demands and successors.

use super::ImportError;
use super::project::{Project, Start};
use super::reader::Reader;
use crate::model::Decimal;

pub(super) fn read(text: &str) -> Result<Project, ImportError> {
    let mut reader = Reader::new(text);
    reader.skip_titles();
    let jobs = reader.count("the number of jobs")?;
    let resources = reader.count("the number of resources")?;
    reader.end_record("the header, which gives the jobs and the resources")?;
    let mut project = Project::new(1..=jobs, resources, 0, Start::Release(Decimal::ZERO));
    project.read_capacities(&mut reader)?;
    for job in 1..=jobs {
        project.read_job(&mut reader, job)?;
        project.read_successors(&mut reader, job)?;
        reader.end_record(format_args!("job {job}"))?;
    }
    reader.end_file(format_args!("job {jobs}"))?;
    Ok(project)
}
