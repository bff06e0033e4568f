//! The search's steps, with events numbered from 1 as they were declared, as in the paper.

use super::outcome::figures;
use super::plain;
use crate::model::{Goal, Problem};
use crate::search::Progress;
use crate::search::tree::Iteration;

/// Up to here each event's number is one digit, and an order is written without spaces.
const MOST_SINGLE_DIGITS: usize = 9;

/// The lines for one piece of news. `has_iterations` says whether the tree reports its own plans.
pub(crate) fn lines(progress: Progress<'_>, goal: Goal, problem: &Problem, has_iterations: bool) -> String {
    match progress {
        Progress::Iteration(iteration) => step(iteration, problem),
        _ if has_iterations => String::new(),
        Progress::Plan(plan) => format!("plan: {}\n", figures(plan, goal, problem)),
        Progress::ObjectiveBound(bound) => format!("objective bound: {bound}\n"),
        Progress::LowerBound(bound) => format!("lower bound: {bound}\n"),
    }
}

fn step(iteration: &Iteration<'_>, problem: &Problem) -> String {
    let Iteration { number, level, estimate, incumbent, standard_move, chosen_move, .. } = iteration;
    let numbers: Vec<String> =
        iteration.order.events().iter().map(|event| (event.index() + 1).to_string()).collect();
    let order = numbers.join(if numbers.len() <= MOST_SINGLE_DIGITS { "" } else { " " });
    let width = order.len().max("order".len());
    let mut text = String::new();
    if *number == 1 {
        let legend = problem
            .events()
            .map(|event| format!("{}={}", event.index() + 1, plain(problem.event_name(event))));
        text += &format!("events: {}\n", legend.collect::<Vec<_>>().join(" "));
        text += &format!("step  {:width$}  level  estimate     g  incumbent  move\n", "order");
    }
    if let Some(restart) = iteration.restart {
        text += &format!("      {restart}\n");
    }
    let cost = iteration.cost.map_or("-".to_owned(), |cost| cost.to_string());
    let (estimate, incumbent) = (estimate.to_string(), incumbent.to_string());
    text += &format!(
        "{number:>4}  {order:width$}  {level:>5}  {estimate:>8}  {cost:>4}  {incumbent:>9}  {chosen_move}"
    );
    if chosen_move != standard_move {
        text += &format!(" (instead of {standard_move})");
    }
    for (bound, cost) in &iteration.learned {
        let precedences =
            bound.precedences().iter().map(|p| format!("{}<{}", p.before.index() + 1, p.after.index() + 1));
        // The search for a time objective adds a bound of its own, which the problem does not have.
        let name = |&id| {
            if problem.is_live(id) { plain(problem.constraint(id).name()) } else { "the objective".into() }
        };
        let names: Vec<_> = bound.constraints().iter().map(name).collect();
        let precedences = precedences.collect::<Vec<_>>().join(" ");
        text += &format!("\n      learned: {{{precedences}}} costs {cost} among {{{}}}", names.join(", "));
    }
    text + "\n"
}
