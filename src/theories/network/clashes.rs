//! From flows that cannot be routed to a bounding constraint: the fewest flows and shortfalls that
//! fail, and the widest stretch of time in which they do.

use std::cell::Cell;

use super::Network;
use super::closures::When;
use super::scenes::{Scene, Shortfall};
use super::windows::Stretch;
use crate::model::{ConstraintId, Decimal, Precedence, Span};
use crate::theory::{BoundingConstraint, Candidate, overlap_in};

/// Larger sets in one stage are not worth the routing problems that it takes to shrink them.
const LARGEST_SHRUNK: usize = 12;
/// The work that goes into one clash, in flows routed and disputes.
const PATIENCE: usize = 5000;
/// How many changes of the links a clash of several flows is followed through, on each side.
const MOST_STEPS: usize = 32;

/// Scenes that cannot all be routed, wherever in its stretch each one is.
pub(super) struct Clash {
    pub scenes: Vec<Scene>,
    pub stretches: Vec<Stretch>,
    /// For a flow alone: the longest time that it has a route for within the stretch, which is too short
    /// for its task.
    pub outlasted: Option<Decimal>,
}

/// Routing problems that are not started, or not finished, once the patience has run out.
struct Trials<'a> {
    network: &'a Network,
    spent: Cell<usize>,
    stop: &'a dyn Fn() -> bool,
}

impl Trials<'_> {
    fn spend(&self, work: usize) -> bool {
        self.spent.set(self.spent.get() + work);
        self.spent.get() > PATIENCE || (self.stop)()
    }

    fn fails(&self, scenes: &[Scene]) -> bool {
        !self.spend(scenes.iter().map(|scene| scene.flows.len()).sum())
            && matches!(self.network.route_scenes(scenes, |_| None, &|| self.spend(1)), Ok(Err(_)))
    }

    /// Drops from the scenes' lists all that they fail without: large runs first, early items first.
    fn shrink<T: Copy>(&self, scenes: &mut Vec<Scene>, list: fn(&mut Scene) -> &mut Vec<T>) {
        let numbered = |(index, scene)| list(scene).iter().map(move |&item| (index, item));
        let mut items: Vec<(usize, T)> = scenes.iter_mut().enumerate().flat_map(numbered).collect();
        let mut bare = scenes.clone();
        bare.iter_mut().for_each(|scene| list(scene).clear());
        let mut run = if items.len() <= LARGEST_SHRUNK { 1 } else { items.len().div_ceil(2) };
        while run > 0 {
            let mut first = 0;
            while first < items.len() && self.spent.get() <= PATIENCE {
                let (dropped, mut fewer) = (first..items.len().min(first + run), bare.clone());
                let others = items[..first].iter().chain(&items[dropped.end..]);
                others.for_each(|&(index, item)| list(&mut fewer[index]).push(item));
                fewer.retain(|scene| !scene.flows.is_empty());
                if self.fails(&fewer) {
                    *scenes = fewer;
                    items.drain(dropped);
                } else {
                    first += run;
                }
            }
            run /= 2;
        }
    }

    /// Follows a scene through the changes of the links on both sides, for as long as it fails.
    fn widen(&self, scene: &Scene, mut stretch: Stretch) -> Stretch {
        let Self { network, .. } = self;
        let closures: Vec<usize> = scene.shortfalls.iter().filter_map(|each| each.closure).collect();
        let failing = |time: Decimal| {
            let timed = network.topology.timed_links().iter();
            let unchanged = timed.map(|&link| network.topology.windows(link).at(time).0);
            let fails = self.fails(&[network.scene(time, scene.flows.clone(), &closures)]);
            fails.then(|| unchanged.fold(Stretch::ALWAYS, Stretch::meet))
        };
        let earlier = |from: Decimal| failing(from - Decimal::from_billionths(1));
        for _ in 0..MOST_STEPS {
            let Some(next) = stretch.end().and_then(failing) else { break };
            stretch.to = next.to;
        }
        for _ in 0..MOST_STEPS {
            let Some(next) = stretch.start().and_then(earlier) else { break };
            stretch.from = next.from;
        }
        stretch
    }
}

impl Network {
    /// The clash in scenes that cannot be routed.
    pub(super) fn clash(&self, mut scenes: Vec<Scene>, candidate: &Candidate<'_>) -> Clash {
        let stop = || candidate.should_stop();
        let trials = Trials { network: self, spent: Cell::new(0), stop: &stop };
        scenes.retain(|scene| !scene.flows.is_empty());
        if scenes.len() > 1 || (3..=LARGEST_SHRUNK).contains(&scenes[0].flows.len()) {
            trials.shrink(&mut scenes, |scene| &mut scene.flows);
        }
        if scenes.iter().any(|scene| !scene.shortfalls.is_empty()) {
            // A closure would bring in a constraint, so it is the first to go.
            scenes.iter_mut().for_each(|scene| scene.shortfalls.sort_by_key(|each| each.closure.is_none()));
            trials.shrink(&mut scenes, |scene| &mut scene.shortfalls);
        }
        let lasting = |scene: &Scene| {
            let by_windows = scene.shortfalls.iter().filter(|each| each.closure.is_none());
            let each = by_windows.map(|each| self.topology.windows(each.link).no_better_around(scene.time));
            each.fold(Stretch::ALWAYS, Stretch::meet)
        };
        let (mut stretches, mut outlasted): (Vec<Stretch>, _) = (scenes.iter().map(lasting).collect(), None);
        if let ([scene], [stretch]) = (&scenes[..], &mut stretches[..])
            && *stretch != Stretch::ALWAYS
        {
            let is_closed = scene.shortfalls.iter().any(|each| each.closure.is_some());
            let alone = match scene.flows[..] {
                [flow] if !is_closed => self.hopeless_around(flow, scene.time, candidate),
                _ => None,
            };
            (*stretch, outlasted) = alone.unwrap_or_else(|| (trials.widen(scene, *stretch), None));
        }
        Clash { scenes, stretches, outlasted }
    }

    /// Its precedences say, of each scene, that the flows and closures share a stage within the stretch.
    pub(super) fn bound(&self, clash: &Clash, candidate: &Candidate<'_>) -> BoundingConstraint {
        let problem = candidate.problem();
        let (mut precedences, mut constraints): (Vec<Precedence>, Vec<ConstraintId>) = Default::default();
        for (scene, mut stretch) in clash.scenes.iter().zip(clash.stretches.iter().copied()) {
            let requests = || scene.flows.iter().map(|&flow| &self.flows[flow].request);
            let mut spans: Vec<Span> = requests().map(|request| request.span).collect();
            constraints.extend(requests().map(|request| request.constraint));
            let tasks = requests().filter(|_| clash.outlasted.is_some());
            constraints.extend(tasks.map(|request| problem.task(request.task).constraint));
            for closure in scene.shortfalls.iter().filter_map(|each: &Shortfall| each.closure) {
                constraints.push(self.closures[closure].constraint);
                match self.closures[closure].when {
                    When::Fixed(closed) => stretch = stretch.meet(closed),
                    When::During(span) => spans.push(span),
                }
            }
            let [first, last] = stretch.moments(problem);
            for span in &spans {
                precedences.extend(first.map(|moment| Precedence::new(moment, span.end)));
                precedences.extend(last.map(|moment| Precedence::new(span.start, moment)));
            }
            precedences.extend(overlap_in(candidate.order(), spans));
        }
        BoundingConstraint::conflict(precedences, constraints)
    }
}
