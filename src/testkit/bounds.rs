//! Collects bounding constraints, and looks for a plan that refutes each.

use rustc_hash::FxHashSet;

use super::Failure;
use super::table::{Set, Table, subsets};
use crate::model::{Decimal, Goal, Precedence};
use crate::search::{Panel, Query};
use crate::theory::{BoundingConstraint, PartialOrder};

/// How many random partial orders `propagate` sees of each total order.
const SAMPLES: usize = 8;

/// Where a bounding constraint came from.
#[derive(Clone, Copy)]
pub(super) enum Method {
    Check,
    Post,
    Propagate,
}

#[derive(Default)]
pub(super) struct Claims {
    known: FxHashSet<(usize, BoundingConstraint)>,
    claims: Vec<(usize, Method, BoundingConstraint)>,
}

impl Claims {
    pub fn add(&mut self, theory: usize, method: Method, bound: BoundingConstraint) {
        let claim = (theory, bound);
        if !self.known.contains(&claim) {
            self.claims.push((theory, method, claim.1.clone()));
            self.known.insert(claim);
        }
    }

    /// The theory of each.
    pub fn theories(&self) -> impl Iterator<Item = usize> {
        self.claims.iter().map(|(theory, ..)| *theory)
    }

    pub fn hold(&self, table: &Table<'_>) -> Result<(), Failure> {
        self.hold_under(table, &Query::new(table.problem, Goal::Cost))
    }

    /// Relaxing never hurts, so a refuting plan need keep nothing that the bounding constraint does not
    /// list. That also refutes one which rests on a constraint and leaves it out.
    fn hold_under(&self, table: &Table<'_>, query: &Query<'_>) -> Result<(), Failure> {
        for (theory, method, bound) in &self.claims {
            let listed = table.set_of(bound.constraints().iter().copied());
            let softs = table.set_of(table.members(listed).filter(|&id| query.weight(id).is_some()));
            let too_cheap = subsets(softs).filter(|&relaxed| !pays(table, query, bound, relaxed));
            for kept in too_cheap.map(|relaxed| listed - relaxed) {
                if let Some((order, _)) = table.plans(kept).find(|(_, order)| bound.is_manifested_by(order)) {
                    return Err(table.refuted(*theory, &describe(table, *method, bound), order, kept));
                }
            }
        }
        Ok(())
    }

    /// Asks a theory about each prefix of each order, and about random parts of it, with everything new.
    pub fn propagate(&mut self, table: &Table<'_>, panel: &mut Panel, theory: usize) -> Result<(), Failure> {
        let query = Query::new(table.problem, Goal::Cost);
        let (mut random, changed_events) =
            (fastrand::Rng::with_seed(0), &Vec::from_iter(table.problem.events()));
        for order in &table.orders {
            let count = order.events().len();
            // Entry `count * i + j` says whether it is known that position `i` precedes position `j`.
            let pairs = 0..count * count;
            let prefixes = (0..=count).map(|length| {
                (pairs.clone().map(|pair| pair < count * length).collect(), table.everything())
            });
            let samples = (0..SAMPLES).map(|_| {
                (
                    pairs.clone().map(|_| random.bool()).collect::<Vec<_>>(),
                    random.usize(..=table.everything()),
                )
            });
            for (known, set) in prefixes.chain(samples) {
                let implies = |precedence: Precedence| {
                    let (before, after) =
                        (order.position(precedence.before), order.position(precedence.after));
                    before < after && known[count * before + after]
                };
                let (keeps, newly_kept) =
                    (&|id| table.set_of([id]) & set != 0, &Vec::from_iter(table.members(set)));
                let partial = PartialOrder {
                    problem: table.problem,
                    implies: &implies,
                    keeps,
                    changed_events,
                    newly_kept,
                };
                for bound in panel.propagate(theory, &query, &partial)? {
                    self.add(theory, Method::Propagate, bound);
                }
            }
        }
        Ok(())
    }
}

/// Whether giving up `relaxed`, which are among its constraints, satisfies the bounding constraint.
pub(super) fn pays(table: &Table<'_>, query: &Query<'_>, bound: &BoundingConstraint, relaxed: Set) -> bool {
    let paid: Option<Decimal> = table.members(relaxed).map(|id| query.weight(id)).sum();
    relaxed != 0 && paid.zip(bound.least_cost()).is_none_or(|(paid, cost)| paid >= cost)
}

/// `why` makes a soft constraint hard, which a theory that works out costs must allow for.
pub(super) fn audit_hardened(table: &Table<'_>, panel: &mut Panel) -> Result<(), Failure> {
    let plain = Query::new(table.problem, Goal::Cost);
    for (hardened, _) in plain.softs() {
        let (mut query, mut claims) = (plain.clone(), Claims::default());
        query.weights[hardened.index()] = None;
        for order in &table.orders {
            panel.check(&query.candidate(order, &query.present, &|| false), |_| false)?;
            panel.learned.drain(..).for_each(|(theory, bound)| claims.add(theory, Method::Check, bound));
        }
        claims.hold_under(table, &query)?;
    }
    Ok(())
}

fn describe(table: &Table<'_>, method: Method, bound: &BoundingConstraint) -> String {
    let name = |event| table.problem.event_name(event);
    let precedences: Vec<String> =
        bound.precedences().iter().map(|p| format!("{} < {}", name(p.before), name(p.after))).collect();
    let orders = if precedences.is_empty() {
        "in every order".to_owned()
    } else {
        format!("where {}", precedences.join(" and "))
    };
    let constraints = table.name_all(bound.constraints().iter().copied());
    let claim = match bound.least_cost() {
        Some(cost) => format!("relaxing among {constraints} costs at least {cost}"),
        None => format!("{constraints} cannot all be kept"),
    };
    let method = match method {
        Method::Check => "check",
        Method::Post => "post",
        Method::Propagate => "propagate",
    };
    format!("`{method}` says that {orders}, {claim}, but the theories accept")
}
