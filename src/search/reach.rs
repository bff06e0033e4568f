//! The earliest and the latest time of each event, by the gaps and horizons that always apply.

use gcdo_algorithms::longest_paths::raise;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::model::{ConstraintId, Decimal, EventId, Gap, Plan};
use crate::search::Context;

/// The gaps that hold in every plan.
pub(super) fn firm_gaps<'a>(context: &Context<'a, '_>) -> impl Iterator<Item = &'a Gap> + use<'a> {
    let query = context.query;
    context.facts.iter().flat_map(move |posted| {
        let firm =
            posted.disjunctions.iter().filter(move |(id, range)| range.len() == 1 && query.is_hard(*id));
        firm.map(|(_, range)| &posted.gaps[range.start])
    })
}

/// While its owners are in force, `to` is at least `least` ticks after `from`. `None` is time 0.
#[derive(Clone, Copy)]
pub(super) struct Lag<'a> {
    pub owners: &'a [ConstraintId],
    pub from: Option<EventId>,
    pub to: Option<EventId>,
    pub least: i64,
}

/// Those of the posted gaps and precedences that have no alternative.
pub(super) fn lags<'a>(context: &Context<'a, '_>) -> impl Iterator<Item = Lag<'a>> + use<'a> {
    let scale = context.scale;
    let gaps = context.facts.iter().flat_map(move |posted| {
        posted.disjunctions.iter().filter(|(_, range)| range.len() == 1).flat_map(move |(id, range)| {
            let (owners, gap) = (std::slice::from_ref(id), posted.gaps[range.start]);
            let lag = move |from, to, least| Lag { owners, from, to, least };
            let low = gap.low.map(|low| lag(gap.since, Some(gap.to), scale.ticks(low)));
            low.into_iter().chain(gap.high.map(|high| lag(Some(gap.to), gap.since, -scale.ticks(high))))
        })
    });
    let bounds = context.facts.iter().flat_map(|posted| &posted.bounds);
    gaps.chain(bounds.filter_map(|bound| {
        let [forbidden] = bound.precedences() else { return None };
        Some(Lag {
            owners: bound.constraints(),
            from: Some(forbidden.after),
            to: Some(forbidden.before),
            least: 0,
        })
    }))
}

/// Whether a chain of gaps with no slack leads from time 0 to each event, so that none could be earlier.
pub(super) fn is_earliest(plan: &Plan, context: &Context<'_, '_>) -> bool {
    let origin = plan.times.len();
    let (mut tight, node) = (Vec::new(), |event: Option<EventId>| event.map_or(origin, EventId::index));
    for gap in firm_gaps(context) {
        let distance = plan.time(gap.to) - gap.since.map_or(Decimal::ZERO, |since| plan.time(since));
        tight.extend((gap.low == Some(distance)).then_some((node(gap.since), gap.to.index())));
        tight.extend((gap.high == Some(distance)).then_some((gap.to.index(), node(gap.since))));
    }
    tight.sort();
    let problem = context.query.problem;
    let is_given =
        |event| plan.time(event) == Decimal::ZERO || !plan.has(event) || problem.moment_time(event).is_some();
    let mut is_held: Vec<bool> = problem.events().map(is_given).chain([true]).collect();
    let mut open: Vec<usize> = (0..=origin).filter(|&node| is_held[node]).collect();
    while let Some(from) = open.pop() {
        let onward =
            tight[tight.partition_point(|edge| edge.0 < from)..].iter().take_while(|edge| edge.0 == from);
        open.extend(onward.map(|edge| edge.1).filter(|&to| !std::mem::replace(&mut is_held[to], true)));
    }
    is_held.into_iter().all(|is_held| is_held)
}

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
    let mut graph = DiGraph::<(), i128>::new();
    earliest.iter().for_each(|_| _ = graph.add_node(()));
    for lag in lags(context).filter(|lag| lag.owners.iter().all(|&id| query.is_hard(id))) {
        let least = i128::from(lag.least);
        match (lag.from, lag.to) {
            (Some(from), Some(to)) => {
                graph.add_edge(NodeIndex::new(from.index()), NodeIndex::new(to.index()), least);
            }
            (None, Some(to)) => earliest[to.index()] = least.max(earliest[to.index()]),
            (Some(from), None) => latest[from.index()] = least.max(latest[from.index()]),
            (None, None) => {}
        }
    }
    raise(&graph, |least| *least, &mut earliest).ok()?;
    graph.reverse();
    raise(&graph, |least| *least, &mut latest).ok()?;
    let fit = |time: i128| time.clamp(-1, i128::from(scale.horizon) + 1) as i64;
    Some(earliest.into_iter().zip(latest).map(|(first, last)| (fit(first), fit(-last))).collect())
}
