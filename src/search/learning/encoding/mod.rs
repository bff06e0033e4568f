//! A query in the kernel's terms.
//!
//! Once every Boolean is decided without failure, the lower bounds are a schedule that satisfies the
//! posted gaps, horizons and bounding constraints. Capacities only prune.

mod alternatives;
mod calendars;
mod capacities;
mod conditions;
mod costs;
mod energy;
mod linearize;
mod loads;
mod pairs;
mod pools;
mod skeleton;
mod twins;
mod vocabulary;

use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use self::alternatives::Groups;
pub use self::costs::Timed;
pub use self::energy::Knapsack;
use self::pairs::Pairs;
use self::skeleton::{HardFacts, Skeleton};
pub use self::vocabulary::Meaning;
use super::cdcl::Cdcl;
use super::kernel::{Activity, AllPairs, Kernel, Literal, Point, Stretch, Var};
use super::lateness::Queue;
use crate::model::{ConstraintId, Decimal, EventId, Gap, Goal, Precedence, Role, Span};
use crate::search::{Context, LARGEST, Limit, Query, Scale};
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
    /// By variable number: whether its events and their tails count for the makespan in every plan.
    counted: Vec<bool>,
    /// It comes right after the time variables.
    pub makespan: Option<Var>,
    /// The goal's time, negated where later is better.
    pub objective: Option<Point>,
    /// At least the cost, in units.
    pub cost: Var,
    /// At least the part of the cost that is for misses, if there can be any.
    pub missed: Option<Var>,
    /// Each way to miss an elastic limit, with its cost for each tick.
    stretches: Vec<(Stretch, i64)>,
    /// By constraint and piece: that it is in force.
    pub kept: Vec<Literal>,
    /// By choice and option.
    pub options: Vec<Vec<Literal>>,
    groups: Groups,
    conjunctions: FxHashMap<Vec<Literal>, Literal>,
    /// By variable number.
    pub meanings: Vec<Meaning>,
    pairs: Pairs,
    /// The start variables of the tasks whose order is not decided pair by pair.
    pub cumulative_starts: Vec<Var>,
    knapsacks: Vec<Knapsack>,
    /// The work that each load's knapsacks may take: tasks, times releases.
    knapsack_steps: usize,
    /// By time variable: its soft deadlines, each with the literal of its constraint.
    deadlines: FxHashMap<Var, Vec<(Literal, i64)>>,
    /// For each capacity on which soft constraints compete for time.
    pub queues: Vec<Queue>,
    /// Each precedence's literal, and whether it is in `enforced`.
    precedences: FxHashMap<Precedence, (Literal, bool)>,
    pub enforced: Vec<(Precedence, Literal)>,
    distances: FxHashMap<(Var, Var, i64), Literal>,
    /// Places in the order for the events of `prec` clauses: times alone let ties form cycles.
    ranks: FxHashMap<EventId, Var>,
    /// The least lengths of spans whose ends are on different variables, while a literal holds.
    durations: FxHashMap<(Span, Literal), i64>,
}

/// Whether the encoding makes a constraint hold always. An absent task keeps its length, which limits
/// nothing else, so that its two ends can share a variable.
fn is_firm(query: &Query<'_>, id: ConstraintId) -> bool {
    query.is_hard(id) || matches!(query.problem.constraint(id).role, Role::OptionalTask { .. })
}

/// Whether gaps go into the skeleton. No moment does, so that tails reach only events that count.
fn is_simple(query: &Query<'_>, id: ConstraintId, gaps: &[Gap]) -> bool {
    matches!(gaps, [gap] if is_firm(query, id) && gap.events().all(|event| query.problem.moment_time(event).is_none()))
}

/// The precedence that a bounding constraint makes hold in every plan, if it does.
fn forced_precedence(query: &Query<'_>, bound: &BoundingConstraint) -> Option<Precedence> {
    let is_forced = match bound.constraints() {
        &[only] => is_firm(query, only),
        several => several.iter().all(|&id| query.is_hard(id)),
    };
    match bound.precedences() {
        [only]
            if [only.before, only.after].iter().any(|&event| query.problem.moment_time(event).is_some()) =>
        {
            None
        }
        [only] if only.before != only.after && is_forced => Some(only.reversed()),
        _ => None,
    }
}

