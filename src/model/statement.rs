//! Theory statements, `KEYWORD ITEM… KEY=VALUE…`, with their names and units resolved.

use std::borrow::Cow;

use super::{Decimal, EventId, TaskId};

/// `from -> to`, or `from <-> to`.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Arrow {
    /// The name on the left.
    pub from: String,
    /// The name on the right.
    pub to: String,
    /// Whether it was written `<->`.
    pub both_ways: bool,
}

/// The value of one field of a [`Statement`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A declared event.
    Event(EventId),
    /// A declared task.
    Task(TaskId),
    /// A quantity in seconds, kbps or percent, or a plain number.
    Quantity(Decimal),
    /// `inf`, where a limit may be absent.
    Unlimited,
    /// A name that means something to the theory.
    Name(String),
    /// Two names and a direction.
    Arrow(Arrow),
    /// A bracketed list.
    List(Vec<Value>),
}

macro_rules! value_from {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}
value_from!(EventId => Event, TaskId => Task, Decimal => Quantity, i32 => Quantity, &str => Name,
    String => Name, Arrow => Arrow, Vec<Value> => List);

/// A keyword with named fields. Items and keys are both fields; the theory's
/// [`StatementSpec`](crate::theory::StatementSpec) says which is which.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    keyword: Cow<'static, str>,
    fields: Vec<(Cow<'static, str>, Value)>,
}

impl Statement {
    /// A statement with no fields yet.
    pub fn new(keyword: impl Into<Cow<'static, str>>) -> Self {
        Self { keyword: keyword.into(), fields: Vec::new() }
    }

    /// Sets a field.
    pub fn with(mut self, field: impl Into<Cow<'static, str>>, value: impl Into<Value>) -> Self {
        let field = field.into();
        self.fields.retain(|(name, _)| *name != field);
        self.fields.push((field, value.into()));
        self
    }

    /// The keyword, as the theory claims it.
    pub fn keyword(&self) -> &str {
        &self.keyword
    }

    /// The fields that are set.
    pub fn fields(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.fields.iter().map(|(name, value)| (&**name, value))
    }

    /// The value of a field, if it is set.
    pub fn get(&self, field: &str) -> Option<&Value> {
        self.fields().find(|(name, _)| *name == field).map(|(_, value)| value)
    }
}
