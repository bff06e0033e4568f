//! A query in the kernel's terms.
//!
//! Once every Boolean is decided without failure, the lower bounds are a schedule that satisfies the
//! posted gaps, horizons and bounding constraints. Capacities only prune.

mod capacities;
mod energy;
mod linearize;
mod scale;
mod skeleton;
mod vocabulary;

use petgraph::visit::EdgeRef;
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::energy::Knapsack;
pub use self::scale::Scale;
use self::skeleton::{HardFacts, Skeleton};
pub use self::vocabulary::Meaning;
use super::cdcl::Cdcl;
use super::kernel::{Activity, AllPairs, Kernel, Literal, Point, Var};
use crate::error::Error;
use crate::model::{EventId, Gap, Goal, Precedence, Span};
use crate::search::Query;
use crate::theory::{BoundingConstraint, Posted};

/// The most time variables for which all-pairs paths are kept.
const LARGEST_MATRIX: usize = 100;

pub struct Encoding {
    pub cdcl: Cdcl,
    pub scale: Scale,
    /// By event. Their variables are numbered from 1 to `time_vars`.
    pub points: Vec<Point>,
    pub time_vars: usize,
    /// By variable number: how far the events that must follow a time variable reach beyond it.
    pub tails: Vec<i64>,
    pub makespan: Option<Var>,
    /// At least the relaxed weight, in units.
    pub cost: Var,
    /// By constraint.
    pub kept: Vec<Literal>,
    /// By variable number.
    pub meanings: Vec<Meaning>,
    /// The sets of tasks whose order is decided pair by pair.
    pub machines: Vec<Vec<Activity>>,
    /// The start variables of the tasks on other resources.
    pub cumulative_starts: Vec<Var>,
    knapsacks: Vec<Knapsack>,
    /// What theories have said against partial orders, so that saying it again is no news.
    pub objections: FxHashSet<BoundingConstraint>,
    /// Each precedence's literal, and whether it is in `enforced`.
    precedences: FxHashMap<Precedence, (Literal, bool)>,
    enforced: Vec<(Precedence, Literal)>,
    distances: FxHashMap<(Var, Var, i64), Literal>,
    /// Places in the order for the events of `prec` clauses: times alone let ties form cycles.
    ranks: FxHashMap<EventId, Var>,
    /// The least lengths of spans whose ends are on different variables.
    durations: FxHashMap<Span, i64>,
}

/// The precedence that a bounding constraint makes hold in every plan, if it does.
fn forced_precedence(query: &Query<'_>, bound: &BoundingConstraint) -> Option<Precedence> {
    match bound.precedences() {
        [only] if only.before != only.after && query.cost_of(bound).finite().is_none() => {
            Some(only.reversed())
        }
        _ => None,
    }
}

fn hard_facts<'a>(query: &Query<'_>, facts: &'a [Posted]) -> HardFacts<'a> {
    let mut hard = HardFacts::default();
    for posted in facts {
        let simple = posted.disjunctions.iter().filter(|(id, range)| query.is_hard(*id) && range.len() == 1);
        hard.gaps.extend(simple.map(|(_, range)| &posted.gaps[range.start]));
        hard.precedences.extend(posted.bounds.iter().filter_map(|bound| forced_precedence(query, bound)));
        let horizons = posted.horizons.iter().filter(|(id, _)| query.is_hard(*id)).map(|(_, limit)| *limit);
        hard.horizon = horizons.chain(hard.horizon).min();
    }
    hard
}

/// The `time` constraints that are soft or have alternatives.
fn open_disjunctions<'a>(
    query: &'a Query<'_>,
    facts: &'a [Posted],
) -> impl Iterator<Item = (usize, &'a [Gap])> {
    let all = facts
        .iter()
        .flat_map(|posted| posted.disjunctions.iter().map(|(id, range)| (*id, &posted.gaps[range.clone()])));
    all.filter(|(id, gaps)| !query.is_hard(*id) || gaps.len() != 1).map(|(id, gaps)| (id.index(), gaps))
}

