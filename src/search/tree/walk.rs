//! The total order tree of Ono and Nakano (2005) and its depth-first walk.
//!
//! Events and positions count from 0 here, and from 1 in the paper and in traces. The level of an
//! order is its first event that is out of place. A child shifts an event below the level to the
//! right, and a sibling shifts the level event further, so within a subtree the events from the
//! level on keep their relative order (the paper's Lemma 1).

use std::fmt;

use crate::model::{Order, Precedence};

/// A step in the tree. Moves that the walk takes earlier compare as smaller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Move {
    /// The paper's `(i → j)`: the event at position `from` goes right after the one at `to`.
    Shift {
        /// Counted from 0.
        from: usize,
        /// Counted from 0.
        to: usize,
    },
    /// The paper's `(n → n+1)`: back to the parent.
    Backtrack,
}

impl fmt::Display for Move {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Shift { from, to } => formatter.pad(&format!("{}→{}", from + 1, to + 1)),
            Self::Backtrack => formatter.pad("back"),
        }
    }
}

pub(crate) struct Walk {
    pub order: Order,
    /// It numbers the events.
    root: Order,
    /// The last event at the root.
    pub level: usize,
    /// The paper's `l_c`: the children of all levels below this one are done.
    children_done: usize,
}

impl Walk {
    pub fn new(root: Order) -> Self {
        Self { order: root.clone(), level: root.events().len().saturating_sub(1), root, children_done: 0 }
    }

    /// False when the walk has come back to this order from a child.
    pub fn is_first_visit(&self) -> bool {
        self.children_done == 0
    }

    /// The paper's `NextMove`, Equation 1.
    pub fn next_move(&self) -> Move {
        let count = self.order.events().len();
        let from = match self.children_done {
            child if child < self.level || count == 0 => child,
            _ => self.order.position(self.root.events()[self.level]),
        };
        if from + 1 < count { Move::Shift { from, to: from + 1 } } else { Move::Backtrack }
    }

    /// The first move that can undo one of these precedences, which all hold now.
    pub fn first_resolving_move(&self, precedences: &[Precedence]) -> Move {
        let movable =
            precedences.iter().filter(|precedence| self.root.position(precedence.before) <= self.level);
        let moves = movable
            .map(|p| Move::Shift { from: self.order.position(p.before), to: self.order.position(p.after) });
        moves.min().unwrap_or(Move::Backtrack)
    }

    /// Takes the move; false if it leaves the root.
    pub fn take(&mut self, step: Move) -> bool {
        let count = self.order.events().len();
        if let Move::Shift { from, to } = step {
            self.level = self.root.position(self.order.events()[from]);
            self.order.shift(from, to);
            self.children_done = 0;
        } else if self.level + 1 >= count {
            return false;
        } else {
            // The paper prints the level event's position here, which skips orders; it is the level.
            self.children_done = self.level + 1;
            self.order.shift(self.order.position(self.root.events()[self.level]), self.level);
            self.level = (self.level..count)
                .find(|&i| self.order.events()[i] != self.root.events()[i])
                .unwrap_or(count - 1);
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn visits(events: usize) -> Vec<String> {
        let (mut walk, mut seen) = (Walk::new(Order::as_declared(events)), Vec::new());
        loop {
            if walk.is_first_visit() {
                seen.push(walk.order.events().iter().map(|event| (event.index() + 1).to_string()).collect());
            }
            if !walk.take(walk.next_move()) {
                return seen;
            }
        }
    }

    #[test]
    fn four_events_follow_the_papers_figure() {
        let expected = "1234 2134 2314 2341 1324 3124 3214 3241 1342 3142 3412 3421 \
                        1243 2143 2413 2431 1423 4123 4213 4231 1432 4132 4312 4321";
        assert_eq!(visits(4).join(" "), expected);
    }

    #[test]
    fn unpruned_it_visits_every_order_once() {
        for events in 0..=7 {
            let seen = visits(events);
            assert_eq!(seen.len(), (1..=events).product::<usize>());
            assert_eq!(seen.iter().collect::<std::collections::BTreeSet<_>>().len(), seen.len());
        }
    }
}
