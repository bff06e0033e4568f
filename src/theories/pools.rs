//! A problem's resources, each with its uses.

use rustc_hash::FxHashMap;

use crate::model::{ConstraintId, Decimal, Problem, Statement, TaskId};

#[derive(Clone, Copy)]
pub(crate) struct Usage {
    pub constraint: ConstraintId,
    pub task: TaskId,
    pub amount: Decimal,
}

pub(crate) struct Pool<'a> {
    pub name: &'a str,
    pub capacity: Decimal,
    pub uses: Vec<Usage>,
}

impl<'a> Pool<'a> {
    /// The resources as declared, with their live uses.
    pub fn all(problem: &'a Problem) -> Vec<Self> {
        let or_one =
            |statement: &Statement, field| statement.optional_quantity(field).unwrap_or(Decimal::ONE);
        let declared = problem.declarations().iter().filter(|statement| statement.keyword() == "resource");
        let mut pools: Vec<Self> = declared
            .filter_map(|statement| {
                let name = statement.name("name").ok()?;
                Some(Self { name, capacity: or_one(statement, "capacity"), uses: Vec::new() })
            })
            .collect();
        let places: FxHashMap<&str, usize> = pools.iter().map(|pool| pool.name).zip(0..).collect();
        for (id, constraint) in problem.owners() {
            for statement in constraint.statements().filter(|statement| statement.keyword() == "use") {
                if let (Ok(name), Ok(task)) = (statement.name("resource"), statement.task("during")) {
                    let usage = Usage { constraint: id, task, amount: or_one(statement, "amount") };
                    pools[places[name]].uses.push(usage);
                }
            }
        }
        pools
    }
}
