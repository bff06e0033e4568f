//! Conflict-driven clause learning on the kernel: adding clauses at any level, and backjumping.

use crate::{Analysis, Cause, Failure, Kernel, Literal};

use super::brancher::Brancher;

pub struct Cdcl {
    pub kernel: Kernel,
    pub brancher: Brancher,
    pub analysis: Analysis,
    /// The search does not go back below this level. What is assumed up to it is never resolved on.
    pub floor: u32,
    /// Whether the root has failed.
    pub is_refuted: bool,
    /// Whether the floor has.
    pub floor_is_refuted: bool,
    /// The learned clauses of one literal.
    pub units: Vec<Literal>,
    /// Facts that wait for the search to be back at the root.
    postponed: Vec<Literal>,
}

impl Cdcl {
    pub fn new(kernel: Kernel) -> Self {
        let (analysis, units, postponed) = Default::default();
        Self {
            kernel,
            brancher: Brancher::new(),
            analysis,
            floor: 0,
            is_refuted: false,
            floor_is_refuted: false,
            units,
            postponed,
        }
    }

    pub fn level(&self) -> u32 {
        self.kernel.domains.level()
    }

    pub fn backtrack(&mut self, level: u32) {
        let domains = &self.kernel.domains;
        self.brancher.backtrack(level, &domains.trail[domains.length_at(level)..]);
        self.kernel.backtrack(level);
    }

    /// Goes back to the root, drops the floor and propagates. False if the root fails.
    pub fn restart(&mut self) -> bool {
        self.backtrack(0);
        (self.floor, self.floor_is_refuted) = (0, false);
        for unit in std::mem::take(&mut self.postponed) {
            self.assert_unit(unit);
        }
        self.is_refuted = self.is_refuted || self.kernel.propagate().is_err();
        !self.is_refuted
    }

    fn refute_floor(&mut self) {
        self.floor_is_refuted = true;
        self.is_refuted |= self.floor == 0;
    }

    fn assert_unit(&mut self, unit: Literal) {
        self.backtrack(self.floor);
        self.postponed.extend((self.floor > 0).then_some(unit));
        if self.kernel.domains.set(unit, Cause::Given).is_err() {
            self.refute_floor();
        }
    }

    /// Adds a clause, going back as far as it takes for the clause to propagate as if it had always
    /// been there. `lbd` is 0 for a clause that must stay.
    pub fn add_clause(&mut self, mut clause: Vec<Literal>, lbd: u32) {
        let domains = &self.kernel.domains;
        if clause.iter().any(|&literal| domains.holds_at_root(literal)) {
            return;
        }
        clause.retain(|&literal| !domains.holds_at_root(!literal));
        // Of two bounds on one variable the weaker is enough, and opposite ones may cover everything.
        clause.sort_unstable();
        clause.dedup_by_key(|literal| literal.var);
        if clause.windows(2).any(|pair| pair[0].var == -pair[1].var && pair[0].bound + pair[1].bound <= 1) {
            return;
        }
        let false_since =
            |literal: Literal| if domains.is_false(literal) { domains.level_of(!literal) } else { u32::MAX };
        clause.sort_by_key(|&literal| std::cmp::Reverse(false_since(literal)));
        let (first, second) = match clause[..] {
            [] => return self.is_refuted = true,
            [unit] => return self.assert_unit(unit),
            [first, second, ..] => (false_since(first), false_since(second)),
        };
        let is_unit =
            second < first && !(domains.is_true(clause[0]) && domains.level_of(clause[0]) <= second);
        let id = self.kernel.clauses.attach(&clause, lbd, domains.clock);
        if first <= self.floor {
            self.refute_floor();
        } else if is_unit {
            self.backtrack(second.max(self.floor));
            let outcome = self.kernel.domains.set(clause[0], Cause::Clause(id));
            assert!(outcome.is_ok(), "backtracking freed the literal");
        } else if first == second && first != u32::MAX {
            self.backtrack(first - 1);
        }
    }

    /// Learns from a failure and backjumps. The result is the learned clause's literal block
    /// distance, or `None` if the floor is refuted.
    pub fn resolve(&mut self, failure: Failure) -> Option<u32> {
        self.kernel.domains.clock = self.kernel.domains.clock.wrapping_add(1);
        let Some(learned) = self.analysis.learn(&mut self.kernel, failure, self.floor) else {
            self.refute_floor();
            return None;
        };
        self.brancher.reward(&self.analysis.involved);
        self.kernel.domains.effort += 50 * self.analysis.involved.len() as u64;
        self.backtrack(learned.backjump.max(self.floor));
        let (clause, kernel) = (&self.analysis.clause, &mut self.kernel);
        if let [unit] = clause[..] {
            self.units.push(unit);
            self.assert_unit(unit);
        } else {
            let id = kernel.clauses.attach(clause, learned.lbd, kernel.domains.clock);
            let outcome = kernel.domains.set(clause[0], Cause::Clause(id));
            assert!(outcome.is_ok(), "backtracking freed the literal");
        }
        Some(learned.lbd)
    }
}
