//! The OR-Library form of a job shop: for each job, pairs of a machine and a duration.
//!
//! A job with a pair for each machine, or one that ends in `-1 -1`, may wrap over lines. Where the jobs do not read
//! that way, each line is a job. A file that reads both ways means the same in both.

use gcdo_algorithms::grouping::distinct;

use super::{Header, Kind, Operation, Shop, flexible, open_shop};
use crate::import::ImportError;
use crate::import::reader::Reader;

const HEADER: &str = "the header, which gives the jobs and the machines";

pub(in crate::import) fn read(reader: Reader<'_>) -> Result<Shop, ImportError> {
    let mut after_header = reader.clone();
    let header @ Header { place, .. } = Header::read(&mut after_header)?;
    if let Err(too_large) = header.vet_size(&after_header) {
        return read_ragged(reader).map_err(|_| too_large);
    }
    let mut shop = read_full(reader.clone()).or_else(|full| {
        // The reading that got further is the likelier one.
        let reach = |error: &ImportError| error.bytes.as_ref().map(|bytes| bytes.start);
        read_ragged(reader.clone())
            .map_err(|ragged| if reach(&ragged) > reach(&full) { ragged } else { full })
    })?;
    if flexible::read(reader).is_ok() {
        shop.doubts.push((place, "this is read as a job shop; if it is a flexible one, use `--format fjs`"));
    }
    Ok(shop)
}

/// Whether it reads as a job shop in which each job visits each machine once.
pub(in crate::import) fn is_classic(reader: Reader<'_>) -> bool {
    let visits_each_once =
        |job: &Vec<Operation>| distinct(job.iter().map(|each| each[0].machine)).len() == job.len();
    read_full(reader).is_ok_and(|shop| shop.jobs.iter().all(visits_each_once))
}

fn read_full(mut reader: Reader<'_>) -> Result<Shop, ImportError> {
    let mut header = Header::read(&mut reader)?;
    header.vet_size(&reader)?;
    reader.end_record(HEADER)?;
    let mut jobs = Vec::new();
    for job in 1..=header.jobs {
        let machines = header.machines;
        jobs.push(read_job(&mut reader, &mut header, job, |_, pairs| pairs < machines)?);
        reader.end_record(format_args!("job {job}, which needs {machines} pairs"))?;
    }
    reader.end_file(format_args!("job {}", header.jobs))?;
    Ok(header.shop(Kind::Job, jobs))
}

fn read_ragged(start: Reader<'_>) -> Result<Shop, ImportError> {
    let mut reader = start.clone();
    let mut header = Header::read(&mut reader)?;
    reader.end_record(HEADER)?;
    let (mut jobs, mut uneven) = (Vec::new(), Vec::new());
    for job in 1..=header.jobs {
        vet_pairs(reader.clone(), job)?;
        let operations = read_job(&mut reader, &mut header, job, |reader, pairs| {
            pairs == 0 || reader.peek_in_line().is_some()
        })?;
        reader.end_record(format_args!("job {job}"))?;
        uneven.extend((operations.len() != header.machines).then(|| reader.last().start()));
        jobs.push(operations);
    }
    reader.end_file(format_args!("job {}", header.jobs))?;
    let mut shop = header.shop(Kind::Job, jobs);
    if let [place] = uneven[..] {
        let doubt =
            "only this job does not have as many operations as there are machines; it is read as it stands";
        shop.doubts.push((place, doubt));
    }
    if open_shop::read(start).is_ok() {
        shop.doubts.push((
            header.place,
            "this is read as a job shop; if it is an open shop, use `--format openshop`",
        ));
    }
    Ok(shop)
}

/// A number too few or too many would otherwise be reported as whatever it shifts.
fn vet_pairs(mut reader: Reader<'_>, job: usize) -> Result<(), ImportError> {
    if reader.line().count().is_multiple_of(2) || !reader.line().all(|word| word.is_number()) {
        return Ok(());
    }
    reader.skip_line();
    Err(reader.last().error(match reader.peek() {
        Some(_) => format!("job {job} has an odd count of numbers, where each operation needs a pair"),
        None => format!("the file ends before the duration of the last operation of job {job}"),
    }))
}

/// Reads up to a closing `-1 -1` if the line has one, and otherwise while `has_more`, given the pairs so far.
fn read_job(
    reader: &mut Reader<'_>,
    header: &mut Header,
    job: usize,
    has_more: impl Fn(&Reader<'_>, usize) -> bool,
) -> Result<Vec<Operation>, ImportError> {
    let is_closed = reader.line().last().is_some_and(|word| word.is_minus_one());
    let mut operations = Vec::new();
    while if is_closed {
        reader.peek().is_none_or(|word| !word.is_minus_one())
    } else {
        has_more(reader, operations.len())
    } {
        operations.push(vec![header.read_pair(reader, job, operations.len() + 1)?]);
    }
    if is_closed {
        reader.number("-1")?;
        reader.number("a second -1")?;
    }
    Ok(operations)
}