impl Encoding {
    /// `None` if the hard, simple constraints already conflict.
    pub fn new(query: &Query<'_>, facts: &[Posted], stop: &dyn Fn() -> bool) -> Result<Option<Self>, Error> {
        let scale = Scale::of(query, facts)?;
        let hard = hard_facts(query, facts);
        let Some(skeleton) = Skeleton::new(query.event_count(), &hard, &scale) else { return Ok(None) };
        let mut encoding = Self::with_times(&skeleton, scale);
        let has_soft_horizon =
            facts.iter().flat_map(|posted| &posted.horizons).any(|(id, _)| !query.is_hard(*id));
        let needs_makespan = has_soft_horizon || query.goal == Goal::Makespan;
        encoding.choose_propagation(query, facts, &skeleton, needs_makespan);
        encoding.add_hard_facts(&skeleton, &hard);
        if needs_makespan {
            encoding.add_makespan(&skeleton);
        }
        encoding.add_costs(query);
        encoding.add_orderings(query, facts, &hard);
        encoding.add_times(query, facts);
        if encoding.cdcl.restart() {
            encoding.add_capacities(facts, stop);
        }
        Ok(Some(encoding))
    }

    fn with_times(skeleton: &Skeleton, scale: Scale) -> Self {
        let point = |&(node, offset): &(usize, i64)| Point { var: Var::numbered(node + 1), offset };
        let (kept, machines, cumulative_starts, precedences, enforced, distances, ranks, durations) =
            Default::default();
        let mut encoding = Self {
            cdcl: Cdcl::new(Kernel::new(scale.horizon)),
            scale,
            points: skeleton.places.iter().map(point).collect(),
            time_vars: skeleton.graph.node_count(),
            tails: [0].into_iter().chain(skeleton.tails.iter().copied()).collect(),
            makespan: None,
            objections: FxHashSet::default(),
            knapsacks: Vec::new(),
            cost: Var::ZERO,
            meanings: vec![Meaning::Internal],
            kept,
            machines,
            cumulative_starts,
            precedences,
            enforced,
            distances,
            ranks,
            durations,
        };
        for (node, &event) in skeleton.graph.node_weights().enumerate() {
            encoding.new_var(skeleton.earliest[node], skeleton.latest[node], Meaning::Time(event));
        }
        encoding
    }

    /// Keeps all-pairs paths where a few times carry many relative choices, and nothing else where no
    /// time has an upper bound.
    fn choose_propagation(
        &mut self,
        query: &Query<'_>,
        facts: &[Posted],
        skeleton: &Skeleton,
        needs_makespan: bool,
    ) {
        let gaps = || open_disjunctions(query, facts).flat_map(|(_, gaps)| gaps);
        let is_small =
            self.time_vars <= LARGEST_MATRIX && i128::from(self.scale.horizon) * 1024 <= scale::LARGEST;
        if !is_small || gaps().filter(|gap| gap.since.is_some()).count() < self.time_vars.max(1) {
            return;
        }
        let limit = self.scale.tick.times(self.scale.horizon);
        let is_near =
            |gap: &Gap| gap.low.into_iter().chain(gap.high).all(|distance| distance.max(-distance) < limit);
        let is_relative = !needs_makespan
            && !matches!(query.goal, Goal::Event(_))
            && facts.iter().all(|posted| {
                posted.capacities.is_empty() && posted.bookings.is_empty() && posted.horizons.is_empty()
            })
            && facts.iter().flat_map(|posted| &posted.gaps).all(|gap| gap.since.is_some() && is_near(gap))
            && skeleton.places.iter().all(|(_, offset)| *offset == 0);
        self.cdcl.kernel.all_pairs = Some(AllPairs::new(self.time_vars + 1));
        self.cdcl.kernel.moves_bounds = !is_relative;
    }

    fn add_hard_facts(&mut self, skeleton: &Skeleton, hard: &HardFacts<'_>) {
        for edge in skeleton.graph.edge_references() {
            let (from, to) =
                (Var::numbered(edge.source().index() + 1), Var::numbered(edge.target().index() + 1));
            self.imply_distance(Literal::TRUE, from.into(), to.into(), *edge.weight());
        }
        for gap in &hard.gaps {
            if let (Some(start), Some(low)) = (gap.since, gap.low)
                && self.point(gap.since).var != self.point(Some(gap.to)).var
            {
                let duration = self.durations.entry(Span { start, end: gap.to }).or_insert(0);
                *duration = self.scale.ticks(low).max(*duration);
            }
        }
    }

