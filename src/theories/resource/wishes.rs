//! A wish for one of the resources that a task chooses among, which books it a second time.

use rustc_hash::FxHashMap;

use super::pool::Pool;
use crate::model::{ConstraintId, Part, Problem, TaskId};
use crate::theory::Remark;

pub(super) fn doubled(pools: &[Pool], problem: &Problem) -> Vec<Remark> {
    let is_wish = |id: ConstraintId| {
        let wish = problem.constraint(id);
        wish.weight().is_some()
            && wish.conditions().is_empty()
            && wish.bodies().count() == 1
            && !wish.parts().iter().any(|part| matches!(part, Part::Task(_)))
    };
    let is_decided =
        |id| problem.constraint(id).bodies().count() > 1 || !problem.constraint(id).conditions().is_empty();
    let mut warnings = Vec::new();
    for pool in pools.iter().filter(|_| problem.has_pieces()) {
        let live = pool.demands.iter().enumerate().filter(|(_, demand)| problem.is_live(demand.constraint));
        let uses = live.map(|(index, demand)| (pool.task(index), problem.whole(demand.constraint)));
        let offers: FxHashMap<TaskId, ConstraintId> =
            uses.clone().filter(|&(_, id)| is_decided(id)).collect();
        for (task, wish) in uses.filter(|&(task, id)| offers.contains_key(&task) && is_wish(id)) {
            let (resource, name) = (&pool.name, problem.task_name(task));
            let message = format!(
                "this wish books {resource} for {name} on top of what {name} chooses; to prefer {resource}, \
                 declare a `choice`, put each use under a `when`, and wish for a `pick`"
            );
            warnings.push(Remark::new([wish, offers[&task]], message));
        }
    }
    warnings
}
