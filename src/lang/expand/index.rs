//! Finds the items of a list that may equal a value, without looking at the others.
//!
//! An index only narrows the search: each candidate is still put to the test itself. So it is right as long as equal
//! values share a hash. Where a comparison would be an error, it offers all items, so that the error is not hidden.

use std::hash::BuildHasher;
use std::mem::{Discriminant, discriminant};
use std::rc::Rc;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::amount::Measure;
use super::evaluate::Evaluator;
use super::fault::Outcome;
use super::value::{List, Value};
use super::work::Node;
use crate::lang::sheets::{Meaning, Unread};

/// A shorter list is searched item by item.
const FEWEST_ITEMS: usize = 8;
const MOST_ITEMS: usize = 4_000_000;

/// Of two values of one sort, both or neither can be compared with a third.
type Sort = (Discriminant<Value>, Result<Option<(Measure, bool)>, Option<Unread>>, bool);

#[derive(Default)]
pub(super) struct Index {
    /// The hashes of each item with its position, sorted.
    entries: Vec<(u64, u32)>,
    /// The items whose key has no hash, or no value.
    unhashed: Vec<(u64, u32)>,
    samples: Vec<(Sort, Value)>,
}

/// Runs of entries, each in the order of the list. An item may be in two.
pub(super) type Candidates<'i> = SmallVec<[&'i [(u64, u32)]; 3]>;

pub(super) fn merged(candidates: &Candidates<'_>) -> Vec<usize> {
    let mut positions: Vec<usize> =
        candidates.iter().copied().flatten().map(|&(_, position)| position as usize).collect();
    positions.sort_unstable();
    positions.dedup();
    positions
}

impl Evaluator<'_> {
    /// One for its text and one for its number or date, as far as it has those.
    pub(super) fn hashes(&self, value: &Value) -> (SmallVec<[u64; 2]>, Sort) {
        let value = value.keyed();
        let meaning = match &*value {
            Value::Cell(cell) => cell.meaning().map_err(Some),
            Value::Amount(amount) => Ok(Meaning::Amount(*amount)),
            Value::Date(date) => Ok(Meaning::Date(*date)),
            _ => Err(None),
        };
        let of_meaning = meaning.ok().map(|meaning| match meaning {
            Meaning::Amount(amount) => FxBuildHasher.hash_one((amount.number.numer(), amount.number.denom())),
            Meaning::Date(date) => FxBuildHasher.hash_one(self.instant(date)),
        });
        let measure = meaning.map(|meaning| match meaning {
            Meaning::Amount(amount) => Some((amount.measure, *amount.number.numer() == 0)),
            Meaning::Date(_) => None,
        });
        let hashes = value.text().map(|text| FxBuildHasher.hash_one(text)).into_iter().chain(of_meaning);
        (hashes.collect(), (discriminant(&*value), measure, value.text() == Some("")))
    }

    /// The index of a list by `key`, if it is worth one: it is long, and this place has searched it before.
    pub(super) fn index_of(
        &mut self,
        list: &List,
        place: Node,
        key: &mut dyn FnMut(&mut Self, Value) -> Outcome<Value>,
    ) -> Outcome<Option<Rc<Index>>> {
        if !(FEWEST_ITEMS..=MOST_ITEMS).contains(&list.len()) {
            return Ok(None);
        }
        match self.work.indices.get(&place).filter(|(known, _)| known.is(list)) {
            Some((_, Some(index))) => return Ok(Some(Rc::clone(index))),
            Some((_, None)) => self.work.spend(4 * list.len())?,
            None => {
                self.work.indices.insert(place, (list.clone(), None));
                return Ok(None);
            }
        }
        let mut index = Index::default();
        for (item, position) in list.iter().zip(0..) {
            let key = match key(self, item) {
                Err(fault) if fault.is_limit() => return Err(fault),
                key => key.ok().map(|key| (self.hashes(&key), key)),
            };
            match key.filter(|((hashes, _), _)| !hashes.is_empty()) {
                None => index.unhashed.push((0, position)),
                Some(((hashes, sort), key)) => {
                    index.entries.extend(hashes.into_iter().map(|hash| (hash, position)));
                    if index.samples.iter().all(|(known, _)| *known != sort) {
                        index.samples.push((sort, key));
                    }
                }
            }
        }
        index.entries.sort_unstable();
        let index = Rc::new(index);
        self.work.indices.insert(place, (list.clone(), Some(Rc::clone(&index))));
        Ok(Some(index))
    }

    /// `None` if any item may be one.
    pub(super) fn candidates<'i>(&mut self, index: &'i Index, wanted: &Value) -> Option<Candidates<'i>> {
        let (hashes, _) = self.hashes(wanted);
        if hashes.is_empty()
            || index.samples.iter().any(|(_, sample)| self.are_equal(sample, wanted).is_err())
        {
            return None;
        }
        let runs = hashes.into_iter().map(|hash| {
            let from_first = &index.entries[index.entries.partition_point(|&(other, _)| other < hash)..];
            &from_first[..from_first.partition_point(|&(other, _)| other == hash)]
        });
        Some(runs.chain([&index.unhashed[..]]).collect())
    }

    /// Where the list has items that equal a value, up to `most` of them.
    pub(super) fn positions(
        &mut self,
        list: &List,
        wanted: &Value,
        place: Node,
        most: usize,
    ) -> Outcome<Vec<usize>> {
        let index = self.index_of(list, place, &mut |_, item| Ok(item))?;
        let candidates = index.as_ref().and_then(|index| self.candidates(index, wanted));
        let narrowed = candidates.iter().flatten().copied().flatten().map(|&(_, position)| position as usize);
        let mut found = Vec::new();
        for position in narrowed.chain(0..if candidates.is_some() { 0 } else { list.len() }) {
            self.work.spend(2)?;
            if self.are_equal(wanted, &list.get(position))? {
                found.push(position);
            }
            if found.len() == most {
                break;
            }
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }
}
