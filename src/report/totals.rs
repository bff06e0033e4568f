//! What a plan pays, by the stems of the labels.

use rustc_hash::FxHashMap;

use super::folding::{Likeness, families};
use super::plan::Page;
use super::styles;
use crate::model::{ConstraintId, Decimal, Plan, Tally};
use crate::text::plain;

/// Empty unless some family of constraints has a price. The dearest comes first.
pub(super) fn section(plan: &Plan, page: Page<'_>) -> String {
    let problem = page.problem();
    let weights = plan.relaxed.iter().filter_map(|&id| Some((id, problem.constraint(id).weight()?.into())));
    let misses =
        plan.missed.iter().filter_map(|&(id, by)| Some((id, problem.constraint(id).rate()?.tally(by))));
    let paid: FxHashMap<ConstraintId, Tally> = weights.chain(misses).collect();
    let priced = problem.constraints().filter(|(_, each)| each.weight().is_some() || each.rate().is_some());
    let (mut groups, mut others) = (Vec::new(), Vec::new());
    for (family, members) in families(priced.map(|(id, _)| id), |&id| Likeness::of_constraint(problem, id)) {
        match family {
            Some(family) => groups.push((family.to_string(), members)),
            None => others.extend(members),
        }
    }
    if groups.is_empty() {
        return String::new();
    }
    let cost =
        |members: &[ConstraintId]| members.iter().filter_map(|id| paid.get(id)).copied().sum::<Tally>();
    groups.sort_by_cached_key(|(_, members)| std::cmp::Reverse(cost(members)));
    groups.extend((!others.is_empty()).then(|| ("the others".to_owned(), others)));
    let lines = groups.iter().map(|(name, members)| {
        let elastic = members.iter().filter(|&&id| problem.constraint(id).rate().is_some()).count();
        let fate = match elastic {
            0 => "relaxed",
            _ if elastic == members.len() => "missed",
            _ => "relaxed or missed",
        };
        let (broken, cost) =
            (members.iter().filter(|id| paid.contains_key(id)).count(), cost(members).rounded());
        let price = if broken > 0 { format!(", cost {}", with_commas(cost)) } else { String::new() };
        format!("  {}: {broken} of {} {fate}{price}\n", plain(name), members.len())
    });
    format!("\n{}\n{}", page.look.paint(styles::HEADING, "totals"), super::prose::clipped(lines, page))
}

/// As `1,250.5`.
fn with_commas(cost: Decimal) -> String {
    let mut text = cost.to_string();
    let whole = text.find('.').unwrap_or(text.len());
    (1..whole).rev().skip(2).step_by(3).for_each(|place| text.insert(place, ','));
    text
}
