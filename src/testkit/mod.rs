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
mod changes;
mod completeness;
mod facts;
mod gaps;
mod market;
mod names;
mod searches;
mod supplies;
mod table;
mod timing;

use self::bounds::Claims;
use self::facts::Facts;
use self::gaps::TimeClaim;
use self::names::Shuffle;
use self::table::Table;
use self::timing::Bench;
use crate::engine::Solver;
use crate::error::Error;
use crate::model::{ConstraintId, Decimal, Goal, Order};
use crate::search::{Query, Search};

/// What an [`audit`] covered. A count of 0 means that the problem did not exercise that part.
///
/// Only what the plugins said is counted. On a solver with none, what the built-in theories said is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Audit {
    /// The pairs of an order and a set of kept constraints that each theory judged.
    pub candidates: usize,
    /// The different bounding constraints from `check`, `post` and `propagate`.
    pub bounding_constraints: usize,
    /// The different posted capacities, dips, closures, changeovers, levels, gaps and horizons, and the
    /// promises of completeness.
    pub facts: usize,
    /// The different requirements, from `requirements` and from `check`.
    pub requirements: usize,
    /// The markets that were held against every plan.
    pub markets: usize,
    /// The restatements, under other names and ids, that a promise to ignore names was held against.
    pub renamings: usize,
    /// The least cost of any plan; `None` if there is no plan. What elastic constraints add to it is not
    /// enumerated, but agreed on by the searches.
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
/// - each requirement from `check`, and that no bounding constraint rests on times;
/// - that each posted fact is redundant, and each promise of completeness;
/// - each `market`, at a sample of prices, and the promise to ignore names;
/// - `forget`, and each declaration that promises never to loosen;
/// - the least cost under each exact search.
///
/// It takes the verdicts of `check`, and `requirements`, as the theory's meaning. `propagate` sees each prefix of each
/// order and a seeded sample of other partial orders. The problem may have about two million
/// candidates: 6 events with 11 constraints, or 5 with 14. A task counts as a constraint, as does each
/// alternative of one. Moments keep their order, so they multiply the candidates less than events do.
pub fn audit(solver: &Solver) -> Result<Audit, Failure> {
    let (mut bench, mut claims) =
        (Bench::new(solver.fresh_theories()?, solver.problem())?, Claims::default());
    let table = Table::enumerate(solver.problem(), &mut bench, &mut claims)?;
    table.relaxing_never_hurts()?;
    let facts = Facts::gather(&table, &mut bench, &mut claims)?;
    facts.hold(&table, &mut bench)?;
    facts.hold_promises(&table, &bench)?;
    claims.hold(&table)?;
    gaps::hold_timeless(&table, &mut bench)?;
    let returned = bench.returned.clone();
    for (theory, requirement) in &returned {
        TimeClaim::required("`check` requires a gap", requirement).hold(&table, &mut bench, *theory)?;
    }
    bounds::audit_hardened(&table, &mut bench.panel)?;
    changes::forgetting_works(&table, solver)?;
    changes::nothing_loosens_unannounced(solver)?;
    let has_plugins = (0..bench.panel.theories.len()).any(|theory| solver.is_plugin(theory));
    let counts = |theory: &usize| solver.is_plugin(*theory) == has_plugins;
    let (query, mut markets, mut renamings) = (Query::new(solver.problem(), Goal::Cost), 0, 0);
    for theory in 0..bench.panel.theories.len() {
        if let Some(market) = bench.panel.market(theory, &query)? {
            market::hold(&table, theory, market)?;
            markets += usize::from(counts(&theory));
        }
    }
    if (0..bench.panel.theories.len()).filter(counts).any(|theory| facts.ignores_names[theory]) {
        for shuffle in [Shuffle::Reversed].into_iter().chain(has_plugins.then_some(Shuffle::Rotated)) {
            renamings += usize::from(names::hold(&table, &bench, solver, &facts.ignores_names, shuffle)?);
        }
    }
    Ok(Audit {
        markets,
        renamings,
        candidates: table.candidates(),
        bounding_constraints: claims.theories().filter(counts).count(),
        facts: facts.theories().filter(counts).count(),
        requirements: bench.stated.iter().chain(&returned).map(|(theory, _)| *theory).filter(counts).count(),
        least_cost: searches::least_cost(&table, solver)?,
    })
}
