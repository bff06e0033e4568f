//! The paper's baselines, and its problem generator.

mod agreement;
mod milp;
mod problems;
