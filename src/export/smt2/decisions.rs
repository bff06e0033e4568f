//! What a plan decides apart from its order and times, and what it pays.

use super::script::Script;
use super::terms::{any, not, number};
use crate::error::Error;
use crate::model::{Problem, Rate};

/// Declares what is kept, which options are taken and which alternatives are chosen.
pub(super) fn declare(script: &mut Script<'_>, problem: &Problem) -> Result<(), Error> {
    script.section("What is kept, taken and chosen");
    for (id, choice) in problem.choices() {
        let options = (0..choice.options.len()).map(|option| script.option(id, option)).collect();
        one_of(script, options)?;
    }
    for (id, constraint) in problem.constraints() {
        if constraint.weight().is_some() {
            script.line(&format!("(declare-const {} Bool)", script.keep(id)))?;
        }
        if let count @ 2.. = constraint.bodies().count() {
            let alternatives = (0..count).map(|alternative| script.chosen(id, alternative)).collect();
            one_of(script, alternatives)?;
        }
    }
    Ok(())
}

fn one_of(script: &mut Script<'_>, symbols: Vec<String>) -> Result<(), Error> {
    symbols.iter().try_for_each(|symbol| script.line(&format!("(declare-const {symbol} Bool)")))?;
    script.assert(&format!("((_ at-most 1) {})", symbols.join(" ")))?;
    script.assert(&any(symbols))
}

/// Makes the cost the first objective. Z3 does better on soft assertions, but they cannot hold rates.
pub(super) fn cost(script: &mut Script<'_>, problem: &Problem) -> Result<(), Error> {
    let weights = problem.constraints().filter_map(|(id, constraint)| Some((id, constraint.weight()?)));
    let rates: Vec<_> = problem.constraints().filter_map(|(id, each)| Some((id, each.rate()?))).collect();
    if rates.is_empty() {
        script.section("The cost is the sum of the weights of the soft constraints that are not kept.");
        // It makes the cost an objective even where nothing is soft.
        script.line("(assert-soft true :weight 1 :id cost)")?;
        for (id, weight) in weights {
            script.line(&format!("(assert-soft {} :weight {weight} :id cost)", script.keep(id)))?;
        }
        return Ok(());
    }
    script.section("The cost is the weights of what is not kept, and each rate times its miss.");
    let mut addends: Vec<String> = weights
        .map(|(id, weight)| format!("(ite {} {} 0.0)", not(&script.keep(id)), number(weight)))
        .collect();
    for (id, Rate { amount, per }) in rates {
        let miss = script.miss(id);
        script.line(&format!("(declare-const {miss} Real)\n(assert (>= {miss} 0.0))"))?;
        addends.push(format!("(* (/ {} {}) {miss})", number(amount), number(per)));
    }
    let sum = addends.join("\n  ");
    script.line(&format!("(declare-const cost Real)\n(assert (= cost (+ 0.0\n  {sum})))\n(minimize cost)"))
}
