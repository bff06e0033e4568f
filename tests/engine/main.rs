//! Tries to refute the engine, through the public API alone.
//!
//! `GCDO_TEST_ROUNDS=50` multiplies the rounds of every property test by 50. A failure prints its
//! seed and a shrunk problem; `GCDO_TEST_SEED=N` runs only that seed.

mod bare;
mod battery;
mod contacts;
mod counting;
mod energy;
mod enumeration;
mod examples;
mod faulty_plugins;
mod known_faults;
mod metamorphic;
mod mixtures;
mod natural;
mod options;
mod plugins;
mod prices;
mod promises;
mod requirements;
mod retractions;
mod schedules;
mod sessions;
mod support;
mod testkit;
mod watching;
mod what_ifs;
