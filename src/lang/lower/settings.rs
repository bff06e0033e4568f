//! `set KEY VALUE`.

use std::time::Duration;

use super::Lowering;
use crate::lang::script::{Command, Setting, View};
use crate::lang::syntax::{Argument, Call, Quantity, Value};
use crate::model::Decimal;
use crate::theory::Dimension;

impl Lowering<'_, '_> {
    pub(super) fn set(&mut self, call: &Call<'_>) -> Option<Command> {
        let (key, value) = match &call.arguments[..] {
            [] => return Some(Command::Show(View::Settings)),
            [Argument { key: Some(key), value }]
            | [Argument { key: None, value: Value::Name(key) }, Argument { key: None, value }] => {
                (*key, value)
            }
            _ => return self.misused(call),
        };
        let setting = match (self.choose("setting", key, &Setting::KEYS.map(|key| (key, key)))?, value) {
            ("timeout", Value::Name(word)) if word.is("none") || word.is("off") => Setting::Timeout(None),
            ("timeout", Value::Quantity(limit)) => Setting::Timeout(self.timeout(limit)?),
            ("search", &Value::Name(name)) => {
                Setting::Search(self.choose("search", name, &Setting::SEARCHES)?)
            }
            ("threads", Value::Quantity(count)) => {
                Setting::Threads(self.count(count, 1..=Setting::MAX_THREADS)? as usize)
            }
            ("seed", Value::Quantity(seed)) => Setting::Seed(self.count(seed, 0..=u64::MAX)?),
            ("trace", &Value::Name(word)) => {
                Setting::Trace(self.choose("value", word, &[("on", true), ("off", false)])?)
            }
            _ => return self.misused(call),
        };
        Some(Command::Set(setting))
    }

    fn timeout(&mut self, limit: &Quantity<'_>) -> Option<Option<Duration>> {
        if limit.negative {
            return self.fail(limit.bytes.clone(), "a timeout cannot be negative", None);
        }
        limit.digits.map_or(Some(None), |_| self.finite(limit, Dimension::Time).map(Decimal::to_timeout))
    }
}

impl Decimal {
    /// This many seconds; `None` for more than any clock can count to.
    pub(crate) fn to_timeout(self) -> Option<Duration> {
        u64::try_from(self.billionths()).ok().map(Duration::from_nanos)
    }
}
