//! `task NAME start=… end=… duration=…`.

use super::Lowering;
use super::arguments::Slot;
use crate::lang::expand::Shape;
use crate::lang::script::Change;
use crate::lang::syntax::{Call, Part, Term};
use crate::model::TaskDuration;
use crate::model::{Decimal, EventId, TaskId};
use crate::theory::Dimension;

const SLOTS: [Slot; 4] = [
    Slot { name: "name", is_item: true, required: true },
    Slot { name: "start", is_item: false, required: false },
    Slot { name: "end", is_item: false, required: false },
    Slot { name: "duration", is_item: false, required: false },
];

impl Lowering<'_, '_> {
    pub(super) fn task(&mut self, call: &Call<'_>) -> Option<()> {
        self.declare_task(call, false)
    }

    /// Declares the tasks that stand in a constraint.
    pub(super) fn optional_tasks(&mut self, holder: &Shape<'_, '_>) -> Option<()> {
        let declare = |this: &mut Self, part: &Part<'_>| match part {
            Part::Task(call) => this.declare_task(call, true),
            _ => Some(()),
        };
        self.each(&holder.parts, |this, bound| this.within(bound, declare)).map(drop)
    }

    /// The task that `optional_tasks` declared for this call.
    pub(super) fn held_task(&mut self, call: &Call<'_>) -> Option<TaskId> {
        let values = self.bind(call, &SLOTS);
        self.task_named(values[0].as_deref()?)
    }

    fn declare_task(&mut self, call: &Call<'_>, is_optional: bool) -> Option<()> {
        let errors = self.log.count();
        let values = self.bind(call, &SLOTS);
        let name = values[0].as_deref();
        let label = name.and_then(|name| self.new_label(name));
        let [start, end] = [1, 2].map(|slot| self.task_end(values[slot].as_deref(), is_optional));
        let duration =
            values[3].as_deref().map_or(Some(TaskDuration::default()), |value| self.duration(value));
        let (origin, rows) = (self.source.at(call.bytes()), self.bindings.rows());
        let place = name.map(Term::bytes);
        let task = match is_optional {
            true => Change::OptionalTask { name: label?, duration: duration?, origin, rows },
            false => {
                Change::Task { name: label?, start: start?, end: end?, duration: duration?, origin, rows }
            }
        };
        (self.log.count() == errors).then_some(())?;
        self.apply(task, place?)
    }

    fn task_end(&mut self, value: Option<&Term<'_>>, is_optional: bool) -> Option<Option<EventId>> {
        let Some(value) = value else { return Some(None) };
        if is_optional {
            let cause =
                "a task that may be left out has events of its own, so it takes no `start=` or `end=`";
            let help = "tie it to an event with a constraint: `time TASK.start - EVENT == 0`";
            return self.fail(value.bytes(), cause, help.to_owned());
        }
        let name = self.name_in(value, "an event")?;
        let help = "leave this key out, and tie the two with a constraint: `time TASK.start - EVENT == 0`";
        self.lasting_event(&name, "a declaration", help).map(Some)
    }

    fn duration(&mut self, value: &Term<'_>) -> Option<TaskDuration> {
        let (shortest, longest) = match self.items_in(value)? {
            Err(exact) => self.finite(&exact, Dimension::Time).map(|exact| (Some(exact), Some(exact)))?,
            Ok(ends) if ends.len() == 2 => self.interval([&ends[0], &ends[1]], value.bytes())?,
            _ => {
                let has_many = matches!(value, Term::List(ends, _) if ends.len() > 2);
                let help = if has_many {
                    "decimals take a point, not a comma: [0.5, 1.5]"
                } else {
                    "write 30, [30, 60] or [30, inf]"
                };
                return self.fail(
                    value.bytes(),
                    "a duration is a time, or an interval of two",
                    help.to_owned(),
                );
            }
        };
        match shortest.filter(|&shortest| shortest >= Decimal::ZERO) {
            Some(shortest) => Some(TaskDuration { shortest, longest }),
            None => self.fail(value.bytes(), "a duration cannot be negative", None),
        }
    }
}
