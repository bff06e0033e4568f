//! HDTN's contact plans: JSON with a list of `contacts`, in seconds and bits a second.

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;
use serde_json::error::Category;

use super::Network;
use super::contacts::{self, ByPair, Figures, Period};
use crate::import::word::Word;
use crate::import::{ImportError, Warnings};
use crate::json;
use crate::model::Decimal;

/// What stands for no limit: a petabit a second.
const UNLIMITED_KBPS: i64 = 1_000_000_000_000;

#[derive(Deserialize)]
#[serde(expecting = "an object with a list of `contacts`")]
struct Plan {
    contacts: Vec<Contact>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a contact, in braces")]
struct Contact {
    source: Node,
    dest: Node,
    start_time: Amount<0>,
    end_time: Amount<0>,
    rate_bits_per_sec: Option<Amount<-3>>,
    /// The deprecated form, in Mbps.
    rate: Option<Amount<3>>,
    /// One-way light time.
    owlt: Option<Amount<0>>,
}

/// HDTN reads and writes numbers in quotes too.
fn digits(value: Value) -> String {
    if let Value::String(text) = value { text } else { value.to_string() }
}

#[derive(Deserialize)]
#[serde(try_from = "Value")]
struct Node(u64);

impl TryFrom<Value> for Node {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        let digits = digits(value);
        digits
            .strip_suffix(".0")
            .unwrap_or(&digits)
            .parse()
            .map(Self)
            .map_err(|_| "a node is a whole number, from 0")
    }
}

/// A number that is not negative, times 10^`SHIFT`.
#[derive(Deserialize)]
#[serde(try_from = "Value")]
struct Amount<const SHIFT: i32>(Decimal);

impl<const SHIFT: i32> TryFrom<Value> for Amount<SHIFT> {
    type Error = ImportError;

    fn try_from(value: Value) -> Result<Self, ImportError> {
        Word::new(&digits(value), 0).amount(1, SHIFT, "a time or a rate").map(Self)
    }
}

pub(in crate::import) fn read(text: &str, warnings: &mut Warnings) -> Result<Network, ImportError> {
    let plan: Plan = parse(text)?;
    let preamble = format!("# An HDTN contact plan. Contacts: {}.", plan.contacts.len());
    // serde keeps no places, but each contact has this key once.
    let mut places = text.match_indices("\"startTime\"").map(|(start, _)| start);
    let mut contacts = ByPair::new();
    for contact in plan.contacts {
        let (from, to, place) = (contact.start_time.0, contact.end_time.0, places.next().unwrap_or(0));
        let stated = contact.rate_bits_per_sec.map(|rate| rate.0).or(contact.rate.map(|rate| rate.0));
        let kbps = stated.filter(|&kbps| kbps > Decimal::ZERO).unwrap_or_else(|| {
            warnings.add(
                place,
                "a contact has no rate or rate 0, which to HDTN is no limit, so it gets 1000000Gbps",
            );
            UNLIMITED_KBPS.into()
        });
        if contact.owlt.is_none() {
            warnings.add(place, "a contact has no `owlt`, so it has no delay");
        }
        let value = Figures { kbps, delay: contact.owlt.map_or(Decimal::ZERO, |owlt| owlt.0) };
        contacts.entry((contact.source.0, contact.dest.0)).or_default().push(Period {
            from,
            to,
            value,
            place,
        });
    }
    contacts::tidy(&mut contacts, warnings);
    Ok(contacts::network(preamble, contacts))
}

/// Numbers are put in quotes first, so that they keep all their digits.
fn parse(text: &str) -> Result<Plan, ImportError> {
    serde_json::from_str::<IgnoredAny>(text)
        .map_err(|error| placed(text, bytes_read(text, &error), &error))?;
    let cuts: Vec<usize> = json::numbers(text).flat_map(|number| [number.start, number.end]).collect();
    let bounds: Vec<usize> = [&[0], &cuts[..], &[text.len()]].concat();
    let quoted = bounds.windows(2).map(|piece| &text[piece[0]..piece[1]]).collect::<Vec<_>>().join("\"");
    serde_json::from_str(&quoted).map_err(|error| {
        let read = bytes_read(&quoted, &error);
        let quotes = cuts.iter().enumerate().take_while(|&(earlier, cut)| earlier + cut < read).count();
        placed(text, read - quotes, &error)
    })
}

/// serde_json's place is the last byte that it read, by line and column.
fn bytes_read(text: &str, error: &serde_json::Error) -> usize {
    text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum::<usize>()
        + error.column()
}

fn placed(text: &str, bytes_read: usize, error: &serde_json::Error) -> ImportError {
    let end = text[..text.floor_char_boundary(bytes_read)].trim_end().len();
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let message = match error.classify() {
        Category::Eof => "the file ends before its JSON is complete".to_owned(),
        Category::Syntax => format!("this is not valid JSON: {cause}"),
        Category::Data | Category::Io => cause.to_owned(),
    };
    ImportError::at(text.floor_char_boundary(end.saturating_sub(1))..end, message)
}
