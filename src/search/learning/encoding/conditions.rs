//! A literal for each value of a switch and for each guard, and the clauses that tie them together.

use std::collections::BTreeMap;

use gcdo_kernel::{Literal, Point, Var};

use super::{Encoding, Meaning};
use crate::search::Query;
use crate::search::compiled::{Condition, Guard, Subject, Switch, Switches};

/// Up to this many literals exclude each other pair by pair, and more by their sum.
const MOST_PAIRED: usize = 8;

impl Encoding {
    pub(super) fn add_conditions(&mut self, query: &Query<'_>, switches: &Switches) {
        switches.all.iter().for_each(|switch| self.add_switch(query, switch));
        // The values of a switch are a group under any further conditions too, if they all occur with those.
        let mut families = BTreeMap::<(usize, Guard), BTreeMap<usize, Literal>>::new();
        for (id, _) in query.problem.all_constraints() {
            let guard = switches.guard(query, &[id]);
            let kept =
                guard.as_ref().map_or(Literal::FALSE, |guard| self.conjunction(guard, Meaning::Kept(id)));
            self.kept.push(kept);
            for (own, rest) in guard.iter().filter(|guard| guard.0.len() > 1).flat_map(Guard::splits) {
                if switches.all[own.switch].alternatives() > own.value.max(1) {
                    families.entry((own.switch, rest)).or_default().insert(own.value, kept);
                }
            }
        }
        for ((switch, mut rest), members) in families {
            let is_new = |member: &Literal| *member != Literal::FALSE && self.groups.of(*member).is_none();
            if members.len() == switches.all[switch].alternatives() && members.values().all(is_new) {
                rest.0.extend(switches.keeping(switch));
                let applies = self.literal(&rest);
                self.cdcl.add_clause(members.values().copied().chain([!applies]).collect(), 0);
                self.groups.add(applies, members.into_values().collect());
            }
        }
        for clause in &switches.clauses {
            let applies = self.literal(&clause.guard);
            let mut literals: Vec<Literal> = clause.any_of.iter().map(|&each| self.condition(each)).collect();
            self.groups.add_pick(applies, &literals);
            literals.push(!applies);
            self.relaxations.clauses.push(literals.clone());
            self.cdcl.add_clause(literals, 0);
        }
    }

    fn add_switch(&mut self, query: &Query<'_>, switch: &Switch) {
        let (applies, meanings): (_, Vec<Meaning>) = match switch.subject {
            Subject::Choice(id) => {
                (Literal::TRUE, (0..switch.costs.len()).map(|option| Meaning::Picked(id, option)).collect())
            }
            Subject::Constraint(id) => {
                // Under a `when` that fails, an alternative is chosen and yet not in force.
                let is_plain = query.problem.constraint(id).conditions().is_empty();
                let mut meanings: Vec<_> =
                    query.problem.bodies(id).filter(|_| is_plain).map(Meaning::Kept).collect();
                meanings.resize(switch.alternatives(), Meaning::Internal);
                (switch.relaxed.map_or(Literal::TRUE, |_| self.new_boolean(Meaning::Kept(id))), meanings)
            }
        };
        let mut values = self.one_of(applies, &meanings);
        self.groups.add(applies, values.clone());
        values.extend(switch.relaxed.map(|_| !applies));
        self.values.push(values);
    }

    fn condition(&self, Condition { switch, value, taken }: Condition) -> Literal {
        if taken { self.values[switch][value] } else { !self.values[switch][value] }
    }

    /// By choice: the option that a full assignment takes.
    pub fn choices(&self) -> Vec<usize> {
        let domains = &self.cdcl.kernel.domains;
        let taken = |options: &Vec<Literal>| options.iter().position(|&option| domains.is_true(option));
        self.values[..self.choice_count].iter().map(|options| taken(options).unwrap_or(0)).collect()
    }

    /// The literal that holds exactly when a guard does.
    pub(super) fn literal(&mut self, guard: &Guard) -> Literal {
        self.conjunction(guard, Meaning::Internal)
    }

    /// `meaning` is for a new literal.
    fn conjunction(&mut self, guard: &Guard, meaning: Meaning) -> Literal {
        let literals = guard.0.iter().map(|&condition| self.condition(condition));
        let mut literals: Vec<Literal> = literals.filter(|literal| *literal != Literal::TRUE).collect();
        literals.sort_unstable();
        literals.dedup();
        match literals[..] {
            _ if literals.contains(&Literal::FALSE) => return Literal::FALSE,
            [] => return Literal::TRUE,
            [only] => return only,
            _ if let Some(&known) = self.conjunctions.get(&literals) => return known,
            _ => {}
        }
        let all = self.new_boolean(meaning);
        literals.iter().for_each(|&literal| self.cdcl.add_clause(vec![!all, literal], 0));
        self.cdcl.add_clause(literals.iter().map(|&literal| !literal).chain([all]).collect(), 0);
        self.windows.note_conjunction(all, literals.clone());
        self.conjunctions.insert(literals, all);
        all
    }

    /// A literal for each meaning. Exactly one holds if `applies` does, and otherwise none.
    fn one_of(&mut self, applies: Literal, meanings: &[Meaning]) -> Vec<Literal> {
        match (applies, meanings) {
            (_, [_]) => return vec![applies],
            (Literal::TRUE, &[first, _]) => {
                let literal = self.new_boolean(first);
                return vec![literal, !literal];
            }
            _ => {}
        }
        let literals: Vec<Literal> = meanings.iter().map(|&meaning| self.new_boolean(meaning)).collect();
        literals.iter().for_each(|&literal| self.cdcl.add_clause(vec![!literal, applies], 0));
        self.cdcl.add_clause(literals.iter().copied().chain([!applies]).collect(), 0);
        if literals.len() > MOST_PAIRED {
            let (kernel, one) = (&mut self.cdcl.kernel, Point { var: Var::ZERO, offset: 1 });
            kernel.linears.add(literals.iter().map(|&literal| (literal, 1)).collect(), one, &kernel.domains);
        } else {
            for (index, &first) in literals.iter().enumerate() {
                literals[..index].iter().for_each(|&second| self.cdcl.add_clause(vec![!first, !second], 0));
            }
        }
        literals
    }
}
