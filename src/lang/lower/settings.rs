//! `set KEY VALUE`.

use std::time::Duration;

use super::Lowering;
use super::quantities::Measured;
use crate::lang::script::{Command, Setting, View};
use crate::lang::syntax::{Argument, Call, Term};
use crate::model::Decimal;
use crate::theory::Dimension;

impl Lowering<'_, '_> {
    pub(super) fn set(&mut self, call: &Call<'_>) -> Option<Command> {
        let (key, value) = match &call.arguments[..] {
            [] => return Some(Command::Show(View::Settings)),
            [Argument { key: Some(key), value }]
            | [Argument { key: None, value: Term::Name(key) }, Argument { key: None, value }] => {
                (*key, value)
            }
            _ => return self.misused(call),
        };
        let setting = match (self.choose("setting", key, &Setting::KEYS.map(|key| (key, key)))?, value) {
            ("timeout", Term::Name(word)) if word.is("none") || word.is("off") => Setting::Timeout(None),
            ("timeout", limit) => Setting::Timeout(self.timeout(limit)?),
            ("search", &Term::Name(name)) => {
                Setting::Search(self.choose("search", name, &Setting::SEARCHES)?)
            }
            ("threads", count) => Setting::Threads(self.count(count, 1..=Setting::MAX_THREADS)? as usize),
            ("seed", seed) => Setting::Seed(self.count(seed, 0..=u64::MAX)?),
            ("trace", &Term::Name(word)) => {
                Setting::Trace(self.choose("value", word, &[("on", true), ("off", false)])?)
            }
            _ => return self.misused(call),
        };
        Some(Command::Set(setting))
    }

    fn timeout(&mut self, limit: &Term<'_>) -> Option<Option<Duration>> {
        match self.measured(limit, Dimension::Time)? {
            Measured::Infinite { is_negative: false } => Some(None),
            Measured::Finite(seconds) if seconds.value >= Decimal::ZERO => Some(seconds.value.to_timeout()),
            _ => self.fail(limit.bytes(), "a timeout cannot be negative", None),
        }
    }
}

impl Decimal {
    /// This many seconds; `None` for more than any clock can count to.
    pub(crate) fn to_timeout(self) -> Option<Duration> {
        u64::try_from(self.billionths()).ok().map(Duration::from_nanos)
    }
}
