//! The plugin interface: how a theory adds statements to the language and judges orders.
//!
//! A theory that describes its statements, reads them and checks total orders is correct under
//! every search. The other methods of [`Theory`] buy speed or better messages.

mod bounding;
mod candidate;
mod facts;
mod fields;
mod inquiry;
mod market;
mod requirement;
mod spec;
mod stages;
mod supply;

pub use bounding::{BoundingConstraint, shrink};
pub use candidate::{Candidate, PartialOrder};
pub use facts::Facts;
pub(crate) use facts::Posted;
pub use fields::StatementError;
pub use inquiry::{Inquiry, Wish};
pub use market::Market;
pub use requirement::Requirement;
pub(crate) use spec::FieldSpec;
pub use spec::{Dimension, Kind, StatementSpec};
pub use stages::{Peak, overlap, overlap_in, peaks};
pub(crate) use supply::Changeover;
pub use supply::{Capacity, Demand, Level};

use crate::model::{ConstraintId, Decimal, Plan, Problem, Statement, Witness};

/// A theory's answer on one total order: the paper's `h`, with the `f` that goes with a refusal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// The kept constraints hold under this order.
    Consistent(Witness),
    /// They do not. There is at least one bounding constraint, and the candidate breaks each:
    /// its order manifests it, and it relaxes too little of it.
    Inconsistent(Vec<BoundingConstraint>),
    /// The order may do, but [`Candidate::times`] do not. There is at least one requirement; each
    /// applies to the candidate, and its times break each. Only for a theory that
    /// [needs times](Theory::needs_times).
    Mistimed(Vec<Requirement>),
    /// No answer, because [`Candidate::should_stop`] returned true. Any other use is a fault.
    Interrupted,
}

/// A remark on a problem or a plan, in the user's terms.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Remark {
    /// The constraints it is about, if any.
    pub constraints: Vec<ConstraintId>,
    /// What there is to say.
    pub message: String,
}

impl Remark {
    /// A remark about these constraints.
    pub fn new(constraints: impl IntoIterator<Item = ConstraintId>, message: impl Into<String>) -> Self {
        Self { constraints: constraints.into_iter().collect(), message: message.into() }
    }

    /// Names the user's live constraints in place of their pieces.
    pub(crate) fn name_wholes(&mut self, problem: &Problem) {
        let mut seen = rustc_hash::FxHashSet::default();
        self.constraints.retain(|&id| problem.is_live(id));
        self.constraints.iter_mut().for_each(|id| *id = problem.whole(*id));
        self.constraints.retain(|&id| seen.insert(id));
    }
}

/// A kind of constraint that the solver does not know by itself.
///
/// Two rules make the searches' reasoning sound:
///
/// - **Relaxing never hurts.** If an order is consistent with some kept constraints, it is
///   consistent with any subset of them. What can help, such as a link, is a declaration.
/// - **A bounding constraint holds everywhere**: in every order that manifests it, whatever other
///   events and constraints are added. The solver voids it when the theory's declarations change.
///
/// The solver makes a new instance, and replays the statements, whenever it needs one: after a
/// `pop`, or for another thread. A theory needs no undo.
pub trait Theory: Send {
    /// The name that errors and statistics use.
    fn name(&self) -> &'static str;

    /// The statements it claims. Diagnostics, completion, `help` and `save` all derive from these.
    fn statements(&self) -> Vec<StatementSpec>;

    /// Takes in one statement that matches its spec. `owner` is the constraint it is part of, or
    /// `None` for a declaration. Where it stands in an alternative, after `when` or on a task that may
    /// be absent, the owner is a piece of the user's constraint, kept while the statement is in force.
    /// An `Err` is shown at the field it names and must leave the theory
    /// as it was.
    fn read(
        &mut self,
        statement: &Statement,
        owner: Option<ConstraintId>,
        problem: &Problem,
    ) -> Result<(), StatementError>;

    /// Judges a total order under the constraints that the candidate keeps, ignoring all others.
    /// Short bounding constraints prune most, and several at once save calls.
    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict;

    /// Optional: the gaps that are part of its meaning, stated up front. Every search enforces them,
    /// so [`check`](Self::check) need not.
    fn requirements(&mut self, problem: &Problem) -> Vec<Requirement> {
        let _ = problem;
        Vec::new()
    }

    /// Optional: whether, with what it has read, [`check`](Self::check) looks at [`Candidate::times`]
    /// and may answer [`Verdict::Mistimed`]. That suits requirements too many to state up front.
    fn needs_times(&self) -> bool {
        false
    }

