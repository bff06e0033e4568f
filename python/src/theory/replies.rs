//! What a Python theory answers, as the solver's values.

use gcdo::theory::{BoundingConstraint, Demand, Facts, Level, Remark, Requirement, Verdict};
use gcdo::{ConstraintId, Datum, Problem, Span, Witness};
use pyo3::prelude::*;

use super::specs::word;
use crate::wire::{Object, Reader, Tagged, each, number};

fn owner(index: &Object<'_>) -> PyResult<ConstraintId> {
    index.extract().map(ConstraintId::new)
}

pub fn bound(bound: &Object<'_>, reader: &Reader<'_>) -> PyResult<BoundingConstraint> {
    let (precedences, owners, cost) = bound.extract()?;
    let bound =
        BoundingConstraint::conflict(each(&precedences, |it| reader.precedence(it))?, each(&owners, owner)?);
    Ok(reader.limit(cost)?.into_iter().fold(bound, BoundingConstraint::costing))
}

pub fn requirement(requirement: &Object<'_>, reader: &Reader<'_>) -> PyResult<Requirement> {
    let (gap, owners, precedences) = requirement.extract()?;
    let precedences = each(&precedences, |it| reader.precedence(it))?;
    Ok(Requirement::new(reader.gap(&gap)?).if_kept(each(&owners, owner)?).if_ordered(precedences))
}

pub fn verdict(verdict: &Object<'_>, reader: &Reader<'_>) -> PyResult<Verdict> {
    let (tag, content): Tagged<'_> = verdict.extract()?;
    Ok(match &*tag {
        "consistent" => {
            let (key, records) = content.extract()?;
            let cell = |cell: &Object<'_>| {
                let (column, value) = cell.extract()?;
                Ok((word(&column)?, datum(&value, reader)?))
            };
            Verdict::Consistent(Witness::new(word(&key)?, each(&records, |record| each(record, cell))?))
        }
        "inconsistent" => Verdict::Inconsistent(each(&content, |it| bound(it, reader))?),
        "mistimed" => Verdict::Mistimed(each(&content, |it| requirement(it, reader))?),
        _ => Verdict::Interrupted,
    })
}

fn datum(datum: &Object<'_>, reader: &Reader<'_>) -> PyResult<Datum> {
    let (tag, content): Tagged<'_> = datum.extract()?;
    Ok(match &*tag {
        "quantity" => Datum::Number(reader.quantity(&content)?),
        "event" => Datum::Event(reader.event(&content)?),
        "owner" => Datum::Constraint(owner(&content)?),
        "list" => Datum::List(each(&content, |item| self::datum(item, reader))?),
        _ => Datum::Text(content.extract::<String>()?.into()),
    })
}

pub fn remarks(remarks: &Object<'_>, problem: &Problem) -> PyResult<Vec<Remark>> {
    each(remarks, |remark| {
        let (message, owners): (String, _) = remark.extract()?;
        Ok(Remark::new(each(&owners, owner)?.into_iter().filter(|&id| problem.is_live(id)), message))
    })
}

pub fn post(posted: &Object<'_>, facts: &mut Facts<'_>) -> PyResult<()> {
    let reader = Reader::new(facts.problem());
    for (tag, fact) in posted.extract::<Vec<Tagged<'_>>>()? {
        match &*tag {
            "bound" => facts.bound(bound(&fact, &reader)?),
            "capacity" => {
                let (limit, demands) = fact.extract()?;
                facts.capacity(number(&limit)?, each(&demands, |it| demand(it, &reader))?);
            }
            "booking" => {
                let (number, booked) = fact.extract()?;
                facts.booking(number, demand(&booked, &reader)?);
            }
            _ => facts.level(level(&fact, &reader)?),
        }
    }
    Ok(())
}

fn demand(demand: &Object<'_>, reader: &Reader<'_>) -> PyResult<Demand> {
    let (index, start, end, amount) = demand.extract()?;
    let span = Span { start: reader.event(&start)?, end: reader.event(&end)? };
    Ok(Demand::new(owner(&index)?, span, number(&amount)?))
}

fn level(level: &Object<'_>, reader: &Reader<'_>) -> PyResult<Level> {
    let (initial, gives, takes): (_, Vec<(_, _)>, Vec<(_, Option<_>, _)>) = level.extract()?;
    let mut level = Level::new(number(&initial)?);
    for (event, amount) in gives {
        level.give(reader.event(&event)?, number(&amount)?);
    }
    for (index, event, amount) in takes {
        level.take(owner(&index)?, event.map(|event| reader.event(&event)).transpose()?, number(&amount)?);
    }
    Ok(level)
}
