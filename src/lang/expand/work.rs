//! The limits on an expansion, and what it remembers so as to stay within them.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fault::{Fault, Outcome};
use super::index::Index;
use super::loops::Plan;
use super::value::{List, Value};
use crate::search::Canceller;

/// Each operand and operator that is evaluated is a step, as is each item that a loop or a function looks at.
const MAX_STEPS: usize = 100_000_000;
/// The most statements, parts and options that a script's loops may make.
const MAX_MADE: usize = 5_000_000;
/// A long statement or name counts once for each so many bytes.
const BYTES_OF_ONE: usize = 100;

/// The address of a node of the syntax tree.
pub(super) type Node = usize;

pub(super) fn node<T>(node: &T) -> Node {
    std::ptr::from_ref(node).addr()
}

#[derive(Clone, Copy, Default)]
pub(in crate::lang) struct Spent {
    steps: usize,
    made: usize,
}

#[derive(Default)]
pub(in crate::lang) struct Work {
    pub spent: Spent,
    /// `None` if it was cancelled before the script began, which is a matter for the script's queries.
    canceller: Option<Canceller>,
    /// The values of literals, calls and lists; `None` for one that depends on a loop.
    pub(super) constants: FxHashMap<Node, Option<Value>>,
    pub(super) plans: FxHashMap<Node, Rc<Plan>>,
    /// The list that was last searched at a place, and its index once it has been searched again.
    pub(super) indices: FxHashMap<Node, (List, Option<Rc<Index>>)>,
    /// The variables of blocks whose names are known to be free.
    pub(super) vetted: FxHashSet<Node>,
}

impl Work {
    pub fn new(canceller: Canceller) -> Self {
        Self { canceller: Some(canceller).filter(|canceller| !canceller.is_cancelled()), ..Self::default() }
    }

    /// To be called before a syntax tree is dropped, since the next may get its addresses.
    pub fn forget_nodes(&mut self) {
        self.constants.clear();
        self.plans.clear();
        self.indices.clear();
        self.vetted.clear();
    }

    pub fn spend(&mut self, steps: usize) -> Outcome<()> {
        const STEPS_BETWEEN_LOOKS: usize = 1 << 12;
        let before = self.spent.steps;
        self.spent.steps = before.saturating_add(steps);
        if self.spent.steps > MAX_STEPS {
            Err(Fault::limit(format!("expanding a script may take at most {MAX_STEPS} steps"))
                .with_help("a join is quick if its `where` has an equality, as in `b.order == a.id`"))
        } else if before / STEPS_BETWEEN_LOOKS != self.spent.steps / STEPS_BETWEEN_LOOKS
            && self.canceller.as_ref().is_some_and(Canceller::is_cancelled)
        {
            Err(Fault::limit("the expansion was interrupted"))
        } else {
            Ok(())
        }
    }

    pub fn make(&mut self, count: usize) -> Outcome<()> {
        self.spent.made = self.spent.made.saturating_add(count);
        self.has_room_for(0)
    }

    /// Counts a statement or a part of this length.
    pub fn make_text(&mut self, bytes: usize) -> Outcome<()> {
        self.make(1 + bytes / BYTES_OF_ONE)
    }

    /// Counts what a name of this length adds to its statement.
    pub fn make_name(&mut self, bytes: usize) -> Outcome<()> {
        self.make(bytes / BYTES_OF_ONE)
    }

    pub(super) fn has_room_for(&self, count: usize) -> Outcome<()> {
        match self.spent.made.saturating_add(count) > MAX_MADE {
            true => Err(Fault::limit(format!("a script may expand to at most {MAX_MADE} statements"))
                .with_help("leave out with `where` the bindings that are not needed")),
            false => Ok(()),
        }
    }
}
