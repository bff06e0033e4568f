//! ION's contact plans, after ionrc(5): commands that add, change and delete contacts and ranges.
//!
//! A contact has a rate in bytes a second. A range is a distance in light seconds, and so a delay.

use std::collections::{BTreeMap, BTreeSet};

use jiff::Timestamp;

use super::contacts::{self, ByPair, Period};
use super::ion_time::Time;
use super::ranges::with_delays;
use super::{Network, date_after, ion_hosts, ion_number};
use crate::import::reader::Reader;
use crate::import::{ImportError, Warnings};
use crate::model::Decimal;

/// The commands that have no bearing on the contacts.
const IGNORED: [&str; 15] = ["1", "?", "!", "b", "e", "h", "i", "l", "m", "r", "s", "t", "v", "w", "x"];

/// The region of contacts that come before any `^`.
const HOME_REGION: u64 = 1;

/// The contacts or the ranges, by their nodes and start: each one's stop, rate or distance, and place in the file.
type Table = BTreeMap<((u64, u64), Time), Vec<(Time, Decimal, usize)>>;

#[derive(Default)]
struct Plan {
    reference: Time,
    /// The earliest date, and where it is.
    origin: Option<(Timestamp, usize)>,
    contacts: Table,
    ranges: Table,
    /// The region that `^` has named, and that of the first contact.
    region: Option<u64>,
    first_region: Option<u64>,
}

pub(in crate::import) fn read(text: &str, warnings: &mut Warnings) -> Result<Network, ImportError> {
    let (mut plan, mut reader, mut has_contacts) = (Plan::default(), Reader::of_words(text), false);
    for section in ion_hosts::sections(text) {
        let mut own = Plan { first_region: plan.first_region, ..Plan::default() };
        reader = Reader::of_words(&text[..section.end]).from(section.start);
        while reader.peek().is_some_and(|word| !word.text.eq_ignore_ascii_case("q")) {
            has_contacts |= reader.is_at("acontact");
            own.command(&mut reader, warnings)?;
            reader.skip_rest_of_line();
        }
        let is_first = plan.contacts.is_empty() && plan.ranges.is_empty();
        if plan.absorb(own) && !is_first {
            warnings.add(section.start, "the hosts' contact plans differ, and are taken together");
        }
    }
    if !has_contacts {
        return Err(reader.last().error("the file ends before any `a contact`"));
    }
    let count: usize = plan.contacts.values().map(Vec::len).sum();
    let mut rates = plan.periods(&plan.contacts);
    if let Some((origin, place)) = plan.origin {
        if plan.contacts.keys().chain(plan.ranges.keys()).any(|(_, start)| !start.is_dated) {
            let message =
                "the plan has both dates and times from now; now is taken to be this, its first date";
            warnings.add(place, message);
        }
        if let Some(late) = rates.values().flatten().find(|contact| date_after(origin, contact.to).is_none())
        {
            return Err(ImportError::at(late.place..late.place + 1, "this contact ends after the year 9999"));
        }
    }
    contacts::tidy(&mut rates, warnings);
    let preamble = format!("# An ION contact plan. Contacts: {count}.");
    let network = contacts::network(preamble, with_delays(rates, &plan.periods(&plan.ranges), warnings));
    Ok(Network { origin: plan.origin.map(|(date, _)| date), ..network })
}

fn read_pair(reader: &mut Reader<'_>, warnings: &mut Warnings) -> Result<(u64, u64), ImportError> {
    let mut node = |what: &str| ion_number::node(reader.word_in_line(what)?, what, warnings);
    Ok((node("the first node")?, node("the second node")?))
}

/// The rate in kbps. A confidence may follow it.
fn read_rate(reader: &mut Reader<'_>, warnings: &mut Warnings) -> Result<Decimal, ImportError> {
    let kbps = ion_number::amount(reader.word_in_line("the rate")?, (8, -3), "the rate", warnings)?;
    if kbps == Decimal::ZERO {
        warnings.add(reader.last().start(), "a contact has rate 0, so it carries nothing");
    }
    if reader.peek_in_line().is_some() {
        let confidence = reader.amount("the confidence")?;
        if confidence > Decimal::ONE {
            return Err(reader.last().error("a confidence is at most 1"));
        } else if confidence < Decimal::ONE {
            warnings
                .add(reader.last().start(), "a contact has a confidence below 1, and is taken as certain");
        }
    }
    Ok(kbps)
}

