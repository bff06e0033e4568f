//! The best plan, by enumerating decisions, orders and whole times.
//!
//! With whole numbers in a problem, some best plan has whole times. So under a hard horizon the
//! answer is exact. Without one, it still refutes any claim that a plan up to `latest` beats.

use super::meaning::{Decisions, InForce, Point, Walk};
use super::model::{Aim, Model, Price};

/// The cost, in parts of 1, and then the goal's time, negated where later is better.
pub type Value = (i64, i64);

/// In steps of the grid. No generated horizon is later.
pub const LATEST: i64 = 9;

pub fn value(aim: Aim, in_force: &InForce<'_>, walk: &Walk) -> Value {
    let cost = in_force.cost(walk);
    match aim {
        Aim::Check => (0, 0),
        Aim::Cost => (cost, 0),
        Aim::Makespan => (cost, walk.makespan),
        Aim::Earliest(event) => (cost, walk.time(event).unwrap_or(walk.now)),
        Aim::Latest(event) => (cost, walk.time(event).map_or(i64::MIN, |time| -time)),
    }
}

pub fn is_exact(model: &Model) -> bool {
    model.horizon().is_some() && model.units.grid == 1
}

pub fn best(model: &Model, aim: Aim) -> Option<Value> {
    best_among(model, aim, LATEST, |_| true)
}

/// The best plan up to `latest` whose relaxed rules are allowed.
pub fn best_among(model: &Model, aim: Aim, latest: i64, allows: impl Fn(&[bool]) -> bool) -> Option<Value> {
    best_by(model, cases(model, allows), latest, |case, walk| value(aim, case, walk))
}

/// What can be in force, where the relaxed rules are allowed.
pub fn cases(model: &Model, allows: impl Fn(&[bool]) -> bool) -> Vec<InForce<'_>> {
    let allowed = all_decisions(model).into_iter().filter(|decisions| allows(&decisions.relaxed));
    allowed.flat_map(|decisions| InForce::all(model, &decisions)).collect()
}

/// The least value of a plan up to `latest`. A walk's value may only grow as it goes on.
pub fn best_by(
    model: &Model,
    mut cases: Vec<InForce<'_>>,
    latest: i64,
    value: impl Fn(&InForce<'_>, &Walk) -> Value,
) -> Option<Value> {
    cases.sort_by_key(|case| case.weight);
    let grid = model.units.grid;
    let mut search =
        Search { value: &value, grid, latest: model.horizon().unwrap_or(latest * grid), best: None };
    for case in &cases {
        case.start().into_iter().for_each(|walk| search.go_on(case, walk));
    }
    search.best
}

fn all_decisions(model: &Model) -> Vec<Decisions> {
    fn branch(all: Vec<Decisions>, count: usize, decide: impl Fn(&mut Decisions, usize)) -> Vec<Decisions> {
        let each = all.iter().flat_map(|decisions| (0..count).map(|way| (decisions.clone(), way)));
        each.map(|(mut decisions, way)| {
            decide(&mut decisions, way);
            decisions
        })
        .collect()
    }
    let mut all = vec![Decisions::default()];
    for options in model.choices() {
        all = branch(all, options, |decisions, option| decisions.options.push(option));
    }
    for rule in &model.rules {
        let bodies = rule.bodies.len();
        all = branch(all, bodies + usize::from(matches!(rule.price, Price::Weight(_))), |decisions, way| {
            decisions.relaxed.push(way == bodies);
            decisions.chosen.push(way % bodies);
        });
    }
    all
}

struct Search<'a> {
    value: &'a dyn Fn(&InForce<'_>, &Walk) -> Value,
    grid: i64,
    latest: i64,
    best: Option<Value>,
}

impl Search<'_> {
    fn go_on(&mut self, case: &InForce<'_>, walk: Walk) {
        let so_far = (self.value)(case, &walk);
        if self.best.is_some_and(|best| best <= so_far) {
            return;
        } else if case.is_whole(&walk) {
            return self.best = Some(so_far);
        }
        let moment = case.moments.get(walk.moments_passed).copied();
        let times = (walk.now..=moment.map_or(self.latest, |moment| moment.min(self.latest)))
            .step_by(self.grid as usize);
        let waiting = || case.events.iter().filter(|&&event| walk.time(event).is_none());
        let steps = times.flat_map(|time| waiting().map(move |&event| (Point::Event(event), time)));
        for (point, time) in steps.chain(moment.map(|time| (Point::Moment, time))) {
            if let Some(longer) = case.extend(walk, point, time) {
                self.go_on(case, longer);
            }
        }
    }
}
