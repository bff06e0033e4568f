//! Local searches on schedules. They find plans and prove nothing: each plan goes through
//! [`Context::propose`](super::Context::propose).

#![allow(dead_code, unused_imports)]

mod model;
mod sequences;

pub(super) use model::Model;
pub(super) use sequences::{start as start_sequences, start_chains};
