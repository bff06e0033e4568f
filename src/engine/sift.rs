//! Finds the few items of a list that matter, with few tests.

use crate::error::Error;

/// Puts all items to `clears`, in runs from the front. A run that clears is done with, and the next is
/// twice as long. One that does not is halved, down to one item. So there is about one test for each
/// item where most matter, and a few for each that does otherwise.
///
/// Returns false if `clears` gave up, by answering `None`.
pub(super) fn sift<T>(
    mut items: &[T],
    mut clears: impl FnMut(&[T]) -> Result<Option<bool>, Error>,
) -> Result<bool, Error> {
    let mut length = items.len();
    while !items.is_empty() {
        let (run, rest) = items.split_at(length.min(items.len()));
        match clears(run)? {
            None => return Ok(false),
            Some(true) => (items, length) = (rest, 2 * run.len()),
            Some(false) if run.len() == 1 => (items, length) = (rest, 1),
            Some(false) => length = run.len() / 2,
        }
    }
    Ok(true)
}
