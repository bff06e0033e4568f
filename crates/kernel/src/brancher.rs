//! Which literal to decide next.
//!
//! The one that recent conflicts went through most. Booleans are always candidates. So are bounds on
//! chosen variables, once a conflict has gone through them: cumulative resources have few Booleans.

use crate::{Change, Domains, Literal, Var};
use rustc_hash::FxHashMap;

use super::heap::ScoreHeap;

const DECAY: f64 = 0.95;
const MOST_BOUND_ITEMS: usize = 200_000;

#[derive(Clone, Copy, Default)]
enum Role {
    #[default]
    Derived,
    Boolean(u32),
    /// A Boolean that may stay open, and that no conflict has gone through yet.
    Optional,
    Splittable,
}

#[derive(Clone, Copy)]
struct Item {
    /// On a variable that is not negated.
    literal: Literal,

    last_value: Option<bool>,
}

pub struct Brancher {
    /// Whether bounds are decided too.
    splits: bool,
    /// By variable number.
    roles: Vec<Role>,
    items: Vec<Item>,
    bound_items: FxHashMap<Literal, u32>,
    heap: ScoreHeap,
    /// Items taken off the heap, each with the level whose undoing puts it back.
    taken: Vec<(u32, u32)>,
    increment: f64,
}

impl Brancher {
    pub fn new() -> Self {
        let (roles, items, bound_items, heap, taken) = Default::default();

        Self { splits: false, roles, items, bound_items, heap, taken, increment: 1.0 }
    }

    fn assign_role(&mut self, var: Var, role: Role) {
        self.roles.resize(self.roles.len().max(var.number() + 1), Role::Derived);
        self.roles[var.number()] = role;
    }

    fn add_item(&mut self, literal: Literal) -> u32 {
        self.items.push(Item { literal, last_value: None });
        self.heap.add()
    }

    pub fn add_boolean(&mut self, var: Var) {
        let item = self.add_item(var.at_least(1));
        self.assign_role(var, Role::Boolean(item));
    }

    pub fn add_optional_boolean(&mut self, var: Var) {
        self.assign_role(var, Role::Optional);
    }

    pub fn allow_splitting(&mut self, var: Var) {
        self.assign_role(var, Role::Splittable);
    }

    pub fn splits(&self) -> bool {
        self.splits
    }

    pub fn set_splits(&mut self, splits: bool) {
        if !std::mem::replace(&mut self.splits, splits) && splits {
            self.bound_items.values().for_each(|&item| self.heap.insert(item));
        }
    }

    /// Breaks ties between equal scores at random.
    pub fn shuffle(&mut self, random: &mut fastrand::Rng) {
        for item in 0..self.items.len() as u32 {
            self.heap.raise(item, random.f64() * 1e-9);
        }
    }

    /// Credits the literals of one conflict.
    pub fn reward(&mut self, literals: &[Literal]) {
        for &literal in literals {
            let item = match self.roles.get(literal.var.number()) {
                Some(&Role::Boolean(item)) => item,
                Some(Role::Optional) => {
                    self.add_boolean(Var::numbered(literal.var.number()));
                    self.items.len() as u32 - 1
                }
                Some(Role::Splittable) if self.splits => {
                    let literal = if literal.var.is_negated() { !literal } else { literal };
                    match self.bound_items.get(&literal) {
                        Some(&item) => item,
                        None if self.bound_items.len() >= MOST_BOUND_ITEMS => continue,
                        None => {
                            let item = self.add_item(literal);
                            self.bound_items.insert(literal, item);
                            item
                        }
                    }
                }
                _ => continue,
            };
            self.heap.raise(item, self.increment);
        }

        self.increment /= DECAY;
        if self.increment > 1e100 {
            self.heap.scale(1e-100);
            self.increment *= 1e-100;
        }
    }

    /// Takes note of the changes that going back to `level` is about to undo.
    pub fn backtrack(&mut self, level: u32, undone: &[Change]) {
        for change in undone {
            let Some(&Role::Boolean(number)) = self.roles.get(change.var.number()) else { continue };
            self.items[number as usize].last_value = Some(!change.var.is_negated());
        }
        while let Some((item, _)) = self.taken.pop_if(|(_, taken_at)| *taken_at > level) {
            self.heap.insert(item);
        }
    }

    /// The best open literal, which the caller decides one way or the other, and its last value.
    pub fn next(&mut self, domains: &Domains) -> Option<(Literal, Option<bool>)> {
        while let Some(number) = self.heap.pop() {
            let Item { literal, last_value, .. } = self.items[number as usize];
            let is_open = domains.is_open(literal);
            let is_boolean = matches!(self.roles[literal.var.number()], Role::Boolean(_));
            if is_open && (is_boolean || self.splits) {
                self.taken.push((number, domains.level() + 1));
                return Some((literal, last_value));
            }
            self.taken.push((number, domains.level()));
        }
        None
    }
}
