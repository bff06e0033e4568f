//! Answers by brute force: all relaxations, all orders, all alternatives and all choices of paths.

use gcdo::Goal;

use super::checker::{flows, positions};
use super::model::{Atom, Distance, Flow, Model, Number};

/// The least cost, and the least time among the plans of that cost if the goal names one.
pub type Optimum = Option<(Number, Option<Number>)>;

pub fn permutations(count: usize) -> Vec<Vec<usize>> {
    let Some(last) = count.checked_sub(1) else { return vec![Vec::new()] };
    let insertions =
        |rest: Vec<usize>| (0..count).map(move |place| [&rest[..place], &[last], &rest[place..]].concat());
    permutations(last).into_iter().flat_map(insertions).collect()
}

impl Model {
    /// Every set of soft rules, cheapest first.
    pub fn relaxations(&self) -> Vec<Vec<usize>> {
        let mut sets = vec![Vec::new()];
        for soft in self.softs() {
            sets.extend(sets.clone().into_iter().map(|set| [set, vec![soft]].concat()));
        }
        sets.sort_by_key(|set| self.weight_of(set));
        sets
    }

    /// The best of the cheapest relaxations for which `earliest` finds a time.
    pub fn optimum_by(&self, goal: Goal, earliest: impl Fn(&[&Atom]) -> Option<Number>) -> Optimum {
        let relaxations = self.relaxations();
        relaxations.chunk_by(|a, b| self.weight_of(a) == self.weight_of(b)).find_map(|sets| {
            let time = sets.iter().filter_map(|set| earliest(&self.atoms_without(set))).min()?;
            Some((self.weight_of(&sets[0]), matches!(goal, Goal::Makespan | Goal::Event(_)).then_some(time)))
        })
    }
}

pub struct Oracle<'a> {
    model: &'a Model,
    /// Each order, and the position of each event in it.
    orders: Vec<(Vec<usize>, Vec<usize>)>,
}

impl<'a> Oracle<'a> {
    pub fn new(model: &'a Model) -> Self {
        let orders = permutations(model.events).into_iter().map(|order| (order.clone(), positions(&order)));
        Self { model, orders: orders.collect() }
    }

    pub fn optimum(&self, goal: Goal) -> Optimum {
        self.model.optimum_by(goal, |atoms| self.earliest(atoms, goal))
    }

    pub fn has_plan_without(&self, relaxed: &[usize]) -> bool {
        self.earliest(&self.model.atoms_without(relaxed), Goal::Check).is_some()
    }

    /// Cheapest first.
    pub fn minimal_relaxations(&self) -> Vec<Vec<usize>> {
        let mut minimal: Vec<Vec<usize>> = Vec::new();
        for set in self.model.relaxations() {
            let has_part = minimal.iter().any(|part| part.iter().all(|id| set.contains(id)));
            if !has_part && self.has_plan_without(&set) {
                minimal.push(set);
            }
        }
        minimal
    }

    /// The least time that the goal names, or else 0, over all orders that keep the atoms.
    fn earliest(&self, atoms: &[&Atom], goal: Goal) -> Option<Number> {
        let (mut certain, mut open) = (Vec::new(), Vec::new());
        for atom in atoms {
            match **atom {
                Atom::Time(ref distances) if distances.len() == 1 => certain.push(distances[0]),
                Atom::Time(ref distances) => open.push(&distances[..]),
                Atom::Horizon(limit) => certain.extend((0..self.model.events).map(|to| Distance {
                    to,
                    since: None,
                    low: None,
                    high: Some(limit),
                })),
                _ => {}
            }
        }
        let orders = self.orders.iter().filter(|(_, position)| self.model.order_keeps(atoms, position));
        least(orders.filter_map(|(order, position)| {
            earliest_choice(order, &certain, &open, goal).filter(|_| self.routes_each_stage(atoms, position))
        }))
    }

    fn routes_each_stage(&self, atoms: &[&Atom], position: &[usize]) -> bool {
        let bandwidths: Vec<Number> = self.model.links.iter().map(|link| link.bandwidth).collect();
        (0..self.model.events).all(|stage| {
            let active =
                flows(atoms.iter().copied()).filter(|flow| self.model.is_active(flow.task, position, stage));
            self.routes(&active.collect::<Vec<_>>(), &bandwidths)
        })
    }

    fn routes(&self, flows: &[&Flow], spare: &[Number]) -> bool {
        let Some((flow, others)) = flows.split_first() else { return true };
        self.paths(&[flow.from], flow.to).iter().any(|path| {
            let mut spare = spare.to_vec();
            path.iter().for_each(|&link| spare[link] -= flow.throughput);
            self.model.suits(flow, path) && spare.iter().all(|&left| left >= 0) && self.routes(others, &spare)
        })
    }

    /// The links, last first, of each way from the end of `visited` to `target` that repeats no node.
    fn paths(&self, visited: &[usize], target: usize) -> Vec<Vec<usize>> {
        let here = visited[visited.len() - 1];
        if here == target {
            return vec![Vec::new()];
        }
        let mut paths = Vec::new();
        for (index, link) in self.model.links.iter().enumerate() {
            if link.from == here && !visited.contains(&link.to) {
                let rests = self.paths(&[visited, &[link.to]].concat(), target);
                paths.extend(rests.into_iter().map(|rest| [rest, vec![index]].concat()));
            }
        }
        paths
    }
}

/// No time is below 0, so a 0 ends the search.
fn least(times: impl Iterator<Item = Number>) -> Option<Number> {
    let mut least = None;
    for time in times {
        least = Some(time.min(least.unwrap_or(time)));
        if time == 0 {
            break;
        }
    }
    least
}

/// Tries each alternative of each open `or`.
fn earliest_choice(order: &[usize], chosen: &[Distance], open: &[&[Distance]], goal: Goal) -> Option<Number> {
    let times = bellman_ford(order, chosen)?;
    match (open.split_first(), goal) {
        (Some((first, rest)), _) => least(
            first.iter().filter_map(|&next| earliest_choice(order, &[chosen, &[next]].concat(), rest, goal)),
        ),
        (None, Goal::Event(event)) => Some(times[event.index()]),
        (None, Goal::Makespan) => times.into_iter().max(),
        (None, _) => Some(0),
    }
}

/// The least times by event, followed by time 0.
fn bellman_ford(order: &[usize], distances: &[Distance]) -> Option<Vec<Number>> {
    let origin = order.len();
    let mut times = vec![0; origin + 1];
    for _ in 0..=times.len() {
        let mut changed = false;
        let mut raise = |from: usize, to: usize, least: Number| {
            changed |= times[to] < times[from] + least;
            times[to] = times[to].max(times[from] + least);
        };
        order.windows(2).for_each(|pair| raise(pair[0], pair[1], 0));
        for &Distance { to, since, low, high } in distances {
            low.into_iter().for_each(|low| raise(since.unwrap_or(origin), to, low));
            high.into_iter().for_each(|high| raise(to, since.unwrap_or(origin), -high));
        }
        if times[origin] > 0 || !changed {
            return (times[origin] == 0).then_some(times);
        }
    }
    None
}
