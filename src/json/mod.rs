//! JSON with exact numbers and keys in their order.
//!
//! serde_json has features for both, but Cargo would turn them on for every program that depends on this crate,
//! and they change how that program's own types are read. So none is used here, and none is relied on being off.

mod read;
mod value;
mod write;

pub(crate) use read::{Fault, numbers, values};
pub(crate) use value::{Map, Value};
pub(crate) use write::{Array, Exact, Inert, Keyed, Object, object, to_line};
