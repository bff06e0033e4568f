//! The earliest and the latest time of each event, by the gaps and horizons that always apply.

use petgraph::graph::{DiGraph, NodeIndex};

use crate::longest_paths::raise;
use crate::model::EventId;
use crate::search::Context;

/// By event, in ticks. `None` if there are no such times.
pub(super) fn windows(context: &Context<'_, '_>) -> Option<Vec<(i64, i64)>> {
    let (query, scale) = (context.query, context.scale);
    let horizons = context.facts.iter().flat_map(|posted| &posted.horizons);
    let firm = horizons.filter(|(id, _)| query.is_hard(*id)).map(|(_, limit)| scale.ticks(*limit));
    let last = i128::from(firm.fold(scale.horizon, i64::min));
    // The latest times are negated, so that both are raised.
    let (mut earliest, mut latest) = (vec![0; query.event_count()], vec![-last; query.event_count()]);
    for (moment, time) in query.problem.moments() {
        let time = i128::from(scale.ticks(time));
        (earliest[moment.index()], latest[moment.index()]) = (time, -time);
    }
    let mut lags = DiGraph::<(), i128>::new();
    earliest.iter().for_each(|_| _ = lags.add_node(()));
    let mut add = |from: Option<EventId>, to: Option<EventId>, least: i128| match (from, to) {
        (Some(from), Some(to)) => {
            _ = lags.add_edge(NodeIndex::new(from.index()), NodeIndex::new(to.index()), least)
        }
        (None, Some(to)) => earliest[to.index()] = least.max(earliest[to.index()]),
        (Some(from), None) => latest[from.index()] = least.max(latest[from.index()]),
        (None, None) => {}
    };
    for posted in context.facts {
        for (id, range) in &posted.disjunctions {
            if let ([gap], true) = (&posted.gaps[range.clone()], query.is_hard(*id)) {
                gap.low.inspect(|&low| add(gap.since, Some(gap.to), scale.ticks(low).into()));
                gap.high.inspect(|&high| add(Some(gap.to), gap.since, (-scale.ticks(high)).into()));
            }
        }
        for bound in
            posted.bounds.iter().filter(|bound| bound.constraints().iter().all(|&id| query.is_hard(id)))
        {
            if let [forbidden] = bound.precedences() {
                add(Some(forbidden.after), Some(forbidden.before), 0);
            }
        }
    }
    raise(&lags, |least| *least, &mut earliest).ok()?;
    lags.reverse();
    raise(&lags, |least| *least, &mut latest).ok()?;
    let fit = |time: i128| time.clamp(-1, i128::from(scale.horizon) + 1) as i64;
    Some(earliest.into_iter().zip(latest).map(|(first, last)| (fit(first), fit(-last))).collect())
}
