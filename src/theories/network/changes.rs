//! What happens to the network at each event of an order.

use gcdo_algorithms::grouping::distinct;
use petgraph::graph::EdgeIndex;

use super::Network;
use super::closures::When;
use super::windows::Stretch;
use crate::model::{Decimal, EventId};
use crate::theory::Candidate;

/// At one event, changes are made in the order of this list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Change {
    /// The event is a moment at this time.
    Moment(Decimal),
    End(usize),
    Reopen(usize),
    Close(usize),
    /// A window of the link opens or ends.
    Window(EdgeIndex),
    /// The flow is booked on this leg from here on.
    Handover(usize, usize),
    Start(usize),
}

impl Network {
    /// The changes of the kept flows and closures and of the windows, sorted. Each comes with the position
    /// of its event, or with `None` if it is made before the first.
    pub(super) fn changes(&self, candidate: &Candidate<'_>) -> Vec<(Option<u32>, Change)> {
        let (order, problem, mut changes) = (candidate.order(), candidate.problem(), Vec::new());
        let position = |event: EventId| Some(order.position(event) as u32);
        let moment = |time: Decimal| problem.moment_at(time).and_then(position);
        for (flow, request) in self.flows.iter().map(|flow| &flow.request).enumerate() {
            let (start, end) = (position(request.span.start), position(request.span.end));
            if candidate.keeps(request.constraint) && start < end {
                changes.extend([(start, Change::Start(flow)), (end, Change::End(flow))]);
            }
        }
        if changes.is_empty() {
            return changes;
        }
        for (index, closure) in self.closures.iter().enumerate() {
            let [start, end] = closure.when.events(problem).map(|event| event.and_then(position));
            if candidate.keeps(closure.constraint) && (start < end || end.is_none()) {
                changes.push((start, Change::Close(index)));
                changes.extend(end.map(|_| (end, Change::Reopen(index))));
                if let When::Fixed(Stretch { from, to }) = closure.when {
                    changes.push((start, Change::Moment(from)));
                    changes.extend(end.map(|_| (end, Change::Moment(to))));
                }
            }
        }
        for &link in self.topology.timed_links() {
            changes.push((None, Change::Window(link)));
            let windows = self.topology.windows(link).all().iter();
            for time in windows.flat_map(|(window, _)| [window.start(), window.end()]).flatten() {
                let position = moment(time);
                changes.extend([(position, Change::Moment(time)), (position, Change::Window(link))]);
            }
        }
        let handovers = self.handovers(candidate, &changes);
        distinct(changes.into_iter().chain(handovers))
    }

    /// Where the booked flows change path. There are none unless the bookings are for this candidate: all
    /// its flows are booked, at times that agree with its order.
    fn handovers(
        &self,
        candidate: &Candidate<'_>,
        others: &[(Option<u32>, Change)],
    ) -> Vec<(Option<u32>, Change)> {
        let flows = self.flows.iter().map(|flow| &flow.request).enumerate();
        let kept = flows.filter(|(_, request)| candidate.keeps(request.constraint));
        let changing: Vec<_> =
            kept.filter(|(flow, _)| self.bookings.handovers(*flow).next().is_some()).collect();
        let Some(marks) = (!changing.is_empty()).then(|| self.booked_events(candidate, others)).flatten()
        else {
            return Vec::new();
        };
        let mut changes = Vec::new();
        for (flow, request) in changing {
            let stages = candidate.order().stages(request.span);
            for (time, leg) in self.bookings.handovers(flow).zip(1..) {
                // What ends at that time has made room by then, and what starts has not taken any.
                let later = marks.partition_point(|&(_, at, is_end)| at < time || at == time && is_end);
                let opening = marks.get(later).filter(|(_, at, _)| *at == time);
                let position = opening.or(marks[..later].last()).map(|(position, ..)| *position);
                let within = position.filter(|position| stages.contains(position));
                changes.extend(within.map(|position| (Some(position as u32), Change::Handover(flow, leg))));
            }
        }
        changes
    }

    /// The positions of the moments and the booked events, sorted, each with its time and whether a booking
    /// ends there. `None` if something kept is not booked, or if the times fall along the order.
    fn booked_events(
        &self,
        candidate: &Candidate<'_>,
        changes: &[(Option<u32>, Change)],
    ) -> Option<Vec<(usize, Decimal, bool)>> {
        let order = candidate.order();
        let moments = changes.iter().filter_map(|&(position, change)| match change {
            Change::Moment(time) => Some((position? as usize, time, false)),
            _ => None,
        });
        let mut marks: Vec<_> = moments.collect();
        for (number, demand) in self.bookable().filter(|(_, demand)| candidate.keeps(demand.constraint)) {
            let (during, stages) = (self.bookings.times(number)?, order.stages(demand.span));
            marks.extend([(stages.start, during.start, false), (stages.end, during.end, true)]);
        }
        marks.sort_unstable_by_key(|&(position, time, is_end)| (position, time, !is_end));
        marks.is_sorted_by_key(|(_, time, _)| *time).then_some(marks)
    }
}
