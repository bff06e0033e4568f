//! A query in the kernel's terms.
//!
//! Once every Boolean is decided without failure, the lower bounds are a schedule that satisfies the
//! posted gaps, horizons and bounding constraints. Capacities only prune.

mod alternatives;
mod budgets;
mod calendars;
mod capacities;
mod conditions;
mod costs;
mod energy;
mod firm;
mod grid;
mod linearize;
mod loads;
mod pairs;
mod pools;
mod skeleton;
mod times;
mod twins;
mod vocabulary;
mod windows;

use gcdo_kernel::Cdcl;
use gcdo_kernel::{Activity, AllPairs, Kernel, Literal, Point, Stretch, Var};
use rustc_hash::FxHashMap;

use self::alternatives::Groups;
pub use self::costs::Timed;
pub use self::energy::Knapsack;
use self::firm::{all_count, hard_facts, open_disjunctions};
use self::pairs::Pairs;
use self::skeleton::Skeleton;
pub use self::vocabulary::Meaning;
use self::windows::Windows;
use super::lateness::Queue;
use super::packing::Packing;
use crate::model::{EventId, Gap, Goal, Precedence, Span};
use crate::search::{Context, LARGEST, Limit, Scale};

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
    windows: Windows,
    knapsacks: Vec<Knapsack>,
    /// The work that each load's knapsacks may take: tasks, times releases.
    knapsack_steps: usize,
    /// By time variable: its soft deadlines, each with the literal of its constraint.
    deadlines: FxHashMap<Var, Vec<(Literal, i64)>>,
    /// For each capacity on which soft constraints compete for time.
    pub queues: Vec<Queue>,
    /// For each set of capacities that tasks choose among, while it may raise the bound on the makespan.
    pub packings: Vec<Packing>,
    /// Each precedence's literal, and whether it is in `enforced`.
    precedences: FxHashMap<Precedence, (Literal, bool)>,
    pub enforced: Vec<(Precedence, Literal)>,
    distances: FxHashMap<(Var, Var, i64), Literal>,
    /// Places in the order for the events of `prec` clauses: times alone let ties form cycles.
    ranks: FxHashMap<EventId, Var>,
    /// The least lengths of spans whose ends are on different variables, while a literal holds.
    durations: FxHashMap<(Span, Literal), i64>,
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
            windows: Windows::default(),
            knapsacks: Vec::new(),
            knapsack_steps: 0,
            deadlines: FxHashMap::default(),
            queues: Vec::new(),
            packings: Vec::new(),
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
