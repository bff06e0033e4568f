//! The compiled problem in the kernel's terms.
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
mod grid;
mod linear_bound;
mod linearize;
mod loads;
mod pairs;

mod times;
mod twins;
mod vocabulary;
mod windows;
mod workloads;

use gcdo_kernel::{Activity, AllPairs, Cdcl, Kernel, Literal, Point, Stretch, Var};
use rustc_hash::FxHashMap;

use self::alternatives::Groups;
pub use self::costs::Timed;
pub use self::energy::Knapsack;
use self::pairs::Pairs;
pub use self::vocabulary::Meaning;
use self::windows::Windows;
use self::workloads::Workload;
use super::lateness::Queue;
use crate::model::{EventId, Precedence, Span};
use crate::search::compiled::{Aim, Compiled, Distance};
use crate::search::{Context, LARGEST, Monitor, Scale};

/// The most time variables for which all-pairs paths are kept.
const LARGEST_MATRIX: usize = 100;

/// Weaker forms of the problem, from which the prover works out bounds.
#[derive(Default)]
pub struct Relaxations {
    knapsacks: Vec<Knapsack>,
    workloads: Vec<Workload>,
    /// Those on switches alone.
    clauses: Vec<Vec<Literal>>,
    /// By time variable: its soft deadlines, each with the literal of its constraint.
    deadlines: FxHashMap<Var, Vec<(Literal, i64)>>,
    /// For each capacity on which soft constraints compete for time.
    pub queues: Vec<Queue>,
    /// The work that each load's knapsacks may take: tasks, times releases.
    knapsack_steps: usize,
}

pub struct Encoding {
    pub cdcl: Cdcl,
    pub scale: Scale,
    /// Whether only the plans that beat an incumbent are left.
    pub assumes_incumbent: bool,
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
    /// By switch and value. So many choices come first.
    pub values: Vec<Vec<Literal>>,
    pub choice_count: usize,
    groups: Groups,
    conjunctions: FxHashMap<Vec<Literal>, Literal>,
    /// By variable number.
    pub meanings: Vec<Meaning>,
    pub pairs: Pairs,
    /// The start variables of the tasks whose order is not decided pair by pair.
    pub cumulative_starts: Vec<Var>,
    windows: Windows,
    pub relaxations: Relaxations,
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
    pub fn new(context: &Context<'_, '_>) -> Self {
        let (query, compiled, stop) = (context.query, context.compiled, &|| context.should_stop());
        let mut encoding = Self::with_times(compiled, query.problem.choices().len());
        encoding.cdcl.kernel.alarm = context.monitor.alarm();
        // The network bounds the events that always exist by the deadline.
        let needs_makespan = compiled.aim == Aim::Makespan
            || !compiled.times.horizons.is_empty()
            || compiled.times.deadline.is_some() && query.problem.has_optional_tasks();
        encoding.makespan =
            needs_makespan.then(|| encoding.new_var(0, context.scale.horizon, Meaning::Makespan));
        encoding.objective = match compiled.aim {
            Aim::Earliest(event) => Some(encoding.points[event.index()]),
            Aim::Latest(event) => Some(-encoding.points[event.index()]),
            Aim::Makespan => encoding.makespan.map(Into::into),
            Aim::Nothing => None,
        };
        encoding.choose_propagation(context);
        encoding.add_network(compiled);
        encoding.add_conditions(query, &compiled.switches);
        encoding.add_makespan(query, compiled);
        encoding.add_costs(query, &compiled.times);
        // Half an encoding is never searched: a query that is to stop stays so.
        if !stop() {
            encoding.add_orderings(query, &compiled.times);
        }
        if !stop() {
            encoding.add_times(query, &compiled.times);
        }
        if !stop() && encoding.cdcl.restart() {
            encoding.add_capacities(compiled, stop);
        }
        encoding
    }

    fn with_times(Compiled { network, scale, .. }: &Compiled, choice_count: usize) -> Self {
        let point = |&(node, offset): &(usize, i64)| Point { var: Var::numbered(node + 1), offset };
        let (kept, pairs, cumulative_starts, precedences, enforced, distances, ranks, durations) =
            Default::default();
        let (makespan, objective, missed, stretches, values, groups, conjunctions) = Default::default();
        let mut encoding = Self {
            cdcl: Cdcl::new(Kernel::new(scale.horizon)),
            scale: *scale,
            assumes_incumbent: false,
            points: network.places.iter().map(point).collect(),
            time_vars: network.graph.node_count(),
            tails: [0].into_iter().chain(network.tails.iter().copied()).collect(),
            counted: vec![false; network.graph.node_count() + 1],
            windows: Windows::default(),
            relaxations: Relaxations::default(),
            cost: Var::ZERO,
            meanings: vec![Meaning::Internal],
            makespan,
            objective,
            missed,
            stretches,
            kept,
            values,
            choice_count,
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
        for (node, &event) in network.graph.node_weights().enumerate() {
            encoding.new_var(network.earliest[node], network.latest[node], Meaning::Time(event));
        }
        encoding
    }

    /// Keeps all-pairs paths where a few times carry many relative choices, and nothing else where no
    /// time has an upper bound.
    fn choose_propagation(&mut self, context: &Context<'_, '_>) {
        let Compiled { times, network, capacities, bookings, .. } = context.compiled;
        let open = || times.disjunctions.iter().flat_map(|disjunction| &disjunction.any_of);
        let is_small = self.time_vars <= LARGEST_MATRIX
            && i128::from(self.scale.horizon) * 1024 <= LARGEST
            && context.query.advanced_construct().is_none();
        if !is_small || open().filter(|distance| distance.since.is_some()).count() < self.time_vars.max(1) {
            return;
        }
        let is_near = |distance: &Distance| distance.lags().all(|lag| lag.least.abs() < self.scale.horizon);
        let is_relative = self.makespan.is_none()
            && self.objective.is_none()
            && context.panel.requirements.is_empty()
            && !context.panel.needs_times()
            && capacities.is_empty()
            && bookings.is_empty()
            && times.deadline.is_none()
            && context.compiled.stocks.is_empty()
            && open().chain(&times.firm).all(|distance| distance.since.is_some() && is_near(distance))
            && network.places.iter().all(|(_, offset)| *offset == 0);
        self.cdcl.kernel.all_pairs = Some(AllPairs::new(self.time_vars + 1));
        self.cdcl.kernel.moves_bounds = !is_relative;
    }

    /// Hands on a bound on the cost of the plans that are left.
    pub fn report_cost_bound(&self, units: i64, monitor: &Monitor<'_>) {
        match self.assumes_incumbent {
            true => monitor.bound_cheaper_plans(self.scale.tally(units)),
            false => monitor.raise_lower_bound(self.scale.tally(units)),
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
