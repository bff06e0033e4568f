//! The paper's baselines.

mod agreement;
mod milp;
mod problems;
