//! Local searches on schedules. They find plans and prove nothing: each plan goes through
//! [`Context::propose`](super::Context::propose).

#![allow(dead_code, unused_imports)]

mod model;

pub(super) use model::Model;
