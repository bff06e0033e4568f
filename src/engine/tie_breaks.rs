//! Makes room below the smallest step of cost, for weights that only choose among the cheapest plans.

use num_integer::{gcd, lcm};

use crate::model::{Decimal, Part, Problem, Value};

/// Multiplies all weights and rates, and returns a weight of which `count` come to less than any two plans'
/// costs differ by. `None` if the numbers would grow too large, and then nothing has changed.
///
/// A plugin may bring finer times, and so finer costs. So callers compare plans by their true costs.
pub(super) fn make_room(problem: &mut Problem, count: usize) -> Option<Decimal> {
    let (tick, priced) =
        (time_unit(problem), problem.constraints().map(|(id, each)| (id, each.weight, each.rate)));
    let priced: Vec<_> = priced.filter(|(_, weight, rate)| weight.is_some() || rate.is_some()).collect();
    let steps = priced.iter().map(|&(_, weight, rate)| match rate {
        Some(rate) => rate.tally(tick).ratio(),
        None => Some((weight?.billionths(), 1)),
    });
    let steps: Vec<(i128, i128)> = steps.collect::<Option<_>>()?;
    let denominator = steps.iter().fold(1, |common, (_, own)| lcm(common, *own));
    let step = steps.iter().try_fold(0, |common, (numerator, own)| {
        Some(gcd(common, numerator.checked_mul(denominator / own)?))
    })?;
    let factor = denominator.checked_mul(count as i128 + 1)?;
    let largest = priced.iter().filter_map(|(_, weight, rate)| weight.or(rate.map(|rate| rate.amount))).max();
    let is_small = |product: &i128| *product <= Decimal::MAX.billionths();
    largest.unwrap_or_default().billionths().max(step).checked_mul(factor).filter(is_small)?;
    for (id, ..) in priced {
        let constraint = problem.constraint_mut(id);
        for amount in
            constraint.weight.iter_mut().chain(constraint.rate.iter_mut().map(|rate| &mut rate.amount))
        {
            *amount = Decimal::from_billionths(amount.billionths() * factor);
        }
    }
    Some(if step == 0 { Decimal::ONE } else { Decimal::from_billionths(step) })
}

/// The times that a part states.
pub(super) fn bounds(part: &Part) -> Vec<Decimal> {
    match part {
        Part::Time(gaps) => gaps.iter().flat_map(|gap| gap.distances()).collect(),
        Part::Horizon(limit) => vec![*limit],
        _ => Vec::new(),
    }
}

/// The largest time of which all bounds, moments and changeovers are multiples.
pub(super) fn time_unit(problem: &Problem) -> Decimal {
    let times = problem.parts().flat_map(|(_, part)| match part {
        Part::Statement(statement) => match statement.get("time") {
            Some(&Value::Quantity(time)) => vec![time],
            _ => Vec::new(),
        },
        _ => bounds(part),
    });
    Decimal::common_unit(times.chain(problem.moments().map(|(_, time)| time)))
}
