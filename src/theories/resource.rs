//! Renewable resources: in each stage, the amounts in use add up to no more than the capacity.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::timeline::Timeline;
use super::{list_names, overload};
use crate::model::{ConstraintId, Decimal, Part, Plan, Problem, Span, Statement, TaskId, Witness};
use crate::theory::{
    BoundingConstraint, Candidate, Demand, Dimension, Facts, Kind, Remark, StatementError, StatementSpec,
    Theory, Verdict, overlap_in, peaks,
};

/// A `resource` declaration, for [`Solver::declare`](crate::Solver::declare).
#[derive(Clone, Debug)]
pub struct Resource(Statement);

impl Resource {
    /// A resource of this capacity.
    pub fn new(name: &str, capacity: impl Into<Decimal>) -> Self {
        Self(Statement::new("resource").with("name", name).with("capacity", capacity.into()))
    }
}

impl From<Resource> for Statement {
    fn from(resource: Resource) -> Self {
        resource.0
    }
}

/// A `use` constraint.
#[derive(Clone, Debug)]
pub struct Use(Statement);

impl Use {
    /// Takes `amount` of a declared resource during a task.
    pub fn new(resource: &str, during: TaskId, amount: impl Into<Decimal>) -> Self {
        Self(
            Statement::new("use")
                .with("resource", resource)
                .with("during", during)
                .with("amount", amount.into()),
        )
    }
}

impl From<Use> for Part {
    fn from(usage: Use) -> Self {
        usage.0.into()
    }
}

struct Pool {
    name: String,
    capacity: Decimal,
    demands: Vec<Demand>,
    reserved: Timeline,
}

impl Pool {
    fn kept(&self, candidate: &Candidate<'_>) -> Vec<Demand> {
        self.demands.iter().filter(|demand| candidate.keeps(demand.constraint)).copied().collect()
    }

    /// A smallest overloading set for each overloaded peak.
    fn overloads(&self, candidate: &Candidate<'_>) -> impl Iterator<Item = Vec<Demand>> {
        let kept = self.kept(candidate);
        let spans: Vec<Span> = kept.iter().map(|demand| demand.span).collect();
        peaks(candidate.order(), &spans).filter_map(move |peak| {
            let mut culprits = overload(peak.active, |index| kept[index].amount, self.capacity)?;
            culprits.sort_unstable();
            Some(culprits.into_iter().map(|index| kept[index]).collect())
        })
    }
}

fn conflict(demands: &[Demand], candidate: &Candidate<'_>) -> BoundingConstraint {
    let precedences = overlap_in(candidate.order(), demands.iter().map(|demand| demand.span));
    BoundingConstraint::conflict(precedences, demands.iter().map(|demand| demand.constraint))
}

#[derive(Default)]
pub(crate) struct Resources {
    pools: Vec<Pool>,
    by_name: FxHashMap<String, usize>,
    bookings: Vec<Booking>,
}

struct Booking {
    pool: usize,
    amount: Decimal,
    during: Option<Range<Decimal>>,
}

