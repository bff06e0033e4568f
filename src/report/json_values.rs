//! Values that serde writes without a copy of the plan being built first.

use std::io::{self, Write};

use serde::ser::Error as _;
use serde::{Serialize, Serializer};

use super::is_active;
use crate::model::{Datum, Decimal, Problem};

/// A number with all its digits.
pub(crate) struct Exact(pub Decimal);

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match num_integer::div_rem(self.0.billionths(), Decimal::ONE.billionths()) {
            (whole, 0) => serializer.serialize_i128(whole),
            _ => self
                .0
                .to_string()
                .parse::<serde_json::Number>()
                .map_err(S::Error::custom)?
                .serialize(serializer),
        }
    }
}

pub(super) struct Array<I>(pub I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Array<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

pub(super) struct Object<I>(pub I);

impl<K: Serialize, V: Serialize, I: Iterator<Item = (K, V)> + Clone> Serialize for Object<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.clone())
    }
}

/// A value of a witness, with ids shown by their names.
pub(super) struct Named<'a>(pub &'a Datum, pub &'a Problem);

impl Serialize for Named<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(datum, problem) = *self;
        match datum {
            Datum::Event(event) => serializer.serialize_str(problem.event_name(*event)),
            Datum::Constraint(constraint) => serializer.serialize_str(problem.constraint(*constraint).name()),
            Datum::Number(number) => Exact(*number).serialize(serializer),
            Datum::Text(text) => serializer.serialize_str(text),
            Datum::List(items) => serializer.collect_seq(items.iter().map(|item| Named(item, problem))),
        }
    }
}

/// A value as one line that is safe for a terminal.
pub(crate) fn json_line(value: &serde_json::Value) -> String {
    let mut line = Vec::new();
    // Writing to memory cannot fail.
    _ = value.serialize(&mut serde_json::Serializer::with_formatter(&mut line, Inert));
    String::from_utf8_lossy(&line).into_owned() + "\n"
}

/// Also escapes the characters that JSON allows but a terminal would act on.
pub(super) struct Inert;

impl serde_json::ser::Formatter for Inert {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, writer: &mut W, fragment: &str) -> io::Result<()> {
        let mut written = 0;
        for (index, character) in fragment.char_indices().filter(|&(_, character)| is_active(character)) {
            write!(writer, "{}\\u{:04x}", &fragment[written..index], character as u32)?;
            written = index + character.len_utf8();
        }
        writer.write_all(&fragment.as_bytes()[written..])
    }
}
