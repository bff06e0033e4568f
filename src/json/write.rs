//! Values that serde writes without a copy of the plan being built first.

use std::io::{self, Write};

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::model::{Cost, Decimal};
use crate::text::is_active;

/// A number with all its digits. Where a float cannot carry them they go as bytes, which [`Inert`] writes as they are.
pub(crate) struct Exact(pub Decimal);

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_number(self.0, serializer, |serializer, digits| {
            serializer.serialize_bytes(digits.as_bytes())
        })
    }
}

/// An integer, or the float that prints as this number. If there is neither, its digits as a string.
impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_number(*self, serializer, S::serialize_str)
    }
}

/// Nothing, if it is infinite.
impl Serialize for Cost {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.finite().serialize(serializer)
    }
}

fn serialize_number<S: Serializer>(
    number: Decimal,
    serializer: S,
    otherwise: impl FnOnce(S, &str) -> Result<S::Ok, S::Error>,
) -> Result<S::Ok, S::Error> {
    let (whole, fraction) = num_integer::div_rem(number.billionths(), Decimal::ONE.billionths());
    match i64::try_from(whole) {
        Ok(whole) if fraction == 0 => serializer.serialize_i64(whole),
        _ => serialize_digits(&number.to_string(), serializer, otherwise),
    }
}

pub(super) fn serialize_digits<S: Serializer>(
    digits: &str,
    serializer: S,
    otherwise: impl FnOnce(S, &str) -> Result<S::Ok, S::Error>,
) -> Result<S::Ok, S::Error> {
    match (digits.parse::<i64>(), digits.parse::<u64>(), digits.parse::<f64>()) {
        (Ok(whole), ..) => serializer.serialize_i64(whole),
        (_, Ok(whole), _) => serializer.serialize_u64(whole),
        (.., Ok(float)) if float.fract() != 0.0 && float.to_string() == digits => {
            serializer.serialize_f64(float)
        }
        (.., Ok(float)) if digits.strip_suffix(".0") == Some(&float.to_string()) => {
            serializer.serialize_f64(float)
        }
        _ => otherwise(serializer, digits),
    }
}

/// `object!({"key": value, …})`: an object whose keys keep their order.
macro_rules! object {
    ({$($key:literal: $value:expr),* $(,)?}) => { $crate::json::Keyed($crate::json::object!(@ $($key: $value,)*)) };
    (@) => { () };
    (@ $key:literal: $value:expr, $($rest:tt)*) => { ($key, $value, $crate::json::object!(@ $($rest)*)) };
}
pub(crate) use object;

/// What [`object`] makes: a key, its value, and the rest likewise.
pub(crate) struct Keyed<E>(pub E);

pub(crate) trait Entries {
    fn write<M: SerializeMap>(&self, object: &mut M) -> Result<(), M::Error>;
}

impl Entries for () {
    fn write<M: SerializeMap>(&self, _: &mut M) -> Result<(), M::Error> {
        Ok(())
    }
}

impl<V: Serialize, Rest: Entries> Entries for (&'static str, V, Rest) {
    fn write<M: SerializeMap>(&self, object: &mut M) -> Result<(), M::Error> {
        object.serialize_entry(self.0, &self.1)?;
        self.2.write(object)
    }
}

impl<E: Entries> Serialize for Keyed<E> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        self.0.write(&mut object)?;
        object.end()
    }
}

pub(crate) struct Array<I>(pub I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Array<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

pub(crate) struct Object<I>(pub I);

impl<K: Serialize, V: Serialize, I: Iterator<Item = (K, V)> + Clone> Serialize for Object<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.clone())
    }
}

/// A value as one line, without its end, that is safe for a terminal.
pub(crate) fn to_line(value: &impl Serialize) -> String {
    let mut line = Vec::new();
    // Writing to memory cannot fail.
    _ = value.serialize(&mut serde_json::Serializer::with_formatter(&mut line, Inert));
    String::from_utf8_lossy(&line).into_owned()
}

/// Writes numbers with their digits and no exponent, and also escapes the characters that JSON allows but a
/// terminal would act on.
pub(crate) struct Inert;

impl serde_json::ser::Formatter for Inert {
    fn write_f64<W: ?Sized + Write>(&mut self, writer: &mut W, value: f64) -> io::Result<()> {
        write!(writer, "{value}{}", if value.fract() == 0.0 { ".0" } else { "" })
    }

    fn write_byte_array<W: ?Sized + Write>(&mut self, writer: &mut W, digits: &[u8]) -> io::Result<()> {
        writer.write_all(digits)
    }

    fn write_string_fragment<W: ?Sized + Write>(&mut self, writer: &mut W, fragment: &str) -> io::Result<()> {
        let mut written = 0;
        for (index, character) in fragment.char_indices().filter(|&(_, character)| is_active(character)) {
            write!(writer, "{}\\u{:04x}", &fragment[written..index], character as u32)?;
            written = index + character.len_utf8();
        }
        writer.write_all(&fragment.as_bytes()[written..])
    }
}