/// Whether every event exists and counts for a horizon.
fn all_count(query: &Query<'_>) -> bool {
    query.problem.moments().len() == 0 && !query.problem.has_optional_tasks()
}

/// For each event that counts for a horizon, the literal of its existence.
fn existence<'a>(query: &'a Query<'_>, kept: &'a [Literal]) -> impl Iterator<Item = Literal> {
    let problem = query.problem;
    let counted = problem.events().filter(|&event| problem.moment_time(event).is_none());
    counted.map(|event| {
        problem.optional_task(event).map_or(Literal::TRUE, |task| kept[problem.task(task).constraint.index()])
    })
}

fn hard_facts(query: &Query<'_>, facts: &[Posted]) -> HardFacts {
    let mut hard = HardFacts::default();
    hard.gaps
        .extend(query.problem.moments().map(|(moment, time)| Gap::at(moment).at_least(time).at_most(time)));
    for posted in facts {
        let simple = posted
            .disjunctions
            .iter()
            .filter(|(id, range)| is_simple(query, *id, &posted.gaps[range.clone()]));
        hard.gaps.extend(simple.map(|(_, range)| posted.gaps[range.start]));
        hard.precedences.extend(posted.bounds.iter().filter_map(|bound| forced_precedence(query, bound)));
        let horizons = posted.horizons.iter().filter(|(id, _)| query.is_hard(*id) && all_count(query));
        hard.horizon = horizons.map(|(_, limit)| *limit).chain(hard.horizon).min();
    }
    hard
}

/// The `time` constraints that are not always in force, or have several gaps.
fn open_disjunctions<'a>(
    query: &'a Query<'_>,
    facts: &'a [Posted],
) -> impl Iterator<Item = (ConstraintId, &'a [Gap])> {
    let all = facts
        .iter()
        .flat_map(|posted| posted.disjunctions.iter().map(|(id, range)| (*id, &posted.gaps[range.clone()])));
    all.filter(|(id, gaps)| !is_simple(query, *id, gaps))
}

impl Encoding {
    /// `None` if the hard, simple constraints already conflict.
    pub fn new(context: &Context<'_, '_>) -> Option<Self> {
        let (query, facts) = (context.query, context.facts);
        let hard = hard_facts(query, facts);
        let skeleton = Skeleton::new(query.event_count(), &hard, &context.scale)?;
        let mut encoding = Self::with_times(&skeleton, context.scale);
        encoding.cdcl.kernel.alarm = context.monitor.alarm();
        let needs_makespan = query.goal == Goal::Makespan
            || facts
                .iter()
                .flat_map(|posted| &posted.horizons)
                .any(|(id, _)| !query.is_hard(*id) || !all_count(query))
            || query.elastics.iter().any(|elastic| matches!(elastic.limit, Limit::Horizon(_)));
        encoding.makespan =
            needs_makespan.then(|| encoding.new_var(0, context.scale.horizon, Meaning::Makespan));
        encoding.objective = match query.goal {
            Goal::Event(event) => Some(encoding.points[event.index()]),
            Goal::Latest(event) => Some(-encoding.points[event.index()]),
            _ => encoding.makespan.filter(|_| query.goal == Goal::Makespan).map(Into::into),
        };
        encoding.choose_propagation(context, &skeleton);
        encoding.add_hard_facts(&skeleton, &hard);
        encoding.add_conditions(query);
        encoding.add_makespan(query, &skeleton);
        encoding.add_costs(query);
        // Half an encoding is never searched: a query that is to stop stays so.
        if !context.should_stop() {
            encoding.add_orderings(query, facts, &hard);
        }
        if !context.should_stop() {
            encoding.add_times(query, facts);
        }
        if !context.should_stop() && encoding.cdcl.restart() {
            encoding.add_capacities(facts, &|| context.should_stop());
        }
        Some(encoding)
    }

