//! Taillard's form: a table of durations, then one of machines. His files hold several instances each.
//!
//! His job shops head the first table `Times`. His open shops head it `processing times`, as do his flow shops,
//! which have no second table.

use super::{Header, Kind, Shop};
use crate::import::ImportError;
use crate::import::reader::Reader;

pub(in crate::import) fn read_job_shops(text: &str) -> Result<Vec<Shop>, ImportError> {
    read_all(text, Kind::Job)
}

pub(in crate::import) fn is_flow_shop(text: &str) -> bool {
    let mut reader = Reader::new(text);
    while reader.peek().is_some() && !reader.is_at("machines") {
        reader.skip_line();
    }
    reader.peek().is_none()
}

pub(super) fn read_all(text: &str, kind: Kind) -> Result<Vec<Shop>, ImportError> {
    let is_at_title = |reader: &Reader<'_>| reader.is_at("nbofjobs") || reader.is_at("numberofjobs");
    let mut reader = Reader::new(text);
    let mut shops = Vec::new();
    loop {
        shops.push(read_instance(&mut reader, kind)?);
        while reader.peek().is_some_and(|word| !word.is_number()) && !is_at_title(&reader) {
            reader.skip_line();
        }
        if !is_at_title(&reader) {
            return reader.end_file("the table of machines").map(|()| shops);
        }
    }
}

fn read_instance(reader: &mut Reader<'_>, kind: Kind) -> Result<Shop, ImportError> {
    let mut header = Header::read(reader)?;
    header.vet_size(reader)?;
    // The generator's seeds and the known bounds are no part of the problem.
    for _ in 0..4 {
        if reader.peek_in_line().is_some() {
            reader.number("a seed or a bound")?;
        }
    }
    reader.end_record("the header")?;
    if let Some(word) = reader.peek().filter(|_| kind == Kind::Job && reader.is_at("processingtimes")) {
        return Err(word.error("this heading marks a flow shop or an open shop, not a job shop"));
    }
    if reader.is_at("times") || reader.is_at("processingtimes") {
        reader.skip_line();
    }
    let mut jobs = header.read_durations(reader)?;
    if reader.is_at("machines") {
        reader.skip_line();
    }
    for (job, operations) in (1..).zip(&mut jobs) {
        for (step, operation) in (1..).zip(operations) {
            operation[0].machine = header.read_machine(reader, job, step)?;
        }
        reader.end_record(format_args!("job {job}, which needs {} machines", header.machines))?;
    }
    Ok(header.shop(kind, jobs))
}
