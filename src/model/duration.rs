//! The bounds on a task's length.

use super::Decimal;

/// How long a task may last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TaskDuration {
    pub(crate) shortest: Decimal,
    pub(crate) longest: Option<Decimal>,
}

impl TaskDuration {
    /// Just this long.
    pub fn exactly(duration: impl Into<Decimal>) -> Self {
        let duration = duration.into();
        Self::between(duration, duration)
    }

    /// Within these bounds.
    pub fn between(shortest: impl Into<Decimal>, longest: impl Into<Decimal>) -> Self {
        Self { shortest: shortest.into(), longest: Some(longest.into()) }
    }

    /// This long or longer.
    pub fn at_least(shortest: impl Into<Decimal>) -> Self {
        Self { shortest: shortest.into(), longest: None }
    }
}
