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
    let (mut active, mut last_opened): (Vec<usize>, Option<usize>) = (Vec::new(), None);
    changes.into_iter().filter_map(move |(position, opens, index)| {
        let place = active.partition_point(|&other| other < index);
        if opens {
            active.insert(place, index);
            last_opened = Some(position);
            return None;
        }
        let peak = last_opened.take().map(|stage| Peak { stage, active: active.clone() });
        active.remove(place);
        peak
    })
}

/// The precedences that hold exactly when all the spans share a stage: each start before each end.
pub fn overlap(spans: impl IntoIterator<Item = Span>) -> Vec<Precedence> {
    let spans: Vec<Span> = spans.into_iter().collect();
    let pairs =
        spans.iter().flat_map(|first| spans.iter().map(|second| Precedence::new(first.start, second.end)));
    pairs.collect()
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
}
