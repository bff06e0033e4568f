//! The links as they are in one stage.

use petgraph::graph::EdgeIndex;

use super::script::Script;
use super::terms::{FALSE, all, any, not};
use crate::model::{EventId, Problem};
use crate::theories::network::closures::Closure;
use crate::theories::network::topology::{LinkFigures, Topology};

pub(super) struct LinkState {
    /// Whether it is in a window and not closed.
    pub is_up: String,
    /// The windows that the stage may lie in, each with whether it does.
    pub windows: Vec<(String, LinkFigures)>,
}

pub(super) struct Links<'a> {
    problem: &'a Problem,
    pub topology: &'a Topology,
    closures: Vec<Closure>,
}

impl<'a> Links<'a> {
    pub fn new(problem: &'a Problem, topology: &'a Topology) -> Self {
        Self { problem, topology, closures: Closure::all(topology, problem) }
    }

    /// The events after which a link may be worse than it was before.
    pub fn changes(&self, link: EdgeIndex) -> impl Iterator<Item = EventId> {
        let windows = self.topology.windows(link).all().iter();
        let closed = self.closures_of(link).map(|closure| closure.when.events(self.problem)[0]);
        windows.flat_map(|(window, _)| window.moments(self.problem)).chain(closed).flatten()
    }

    fn closures_of(&self, link: EdgeIndex) -> impl Iterator<Item = &Closure> {
        self.closures.iter().filter(move |closure| closure.closes(self.topology, link))
    }

    /// A link in the stage that follows an event.
    pub fn after(&self, script: &mut Script<'_>, link: EdgeIndex, event: EventId) -> LinkState {
        let windows: Vec<_> = (self.topology.windows(link).all().iter())
            .map(|(window, figures)| (script.covers(window.moments(self.problem), event), *figures))
            .filter(|(is_inside, _)| is_inside != FALSE)
            .collect();
        let is_closed = any((self.closures_of(link))
            .map(|closure| script.is_active(closure.constraint, closure.when.events(self.problem), event)));
        let is_inside = any(windows.iter().map(|(is_inside, _)| is_inside.clone()));
        LinkState { is_up: all([is_inside, not(&is_closed)]), windows }
    }
}
