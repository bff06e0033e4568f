//! A problem's resources as data, for charts and exports. Constraints go by their owners, which may be pieces.

use rustc_hash::FxHashMap;

use super::is_built_in;
use super::resource::Window;
use crate::model::{ConstraintId, Decimal, EventId, Problem, Statement, TaskId};

#[derive(Clone, Copy)]
pub(crate) struct Usage<'a> {
    pub constraint: ConstraintId,
    pub task: TaskId,
    pub amount: Decimal,
    pub kind: &'a str,
}

/// During a task, or else between two moments, of which `None` is an open side.
#[derive(Clone, Copy)]
pub(crate) struct Closure {
    pub constraint: ConstraintId,
    pub during: Option<TaskId>,
    pub from: Option<Decimal>,
    pub to: Option<Decimal>,
}

impl Closure {
    /// The events at which it begins and ends; `None` is an open side.
    pub fn events(&self, problem: &Problem) -> [Option<EventId>; 2] {
        match self.during.map(|task| problem.task(task).span) {
            Some(span) => [Some(span.start), Some(span.end)],
            None => [self.from, self.to].map(|time| problem.moment_at(time?)),
        }
    }
}

/// One direction of a `setup`.
#[derive(Clone, Copy)]
pub(crate) struct Changeover {
    pub constraint: ConstraintId,
    pub time: Decimal,
}

#[derive(Default)]
pub(crate) struct Pool<'a> {
    pub name: &'a str,
    /// The greatest of any window.
    pub capacity: Decimal,
    /// Earliest first. A resource that is always there has one, open on both sides.
    pub windows: Vec<Window>,
    pub uses: Vec<Usage<'a>>,
    pub closures: Vec<Closure>,
    /// By their kinds, of which `None` is any two different ones.
    pub setups: FxHashMap<Option<(&'a str, &'a str)>, Vec<Changeover>>,
}

impl<'a> Pool<'a> {
    /// The resources as first declared, with their live constraints.
    pub fn all(problem: &'a Problem) -> Vec<Self> {
        let (mut pools, mut places) = (Vec::<Self>::new(), FxHashMap::default());
        for statement in problem.declarations().iter().filter(|statement| statement.keyword() == "resource") {
            let Ok(name) = statement.name("name") else { continue };
            let place = *places.entry(name).or_insert_with(|| {
                pools.push(Self { name, ..Self::default() });
                pools.len() - 1
            });
            let [from, to] = times(statement);
            let capacity = statement.optional_quantity("capacity").unwrap_or(Decimal::ONE);
            pools[place].capacity = pools[place].capacity.max(capacity);
            pools[place].windows.push(Window { from, to, capacity });
        }
        pools.iter_mut().for_each(|pool| pool.windows.sort_by_key(|window| window.from));
        for (id, constraint) in problem.owners() {
            for statement in constraint.statements().filter(|statement| is_built_in(problem, statement)) {
                if let Some(&place) = statement.name("resource").ok().and_then(|name| places.get(name)) {
                    pools[place].add(statement, id, problem);
                }
            }
        }
        pools
    }

    /// The stretches outside its windows, earliest first.
    pub fn gaps(&self) -> impl Iterator<Item = [Option<Decimal>; 2]> {
        let ends = [None].into_iter().chain(self.windows.iter().map(|window| window.to));
        let starts = self.windows.iter().map(|window| window.from).chain([None]);
        ends.zip(starts).filter(|(end, start)| end != start).map(Into::into)
    }

    /// The setups that stand between a use of one kind and a later use of another.
    pub fn setups_between(&self, from: &'a str, to: &'a str) -> impl Iterator<Item = &Changeover> {
        let general = self.setups.get(&None).filter(|_| from != to);
        self.setups.get(&Some((from, to))).into_iter().chain(general).flatten()
    }

    fn add(&mut self, statement: &'a Statement, constraint: ConstraintId, problem: &'a Problem) {
        let during = statement.task("during").ok();
        match (statement.keyword(), during, statement.optional_quantity("time")) {
            ("use", Some(task), _) => {
                let amount = statement.optional_quantity("amount").unwrap_or(Decimal::ONE);
                let kind = statement.name("kind").unwrap_or(problem.task_name(task));
                self.uses.push(Usage { constraint, task, amount, kind });
            }
            ("close", ..) => {
                let [from, to] = times(statement);
                self.closures.push(Closure { constraint, during, from, to });
            }
            ("setup", _, Some(time)) => {
                let arrow = statement.arrow("kinds").ok();
                let kinds = arrow.map(|arrow| (&*arrow.from, &*arrow.to));
                let back =
                    arrow.filter(|arrow| arrow.both_ways).map(|arrow| Some((&*arrow.to, &*arrow.from)));
                for kinds in [kinds].into_iter().chain(back) {
                    self.setups.entry(kinds).or_default().push(Changeover { constraint, time });
                }
            }
            _ => {}
        }
    }
}

fn times(statement: &Statement) -> [Option<Decimal>; 2] {
    ["from", "to"].map(|field| statement.optional_quantity(field))
}
