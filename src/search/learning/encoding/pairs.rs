//! Two tasks that cannot run together: if both are present, one ends before the other starts.
//!
//! Among alternatives, most pairs never meet. Their literals are not decided until conflicts make them
//! stand out, or the earliest times of the two overlap.

use gcdo_kernel::{Activity, Literal, Var};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Encoding, Meaning};
use crate::model::{Precedence, Span};
use crate::search::compiled::Changeovers;

#[derive(Clone, Copy)]
pub struct Task {
    pub span: Span,
    pub kind: usize,
    pub activity: Activity,
}

/// Tasks that all exclude each other, some of whose pairs are decided only on demand.
pub(super) struct Machine {
    pub tasks: Vec<Task>,
    pub changeovers: Changeovers,
    /// For two tasks by their places: that the first ends before the second starts.
    pub orders: FxHashMap<(usize, usize), Literal>,
}

#[derive(Default)]
pub struct Pairs {
    /// The Boolean of each pair of tasks that always exist, with the order that it stands for.
    pub decided: Vec<(Precedence, Literal)>,
    /// The literals of a pair of spans with no changeover, which all its machines share.
    shared: FxHashMap<(Span, Span), [Literal; 2]>,
    /// By the variable of an order's literal: the two presences under which it matters, for each machine.
    meetings: FxHashMap<Var, SmallVec<[[Literal; 2]; 1]>>,
    pub(super) machines: Vec<Machine>,
}

impl Encoding {
    /// Returns the literals of the two orders, if they are only decided on demand.
    pub(super) fn separate(
        &mut self,
        first: Task,
        second: Task,
        changeovers: &Changeovers,
    ) -> Option<[Literal; 2]> {
        let orders = [
            Precedence::new(first.span.end, second.span.start),
            Precedence::new(second.span.end, first.span.start),
        ];
        let pauses = [changeovers.time(first.kind, second.kind), changeovers.time(second.kind, first.kind)];
        let (domains, presences) =
            (&self.cdcl.kernel.domains, [first.activity.present, second.activity.present]);
        let is_plain = |order: &Precedence| {
            self.points[order.before.index()].var != self.points[order.after.index()].var
                && self.known_precedence(*order).is_none()
                && !self.ranks.contains_key(&order.before)
        };
        if presences.iter().all(|&present| domains.is_true(present)) && orders.iter().all(is_plain) {
            // Exactly one of the two orders holds, so one Boolean serves both.
            let literal = self.new_boolean(Meaning::Before(orders[0]));
            self.sequence([literal, !literal], orders, pauses);
            self.pairs.decided.push((orders[0], literal));
            self.enforce(orders[0], literal);
            self.enforce(orders[1], !literal);
            return None;
        }
        let is_chosen = presences.iter().any(|&present| self.groups.of(present).is_some());
        let on_demand = (is_chosen || pauses != [0, 0])
            .then(|| self.order_literals([first.span, second.span], orders, pauses));
        let [forward, backward] =
            on_demand.unwrap_or_else(|| orders.map(|order| self.enforced_precedence(order)));
        self.cdcl.add_clause(vec![!presences[0], !presences[1], forward, backward], 0);
        match on_demand {
            Some(literals) => literals
                .iter()
                .for_each(|each| self.pairs.meetings.entry(each.var).or_default().push(presences)),
            None => self.cdcl.add_clause(vec![!forward, !backward], 0),
        }
        on_demand
    }

    fn sequence(&mut self, literals: [Literal; 2], orders: [Precedence; 2], pauses: [i64; 2]) {
        for ((literal, order), pause) in literals.into_iter().zip(orders).zip(pauses) {
            self.imply_distance(
                literal,
                self.points[order.before.index()],
                self.points[order.after.index()],
                pause,
            );
        }
    }

    /// Two literals that imply the orders. Nothing follows from one being false.
    fn order_literals(
        &mut self,
        [first, second]: [Span; 2],
        orders: [Precedence; 2],
        pauses: [i64; 2],
    ) -> [Literal; 2] {
        let is_shared = pauses == [0, 0];
        if let Some(&known) = self.pairs.shared.get(&(first, second)).filter(|_| is_shared) {
            return known;
        }
        let literals = orders.map(|order| {
            let var = self.new_var(
                0,
                1,
                if is_shared { Meaning::Before(order) } else { Meaning::Sequenced(order) },
            );
            self.cdcl.brancher.add_optional_boolean(var);
            self.enforced.push((order, var.at_least(1)));
            var.at_least(1)
        });
        self.sequence(literals, orders, pauses);
        self.cdcl.add_clause(vec![!literals[0], !literals[1]], 0);
        if is_shared {
            self.pairs
                .shared
                .extend([((first, second), literals), ((second, first), [literals[1], literals[0]])]);
        }
        literals
    }

    /// Whether a literal is the order of two tasks that need not be apart, as things stand.
    pub fn is_beside_the_point(&self, literal: Literal) -> bool {
        let (domains, meetings) = (&self.cdcl.kernel.domains, &self.pairs.meetings);
        let are_present =
            |presences: &[Literal; 2]| presences.iter().all(|&present| domains.is_true(present));
        !meetings.is_empty() && meetings.get(&literal.var).is_some_and(|all| !all.iter().any(are_present))
    }

    /// An open order of two present tasks that collide at their earliest times; the earliest such pair.
    /// With `all`, also of any two that follow each other.
    pub fn collision(&mut self, all: bool) -> Option<Literal> {
        let (domains, mut present) = (&mut self.cdcl.kernel.domains, Vec::new());
        let mut found: Option<(i64, Literal)> = None;
        for Machine { tasks, changeovers, orders } in &self.pairs.machines {
            let there = (0..tasks.len()).filter(|&task| domains.is_true(tasks[task].activity.present));
            present.clear();
            present.extend(there.map(|task| {
                (domains.earliest(tasks[task].activity.start), domains.latest(tasks[task].activity.end), task)
            }));
            present.sort_unstable();
            domains.effort += (tasks.len() + 6 * present.len()) as u64;
            let collides = |pair: &[(i64, i64, usize)]| {
                let (first, second) = (pair[0].2, pair[1].2);
                let free = domains.earliest(tasks[first].activity.end)
                    + changeovers.time(tasks[first].kind, tasks[second].kind);
                (all || free > pair[1].0).then_some(())?;
                let literals = [*orders.get(&(first, second))?, *orders.get(&(second, first))?];
                literals.iter().all(|&literal| domains.is_open(literal)).then_some((pair[0].0, literals[0]))
            };
            found = found.into_iter().chain(present.windows(2).find_map(collides)).min();
        }
        found.map(|(_, literal)| literal)
    }
}
