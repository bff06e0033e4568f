//! JSON as results hold it. A key that stands twice is refused, since tools differ on which one counts.

use std::fmt;

use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::excerpt;

/// serde_json hands an exact number over as an object with this one key.
const NUMBER_KEY: &str = "$serde_json::private::Number";

enum Strict {
    Value(Value),
    /// The digits under `NUMBER_KEY`. They alone arrive as an owned string, which tells them from a user's text.
    Digits(String),
}

impl Strict {
    fn into_value(self) -> Value {
        match self {
            Self::Value(value) => value,
            Self::Digits(text) => text.into(),
        }
    }
}

impl<'de> Deserialize<'de> for Strict {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(StrictVisitor)
    }
}

struct StrictVisitor;

impl<'de> Visitor<'de> for StrictVisitor {
    type Value = Strict;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Strict, E> {
        Ok(Strict::Value(Value::Null))
    }

    fn visit_bool<E>(self, value: bool) -> Result<Strict, E> {
        Ok(Strict::Value(value.into()))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Strict, E> {
        Ok(Strict::Value(value.into()))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Strict, E> {
        Ok(Strict::Value(value.into()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Strict, E> {
        Ok(Strict::Value(text.into()))
    }

    fn visit_string<E>(self, digits: String) -> Result<Strict, E> {
        Ok(Strict::Digits(digits))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Strict, A::Error> {
        let values = std::iter::from_fn(|| items.next_element().transpose());
        values.map(|item| item.map(Strict::into_value)).collect::<Result<_, _>>().map(Strict::Value)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Strict, A::Error> {
        let mut object = Map::new();
        while let Some(key) = entries.next_key::<String>()? {
            if object.contains_key(&key) {
                return Err(A::Error::custom(twice(&key)));
            }
            match entries.next_value()? {
                Strict::Digits(digits) if key == NUMBER_KEY => {
                    return Ok(Strict::Value(Value::Number(digits.parse().map_err(A::Error::custom)?)));
                }
                value => _ = object.insert(key, value.into_value()),
            }
        }
        Ok(Strict::Value(object.into()))
    }
}

fn twice(key: &str) -> String {
    format!("the key `{}` stands twice in one object", excerpt(key))
}

/// An object whose keys are in lower case, and whose nulls are left out.
pub(super) struct Fields(Map<String, Value>);

impl Fields {
    pub fn of(object: Map<String, Value>) -> Result<Self, String> {
        let mut fields = Map::new();
        for (key, value) in object.into_iter().filter(|(_, value)| !value.is_null()) {
            if fields.insert(key.trim().to_lowercase(), value).is_some() {
                return Err(twice(&key));
            }
        }
        Ok(Self(fields))
    }

    pub fn take(&mut self, key: &str) -> Option<Value> {
        self.0.swap_remove(key)
    }
}

/// The results among a text's JSON values, which may stand one after another or in an array.
pub(super) fn results(text: &str) -> Result<Vec<Map<String, Value>>, serde_json::Error> {
    let is_telling = |(key, value): (&String, &Value)| {
        !value.is_null() && ["status", "times", "order"].contains(&&*key.trim().to_lowercase())
    };
    let mut results = Vec::new();
    for value in serde_json::Deserializer::from_str(text).into_iter::<Strict>() {
        let values = match value?.into_value() {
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
        Value::String(name) => Ok(name),
        Value::Number(number) => Ok(number.to_string()),
        other => Err(format!("{what} must be a name, not {}", excerpt(&other.to_string()))),
    }
}

pub(super) fn name_list(value: Value, what: &str) -> Result<Vec<String>, String> {
    list(value, what)?.into_iter().map(|value| name(value, &format!("each entry of {what}"))).collect()
}
