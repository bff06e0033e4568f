//! A problem without its retracted constraints.

use super::{ConstraintId, Problem, Role};

impl Problem {
    /// The same problem with only the live constraints and pieces, and the id that each has here. All else keeps
    /// its id. The notes on how times were written are left out.
    pub(crate) fn compacted(&self) -> (Self, Vec<ConstraintId>) {
        let kept: Vec<ConstraintId> = self.owners().map(|(id, _)| id).collect();
        let renumber =
            |id: &mut ConstraintId| *id = ConstraintId::new(kept.partition_point(|other| other < id));
        let mut copy = self.without_constraints();
        for &id in &kept {
            let mut constraint = self.constraint(id).clone();
            match &mut constraint.role {
                Role::Body { whole: other, .. } | Role::Dependent { body: other, .. } => renumber(other),
                _ => {}
            }
            // A task comes before the body that holds it, which tells it its holder.
            if let Some(task) = constraint.task {
                renumber(&mut copy.task_mut(task).constraint);
            }
            copy.push_constraint(constraint);
        }
        copy.moments.uses.retain(|(_, user)| user.is_none_or(|id| self.is_live(id)));
        copy.moments.uses.iter_mut().filter_map(|(_, user)| user.as_mut()).for_each(renumber);
        copy.moments.may_be_idle = true;
        (copy, kept)
    }
}
