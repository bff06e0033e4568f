//! A literal for each option, constraint and piece, and the clauses that tie them together.

use std::collections::BTreeMap;

use gcdo_kernel::{Literal, Point, Var};

use super::{Encoding, Meaning};
use crate::model::{ConstraintId, Part, Pick, Role, TaskId};
use crate::search::Query;

/// Up to this many literals exclude each other pair by pair, and more by their sum.
const MOST_PAIRED: usize = 8;

impl Encoding {
    pub(super) fn add_conditions(&mut self, query: &Query<'_>) {
        let problem = query.problem;
        for (id, choice) in problem.choices() {
            let meanings: Vec<Meaning> =
                (0..choice.options.len()).map(|option| Meaning::Picked(id, option)).collect();
            let options = self.one_of(Literal::TRUE, &meanings);
            self.groups.add(Literal::TRUE, options.clone());
            self.options.push(options);
        }
        self.kept = query
            .present
            .iter()
            .map(|&present| if present { Literal::TRUE } else { Literal::FALSE })
            .collect();
        for (id, _) in query.softs() {
            self.kept[id.index()] = self.new_boolean(Meaning::Kept(id));
        }
        for set in &query.blocked {
            self.cdcl.add_clause(set.iter().map(|id| self.kept[id.index()]).collect(), 0);
        }
        if problem.has_pieces() {
            self.add_pieces(query);
        }
    }

    /// Bodies first, then the tasks that they hold, then what depends on those.
    fn add_pieces(&mut self, query: &Query<'_>) {
        let (problem, mut applying) = (query.problem, Vec::new());
        for (id, constraint) in
            problem.all_constraints().filter(|(_, each)| matches!(each.role, Role::Lowered { .. }))
        {
            let meanings: Vec<Meaning> = problem.bodies(id).map(Meaning::Kept).collect();
            let conditions = constraint.conditions().iter().map(|&pick| self.pick(pick));
            let meaning = if let [only] = meanings[..] { only } else { Meaning::Internal };
            let applies = self.all_of(conditions.chain([self.kept[id.index()]]).collect(), meaning);
            for (body, literal) in problem.bodies(id).zip(self.one_of(applies, &meanings)) {
                self.kept[body.index()] = literal;
            }
            applying.extend((meanings.len() > 1).then_some((id, applies)));
        }
        for (own, holder) in
            problem.tasks().filter_map(|(id, task)| Some((task.constraint, problem.holder(id)?)))
        {
            self.kept[own.index()] = self.kept[holder.index()];
        }
        for (id, constraint) in problem.all_constraints() {
            if let Role::Dependent { body, tasks } = &constraint.role {
                let needed = tasks.iter().map(|&task| problem.task(task).constraint).chain([*body]);
                let literals = needed.map(|id: ConstraintId| self.kept[id.index()]).collect();
                self.kept[id.index()] = self.all_of(literals, Meaning::Kept(id));
            }
        }
        applying.into_iter().for_each(|(id, applies)| self.add_groups(query, id, applies));
        for (id, part) in problem.parts() {
            if let Part::Pick(picks) = part {
                let mut clause: Vec<Literal> = picks.iter().map(|&pick| self.pick(pick)).collect();
                self.groups.add_pick(self.kept[id.index()], &clause);
                clause.push(!self.kept[id.index()]);
                self.cdcl.add_clause(clause, 0);
            }
        }
    }

    /// The alternatives are one group, and one more for each set of tasks that they all depend on.
    fn add_groups(&mut self, query: &Query<'_>, whole: ConstraintId, applies: Literal) {
        let problem = query.problem;
        let bodies: Vec<Literal> = problem.bodies(whole).map(|body| self.kept[body.index()]).collect();
        let mut dependents = BTreeMap::<&[TaskId], BTreeMap<ConstraintId, Literal>>::new();
        for piece in problem.pieces(whole) {
            if let Role::Dependent { body, tasks } = &problem.constraint(piece).role {
                dependents.entry(tasks).or_default().insert(*body, self.kept[piece.index()]);
            }
        }
        for (tasks, members) in dependents.into_iter().filter(|(_, members)| members.len() == bodies.len()) {
            let existing = tasks.iter().map(|&task| self.kept[problem.task(task).constraint.index()]);
            let applies = self.all_of(existing.chain([applies]).collect(), Meaning::Internal);
            self.cdcl.add_clause(members.values().copied().chain([!applies]).collect(), 0);
            // Tasks that vanish with an alternative make no group of their own.
            if members.values().all(|member| !bodies.contains(member) && *member != Literal::FALSE) {
                self.groups.add(applies, members.into_values().collect());
            }
        }
        self.groups.add(applies, bodies);
    }

    fn pick(&self, pick: Pick) -> Literal {
        let literal = self.options[pick.choice.index()][pick.option];
        if pick.taken { literal } else { !literal }
    }

    /// By choice: the option that a full assignment takes.
    pub fn choices(&self) -> Vec<usize> {
        let domains = &self.cdcl.kernel.domains;
        let taken = |options: &Vec<Literal>| options.iter().position(|&option| domains.is_true(option));
        self.options.iter().map(|options| taken(options).unwrap_or(0)).collect()
    }

    /// A literal that holds exactly when all these do. `meaning` is for a new one.
    pub(super) fn all_of(&mut self, mut literals: Vec<Literal>, meaning: Meaning) -> Literal {
        literals.retain(|literal| *literal != Literal::TRUE);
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
            (Literal::FALSE, _) | (_, [_]) => return vec![applies; meanings.len()],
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
