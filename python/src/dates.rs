//! The time zone of an origin, which only Python knows: the solver has its offset alone.

use std::sync::Arc;

use gcdo::{Date, Decimal};
use pyo3::prelude::*;

use crate::errors::{invalid, of_solver};
use crate::wire::{Object, number};

/// A `tzinfo`, and the origin that it came with.
#[derive(Clone)]
pub struct Zone {
    pub origin: Date,
    pub rules: Arc<Py<PyAny>>,
}

/// The seconds from the origin to a `gcdo._dates.Dated`, and what to warn of.
pub fn seconds(
    dated: &Object<'_>,
    origin: Option<Date>,
    zone: Option<&Zone>,
) -> PyResult<(Decimal, Vec<String>)> {
    let lacking = || invalid(format!("the date {dated} needs an origin: give the solver one"));
    let origin = origin.ok_or_else(lacking)?;
    let (text, shift, doubts): (String, Object<'_>, _) =
        dated.call_method1("under", (origin.to_string(), zone.map(|zone| &*zone.rules)))?.extract()?;
    Ok((origin.seconds_until(text.parse().map_err(of_solver)?) + number(&shift)?, doubts))
}
