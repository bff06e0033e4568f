//! `task NAME start=… end=… duration=…`.

use super::Lowering;
use super::fields::Slot;
use crate::lang::script::Change;
use crate::lang::syntax::{Call, Value};
use crate::model::TaskDuration;
use crate::model::{Decimal, EventId};
use crate::theory::Dimension;

const SLOTS: [Slot; 4] = [
    Slot { name: "name", is_item: true, required: true },
    Slot { name: "start", is_item: false, required: false },
    Slot { name: "end", is_item: false, required: false },
    Slot { name: "duration", is_item: false, required: false },
];

impl Lowering<'_, '_> {
    pub(super) fn task(&mut self, call: &Call<'_>) -> Option<()> {
        let errors = self.log.count();
        let values = self.bind(call, &SLOTS);
        let name = values[0].as_deref().and_then(|value| self.name_in(value, "a name"));
        let label = name.and_then(|name| self.new_label(name));
        let [start, end] = [1, 2].map(|slot| self.task_end(values[slot].as_deref()));
        let duration =
            values[3].as_deref().map_or(Some(TaskDuration::default()), |value| self.duration(value));
        let origin = self.source.at(self.bytes.clone());
        let task = Change::Task { name: label?, start: start?, end: end?, duration: duration?, origin };
        (self.log.count() == errors).then_some(())?;
        self.apply(task, name?.bytes())
    }

    fn task_end(&mut self, value: Option<&Value<'_>>) -> Option<Option<EventId>> {
        let Some(value) = value else { return Some(None) };
        let name = self.name_in(value, "an event")?;
        self.event(name).map(Some)
    }

    fn duration(&mut self, value: &Value<'_>) -> Option<TaskDuration> {
        let (shortest, longest) = match value {
            Value::Quantity(exact) => {
                self.finite(exact, Dimension::Time).map(|exact| (Some(exact), Some(exact)))?
            }
            Value::List(ends, bytes) if let [Value::Quantity(low), Value::Quantity(high)] = &ends[..] => {
                self.interval([low, high], bytes.clone())?
            }
            _ => {
                let has_many = matches!(value, Value::List(ends, _) if ends.len() > 2);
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
