//! The whole problem as one program: a binary for each soft constraint, precedence and route in a stage.

use std::collections::BTreeMap;

use gcdo_algorithms::grouping::{distinct, grouped};
use good_lp::{Expression, Variable};

use super::claims::{Claim, Claims};
use super::program::{Program, Scale, Values, unsupported};
use super::timeline::Timeline;
use crate::error::Error;
use crate::model::{ConstraintId, Decimal, EventId, Part, Precedence, Span};
use crate::search::Query;

pub(super) struct Encoding {
    /// Its objective is the cost.
    pub program: Program,
    pub cost_scale: Scale,
    pub timeline: Timeline,
    /// 1 where the soft constraint is relaxed.
    relaxations: BTreeMap<ConstraintId, Variable>,
}

fn refuse_plugins(query: &Query<'_>) -> Result<(), Error> {
    match crate::theories::plugin_keyword(query.problem) {
        Some(keyword) => Err(unsupported(format_args!("it has no encoding for a plugin's `{keyword}`"))),
        None => Ok(()),
    }
}

impl Encoding {
    /// `None` if it was asked to stop.
    pub fn of(query: &Query<'_>, stop: &dyn Fn() -> bool) -> Result<Option<Self>, Error> {
        refuse_plugins(query)?;
        if let Some(construct) = crate::theories::calendar_construct(query.problem) {
            return Err(unsupported(format_args!("it has no encoding for {construct}")));
        }
        let mut program = Program::default();
        let weights = || query.softs().map(|(_, weight)| weight);
        let cost_scale = Scale::new("costs", weights(), weights().sum())?;
        let mut relaxations = BTreeMap::new();
        for (id, weight) in query.softs() {
            let relaxed = program.binary();
            program.objective.add_mul(cost_scale.count(weight), relaxed);
            relaxations.insert(id, relaxed);
        }
        let timeline = Timeline::new(query, &mut program)?;
        let mut encoding = Self { program, cost_scale, timeline, relaxations };
        encoding.add_temporal_parts(query)?;
        let Some(claims) = Claims::of(query, stop)? else { return Ok(None) };
        for claim in claims.hopeless() {
            encoding.program.require(encoding.is_relaxed(claim.demand.constraint), 1.0)?;
        }
        for rivals in claims.rivals() {
            // Load only rises at a start, so the stages that follow one are those to check.
            for opener in distinct(rivals.iter().map(|claim| claim.demand.span.start)) {
                encoding.add_stage(opener, &rivals, &claims.limits)?;
            }
        }
        Ok(Some(encoding))
    }

    pub fn relaxed(&self, values: &Values) -> Vec<ConstraintId> {
        self.relaxations.iter().filter(|(_, relaxed)| values[relaxed] > 0.5).map(|(&id, _)| id).collect()
    }

    fn is_relaxed(&self, constraint: ConstraintId) -> Expression {
        self.relaxations.get(&constraint).map(|&relaxed| relaxed.into()).unwrap_or_default()
    }

    fn add_temporal_parts(&mut self, query: &Query<'_>) -> Result<(), Error> {
        for (_, part) in query.problem.parts().filter(|(id, _)| query.is_hard(*id)) {
            if let Part::Order(clause) = part
                && let [only] = clause[..]
            {
                self.timeline.fix(only, &mut self.program)?;
            }
        }
        for (id, part) in query.problem.parts() {
            let mut ways_out = self.is_relaxed(id);
            let Self { program, timeline, .. } = self;
            match part {
                Part::Order(clause) => {
                    for &precedence in clause {
                        ways_out += timeline.holds(precedence, program)?;
                    }
                    program.require(ways_out, 1.0)?;
                }
                Part::Time(gaps) if gaps.len() == 1 => timeline.require_gap(&gaps[0], &ways_out, program)?,
                Part::Time(gaps) => {
                    for gap in gaps {
                        let chosen = program.binary();
                        timeline.require_gap(gap, &(1 - chosen), program)?;
                        ways_out += chosen;
                    }
                    program.require(ways_out, 1.0)?;
                }
                Part::Horizon(limit) => timeline.require_horizon(*limit, &ways_out, program)?,
                Part::Statement(_) | Part::Pick(_) | Part::Task(_) => {}
            }
        }
        Ok(())
    }

    /// In the stage after `opener`, each active kept claim takes an option, and every capacity holds.
    fn add_stage(&mut self, opener: EventId, rivals: &[&Claim], limits: &[Decimal]) -> Result<(), Error> {
        let mut loads = Vec::new();
        for Claim { demand, options } in rivals.iter().filter(|claim| claim.demand.span.end != opener) {
            let Span { start, end } = demand.span;
            let mut ways_out = self.is_relaxed(demand.constraint);
            for inactive in [Precedence::new(opener, start), Precedence::new(end, opener)] {
                ways_out += self.timeline.holds(inactive, &mut self.program)?;
            }
            for option in options {
                // With no choice to make, the other binaries force it to 1.
                let taken =
                    if options.len() == 1 { self.program.continuous(1.0) } else { self.program.binary() };
                loads.extend(option.iter().map(|&capacity| (capacity, (demand.amount, taken))));
                ways_out += taken;
            }
            self.program.require(ways_out, 1.0)?;
        }
        for (capacity, load) in grouped(loads) {
            let amounts = || load.iter().map(|(amount, _)| *amount);
            if amounts().sum::<Decimal>() > limits[capacity] {
                let scale = Scale::new("loads", amounts(), limits[capacity])?;
                let used: Expression = load.iter().map(|&(amount, taken)| taken * scale.count(amount)).sum();
                self.program.require(-used, -scale.count(limits[capacity]))?;
            }
        }
        Ok(())
    }
}
