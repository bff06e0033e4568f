//! Brandimarte's form of a flexible job shop.
//!
//! Each job is a count of operations, and each operation a count of pairs of a machine and a duration.

use super::{Header, Kind, Shop};
use crate::import::ImportError;
use crate::import::reader::Reader;

pub(in crate::import) fn read(mut reader: Reader<'_>) -> Result<Shop, ImportError> {
    let mut header = Header::read(&mut reader)?;
    // The mean is no part of the problem, and may have any number of decimals or a decimal comma.
    if reader.peek_in_line().is_some_and(|word| word.text.starts_with(|first: char| first.is_ascii_digit())) {
        reader.word("the mean number of machines for an operation")?;
    }
    reader.end_record(
        "the header, which gives the jobs, the machines and perhaps their mean for an operation",
    )?;
    let mut jobs = Vec::new();
    for job in 1..=header.jobs {
        let mut operations = Vec::new();
        for step in 1..=reader.count(format_args!("the number of operations of job {job}"))? {
            let choices =
                reader.count(format_args!("the number of machines for job {job}, operation {step}"))?;
            if choices == 0 {
                return Err(reader.last().error(format!("job {job}, operation {step} has no machine")));
            }
            operations.push(
                (0..choices).map(|_| header.read_pair(&mut reader, job, step)).collect::<Result<_, _>>()?,
            );
        }
        reader.end_record(format_args!("job {job}, which has {} operations", operations.len()))?;
        jobs.push(operations);
    }
    reader.end_file(format_args!("job {}", header.jobs))?;
    Ok(header.shop(Kind::Flexible, jobs))
}