impl Theory for Resources {
    fn name(&self) -> &'static str {
        "resource"
    }

    fn statements(&self) -> Vec<StatementSpec> {
        vec![
            StatementSpec::declaration(
                "resource",
                "Declares a resource that tasks share. The capacity defaults to 1.",
            )
            .item("name", Kind::Declares("resource"))
            .optional("capacity", Kind::Quantity(Dimension::Number))
            .never_loosens()
            .example("resource crane capacity=2"),
            StatementSpec::constraint(
                "use",
                "Holds some of a resource during a task. The amount defaults to 1.",
            )
            .item("resource", Kind::Refers("resource"))
            .key("during", Kind::Task)
            .optional("amount", Kind::Quantity(Dimension::Number))
            .example("use crane during=lift amount=1"),
        ]
    }

    fn read(
        &mut self,
        statement: &Statement,
        owner: Option<ConstraintId>,
        problem: &Problem,
    ) -> Result<(), StatementError> {
        let or_one = |field| statement.optional_quantity(field).unwrap_or(Decimal::ONE);
        if let Some(constraint) = owner {
            let unknown = || StatementError::at("resource", "no such resource");
            let pool = *self.by_name.get(statement.name("resource")?).ok_or_else(unknown)?;
            let span = problem.task(statement.task("during")?).span;
            self.pools[pool].demands.push(Demand::new(constraint, span, or_one("amount")));
        } else {
            let name = statement.name("name")?.to_owned();
            self.by_name.insert(name.clone(), self.pools.len());
            self.pools.push(Pool {
                name,
                capacity: or_one("capacity"),
                demands: Vec::new(),
                reserved: Timeline::default(),
            });
        }
        Ok(())
    }

    fn check(&mut self, candidate: &Candidate<'_>) -> Verdict {
        // A conflict of k uses has k² precedences, so a badly overloaded order reports only its first ones.
        const PRECEDENCE_BUDGET: usize = 20_000;
        let (mut bounds, mut spent) = (Vec::new(), 0);
        for demands in self.pools.iter().flat_map(|pool| pool.overloads(candidate)) {
            bounds.push(conflict(&demands, candidate));
            spent += demands.len().pow(2);
            if spent > PRECEDENCE_BUDGET {
                break;
            }
        }
        bounds.dedup();
        if bounds.is_empty() { Verdict::Consistent(Witness::none()) } else { Verdict::Inconsistent(bounds) }
    }

    fn post(&mut self, facts: &mut Facts<'_>) {
        self.bookings.clear();
        for (index, pool) in self.pools.iter().enumerate() {
            facts.capacity(pool.capacity, pool.demands.iter().copied());
            for &demand in pool.demands.iter().filter(|_| pool.demands.len() > Facts::LARGEST_CAPACITY) {
                facts.booking(self.bookings.len(), demand);
                self.bookings.push(Booking { pool: index, amount: demand.amount, during: None });
            }
        }
    }

    fn reserve(&mut self, booking: usize, from: Decimal, to: Decimal) -> bool {
        self.release(booking);
        let Booking { pool, amount, during } = &mut self.bookings[booking];
        let pool = &mut self.pools[*pool];
        let fits = pool.reserved.peak(&(from..to)) + *amount <= pool.capacity;
        if fits {
            pool.reserved.add(during.insert(from..to), *amount);
        }
        fits
    }

    fn release(&mut self, booking: usize) {
        let Booking { pool, amount, during } = &mut self.bookings[booking];
        if let Some(during) = during.take() {
            self.pools[*pool].reserved.add(&during, -*amount);
        }
    }

    fn forget(&mut self, first: ConstraintId) -> bool {
        for pool in &mut self.pools {
            pool.demands.truncate(pool.demands.partition_point(|demand| demand.constraint < first));
        }
        true
    }

    fn explain(&mut self, bound: &BoundingConstraint, candidate: &Candidate<'_>) -> Option<String> {
        self.pools.iter().find_map(|pool| {
            let demands = pool.overloads(candidate).find(|demands| conflict(demands, candidate) == *bound)?;
            let needed: Decimal = demands.iter().map(|demand| demand.amount).sum();
            let who = list_names(candidate.problem(), bound.constraints());
            let verb = if bound.constraints().len() == 1 { "needs" } else { "overlap and need" };
            Some(format!("{who} {verb} {needed} of {}, which has {}", pool.name, pool.capacity))
        })
    }

    fn verify(&self, plan: &Plan, candidate: &Candidate<'_>) -> Option<Vec<Remark>> {
        let mut violations = Vec::new();
        for pool in &self.pools {
            let kept = pool.kept(candidate);
            let mut changes = std::collections::BTreeMap::<usize, Decimal>::new();
            for demand in &kept {
                let stages = plan.order.stages(demand.span);
                *changes.entry(stages.start).or_default() += demand.amount;
                *changes.entry(stages.end).or_default() -= demand.amount;
            }
            let mut load = Decimal::ZERO;
            for (stage, change) in changes {
                load += change;
                if load > pool.capacity && change > Decimal::ZERO {
                    let active = kept.iter().filter(|demand| plan.order.stages(demand.span).contains(&stage));
                    let event = candidate.problem().event_name(plan.order.events()[stage]);
                    let message = format!(
                        "after {event}, {load} of {} is in use, which has {}",
                        pool.name, pool.capacity
                    );
                    violations.push(Remark::new(active.map(|demand| demand.constraint), message));
                }
            }
        }
        Some(violations)
    }

    fn warnings(&mut self, problem: &Problem) -> Vec<Remark> {
        let too_large = |pool: &Pool| -> Vec<Remark> {
            let demands =
                pool.demands.iter().filter(|d| d.amount > pool.capacity && problem.is_live(d.constraint));
            let message =
                |amount| format!("this needs {amount} of {}, which has only {}", pool.name, pool.capacity);
            demands.map(|demand| Remark::new([demand.constraint], message(demand.amount))).collect()
        };
        self.pools.iter().flat_map(too_large).collect()
    }
}