    fn with_times(skeleton: &Skeleton, scale: Scale) -> Self {
        let point = |&(node, offset): &(usize, i64)| Point { var: Var::numbered(node + 1), offset };
        let (kept, pairs, cumulative_starts, precedences, enforced, distances, ranks, durations) =
            Default::default();
        let (makespan, objective, missed, stretches, options, groups, conjunctions) = Default::default();
        let mut encoding = Self {
            cdcl: Cdcl::new(Kernel::new(scale.horizon)),
            scale,
            points: skeleton.places.iter().map(point).collect(),
            time_vars: skeleton.graph.node_count(),
            tails: [0].into_iter().chain(skeleton.tails.iter().copied()).collect(),
            counted: vec![false; skeleton.graph.node_count() + 1],
            knapsacks: Vec::new(),
            knapsack_steps: 0,
            deadlines: FxHashMap::default(),
            queues: Vec::new(),
            cost: Var::ZERO,
            meanings: vec![Meaning::Internal],
            makespan,
            objective,
            missed,
            stretches,
            kept,
            options,
            groups,
            conjunctions,
            pairs,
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
    fn choose_propagation(&mut self, context: &Context<'_, '_>, skeleton: &Skeleton) {
        let (query, facts) = (context.query, context.facts);
        let gaps = || open_disjunctions(query, facts).flat_map(|(_, gaps)| gaps);
        let is_small = self.time_vars <= LARGEST_MATRIX
            && i128::from(self.scale.horizon) * 1024 <= LARGEST
            && query.advanced_construct().is_none();
        if !is_small || gaps().filter(|gap| gap.since.is_some()).count() < self.time_vars.max(1) {
            return;
        }
        let limit = self.scale.tick.times(self.scale.horizon);
        let is_near =
            |gap: &Gap| gap.low.into_iter().chain(gap.high).all(|distance| distance.max(-distance) < limit);
        let is_relative = self.makespan.is_none()
            && self.objective.is_none()
            && context.panel.requirements.is_empty()
            && !context.panel.needs_times()
            && facts.iter().all(|posted| {
                posted.capacities.is_empty() && posted.bookings.is_empty() && posted.horizons.is_empty()
            })
            && facts.iter().flat_map(|posted| &posted.gaps).all(|gap| gap.since.is_some() && is_near(gap))
            && skeleton.places.iter().all(|(_, offset)| *offset == 0);
        self.cdcl.kernel.all_pairs = Some(AllPairs::new(self.time_vars + 1));
        self.cdcl.kernel.moves_bounds = !is_relative;
    }

    fn add_hard_facts(&mut self, skeleton: &Skeleton, hard: &HardFacts) {
        for edge in skeleton.graph.edge_references() {
            let (from, to) =
                (Var::numbered(edge.source().index() + 1), Var::numbered(edge.target().index() + 1));
            self.imply_distance(Literal::TRUE, from.into(), to.into(), *edge.weight());
        }
        hard.gaps.iter().for_each(|gap| self.note_duration(Literal::TRUE, gap));
    }

    fn note_duration(&mut self, condition: Literal, gap: &Gap) {
        if let (Some(start), Some(low)) = (gap.since, gap.low)
            && self.point(gap.since).var != self.point(Some(gap.to)).var
        {
            let duration = self.durations.entry((Span { start, end: gap.to }, condition)).or_insert(0);
            *duration = self.scale.ticks(low).max(*duration);
        }
    }

    fn add_makespan(&mut self, query: &Query<'_>, skeleton: &Skeleton) {
        let (Some(makespan), problem) = (self.makespan, query.problem) else { return };
        let mut reach = vec![None; self.time_vars];
        for (event, &(node, offset)) in problem.events().zip(&skeleton.places) {
            match problem.optional_task(event).map(|task| problem.task(task)) {
                Some(task) if task.span.end == event => {
                    self.imply_at_root(
                        self.kept[task.constraint.index()],
                        self.points[event.index()],
                        makespan.into(),
                        0,
                    );
                }
                None if problem.moment_time(event).is_none() => reach[node] = reach[node].max(Some(offset)),
                _ => {}
            }
        }
        let counted = || reach.iter().enumerate().filter_map(|(node, reach)| Some((node, (*reach)?)));
        counted().for_each(|(node, _)| self.counted[node + 1] = true);
        let earliest = counted().map(|(node, reach)| skeleton.earliest[node] + reach).max().unwrap_or(0);
        self.cdcl.add_clause(vec![makespan.at_least(earliest)], 0);
        // A node whose successors reach further than it does is bounded through them.
        let is_last = |&(node, reach): &(usize, i64)| {
            skeleton.tails[node] <= reach || skeleton.tails[node] == self.scale.horizon
        };
        for (node, reach) in counted().filter(is_last).collect::<Vec<_>>() {
            self.imply_distance(Literal::TRUE, Var::numbered(node + 1).into(), makespan.into(), reach);
        }
    }

    fn add_orderings(&mut self, query: &Query<'_>, facts: &[Posted], hard: &HardFacts) {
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
        let mut implied = Vec::new();
        for (constraint, gaps) in open_disjunctions(query, facts) {
            let kept = self.kept[constraint.index()];
            if let ([gap], None) = (gaps, query.weight(constraint)) {
                // Nothing follows from a piece's gap being broken, so it needs no literal of its own.
                let (since, to) = (self.point(gap.since), self.point(Some(gap.to)));
                for (from, to, distance) in [(since, to, gap.low), (to, since, gap.high.map(|high| -high))] {
                    distance
                        .into_iter()
                        .for_each(|distance| self.imply_at_root(kept, from, to, self.scale.ticks(distance)));
                }
                self.note_duration(kept, gap);
                implied.push((kept, *gap));
                continue;
            }
            if let [Gap { since: None, to, high: Some(high), .. }] = *gaps {
                let Point { var, offset } = self.points[to.index()];
                self.deadlines.entry(var).or_default().push((kept, self.scale.ticks(high) - offset));
            }
            let mut clause = vec![!kept];
            for gap in gaps {
                clause.push(match self.sides(gap) {
                    [Literal::TRUE, side] | [side, Literal::TRUE] => side,
                    sides => {
                        let both = if gaps.len() == 1 { kept } else { self.new_boolean(Meaning::Internal) };
                        sides.into_iter().for_each(|side| self.cdcl.add_clause(vec![!both, side], 0));
                        both
                    }
                });
            }
            self.cdcl.add_clause(clause, 0);
        }
        self.add_hulls(&implied);
        if let Some(makespan) = self.makespan {
            for &(id, limit) in facts.iter().flat_map(|posted| &posted.horizons) {
                let kept = self.kept[id.index()];
                self.cdcl.add_clause(vec![!kept, makespan.at_most(self.scale.ticks(limit).max(0))], 0);
                // With no event, there is none that is too late.
                for exists in existence(query, &self.kept).take_while(|_| limit < Decimal::ZERO) {
                    self.cdcl.add_clause(vec![!kept, !exists], 0);
                }
            }
        }
    }

    /// A span as a task; `None` unless its start precedes its end in every plan.
    pub fn activity(&self, span: Span, present: Literal, amount: i64) -> Option<Activity> {
        let (start, end) = (self.points[span.start.index()], self.points[span.end.index()]);
        let stated = |condition| self.durations.get(&(span, condition)).copied().unwrap_or(0);
        let always = if start.var == end.var { end.offset - start.offset } else { stated(Literal::TRUE) };
        let order = || self.known_precedence(Precedence::new(span.start, span.end));
        let is_ordered =
            always > 0 || order().is_some_and(|literal| self.cdcl.kernel.domains.holds_at_root(literal));
        let duration = always.max(stated(present));
        is_ordered.then_some(Activity { start, end, duration, amount, present })
    }
}