impl Plan {
    /// Adds another host's contacts and ranges, but for those that it repeats. Returns whether the two differ.
    fn absorb(&mut self, host: Self) -> bool {
        self.origin = self.origin.into_iter().chain(host.origin).min();
        self.first_region = host.first_region;
        let mut differs = false;
        for (known, table) in [(&mut self.contacts, host.contacts), (&mut self.ranges, host.ranges)] {
            differs |= !table.is_empty() && known.len() != table.len();
            for (key, mut entries) in table {
                let known = known.entry(key).or_default();
                let repeated: BTreeSet<_> = known.iter().map(|&(stop, value, _)| (stop, value)).collect();
                entries.retain(|&(stop, value, _)| !repeated.contains(&(stop, value)));
                differs |= !entries.is_empty();
                known.append(&mut entries);
            }
        }
        differs
    }

    fn command(&mut self, reader: &mut Reader<'_>, warnings: &mut Warnings) -> Result<(), ImportError> {
        let first = reader.word("a command")?;
        let verb = first.text.to_ascii_lowercase();
        if IGNORED.contains(&&*verb) {
            return Ok(());
        } else if verb == "^" {
            self.region = Some(ion_number::node(reader.word_in_line("the region")?, "the region", warnings)?);
            return Ok(());
        } else if verb == "@" {
            let is_now = reader.peek_in_line().is_some_and(|word| word.text == "0");
            self.reference = if is_now {
                Time::default()
            } else {
                self.read_time(reader, "the reference time", warnings)?
            };
            return Ok(());
        }
        let noun = reader.peek_in_line().map(|word| word.text.to_ascii_lowercase()).unwrap_or_default();
        if !matches!((&*verb, &*noun), ("a" | "d", "contact" | "range") | ("c", "contact")) {
            return Err(first.error("expected a command of ionadmin, such as `a contact`, `a range` or `@`"));
        }
        reader.word("a command")?;
        let (is_contact, place) = (noun == "contact", first.start());
        let times = reader.line().take(if verb == "a" { 2 } else { 1 }).map(|word| word.text);
        if is_contact && matches!(times.collect::<Vec<_>>()[..], ["-1", ..] | ["0"] | [_, "0"]) {
            warnings.add(place, "a registration or hypothetical contact has no times, and is left out");
            return Ok(());
        }
        if verb == "a" {
            let start = self.read_time(reader, "the start time", warnings)?;
            let (stop, pair) =
                (self.read_time(reader, "the stop time", warnings)?, read_pair(reader, warnings)?);
            let region = self.region.unwrap_or(HOME_REGION);
            if is_contact && *self.first_region.get_or_insert(region) != region {
                let message =
                    "contacts of several regions become one network, though ION routes within each by itself";
                warnings.add(place, message);
            }
            let (table, value) = match is_contact {
                true => (&mut self.contacts, read_rate(reader, warnings)?),
                false => {
                    let word = reader.word_in_line("the distance")?;
                    (&mut self.ranges, ion_number::amount(word, (1, 0), "the distance", warnings)?)
                }
            };
            table.entry((pair, start)).or_default().push((stop, value, place));
        } else if !self.revise(reader, verb == "c", is_contact, warnings)? {
            warnings.add(place, "a command to change or delete finds nothing that starts at its time");
        }
        reader.end_record("this command")
    }

    /// Changes a rate or deletes. Returns whether there was anything to revise.
    fn revise(
        &mut self,
        reader: &mut Reader<'_>,
        is_change: bool,
        is_contact: bool,
        warnings: &mut Warnings,
    ) -> Result<bool, ImportError> {
        let word = reader.word_in_line("the start time")?;
        let start = (is_change || word.text != "*")
            .then(|| Time::read(word, self.reference, warnings))
            .transpose()?;
        let (pair, table) =
            (read_pair(reader, warnings)?, if is_contact { &mut self.contacts } else { &mut self.ranges });
        let last = Time { is_dated: true, seconds: Decimal::MAX };
        let keys = (pair, start.unwrap_or_default())..=(pair, start.unwrap_or(last));
        if !is_change {
            return Ok(table.extract_if(keys, |_, _| true).count() > 0);
        }
        let kbps = read_rate(reader, warnings)?;
        let entries = table.range_mut(keys).flat_map(|(_, entries)| entries);
        Ok(entries.map(|(_, rate, _)| *rate = kbps).count() > 0)
    }

    fn read_time(
        &mut self,
        reader: &mut Reader<'_>,
        what: &str,
        warnings: &mut Warnings,
    ) -> Result<Time, ImportError> {
        let word = reader.word_in_line(what)?;
        let time = Time::read(word, self.reference, warnings)?;
        self.origin = self.origin.into_iter().chain(time.date().map(|date| (date, word.start()))).min();
        Ok(time)
    }

    fn periods(&self, table: &Table) -> ByPair<Decimal> {
        let origin = self.origin.map(|(date, _)| date);
        let mut periods = ByPair::new();
        for (&(pair, start), entries) in table {
            for &(stop, value, place) in entries {
                let (from, to) = (start.since(origin), stop.since(origin));
                periods.entry(pair).or_default().push(Period { from, to, value, place });
            }
        }
        periods
    }
}
