//! When a resource or link is there in a plan, when it is closed, and when it changes over.

use petgraph::graph::EdgeIndex;

use super::View;
use super::axis::Axis;
use super::choices::short_name;
use crate::model::{ConstraintId, Decimal, EventId, Plan, Problem};
use crate::theories::Pool;
use crate::theories::network::closures::Closure;
use crate::theories::network::topology::Topology;

/// A stretch of the axis, and what happens in it.
pub(crate) struct Band {
    pub times: [Decimal; 2],
    pub note: String,
}

#[derive(Default)]
pub(crate) struct Calendar {
    /// With their capacities, earliest first.
    pub windows: Vec<([Decimal; 2], Decimal)>,
    /// The time outside the windows, and then the closures in force.
    pub closed: Vec<Band>,
    /// How many of those are outside the windows.
    pub gaps: usize,
    /// Each ends where the use that it prepares for starts.
    pub changeovers: Vec<Band>,
}

impl Calendar {
    pub fn is_eventful(&self) -> bool {
        !self.closed.is_empty() || !self.changeovers.is_empty()
    }
}

/// A plan, with what all views of it need.
pub(crate) struct Scene<'a> {
    pub problem: &'a Problem,
    pub plan: &'a Plan,
    pub axis: Axis,
    in_force: Vec<bool>,
}

impl<'a> Scene<'a> {
    pub fn new(problem: &'a Problem, plan: &'a Plan, view: View) -> Self {
        Self { problem, plan, axis: Axis::of(problem, plan, view), in_force: plan.in_force(problem) }
    }

    pub fn is_in_force(&self, owner: ConstraintId) -> bool {
        self.in_force[owner.index()]
    }

    pub fn calendar_of_pool(&self, pool: &Pool<'_>) -> Calendar {
        let windows = pool.windows.iter().map(|window| ([window.from, window.to], window.capacity));
        let closures = pool.closures.iter().map(|each| (each.constraint, each.events(self.problem)));
        Calendar { changeovers: self.changeovers(pool), ..self.calendar(windows, closures) }
    }

    pub fn calendar_of_link(&self, topology: &Topology, closures: &[Closure], link: EdgeIndex) -> Calendar {
        let windows = topology.windows(link).all().iter();
        let closures = closures.iter().filter(|closure| closure.closes(topology, link));
        self.calendar(
            windows.map(|(window, figures)| ([window.start(), window.end()], figures.bandwidth)),
            closures.map(|closure| (closure.constraint, closure.when.events(self.problem))),
        )
    }

    fn calendar(
        &self,
        windows: impl Iterator<Item = ([Option<Decimal>; 2], Decimal)>,
        closures: impl Iterator<Item = (ConstraintId, [Option<EventId>; 2])>,
    ) -> Calendar {
        let windows: Vec<_> =
            windows.filter_map(|(times, capacity)| Some((self.axis.clip(times)?, capacity))).collect();
        let open =
            || windows.iter().filter(|(_, capacity)| *capacity > Decimal::ZERO).map(|(times, _)| times);
        let ends = [None].into_iter().chain(open().map(|[_, to]| Some(*to)));
        let gaps = ends.zip(open().map(|[from, _]| Some(*from)).chain([None]));
        let outside = gaps.filter_map(|gap| self.band(gap.into(), || "outside its windows".to_owned()));
        let closures =
            closures.filter(|&(owner, _)| self.is_in_force(owner)).filter_map(|(owner, events)| {
                let times = events.map(|event| event.map(|event| self.plan.time(event)));
                self.band(times, || format!("closed by {}", short_name(self.problem, owner)))
            });
        let mut closed: Vec<Band> = outside.collect();
        let gaps = closed.len();
        closed.extend(closures);
        Calendar { windows, closed, gaps, changeovers: Vec::new() }
    }

    fn band(&self, times: [Option<Decimal>; 2], note: impl FnOnce() -> String) -> Option<Band> {
        self.axis.clip(times).map(|times| Band { times, note: note() })
    }

    /// The longest setup in force between each use and the next.
    fn changeovers(&self, pool: &Pool<'_>) -> Vec<Band> {
        let start = |task| self.problem.task(task).span.start;
        let mut uses: Vec<_> = pool.uses.iter().filter(|usage| self.is_in_force(usage.constraint)).collect();
        uses.sort_by_key(|usage| self.plan.order.position(start(usage.task)));
        let neighbours =
            uses.iter().zip(uses.iter().skip(1)).filter(|(earlier, later)| earlier.task != later.task);
        let bands = neighbours.filter_map(|(earlier, later)| {
            let setups = pool.setups_between(earlier.kind, later.kind);
            let time =
                setups.filter(|setup| self.is_in_force(setup.constraint)).map(|setup| setup.time).max()?;
            let end = self.plan.time(start(later.task));
            let note = || format!("{} from {} to {}", self.axis.units.span(time), earlier.kind, later.kind);
            self.band([Some(end - time), Some(end)], note)
        });
        bands.collect()
    }
}
