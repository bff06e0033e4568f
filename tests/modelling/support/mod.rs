//! Scripts as plain data, their generator, and a meaning that shares no code with the solver.

#[allow(dead_code, reason = "its `main` is for the example")]
#[path = "../../../examples/battery.rs"]
pub mod battery;
pub mod meaning;
pub mod model;
pub mod oracle;
pub mod pauses;
#[path = "../../engine/support/property.rs"]
mod property;
pub mod questions;
pub mod random;
pub mod reading;
pub mod script;
pub mod session;

pub(crate) use self::property::{Case, Finding, assert_covered, ensure, hold, seeds};