    fn add_makespan(&mut self, skeleton: &Skeleton) {
        let mut reach = vec![0; self.time_vars];
        skeleton.places.iter().for_each(|&(node, offset)| reach[node] = offset.max(reach[node]));
        let earliest =
            (0..self.time_vars).map(|node| skeleton.earliest[node] + reach[node]).max().unwrap_or(0);
        let makespan = self.new_var(earliest, self.scale.horizon.max(earliest), Meaning::Makespan);
        // A node whose successors reach further than it does is bounded through them.
        for node in (0..self.time_vars)
            .filter(|&node| skeleton.tails[node] <= reach[node] || skeleton.tails[node] == self.scale.horizon)
            .collect::<Vec<_>>()
        {
            self.imply_distance(Literal::TRUE, Var::numbered(node + 1).into(), makespan.into(), reach[node]);
        }
        self.makespan = Some(makespan);
    }

    fn add_costs(&mut self, query: &Query<'_>) {
        self.kept = query
            .present
            .iter()
            .map(|&present| if present { Literal::TRUE } else { Literal::FALSE })
            .collect();
        let mut terms = Vec::new();
        for (id, weight) in query.softs() {
            self.kept[id.index()] = self.new_boolean(Meaning::Kept(id));
            terms.push((!self.kept[id.index()], self.scale.units(weight)));
        }
        self.cost = self.new_var(0, self.scale.total_weight, Meaning::Internal);
        let kernel = &mut self.cdcl.kernel;
        kernel.linears.add(terms, self.cost.into(), &kernel.domains);
        for set in &query.blocked {
            self.cdcl.add_clause(set.iter().map(|id| self.kept[id.index()]).collect(), 0);
        }
    }

    fn add_orderings(&mut self, query: &Query<'_>, facts: &[Posted], hard: &HardFacts<'_>) {
        let open = || {
            facts
                .iter()
                .flat_map(|posted| &posted.bounds)
                .filter(|bound| forced_precedence(query, bound).is_none())
        };
        for event in open().flat_map(|bound| bound.precedences()).flat_map(|p| [p.before, p.after]) {
            if !self.ranks.contains_key(&event) {
                let rank = self.new_var(0, self.scale.horizon, Meaning::Internal);
                self.ranks.insert(event, rank);
            }
        }
        for &precedence in &hard.precedences {
            let is_ranked =
                self.ranks.contains_key(&precedence.before) && self.ranks.contains_key(&precedence.after);
            match self.known_precedence(precedence) {
                None if !is_ranked => self.enforce(precedence, Literal::TRUE),
                _ => {
                    let literal = self.enforced_precedence(precedence);
                    self.cdcl.add_clause(vec![literal], 0);
                }
            }
        }
        open().for_each(|bound| _ = self.add_bound(query, bound));
    }

    fn add_times(&mut self, query: &Query<'_>, facts: &[Posted]) {
        for (constraint, gaps) in open_disjunctions(query, facts) {
            let mut clause = vec![!self.kept[constraint]];
            for gap in gaps {
                clause.push(match self.sides(gap) {
                    [Literal::TRUE, side] | [side, Literal::TRUE] => side,
                    sides => {
                        let both = if gaps.len() == 1 {
                            self.kept[constraint]
                        } else {
                            self.new_boolean(Meaning::Internal)
                        };
                        sides.into_iter().for_each(|side| self.cdcl.add_clause(vec![!both, side], 0));
                        both
                    }
                });
            }
            self.cdcl.add_clause(clause, 0);
        }
        if let Some(makespan) = self.makespan.filter(|_| !self.points.is_empty()) {
            for &(id, limit) in facts.iter().flat_map(|posted| &posted.horizons) {
                self.cdcl
                    .add_clause(vec![!self.kept[id.index()], makespan.at_most(self.scale.ticks(limit))], 0);
            }
        }
    }

    /// A span as a task; `None` unless its start precedes its end in every plan.
    pub fn activity(&self, span: Span, present: Literal, amount: i64) -> Option<Activity> {
        let (start, end) = (self.points[span.start.index()], self.points[span.end.index()]);
        let stated = self.durations.get(&span).copied().unwrap_or(0);
        let duration = if start.var == end.var { end.offset - start.offset } else { stated };
        let order = self.known_precedence(Precedence::new(span.start, span.end));
        let is_ordered =
            duration > 0 || order.is_some_and(|literal| self.cdcl.kernel.domains.holds_at_root(literal));
        is_ordered.then_some(Activity { start, end, duration, amount, present })
    }
}
