//! A sound plugin, in styles that use different parts of the interface.

use gcdo::theory::{
    BoundingConstraint, Candidate, Demand, Facts, Kind, PartialOrder, StatementError, StatementSpec, Theory,
    Verdict,
};
use gcdo::{ConstraintId, Decimal, Gap, Precedence, Problem, Span, Statement, Witness};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// The required methods alone, with one conflict at a time.
    CheckOnly,
    /// One bounding constraint with the whole cost of the order.
    Costing,
    /// Posts capacities, gaps, bookings and some of its conflicts, and answers `reserve` at whim.
    Hinting,
    /// Posts all its conflicts, promises so, and forgets in place.
    Complete,
    /// Returns conflicts on partial orders: old ones, new ones and some that are far from manifested.
    Propagating,
}

pub const STYLES: [Style; 5] =
    [Style::CheckOnly, Style::Costing, Style::Hinting, Style::Complete, Style::Propagating];

/// `between A B C` puts event B between the other two. `apart A B` puts one task after the other.
pub struct Layout {
    style: Style,
    /// Each is a constraint and the precedences that break it together.
    forbidden: Vec<(ConstraintId, [Precedence; 2])>,
    apart: Vec<(ConstraintId, Span, Span)>,
    whim: fastrand::Rng,
}

impl Layout {
    pub fn new(style: Style) -> Self {
        Self { style, forbidden: Vec::new(), apart: Vec::new(), whim: fastrand::Rng::with_seed(0) }
    }
}

fn conflict(&(owner, precedences): &(ConstraintId, [Precedence; 2])) -> BoundingConstraint {
    BoundingConstraint::conflict(precedences, [owner])
}

impl Theory for Layout {
    fn name(&self) -> &'static str {
        "layout"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        let between = StatementSpec::constraint("between", "Puts the second event between the others.");
        let apart = StatementSpec::constraint("apart", "Puts one task after the other.");
        vec![
            between.item("a", Kind::Event).item("b", Kind::Event).item("c", Kind::Event),
            apart.item("a", Kind::Task).item("b", Kind::Task),
        ]
    }

    fn read(
        &mut self,
        statement: &Statement,
        owner: Option<ConstraintId>,
        problem: &Problem,
    ) -> Result<(), StatementError> {
        let owner = owner.expect("both statements are constraints");
        if statement.keyword() == "between" {
            let [a, b, c] = [statement.event("a")?, statement.event("b")?, statement.event("c")?];
            let first = [Precedence::new(b, a), Precedence::new(b, c)];
            self.forbidden.extend([(owner, first), (owner, first.map(Precedence::reversed))]);
        } else {
            let [a, b] = [statement.task("a")?, statement.task("b")?].map(|task| problem.task(task).span);
            self.forbidden.push((owner, [Precedence::new(a.start, b.end), Precedence::new(b.start, a.end)]));
            self.apart.push((owner, a, b));
        }
        Ok(())
    }

    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict {
        let broken =
            self.forbidden.iter().filter(|(_, pair)| pair.iter().all(|&p| candidate.order().implies(p)));
        let Some(first) = broken.clone().find(|(owner, _)| candidate.keeps(*owner)) else {
            return Verdict::Consistent(Witness::none());
        };
        if self.style != Style::Costing || candidate.weight(first.0).is_none() {
            return Verdict::Inconsistent(vec![conflict(first)]);
        }
        let soft = broken.filter(|(owner, _)| candidate.weight(*owner).is_some());
        let all = BoundingConstraint::conflict(
            soft.clone().flat_map(|(_, pair)| *pair),
            soft.map(|(owner, _)| *owner),
        );
        let cost: Decimal = all.constraints().iter().filter_map(|&id| candidate.weight(id)).sum();
        Verdict::Inconsistent(vec![all.costing(cost)])
    }

    fn post(&mut self, facts: &mut Facts<'_>) {
        match self.style {
            Style::CheckOnly | Style::Costing => {}
            Style::Hinting => {
                self.forbidden.iter().step_by(3).for_each(|entry| facts.bound(conflict(entry)));
                for (number, &(owner, a, b)) in self.apart.iter().enumerate() {
                    facts.capacity(Decimal::ONE, [a, b].map(|span| Demand::new(owner, span, 1)));
                    facts.any_gap(
                        owner,
                        &[(a, b), (b, a)].map(|(a, b)| Gap::between(a.end, b.start).at_least(0)),
                    );
                    facts.booking(number, Demand::new(owner, a, 1));
                }
            }
            Style::Complete => {
                self.forbidden.iter().for_each(|entry| facts.bound(conflict(entry)));
                facts.complete();
            }
            Style::Propagating => facts.watch_partial_orders(),
        }
    }

    fn propagate(&mut self, partial: &PartialOrder<'_>) -> Vec<BoundingConstraint> {
        let near = self.forbidden.iter().filter(|(owner, pair)| {
            let known = pair.iter().filter(|&&precedence| partial.implies(precedence)).count();
            known + usize::from(partial.keeps(*owner)) > owner.index() % 3
        });
        near.map(conflict).collect()
    }

    fn reserve(&mut self, _: usize, _: Decimal, _: Decimal) -> bool {
        self.whim.bool()
    }

    fn forget(&mut self, first: ConstraintId) -> bool {
        if self.style == Style::Complete {
            self.forbidden.retain(|(owner, _)| *owner < first);
            self.apart.retain(|(owner, ..)| *owner < first);
        }
        self.style == Style::Complete
    }
}
