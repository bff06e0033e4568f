//! Open shops, as a row for each job with a duration for each machine, or in Taillard's form.

use super::{Header, Kind, Shop, collection, taillard};
use crate::import::ImportError;
use crate::import::detect::has_heading;
use crate::import::reader::Reader;

pub(in crate::import) fn read_all(text: &str) -> Result<Vec<Shop>, ImportError> {
    if has_heading(text, &["times", "processingtimes"]) {
        taillard::read_all(text, Kind::Open)
    } else {
        collection::read(text, read)
    }
}

pub(super) fn read(mut reader: Reader<'_>) -> Result<Shop, ImportError> {
    let header = Header::read(&mut reader)?;
    header.vet_size(&reader)?;
    reader.end_record("the header, which gives the jobs and the machines")?;
    let jobs = header.read_durations(&mut reader)?;
    reader.end_file(format_args!("job {}", header.jobs))?;
    Ok(header.shop(Kind::Open, jobs))
}
