//! Seeded rounds, and failures that shrink.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

/// `Err` says what went wrong.
pub type Finding = Result<(), Box<dyn std::error::Error>>;

/// Returns a [`Finding`] unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        match $condition {
            true => {}
            false => return Err(format!($($message)+).into()),
        }
    };
}
pub(crate) use ensure;

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{name} is no number")))
}

pub fn seeds(rounds: u64) -> std::ops::Range<u64> {
    match setting("GCDO_TEST_SEED") {
        Some(seed) => seed..seed + 1,
        None => 0..rounds * setting("GCDO_TEST_ROUNDS").unwrap_or(1),
    }
}

/// Fails unless the rounds met a case often enough for the test to mean something.
#[track_caller]
pub fn assert_covered(case: &str, count: usize, least: usize) {
    assert!(count >= least || setting("GCDO_TEST_SEED").is_some(), "only {count} rounds met {case}");
}

/// A test input that can be made smaller.
pub trait Case: std::fmt::Display + Sized {
    fn size(&self) -> usize;
    /// The case without one of its parts, if that part can go.
    fn without(&self, part: usize) -> Option<Self>;
}

/// Panics with the seed and a shrunk case if the property fails or panics.
pub fn hold<C: Case>(seed: u64, mut case: C, mut property: impl FnMut(&C) -> Finding) {
    let mut fault_in = |case: &C| match catch_unwind(AssertUnwindSafe(|| property(case))) {
        Ok(finding) => finding.err().map(|error| error.to_string()),
        Err(_) => Some("it panicked".to_owned()),
    };
    let Some(first) = fault_in(&case) else { return };
    let (mut fault, started) = (first.clone(), Instant::now());
    for part in (0..case.size()).rev().take_while(|_| started.elapsed() < Duration::from_secs(10)) {
        if let Some(smaller) = case.without(part)
            && let Some(found) = fault_in(&smaller)
        {
            (case, fault) = (smaller, found);
        }
    }
    panic!("seed {seed}: {first}\nshrunk: {fault}\n{case}");
}
