//! JSON as results hold it.

use rustc_hash::FxHashMap;

use super::excerpt;
use crate::json::{self, Fault, Map, Value};

pub(super) fn twice(key: &str) -> String {
    format!("the key `{}` stands twice in one object", excerpt(key))
}

/// An object whose keys are in lower case, and whose nulls are left out.
pub(super) struct Fields(FxHashMap<String, Value>);

impl Fields {
    pub fn of(object: Map) -> Result<Self, String> {
        let mut fields = FxHashMap::default();
        for (key, value) in object.into_iter().filter(|(_, value)| *value != Value::Null) {
            if fields.insert(key.trim().to_lowercase(), value).is_some() {
                return Err(twice(&key));
            }
        }
        Ok(Self(fields))
    }

    pub fn take(&mut self, key: &str) -> Option<Value> {
        self.0.remove(key)
    }
}

/// The results among a text's JSON values, which may stand one after another or in an array.
pub(super) fn results(text: &str) -> Result<Vec<Map>, Fault> {
    let is_telling = |(key, value): &(String, Value)| {
        *value != Value::Null && ["status", "times", "order"].contains(&&*key.trim().to_lowercase())
    };
    let mut results = Vec::new();
    for value in json::values(text)? {
        let values = match value {
            Value::Array(values) => values,
            single => vec![single],
        };
        results.extend(values.into_iter().filter_map(|value| match value {
            Value::Object(object) if object.iter().any(is_telling) => Some(object),
            _ => None,
        }));
    }
    Ok(results)
}

pub(super) fn list(value: Value, what: &str) -> Result<Vec<Value>, String> {
    match value {
        Value::Array(values) => Ok(values),
        other => Err(format!("{what} must be a list, not {}", excerpt(&other.to_string()))),
    }
}

pub(super) fn name(value: Value, what: &str) -> Result<String, String> {
    match value {
        Value::String(name) | Value::Number(name) => Ok(name),
        other => Err(format!("{what} must be a name, not {}", excerpt(&other.to_string()))),
    }
}

pub(super) fn name_list(value: Value, what: &str) -> Result<Vec<String>, String> {
    list(value, what)?.into_iter().map(|value| name(value, &format!("each entry of {what}"))).collect()
}
