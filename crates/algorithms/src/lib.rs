//! General algorithms that know nothing of plans.
//!
//! This crate is a part of `gcdo`, and its interface may change in any release.

pub mod best_times;
pub mod grouping;
pub mod linear_program;
pub mod longest_paths;
pub mod profile;
