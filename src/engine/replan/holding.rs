//! Holds tasks as they were, in a fork of the solver.
//!
//! Constraints are changed in place or added at the end. So ids keep their meaning, and a plan of the fork is one
//! of the problem.

use super::pins::{Lane, Pin};
use crate::engine::Solver;
use crate::error::Error;
use crate::model::{Constraint, ConstraintId, Decimal, EventId, Gap, Part, Precedence, Role, Value};
use crate::theories::network::topology::LANE;

impl Solver {
    /// Adds the constraint that a pin starts when it did, if it existed.
    pub(super) fn hold_start(&mut self, pin: &Pin) -> Result<Option<ConstraintId>, Error> {
        let at = |start| Constraint::hard(Gap::at(pin.span.start).at_least(start).at_most(start));
        pin.start.map(|start| self.add(at(start))).transpose()
    }

    /// Holds all but its start. `tick` divides the problem's times.
    pub(super) fn hold_decisions(&mut self, pin: &Pin, tick: Decimal) -> Result<(), Error> {
        for &(owner, is_in_force) in &pin.decisions {
            match is_in_force {
                true => self.require(owner, pin.span.start, tick)?,
                false => self.forbid(owner, pin.span.start, tick),
            }
        }
        pin.lanes.iter().for_each(|lane| self.confine(lane));
        Ok(())
    }

    fn require(&mut self, owner: ConstraintId, event: EventId, tick: Decimal) -> Result<(), Error> {
        match self.problem.constraint(owner).role.clone() {
            Role::Plain | Role::Lowered { .. } => self.problem.constraint_mut(owner).weight = None,
            Role::OptionalTask { holder } => holder.map_or(Ok(()), |body| self.require(body, event, tick))?,
            Role::Dependent { body, tasks } => {
                let owners: Vec<_> = tasks.iter().map(|&task| self.problem.task(task).constraint).collect();
                owners.into_iter().chain([body]).try_for_each(|owner| self.require(owner, event, tick))?;
            }
            Role::Body { whole, .. } => {
                self.require(whole, event, tick)?;
                for condition in self.problem.constraint(whole).conditions.clone() {
                    self.add(Constraint::hard(condition))?;
                }
                let others: Vec<_> = self.problem.bodies(whole).filter(|&body| body != owner).collect();
                others.into_iter().for_each(|body| self.forbid(body, event, tick));
            }
        }
        Ok(())
    }

    /// Gives a constraint or piece a part that cannot hold. Where it can, that is a time of the event, since
    /// local searches then see at once that the task has one way less.
    fn forbid(&mut self, owner: ConstraintId, event: EventId, tick: Decimal) {
        let problem = &self.problem;
        let can_name_event = match (&problem.constraint(owner).role, problem.optional_task(event)) {
            (&Role::OptionalTask { holder: Some(body) }, _) => return self.forbid(body, event, tick),
            (Role::Dependent { tasks, .. }, Some(task)) => tasks.contains(&task),
            (_, Some(task)) => problem.holder(task) == Some(owner),
            (_, None) => true,
        };
        let never: Part = match can_name_event {
            true => Gap::at(event).at_most(-tick).into(),
            false => Precedence::new(event, event).into(),
        };
        if !problem.constraint(owner).parts.contains(&never) {
            self.written(owner).into_iter().for_each(|parts| parts.push(never.clone()));
            self.problem.constraint_mut(owner).parts.push(never);
        }
    }

    pub(super) fn confine(&mut self, lane: &Lane) {
        let ((owner, number), node) = (lane.flow, |node: &std::sync::Arc<str>| Value::from(&**node));
        let links: Vec<Value> =
            lane.links().map(|link| link.iter().map(node).collect::<Vec<_>>().into()).collect();
        let is_flow =
            |part: &Part| matches!(part, Part::Statement(statement) if statement.keyword() == "flow");
        let parts = &mut self.problem.constraint_mut(owner).parts;
        let Some(place) = (0..parts.len()).filter(|&place| is_flow(&parts[place])).nth(number) else {
            return;
        };
        let Part::Statement(flow) = parts[place].clone() else { return };
        parts[place] = flow.clone().with(LANE, links).into();
        let (flow, confined) = (Part::from(flow), parts[place].clone());
        let written = self.written(owner).into_iter().flatten().find(|part| **part == flow);
        written.into_iter().for_each(|part| part.clone_from(&confined));
    }

    /// The alternative that a piece is from. It has to change with the piece, since twins are told apart by it.
    fn written(&mut self, owner: ConstraintId) -> Option<&mut Vec<Part>> {
        let body =
            if let Role::Dependent { body, .. } = self.problem.constraint(owner).role { body } else { owner };
        let Role::Body { whole, alternative } = self.problem.constraint(body).role else { return None };
        let whole = self.problem.constraint_mut(whole);
        Some(alternative.checked_sub(1).map_or(&mut whole.parts, |other| &mut whole.other_bodies[other]))
    }
}
