//! A theory plugin: batteries that events charge and drain. docs/theories.md builds it step by step.
//!
//! `cargo run --example battery -- solve examples/battery.gco`

use std::collections::BTreeMap;
use std::process::ExitCode;

use gcdo::theory::{
    BoundingConstraint, Candidate, Dimension, Kind, StatementError, StatementSpec, Theory, Verdict, shrink,
};
use gcdo::{ConstraintId, Datum, Decimal, EventId, Precedence, Problem, Solver, Statement, Witness};

/// The theory: its batteries by name.
#[derive(Default)]
pub struct Batteries(BTreeMap<String, Battery>);

struct Battery {
    capacity: Decimal,
    initial: Decimal,
    charges: Vec<(EventId, Decimal)>,
    draws: Vec<Draw>,
}

#[derive(Clone, Copy)]
struct Draw {
    owner: ConstraintId,
    at: EventId,
    amount: Decimal,
}

/// Draws that take more than there is, from the last time the battery overflowed up to an event.
struct Shortage {
    last_full: Option<EventId>,
    empty: EventId,
    supply: Decimal,
    draws: Vec<Draw>,
}

fn total(draws: &[Draw]) -> Decimal {
    draws.iter().map(|draw| draw.amount).sum()
}

impl Battery {
    /// The level after each event that charges or draws. At one event, charges come first.
    fn levels(&self, candidate: &Candidate<'_>) -> Result<Vec<(EventId, Decimal)>, Shortage> {
        let (mut last_full, mut supply, mut draws) = (None, self.initial, Vec::new());
        let mut levels = Vec::new();
        for &event in candidate.order().events() {
            let charges = self.charges.iter().filter(|(at, _)| *at == event);
            supply += charges.clone().map(|(_, amount)| *amount).sum();
            if supply - total(&draws) > self.capacity {
                // The rest spills. If it were an error, dropping a draw could hurt.
                (last_full, supply, draws) = (Some(event), self.capacity, Vec::new());
            }
            let kept = self.draws.iter().filter(|draw| draw.at == event && candidate.keeps(draw.owner));
            draws.extend(kept.clone());
            if total(&draws) > supply {
                let draws = shrink(draws, |fewer| total(fewer) > supply);
                return Err(Shortage { last_full, empty: event, supply, draws });
            }
            if charges.count() + kept.count() > 0 {
                levels.push((event, supply - total(&draws)));
            }
        }
        Ok(levels)
    }

    /// The shortage recurs in every order that keeps its draws inside it and further charges outside.
    fn conflict(&self, shortage: &Shortage, candidate: &Candidate<'_>) -> BoundingConstraint {
        let Shortage { last_full, empty, ref draws, .. } = *shortage;
        let mut precedences = Vec::new();
        for draw in draws {
            precedences.extend(last_full.map(|full| Precedence::new(full, draw.at)));
            precedences.push(Precedence::new(draw.at, empty));
        }
        for &(charge, _) in &self.charges {
            precedences.extend(last_full.map(|full| Precedence::new(charge, full)));
            precedences.push(Precedence::new(empty, charge));
        }
        // This leaves the charges inside free, and drops any event that was paired with itself.
        precedences.retain(|&precedence| candidate.order().implies(precedence));
        BoundingConstraint::conflict(precedences, draws.iter().map(|draw| draw.owner))
    }
}

impl Theory for Batteries {
    fn name(&self) -> &'static str {
        "battery"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        let number = || Kind::Quantity(Dimension::Number);
        let transfer = |spec: StatementSpec| {
            spec.item("battery", Kind::Refers("battery")).key("at", Kind::Event).key("amount", number())
        };
        vec![
            StatementSpec::declaration("battery", "Declares a battery, which starts full by default.")
                .item("battery", Kind::Declares("battery"))
                .key("capacity", number())
                .optional("initial", number())
                .example("battery main capacity=100 initial=40"),
            transfer(StatementSpec::declaration("charge", "Adds charge at an event, up to the capacity."))
                .example("charge main at=noon amount=80"),
            transfer(StatementSpec::constraint("draw", "Takes charge at an event, which must be there."))
                .example("draw main at=drill amount=70"),
        ]
    }

    fn read(
        &mut self,
        statement: &Statement,
        owner: Option<ConstraintId>,
        _: &Problem,
    ) -> Result<(), StatementError> {
        let name = statement.name("battery")?;
        if statement.keyword() == "battery" {
            let capacity = statement.quantity("capacity")?;
            let initial = statement.optional_quantity("initial").unwrap_or(capacity);
            if initial > capacity {
                return Err(StatementError::at("initial", format!("the battery holds only {capacity}")));
            }
            self.0.insert(name.to_owned(), Battery { capacity, initial, charges: vec![], draws: vec![] });
            return Ok(());
        }
        let battery = self.0.get_mut(name).expect("the solver checks `Kind::Refers`");
        let (at, amount) = (statement.event("at")?, statement.quantity("amount")?);
        match owner {
            Some(owner) => battery.draws.push(Draw { owner, at, amount }),
            None => battery.charges.push((at, amount)),
        }
        Ok(())
    }

    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict {
        let mut records = Vec::new();
        for (name, battery) in &self.0 {
            let levels = match battery.levels(candidate) {
                Ok(levels) => levels,
                Err(shortage) => return Verdict::Inconsistent(vec![battery.conflict(&shortage, candidate)]),
            };
            for (event, level) in levels {
                records.push(vec![
                    ("battery", Datum::Text(name.as_str().into())),
                    ("after", Datum::Event(event)),
                    ("level", Datum::Number(level)),
                ]);
            }
        }
        Verdict::Consistent(Witness::new("levels", records))
    }

    fn explain(&mut self, _: &BoundingConstraint, candidate: &Candidate<'_>) -> Option<String> {
        self.0.iter().find_map(|(name, battery)| {
            let Shortage { empty, supply, draws, .. } = battery.levels(candidate).err()?;
            let event = candidate.problem().event_name(empty);
            Some(format!("by {event}, the draws come to {} where {name} can supply {supply}", total(&draws)))
        })
    }
}

fn main() -> ExitCode {
    let mut solver = Solver::new();
    solver.register(Batteries::default).expect("no other theory claims these keywords");
    gcdo::cli::main(solver)
}
