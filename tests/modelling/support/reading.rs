//! Holds a solver's plan against the meaning.

use std::error::Error;

use gcdo::{ConstraintId, Decimal, Plan, Problem};

use super::ensure;
use super::meaning::{Decisions, InForce, Point};
use super::model::{Aim, FREE_EVENT, Model, PARTS, Price};
use super::oracle::{Value, value};
use super::script::event_name;

/// Whether a cost is this many parts of 1, rounded to nine decimals.
pub fn costs(cost: Decimal, parts: i64) -> bool {
    (cost.billionths() * i128::from(PARTS) - Decimal::from(parts).billionths()).abs() <= i128::from(PARTS / 2)
}

/// The ids of the rules, and what a plan decides.
pub fn decisions(model: &Model, problem: &Problem, plan: &Plan) -> (Vec<ConstraintId>, Decisions) {
    let ids: Vec<ConstraintId> =
        model.rules.iter().map(|rule| problem.find_constraint(&rule.name).expect("a live rule")).collect();
    let decisions = Decisions {
        options: plan.choices.clone(),
        relaxed: ids.iter().map(|&id| plan.relaxes(id)).collect(),
        chosen: ids.iter().map(|&id| plan.alternative(id).unwrap_or(0)).collect(),
    };
    (ids, decisions)
}

/// The plan's value, if it is a plan and says of itself what is true.
pub fn judge(model: &Model, problem: &Problem, plan: &Plan, aim: Aim) -> Result<Value, Box<dyn Error>> {
    let (ids, decisions) = decisions(model, problem, plan);
    let softs = model.rules.iter().zip(&ids).filter(|(rule, _)| matches!(rule.price, Price::Weight(_)));
    let relaxed = softs.filter(|(_, id)| plan.relaxes(**id)).count();
    ensure!(relaxed == plan.relaxed.len(), "it relaxes what has no weight: {plan:?}");
    let tick = model.units.seconds(1).billionths();
    let mut steps = Vec::new();
    for event in plan.events() {
        let (name, time) = (problem.event_name(event), plan.time(event).billionths());
        ensure!(time % tick == 0, "{name} is between two ticks: {plan:?}");
        let point =
            (0..=FREE_EVENT).find(|&each| event_name(each) == name).map_or(Point::Moment, Point::Event);
        steps.push((point, i64::try_from(time / tick)?));
    }
    let cases = InForce::all(model, &decisions);
    let walked = cases.iter().find_map(|case| {
        let walk =
            steps.iter().try_fold(case.start()?, |walk, &(point, time)| case.extend(walk, point, time))?;
        case.is_whole(&walk).then_some((case, walk))
    });
    let (case, walk) = walked.ok_or_else(|| format!("this is no plan: {steps:?} with {decisions:?}"))?;
    ensure!(costs(plan.cost, case.cost(&walk)), "{steps:?} with {decisions:?} does not cost {}", plan.cost);
    let misses =
        case.elastics.iter().map(|&(rule, part, _)| (ids[rule], model.units.seconds(walk.miss(part))));
    let missed: Vec<_> = misses.filter(|(_, miss)| *miss > Decimal::ZERO).collect();
    ensure!(plan.missed == missed, "it misses {missed:?}, and says {:?}", plan.missed);
    ensure!(plan.makespan() == model.units.seconds(walk.makespan), "{steps:?} has another makespan");
    Ok(value(aim, case, &walk))
}
