//! Bounding constraints (Definition 3 of Chen et al., 2021).

use gcdo_algorithms::grouping::distinct;

use crate::model::{ConstraintId, Decimal, Order, Precedence};

/// If these precedences hold, then relaxing among these constraints costs at least so much.
///
/// It must list every constraint that it rests on, hard ones too: the solver keeps it for as long
/// as they all live.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BoundingConstraint {
    precedences: Vec<Precedence>,
    constraints: Vec<ConstraintId>,
    least_cost: Option<Decimal>,
}

impl BoundingConstraint {
    /// Under these precedences, the constraints cannot all be kept. Its cost is the least of their
    /// weights, and infinite if all are hard.
    pub fn conflict(
        precedences: impl IntoIterator<Item = Precedence>,
        constraints: impl IntoIterator<Item = ConstraintId>,
    ) -> Self {
        Self { precedences: distinct(precedences), constraints: distinct(constraints), least_cost: None }
    }

    /// Strengthens a conflict: the relaxed ones among its constraints weigh at least `cost`, which
    /// is positive. A theory that knows a whole optimal relaxation says so this way. Take weights
    /// from [`Candidate::weight`](super::Candidate::weight), since a query may harden a constraint.
    pub fn costing(self, cost: impl Into<Decimal>) -> Self {
        Self { least_cost: Some(cost.into()), ..self }
    }

    /// The paper's `PO(θ)`, sorted.
    pub fn precedences(&self) -> &[Precedence] {
        &self.precedences
    }

    /// The paper's `CS(θ)`, sorted.
    pub fn constraints(&self) -> &[ConstraintId] {
        &self.constraints
    }

    /// The cost given to [`costing`](Self::costing), if any.
    pub fn least_cost(&self) -> Option<Decimal> {
        self.least_cost
    }

    /// Whether `order` implies all its precedences.
    pub fn is_manifested_by(&self, order: &Order) -> bool {
        self.precedences.iter().all(|&precedence| order.implies(precedence))
    }
}

/// Shrinks a failing set until no single item can go, trying to drop the earliest items first.
///
/// ```
/// let overloaded = |amounts: &[u32]| amounts.iter().sum::<u32>() > 10;
/// assert_eq!(gcdo::theory::shrink(vec![1, 2, 5, 6], overloaded), [5, 6]);
/// ```
pub fn shrink<T>(mut items: Vec<T>, mut fails: impl FnMut(&[T]) -> bool) -> Vec<T> {
    let mut index = 0;
    while index < items.len() {
        let item = items.remove(index);
        if !fails(&items) {
            items.insert(index, item);
            index += 1;
        }
    }
    items
}
