//! Holds theories against exhaustive enumeration on small problems.
//!
//! The searches trust what a theory says about orders that it has not seen, so one unsound bounding
//! constraint can make them prove a wrong optimum. Register your theory, build a few dozen small
//! problems, and [`audit`] each.
//!
//! ```
//! use gcdo::theories::{Resource, Use};
//! use gcdo::{Constraint, Part, Solver, TaskDuration};
//!
//! let mut solver = Solver::new();
//! solver.declare(Resource::new("oven", 1))?;
//! for (name, weight) in [("bread", 3), ("cake", 2)] {
//!     let task = solver.add_task(name, TaskDuration::exactly(40))?;
//!     solver.add(Constraint::soft(weight, Use::new("oven", task, 1)))?;
//! }
//! solver.add(Constraint::hard(Part::Horizon(60.into())))?;
//!
//! let audit = gcdo::testkit::audit(&solver)?;
//! assert_eq!(audit.least_cost, Some(2.into()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bounds;
mod facts;
mod table;

use self::bounds::Claims;
use self::table::Table;
use crate::engine::{Solver, Status};
use crate::error::Error;
use crate::model::{ConstraintId, Decimal, Goal, Order};
use crate::search::{Options, Panel, Search};

/// What an [`audit`] covered. A count of 0 means that the problem did not exercise that part.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Audit {
    /// The pairs of an order and a set of kept constraints that each theory judged.
    pub candidates: usize,
    /// The different bounding constraints from `check`, `post` and `propagate`.
    pub bounding_constraints: usize,
    /// The different posted capacities, gaps and horizons, and the promises of completeness.
    pub facts: usize,
    /// The least cost of any plan; `None` if there is no plan.
    pub least_cost: Option<Decimal>,
}

/// Why an [`audit`] failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The problem is too large to enumerate.
    #[error(
        "{events} events and {constraints} constraints are too many to enumerate: \
         events! × 2^constraints may be at most {}",
        table::MOST_CANDIDATES
    )]
    #[non_exhaustive]
    TooLarge {
        /// How many events it has.
        events: usize,
        /// How many live constraints it has, tasks included.
        constraints: usize,
    },
    /// A theory claimed something that is false in one order.
    #[error("theory `{theory}` is unsound: {message}")]
    #[non_exhaustive]
    Refuted {
        /// The theory's name.
        theory: &'static str,
        /// The order that refutes the claim.
        order: Order,
        /// The constraints that are kept with it.
        kept: Vec<ConstraintId>,
        /// The claim, the order and the constraints, by their names.
        message: String,
    },
    /// A search's answer is not the enumeration's.
    #[error("search {search:?} is wrong: {message}")]
    #[non_exhaustive]
    WrongAnswer {
        /// The search.
        search: Search,
        /// Both answers.
        message: String,
    },
    /// The solver's own guards caught a fault.
    #[error(transparent)]
    Solver(#[from] Error),
}

/// Asks every theory about every order with every subset of the constraints, hard ones included, and
/// holds against those verdicts:
///
/// - the rule that relaxing never hurts;
/// - each bounding constraint from `check`, `post` and `propagate`, with its cost;
/// - each posted capacity, gap, horizon and promise of completeness;
/// - `forget`;
/// - the least cost under each exact search.
///
/// It takes the verdicts of `check` as the theory's meaning. `propagate` sees each prefix of each
/// order and a seeded sample of other partial orders. The problem may have about two million
/// candidates: 6 events with 11 constraints, or 5 with 14. A task counts as a constraint.
pub fn audit(solver: &Solver) -> Result<Audit, Failure> {
    let mut panel = Panel::new(solver.fresh_theories()?);
    let mut claims = Claims::default();
    let table = Table::enumerate(solver.problem(), &mut panel, &mut claims)?;
    table.relaxing_never_hurts()?;
    let facts = facts::audit(&table, &mut panel, &mut claims)?;
    claims.hold(&table)?;
    bounds::audit_hardened(&table, &mut panel)?;
    table.forgetting_works(solver)?;
    let least_cost = table.least_cost();
    for search in [Search::Tree, Search::Cdito, Search::Learning, Search::Auto] {
        audit_search(solver, search, least_cost)?;
    }
    Ok(Audit { candidates: table.candidates(), bounding_constraints: claims.len(), facts, least_cost })
}

fn audit_search(solver: &Solver, search: Search, least_cost: Option<Decimal>) -> Result<(), Failure> {
    let mut fresh = solver.fork();
    *fresh.options_mut() = Options { search, ..Options::default() };
    let outcome = match fresh.solve(Goal::Cost) {
        Err(Error::Unsupported(_)) if matches!(search, Search::Tree | Search::Cdito) => return Ok(()),
        outcome => outcome?,
    };
    let expected = (if least_cost.is_some() { Status::Optimal } else { Status::Infeasible }, least_cost);
    let found = (outcome.status, outcome.cost());
    if found == expected {
        return Ok(());
    }
    let say = |(status, cost): (Status, Option<Decimal>)| {
        cost.map_or(status.to_string(), |cost| format!("{status} at cost {cost}"))
    };
    let message = format!("it answers {}, and enumeration {}", say(found), say(expected));
    Err(Failure::WrongAnswer { search, message })
}
