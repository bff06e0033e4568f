//! Holds choices, absent tasks, elastic limits, calendars, changeovers and stocks against enumeration.
//!
//! `GCDO_TEST_ROUNDS=50` multiplies the rounds of every property test by 50. A failure prints its
//! seed and a shrunk script; `GCDO_TEST_SEED=N` runs only that seed.

mod audits;
mod causes;
mod enumeration;
mod plugins;
mod repairs;
mod replanning;
mod resources;
mod slack;
mod support;
