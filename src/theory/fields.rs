//! Typed reading of a statement's fields.

use crate::model::{Arrow, Decimal, EventId, Statement, TaskId, Value};

/// What is wrong with a statement. Diagnostics point at the field, or else at the whole statement.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct StatementError {
    /// The item or key at fault.
    pub field: Option<String>,
    /// The cause and, where there is one, the mend.
    pub message: String,
}

impl StatementError {
    /// A fault of the statement as a whole.
    pub fn new(message: impl Into<String>) -> Self {
        Self { field: None, message: message.into() }
    }

    /// A fault of one field.
    pub fn at(field: &str, message: impl Into<String>) -> Self {
        Self { field: Some(field.to_owned()), message: message.into() }
    }
}

impl Statement {
    fn typed<'a, T>(
        &'a self,
        field: &str,
        wanted: &str,
        pick: impl FnOnce(&'a Value) -> Option<T>,
    ) -> Result<T, StatementError> {
        let missing =
            || StatementError::at(field, format!("`{}` needs {wanted} as its `{field}`", self.keyword()));
        self.get(field).and_then(pick).ok_or_else(missing)
    }

    /// The event in a field.
    pub fn event(&self, field: &str) -> Result<EventId, StatementError> {
        self.typed(
            field,
            "an event",
            |value| if let Value::Event(event) = value { Some(*event) } else { None },
        )
    }

    /// The task in a field.
    pub fn task(&self, field: &str) -> Result<TaskId, StatementError> {
        self.typed(field, "a task", |value| if let Value::Task(task) = value { Some(*task) } else { None })
    }

    /// The quantity in a field, in seconds, kbps or percent.
    pub fn quantity(&self, field: &str) -> Result<Decimal, StatementError> {
        self.typed(field, "a quantity", |_| self.optional_quantity(field))
    }

    /// The quantity in a field; `None` if it is left out or `inf`.
    pub fn optional_quantity(&self, field: &str) -> Option<Decimal> {
        if let Some(Value::Quantity(quantity)) = self.get(field) { Some(*quantity) } else { None }
    }

    /// The name in a field.
    pub fn name(&self, field: &str) -> Result<&str, StatementError> {
        self.typed(field, "a name", |value| if let Value::Name(name) = value { Some(&**name) } else { None })
    }

    /// The arrow in a field.
    pub fn arrow(&self, field: &str) -> Result<&Arrow, StatementError> {
        self.typed(
            field,
            "`from -> to`",
            |value| if let Value::Arrow(arrow) = value { Some(arrow) } else { None },
        )
    }

    /// The list in a field.
    pub fn list(&self, field: &str) -> Result<&[Value], StatementError> {
        self.typed(field, "a list", |value| if let Value::List(list) = value { Some(&**list) } else { None })
    }
}
