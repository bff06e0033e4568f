//! Lower bounds from cores: OLL (Andres et al., 2012; Morgado, Dodaro and Marques-Silva, 2014),
//! stratified by weight.
//!
//! The relaxed weight always equals `lower_bound` plus that of the penalties that hold. A core moves its
//! least weight into the bound, and leaves a counter whose further steps are new penalties. When all
//! penalties can be avoided at once, no plan relaxes less.

use gcdo_kernel::{Literal, Point, Var};
use rustc_hash::FxHashMap;

use super::Context;
use super::encoding::{Encoding, Knapsack, Meaning};
use super::extraction::{shrink, sweep};
use super::lesson::{Core, Term};
use super::worker::{Halt, Worker};
use crate::error::Error;
use crate::model::ConstraintId;
use crate::search::Query;

/// With more assumptions than this, the easy cores are collected in one pass.
const SWEEP_FROM: usize = 100;

struct Penalty {
    term: Term,
    literal: Literal,
    weight: i64,
    /// For a counter's step whose next step is no penalty yet: the counter's own weight.
    next_weight: Option<i64>,
}

pub struct Cores {
    penalties: Vec<Penalty>,
    /// In units.
    pub lower_bound: i64,
    /// Every core so far.
    pub found: Vec<Core>,
    /// Only penalties of this weight or more are assumed away.
    threshold: i64,
    /// Penalties from this index on wait until the others are satisfiable, which yields disjoint cores first.
    released: usize,
    posted_bound: i64,
    /// The penalties that the latest search assumed away.
    assumed: Vec<usize>,
}

impl Cores {
    pub fn new(query: &Query<'_>, encoding: &Encoding, random: &mut fastrand::Rng) -> Self {
        let penalty = |(id, weight): (ConstraintId, _)| Penalty {
            term: Term::Relaxed(id),
            literal: !encoding.kept[id.index()],
            weight: encoding.scale.units(weight),
            next_weight: None,
        };
        let mut penalties: Vec<Penalty> = query.softs().map(penalty).collect();
        // In the order written, the constraints of a chain would each move all the times before them.
        random.shuffle(&mut penalties);
        let threshold = penalties.iter().map(|penalty| penalty.weight).max().unwrap_or(1);
        Self {
            released: penalties.len(),
            penalties,
            lower_bound: 0,
            found: Vec::new(),
            threshold,
            posted_bound: 0,
            assumed: Vec::new(),
        }
    }

    /// At the root: takes over the cores of an earlier query, as far as their terms still exist.
    pub fn replay(&mut self, cores: &[Core], encoding: &mut Encoding) {
        let mut numbers: Vec<Option<usize>> = Vec::new();
        let mut indices = FxHashMap::default();
        for core in cores {
            indices.extend(
                self.penalties.iter().enumerate().skip(indices.len()).map(|(index, p)| (p.term, index)),
            );
            let index_of = |term: &Term| {
                let term = match *term {
                    Term::Count(core, count) => Term::Count(numbers[core]?, count),
                    relaxed => relaxed,
                };
                indices.get(&term).copied().filter(|&index| self.penalties[index].weight > 0)
            };
            let members: Option<Vec<usize>> = core.terms.iter().map(index_of).collect();
            numbers.push(
                members
                    .filter(|members| !members.is_empty())
                    .map(|members| self.absorb(&members, core.least, encoding)),
            );
        }
        self.released = self.penalties.len();
        if !self.found.is_empty() {
            self.threshold = 1;
        }
    }

    /// At the root: counts how many constraints of equal weight each knapsack must lose. Finding that
    /// many cores one by one would take exponential time.
    pub fn count_knapsacks(&mut self, knapsacks: Vec<Knapsack>, encoding: &mut Encoding) {
        let indices: FxHashMap<Literal, usize> =
            self.penalties.iter().zip(0..).map(|(p, index)| (!p.literal, index)).collect();
        for Knapsack { items, mut room } in knapsacks {
            let unpaid = items.iter().filter_map(|(kept, size)| Some((*indices.get(kept)?, *size)));
            let (members, mut sizes): (Vec<usize>, Vec<i64>) =
                unpaid.filter(|&(index, _)| self.penalties[index].weight > 0).unzip();
            sizes.sort_unstable();
            let fitting = sizes.iter().take_while(|&&size| {
                room -= size;
                room >= 0
            });
            let least = (members.len() - fitting.count()) as i64;
            if least > 0
                && members
                    .iter()
                    .all(|&index| self.penalties[index].weight == self.penalties[members[0]].weight)
            {
                self.absorb(&members, least, encoding);
            }
        }
    }

    /// At the root: `least` of these penalties must hold. Returns the core's number.
    fn absorb(&mut self, members: &[usize], least: i64, encoding: &mut Encoding) -> usize {
        let weight = members.iter().map(|&index| self.penalties[index].weight).min().unwrap_or(0);
        let literals: Vec<Literal> = members.iter().map(|&index| self.penalties[index].literal).collect();
        self.lower_bound += least * weight;
        self.found
            .push(Core { terms: members.iter().map(|&index| self.penalties[index].term).collect(), least });
        for &index in members {
            let penalty = &mut self.penalties[index];
            penalty.weight -= weight;
            if let (Term::Count(core, count), Some(weight)) = (penalty.term, penalty.next_weight.take()) {
                let counter = penalty.literal.var;
                self.add_step(core, counter, count + 1, weight);
            }
        }
        let number = self.found.len() - 1;
        if literals.len() > 1 {
            let counter = encoding.new_var(least, literals.len() as i64, Meaning::Internal);
            let kernel = &mut encoding.cdcl.kernel;
            kernel.linears.add(
                literals.iter().map(|&literal| (literal, 1)).collect(),
                counter.into(),
                &kernel.domains,
            );
            self.add_step(number, counter, least + 1, weight);
        }
        encoding.cdcl.add_clause(literals, 0);
        number
    }

