//! What can be changed in a problem, and the problem with it changed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Subject;
use crate::engine::tie_breaks::{bounds, time_unit};
use crate::model::{Constraint, ConstraintId, Decimal, Part, Problem, Statement};
use crate::theories::{is_built_in, plugin_keyword};

/// How far a lever is pulled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pull {
    By(Decimal),
    /// So far that its figures limit nothing.
    Unbounded,
    Dropped,
}

pub(super) struct Lever {
    pub subject: Subject,
    /// The largest figure that it eases; `None` if it has none, and can only be dropped.
    pub figure: Option<Decimal>,
    /// All figures that bear on the amount are multiples of this.
    pub unit: Decimal,
    /// Whether the least amount is one too. Two bounds that widen at once may share what is missing.
    pub stays_on_grid: bool,
    can_be_dropped: bool,
    /// Of a declaration: its places, and an amount that leaves room for everything at once.
    places: Vec<usize>,
    plenty: Decimal,
}

impl Lever {
    /// The mildest come first: bounds, supplies, durations, and what can only be dropped.
    pub fn all(problem: &Problem, kept: Option<ConstraintId>, has_budget: bool) -> Vec<Self> {
        let is_priced = |each: &Constraint| each.weight().is_some() || each.rate().is_some();
        let is_elastic = has_budget && problem.constraints().any(|(_, each)| each.rate().is_some());
        let (is_gridded, unit) = (plugin_keyword(problem).is_none() && !is_elastic, time_unit(problem));
        let hard = problem.constraints().filter(|(id, each)| !is_priced(each) && Some(*id) != kept);
        let of_constraint = |(id, constraint): (_, &Constraint)| {
            let limits: Vec<Decimal> = constraint.bodies().flatten().filter_map(largest_bound).collect();
            Self {
                subject: Subject::Constraint(id),
                figure: limits.iter().copied().max(),
                unit,
                stays_on_grid: is_gridded && limits.len() == 1,
                can_be_dropped: constraint.task().is_none(),
                places: Vec::new(),
                plenty: Decimal::ZERO,
            }
        };
        let mut levers: Vec<Self> = hard.map(of_constraint).chain(Self::supplies(problem)).collect();
        levers.sort_by_key(|lever| match (&lever.subject, lever.figure) {
            (Subject::Constraint(_), Some(figure)) => (if lever.can_be_dropped { 0 } else { 2 }, -figure),
            (Subject::Constraint(_), None) => (3, Decimal::ZERO),
            _ => (1, Decimal::ZERO),
        });
        levers
    }

    fn supplies(problem: &Problem) -> Vec<Self> {
        let stated = problem.all_constraints().flat_map(|(_, constraint)| constraint.statements());
        let statements =
            problem.declarations().iter().chain(stated).filter(|each| is_built_in(problem, each));
        // A resource with changeovers must keep its capacity of 1.
        let mut machines = FxHashSet::default();
        let mut amounts: FxHashMap<(&str, &str), Vec<Decimal>> = FxHashMap::default();
        for statement in statements {
            machines.extend(statement.name("resource").ok().filter(|_| statement.keyword() == "setup"));
            if let Some((family, _, amount)) = amount_of(statement) {
                amounts.entry(family).or_default().push(amount);
            }
        }
        let scale = |all: Vec<Decimal>| (all.iter().copied().sum(), Decimal::common_unit(all));
        let scales: FxHashMap<_, (Decimal, Decimal)> =
            amounts.into_iter().map(|(family, all)| (family, scale(all))).collect();
        let (mut levers, mut known) = (Vec::<Self>::new(), FxHashMap::default());
        for (place, statement) in problem.declarations().iter().enumerate() {
            let amount = amount_of(statement).filter(|_| is_built_in(problem, statement));
            let Some((family @ (_, name), _, figure)) = amount else { continue };
            let ends = statement.arrow("ends").ok();
            let subject = match (statement.keyword(), ends) {
                ("link", Some(arrow)) => Subject::Link(arrow.clone()),
                ("resource", _) if !machines.contains(name) => Subject::Resource(name.to_owned()),
                ("stock", _) => Subject::Stock(name.to_owned()),
                _ => continue,
            };
            let key = (family, ends.map(|arrow| (&arrow.from, &arrow.to, arrow.both_ways)));
            let lever = *known.entry(key).or_insert_with(|| {
                let ((plenty, unit), stays_on_grid) = (scales[&family], true);
                let (figure, places) = (None, Vec::new());
                levers.push(Self {
                    subject,
                    figure,
                    unit,
                    stays_on_grid,
                    can_be_dropped: false,
                    places,
                    plenty,
                });
                levers.len() - 1
            });
            levers[lever].places.push(place);
            levers[lever].figure = levers[lever].figure.max(Some(figure));
        }
        levers
    }

    pub fn utmost(&self) -> (&Self, Pull) {
        (self, if self.can_be_dropped { Pull::Dropped } else { Pull::Unbounded })
    }

    /// Eases a copy of the problem by an amount, or without bound.
    pub fn ease(&self, problem: &mut Problem, by: Option<Decimal>) {
        if let Subject::Constraint(id) = self.subject {
            return widen(problem, id, by);
        }
        for &place in &self.places {
            let statement = problem.declaration_mut(place);
            if let Some((_, field, figure)) = amount_of(statement) {
                *statement = statement.clone().with(field, figure + by.unwrap_or(self.plenty));
            }
        }
    }
}

/// The supply that a built-in statement is about, and the field and amount that it adds or takes.
fn amount_of(statement: &Statement) -> Option<((&'static str, &str), &'static str, Decimal)> {
    let (kind, named_by, field, default) = match statement.keyword() {
        "resource" => ("resource", "name", "capacity", Decimal::ONE),
        "use" => ("resource", "resource", "amount", Decimal::ONE),
        "stock" => ("stock", "name", "initial", Decimal::ZERO),
        "give" | "take" => ("stock", "stock", "amount", Decimal::ZERO),
        "link" => ("network", "", "bandwidth", Decimal::ZERO),
        "flow" => ("network", "", "throughput", Decimal::ZERO),
        _ => return None,
    };
    let name = statement.name(named_by).unwrap_or_default();
    Some(((kind, name), field, statement.optional_quantity(field).unwrap_or(default)))
}

fn largest_bound(part: &Part) -> Option<Decimal> {
    bounds(part).into_iter().map(|bound| bound.max(-bound)).max()
}

fn widen(problem: &mut Problem, whole: ConstraintId, by: Option<Decimal>) {
    let lower = |bound: Option<Decimal>| Some(bound? - by?);
    let raise = |bound: Option<Decimal>| Some(bound? + by?);
    let duration = problem.constraint(whole).task().map(|task| {
        let task = problem.task_mut(task);
        task.shortest = lower(Some(task.shortest)).unwrap_or_default().max(Decimal::ZERO);
        task.longest = raise(task.longest);
        task.shortest
    });
    for id in problem.pieces(whole).chain([whole]) {
        let constraint = problem.constraint_mut(id);
        for body in std::iter::once(&mut constraint.parts).chain(&mut constraint.other_bodies) {
            body.retain_mut(|part| match part {
                Part::Time(gaps) => {
                    for gap in gaps {
                        (gap.low, gap.high) = (duration.or(lower(gap.low)), raise(gap.high));
                    }
                    by.is_some() || duration.is_some()
                }
                Part::Horizon(limit) => raise(Some(*limit)).map(|later| *limit = later).is_some(),
                _ => true,
            });
        }
    }
}
