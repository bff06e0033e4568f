//! Which spans are active together in an order.

use crate::model::{Order, Precedence, Span};

/// A stage whose active spans are not all active in a neighbouring stage together with another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Peak {
    /// The stage, which follows the event at this position.
    pub stage: usize,
    /// The indices of the spans active in it, ascending.
    pub active: Vec<usize>,
}

/// The maximal sets of spans that are active together, earliest first. A theory whose load only
/// grows with more active spans need check no other stage.
pub fn peaks(order: &Order, spans: &[Span]) -> impl Iterator<Item = Peak> + use<> {
    // At one event, spans close before others open.
    let mut changes: Vec<(usize, bool, usize)> = Vec::with_capacity(2 * spans.len());
    for (index, &span) in spans.iter().enumerate() {
        let stages = order.stages(span);
        if !stages.is_empty() {
            changes.extend([(stages.start, true, index), (stages.end, false, index)]);
        }
    }
    changes.sort_unstable();
    // The list is tidied only at a peak, so the work is in proportion to what is returned.
    let (mut active, mut is_closed, mut last_opened) = (Vec::new(), vec![false; spans.len()], None);
    changes.into_iter().filter_map(move |(position, opens, index)| {
        if opens {
            active.push(index);
            last_opened = Some(position);
            return None;
        }
        let peak = last_opened.take().map(|stage| {
            active.retain(|&other| !is_closed[other]);
            active.sort();
            Peak { stage, active: active.clone() }
        });
        is_closed[index] = true;
        peak
    })
}

/// The precedences that hold exactly when all the spans share a stage: each start before each end.
/// There are k² of them for k spans; where k may be large, use [`overlap_in`].
pub fn overlap(spans: impl IntoIterator<Item = Span>) -> Vec<Precedence> {
    let spans: Vec<Span> = spans.into_iter().collect();
    let pairs =
        spans.iter().flat_map(|first| spans.iter().map(|second| Precedence::new(first.start, second.end)));
    pairs.collect()
}

/// Precedences under which all the spans share a stage, and which `order` implies if they share one there.
///
/// For a few spans they are those of [`overlap`]. For many there are about two a span: each start is
/// before the one that comes last in `order`, that is before the first end, and that before each other end.
pub fn overlap_in(order: &Order, spans: impl IntoIterator<Item = Span>) -> Vec<Precedence> {
    const FEW: usize = 32;
    let spans: Vec<Span> = spans.into_iter().collect();
    if spans.len() <= FEW { overlap(spans) } else { overlap_through_one_stage(order, &spans) }
}

fn overlap_through_one_stage(order: &Order, spans: &[Span]) -> Vec<Precedence> {
    let (starts, ends) = (spans.iter().map(|span| span.start), spans.iter().map(|span| span.end));
    let last_start = starts.clone().max_by_key(|&start| order.position(start));
    let first_end = ends.clone().min_by_key(|&end| order.position(end));
    let (Some(last_start), Some(first_end)) = (last_start, first_end) else { return Vec::new() };
    let before = starts.filter(|&start| start != last_start).map(|start| Precedence::new(start, last_start));
    let after = ends.filter(|&end| end != first_end).map(|end| Precedence::new(first_end, end));
    before.chain([Precedence::new(last_start, first_end)]).chain(after).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::EventId;

    #[test]
    fn peaks_are_the_maximal_active_sets() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let order = Order::as_declared(7);
            let mut event = || EventId::new(random.usize(..7));
            let spans: Vec<Span> = (0..5).map(|_| Span { start: event(), end: event() }).collect();
            let active = |stage| (0..5).filter(|&i| order.stages(spans[i]).contains(&stage)).collect();
            let sets: Vec<Vec<usize>> = (0..6).map(active).collect();
            let within =
                |a: &Vec<usize>, b: &Vec<usize>| a.len() < b.len() && a.iter().all(|i| b.contains(i));
            let mut maximal = sets.clone();
            maximal.retain(|set| !set.is_empty() && !sets.iter().any(|other| within(set, other)));
            maximal.dedup();
            let found: Vec<Peak> = peaks(&order, &spans).collect();
            assert_eq!(found.iter().map(|peak| peak.active.clone()).collect::<Vec<_>>(), maximal);
            for peak in found {
                assert_eq!(sets[peak.stage], peak.active);
                assert!(overlap(peak.active.iter().map(|&i| spans[i])).iter().all(|&p| order.implies(p)));
            }
        }
    }

    #[test]
    fn the_short_form_of_an_overlap_holds_in_its_order_and_implies_the_long_one() {
        let mut random = fastrand::Rng::with_seed(2);
        let holds = |precedences: &[Precedence], order: &Order| precedences.iter().all(|&p| order.implies(p));
        for _ in 0..2000 {
            let mut event = || EventId::new(random.usize(..5));
            let spans: Vec<Span> = (0..3).map(|_| Span { start: event(), end: event() }).collect();
            let order = Order::as_declared(5);
            let (short, long) = (overlap_through_one_stage(&order, &spans), overlap(spans));
            assert_eq!(holds(&short, &order), holds(&long, &order));
            let mut events = order.events().to_vec();
            for _ in 0..30 {
                random.shuffle(&mut events);
                let other = Order::new(events.clone()).unwrap();
                assert!(!holds(&short, &other) || holds(&long, &other));
            }
        }
    }
}