    fn add_step(&mut self, core: usize, counter: Var, count: i64, weight: i64) {
        if count <= self.found[core].terms.len() as i64 {
            let (term, literal) = (Term::Count(core, count), counter.at_least(count));
            self.penalties.push(Penalty { term, literal, weight, next_weight: Some(weight) });
        }
    }

    /// At the root: bounds the penalties by what the cost's bound leaves of the lower bound. That
    /// prunes far more than bounding the original weights.
    pub fn post_bound(&mut self, encoding: &mut Encoding) {
        if std::mem::replace(&mut self.posted_bound, self.lower_bound) < self.lower_bound {
            let terms =
                self.penalties.iter().filter(|p| p.weight > 0).map(|p| (p.literal, p.weight)).collect();
            let kernel = &mut encoding.cdcl.kernel;
            let limit = Point { var: encoding.cost, offset: -self.lower_bound };
            kernel.linears.add_mixed(terms, encoding.missed.map(|var| (var, 1)), limit, &kernel.domains);
        }
    }

    /// At the root: pays the penalties that hold there, and reports the bound.
    pub fn settle(&mut self, encoding: &mut Encoding, context: &Context<'_, '_>) {
        let mut index = 0;
        while let Some(penalty) = self.penalties.get(index) {
            if penalty.weight > 0 && encoding.cdcl.kernel.domains.is_true(penalty.literal) {
                self.absorb(&[index], 1, encoding);
            }
            index += 1;
        }
        encoding.report_cost_bound(self.lower_bound, context.monitor);
    }

    /// Extracts cores until a plan turns up, the root fails, the bound meets the incumbent or the
    /// budget is spent. False if no core is left to find.
    pub fn run(
        &mut self,
        worker: &mut Worker,
        context: &mut Context<'_, '_>,
        budget: u64,
        mut is_resumed: bool,
    ) -> Result<bool, Error> {
        let last_conflict = worker.conflicts.saturating_add(budget);
        while std::mem::take(&mut is_resumed) || self.assume(&mut worker.encoding, context) {
            let assumptions = self.assumptions();
            match worker.search(context, &assumptions, last_conflict.saturating_sub(worker.conflicts))? {
                Halt::Core(core) => {
                    let core = shrink(core, worker, context)?;
                    worker.conflicts += 1;
                    let mut members = std::mem::take(&mut self.assumed);
                    members.retain(|&index| core.contains(&!self.penalties[index].literal));
                    if worker.encoding.cdcl.restart() {
                        self.absorb(&members, 1, &mut worker.encoding);
                    }
                }
                Halt::Plan(_) => return Ok(self.widen()),
                _ => break,
            }
        }
        Ok(true)
    }

    fn assumptions(&self) -> Vec<Literal> {
        self.assumed.iter().map(|&index| !self.penalties[index].literal).collect()
    }

    /// Goes to the root and chooses what to assume next. False if there is no need.
    fn assume(&mut self, encoding: &mut Encoding, context: &Context<'_, '_>) -> bool {
        while encoding.cdcl.restart() && !context.should_stop() {
            self.settle(encoding, context);
            if context.monitor.cost_is_settled() {
                break;
            }
            let domains = &mut encoding.cdcl.kernel.domains;
            domains.effort += 10 * self.penalties.len() as u64;
            let is_assumed =
                |penalty: &Penalty| penalty.weight >= self.threshold && !domains.is_false(penalty.literal);
            self.assumed = (0..self.released).filter(|&index| is_assumed(&self.penalties[index])).collect();
            self.assumed.sort_by_key(|&index| std::cmp::Reverse(self.penalties[index].weight));
            if self.assumed.len() <= SWEEP_FROM || !self.absorb_easy(encoding, context) {
                return true;
            }
        }
        false
    }

    /// From the root and back to it. True if propagation alone found cores among the assumed penalties.
    fn absorb_easy(&mut self, encoding: &mut Encoding, context: &Context<'_, '_>) -> bool {
        let assumptions = self.assumptions();
        let mut cores = sweep(&assumptions, &mut encoding.cdcl, &|| context.should_stop());
        let indices: FxHashMap<Literal, usize> =
            assumptions.into_iter().zip(self.assumed.iter().copied()).collect();
        let (before, is_alive) = (self.found.len(), encoding.cdcl.restart());
        cores.sort_by_key(Vec::len);
        for core in cores.iter().filter(|core| is_alive && !core.is_empty()) {
            let members: Vec<usize> = core.iter().map(|assumption| indices[assumption]).collect();
            if members.iter().all(|&index| self.penalties[index].weight >= self.threshold) {
                self.absorb(&members, 1, encoding);
            }
        }
        self.found.len() > before
    }

    /// Assumes more: the waiting penalties, or else the next stratum. False if all were assumed already.
    pub fn widen(&mut self) -> bool {
        let has_more = self.released < self.penalties.len()
            || self.penalties.iter().any(|penalty| (1..self.threshold).contains(&penalty.weight));
        let released = std::mem::replace(&mut self.released, self.penalties.len());
        if self.penalties[released..].iter().all(|penalty| penalty.weight < self.threshold) {
            let lighter =
                self.penalties.iter().map(|penalty| penalty.weight).filter(|&weight| weight < self.threshold);
            self.threshold = lighter.max().unwrap_or(1).min(3 * self.threshold / 4).max(1);
        }
        has_more
    }
}