    /// Optional: states what is known before the search. Each fact must hold in every plan that
    /// [`check`](Self::check) accepts; a search may ignore any of them.
    fn post(&mut self, facts: &mut Facts<'_>) {
        let _ = facts;
    }

    /// Optional: objects to a partial order, once [`Facts::watch_partial_orders`] has asked for
    /// them. Any bounding constraint that holds may be returned. From one that is manifested but for a
    /// single precedence or constraint, the search may infer the opposite of that. It drops the rest.
    ///
    /// It is called only when something has changed that its statements name, and the less often the
    /// more it asks of the partial order for what it finds. Start from
    /// [`PartialOrder::changed_events`] to be called more.
    fn propagate(&mut self, partial: &PartialOrder<'_>) -> Vec<BoundingConstraint> {
        let _ = partial;
        Vec::new()
    }

    /// Optional: lets the local search build plans. Tries to fit the demand that
    /// [`Facts::booking`] numbered `booking` from time `from` to `to`, beside those reserved
    /// already. The answer is only a hint: every plan still goes through [`check`](Self::check).
    /// The bookings of such a plan are still reserved then, so `check` may try what they hold first.
    /// It is also asked about other orders meanwhile, and must not count them as taken.
    fn reserve(&mut self, booking: usize, from: Decimal, to: Decimal) -> bool {
        let _ = (booking, from, to);
        true
    }

    /// Optional: undoes [`reserve`](Self::reserve), if that booking is reserved.
    fn release(&mut self, booking: usize) {
        let _ = booking;
    }

    /// Optional: offers the starts at which [`reserve`](Self::reserve) would take a booking that is not
    /// reserved, and reserves nothing. The default tries one start after another.
    fn quote(&mut self, booking: usize, inquiry: &mut Inquiry) {
        for index in 0..inquiry.count() {
            let from = inquiry.start(index);
            inquiry.spend(200);
            if self.reserve(booking, from, from + inquiry.length()) {
                self.release(booking);
                inquiry.offer(1 << index, 0.0);
                if inquiry.wish() != Wish::All {
                    return;
                }
            }
        }
    }

    /// Optional: reserved bookings whose release would make room for this one from `from` to `to`.
    /// `seed` picks among the ways to do that. With none named, the search releases some at random.
    fn rivals(&mut self, booking: usize, from: Decimal, to: Decimal, seed: u64) -> Vec<usize> {
        let _ = (booking, from, to, seed);
        Vec::new()
    }

    /// Optional: the search is about to take over this plan. A booking that is next reserved at the plan's
    /// times should hold what the theory's witness gave it, since the others may fit in no other way.
    fn recall_bookings(&mut self, plan: &Plan) {
        let _ = plan;
    }

    /// Optional: makes the bookings as they stand the ones that
    /// [`revert_bookings`](Self::revert_bookings) goes back to.
    fn commit_bookings(&mut self) {}

    /// Optional: undoes each `reserve` and `release` since the last
    /// [`commit_bookings`](Self::commit_bookings) and returns true. After false the search releases and
    /// reserves to that end, which is enough unless a booking can be fitted in several ways.
    fn revert_bookings(&mut self) -> bool {
        false
    }

    /// Optional: for demands that choose what they draw on, which no capacity can state. It raises the lower
    /// bound on large problems. Prices then go on its pools, in place of the capacities that were posted.
    fn market(&mut self, problem: &Problem) -> Option<Box<dyn Market>> {
        let _ = problem;
        None
    }

    /// Optional: drops the statements of the constraints from `first` on and returns true, so that
    /// caches outlive a `pop`. After false the solver builds a new instance.
    fn forget(&mut self, first: ConstraintId) -> bool {
        let _ = first;
        false
    }

    /// Optional: says in the user's terms why a bounding constraint holds that
    /// [`check`](Self::check) returned for this candidate.
    fn explain(&mut self, bound: &BoundingConstraint, candidate: &Candidate<'_>) -> Option<String> {
        let _ = (bound, candidate);
        None
    }

    /// Optional: lists how a finished plan, witness included, breaks the kept constraints. It should
    /// share no code with [`check`](Self::check), which the solver falls back on after `None`.
    fn verify(&self, plan: &Plan, candidate: &Candidate<'_>) -> Option<Vec<Remark>> {
        let _ = (plan, candidate);
        None
    }

    /// Optional: points out what is legal but probably a slip.
    fn warnings(&mut self, problem: &Problem) -> Vec<Remark> {
        let _ = problem;
        Vec::new()
    }
}
