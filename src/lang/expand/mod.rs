//! The values of expressions, and the bindings of loops.
//!
//! No text is ever made and read again. Lowering asks for the value of each term under the current [`Bindings`], so
//! a cell can only be a name or a quantity in a statement that the script itself has.

mod amount;
mod arithmetic;
mod bindings;
mod comparison;
mod evaluate;
mod fault;
mod functions;
mod index;
mod loops;
mod paths;
mod shape;
mod value;
mod work;

pub(super) use self::amount::notation_of;
pub(crate) use self::amount::{Amount, Fraction};
pub(super) use self::bindings::Bindings;
pub(super) use self::evaluate::Evaluator;
pub(crate) use self::evaluate::variable;
pub(super) use self::fault::{Blame, Fault, Outcome};
pub(crate) use self::functions::FUNCTIONS;
pub(super) use self::paths::head_of;
pub(super) use self::shape::{BoundPart, Shape};
pub(crate) use self::value::{List, Value};
pub(super) use self::work::Work;
