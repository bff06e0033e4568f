//! Which tasks a neighbourhood frees: those nearest to a seed, which is mostly one that costs something.
//!
//! An *item* is a task or a lone event. Tasks that exist together, or that share an event, are one item.

use gcdo_algorithms::grouping::distinct;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::guide::Guide;
use crate::model::EventId;
use crate::search::Context;
use crate::search::compiled::{Distance, Guard};

/// An event with more lags than this relates nothing, and no larger set of items is an order.
const MOST_RELATED: usize = 32;

/// What nearness means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// In time.
    Stretch,
    /// In time, and each item takes those that lags relate it to along.
    Orders,
    /// In time, on the capacities that the seed may use.
    Resource,
    Chance,
}

impl Shape {
    pub const ALL: [Self; 4] = [Self::Stretch, Self::Orders, Self::Resource, Self::Chance];
}

#[derive(Clone, Default)]
struct Item {
    events: Vec<EventId>,
    capacities: Vec<usize>,
    /// The times that its windows and due dates name.
    marks: Vec<i64>,
    order: usize,
}

struct Bearing {
    items: Vec<usize>,
    /// By value: whether that costs more than the least.
    is_dear: Vec<bool>,
    /// Whether it decides more than times.
    holds: bool,
}

pub struct Selection {
    items: Vec<Item>,
    orders: Vec<Vec<usize>>,
    /// By event.
    item_of: Vec<usize>,
    /// By switch.
    bearings: Vec<Bearing>,
    elastics: Vec<Distance>,
}

impl Selection {
    pub fn new(context: &Context<'_, '_>) -> Self {
        let (query, problem, compiled) = (context.query, context.query.problem, context.compiled);
        let (mut sets, mut firsts) = (UnionFind::new(query.event_count()), FxHashMap::default());
        for (_, task) in problem.tasks() {
            sets.union(task.span.start.index(), task.span.end.index());
            if let Some(presence) =
                compiled.presence(query, task.span.start).filter(|presence| !presence.is_empty())
            {
                sets.union(
                    task.span.start.index(),
                    *firsts.entry(presence.0[0].switch).or_insert(task.span.start.index()),
                );
            }
        }
        let moving = || problem.events().filter(|&event| problem.moment_time(event).is_none());
        let roots = distinct(moving().map(|event| sets.find(event.index())));
        let item_of: Vec<usize> = problem
            .events()
            .map(|event| roots.binary_search(&sets.find(event.index())).unwrap_or(usize::MAX))
            .collect();
        let bearing = |switch: &crate::search::compiled::Switch| {
            let is_dear = switch.costs.iter().map(|cost| Some(cost) > switch.costs.iter().min()).collect();
            Bearing { items: Vec::new(), is_dear, holds: false }
        };
        let (items, bearings) =
            (vec![Item::default(); roots.len()], compiled.switches.all.iter().map(bearing).collect());
        let elastics = compiled.times.elastics.iter().map(|elastic| elastic.distance).collect();
        let mut selection = Self { items, orders: Vec::new(), item_of, bearings, elastics };
        moving().for_each(|event| selection.items[selection.item_of[event.index()]].events.push(event));
        selection.add_facts(context);
        selection.add_orders(context);
        selection
    }

    fn bear(&mut self, guard: &Guard, events: impl IntoIterator<Item = EventId>, holds: bool) {
        for item in
            events.into_iter().map(|event| self.item_of[event.index()]).filter(|item| *item != usize::MAX)
        {
            for condition in &guard.0 {
                let bearing = &mut self.bearings[condition.switch];
                bearing.items.extend((bearing.items.last() != Some(&item)).then_some(item));
                bearing.holds |= holds;
            }
        }
    }

    fn add_facts(&mut self, context: &Context<'_, '_>) {
        let (query, compiled) = (context.query, context.compiled);
        for (_, task) in query.problem.tasks() {
            self.bear(
                &compiled.presence(query, task.span.start).unwrap_or_default(),
                [task.span.start],
                true,
            );
        }
        for (index, capacity) in compiled.capacities.iter().enumerate() {
            for demand in &capacity.demands {
                self.bear(&demand.guard, [demand.span.start], true);
                let item = self.items.get_mut(self.item_of[demand.span.start.index()]);
                item.into_iter().for_each(|item| item.capacities.push(index));
            }
        }
        compiled.bookings.iter().for_each(|booking| self.bear(&booking.guard, [booking.span.start], true));
        for (guard, bound) in &compiled.times.bounds {
            self.bear(guard, bound.precedences().iter().flat_map(|each| [each.before, each.after]), false);
        }
        let open = compiled
            .times
            .disjunctions
            .iter()
            .flat_map(|each| each.any_of.iter().map(move |distance| (&each.guard, *distance)));
        let firm =
            compiled.times.firm.iter().chain(compiled.times.elastics.iter().map(|each| &each.distance));
        for (guard, distance) in open.chain(firm.map(|distance| (Guard::ALWAYS, *distance))) {
            self.bear(guard, distance.since.into_iter().chain([distance.to]), false);
            let item =
                self.items.get_mut(self.item_of[distance.to.index()]).filter(|_| distance.since.is_none());
            item.into_iter()
                .for_each(|item| item.marks.extend(distance.low.into_iter().chain(distance.high)));
        }
        self.bearings
            .iter_mut()
            .for_each(|bearing| bearing.items = distinct(std::mem::take(&mut bearing.items)));
    }

    fn add_orders(&mut self, context: &Context<'_, '_>) {
        let lags = context.compiled.times.lags().filter(|(guard, _)| guard.is_empty());
        let pairs = lags
            .filter_map(|(_, lag)| Some((self.item_of[lag.from?.index()], self.item_of[lag.to?.index()])));
        let pairs = distinct(pairs.filter(|&(from, to)| from != to && from.max(to) != usize::MAX));
        let (mut sets, mut degrees) = (UnionFind::new(self.len()), vec![0; self.len()]);
        pairs.iter().flat_map(|&(from, to)| [from, to]).for_each(|item| degrees[item] += 1);
        let is_plain = |item: usize| degrees[item] < MOST_RELATED / 4;
        pairs
            .iter()
            .filter(|&&(from, to)| is_plain(from) && is_plain(to))
            .for_each(|&(from, to)| _ = sets.union(from, to));
        self.orders = vec![Vec::new(); self.len()];
        for (index, item) in self.items.iter_mut().enumerate() {
            item.order = sets.find(index);
            self.orders[item.order].push(index);
        }
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// By event: whether it is free.
    pub fn pick(&self, shape: Shape, size: usize, guide: &Guide, random: &mut fastrand::Rng) -> Vec<bool> {
        let dear =
            self.bearings.iter().zip(&guide.settings).filter(|(bearing, value)| bearing.is_dear[**value]);
        let time = |event: Option<EventId>| event.map_or(0, |event| guide.times[event.index()]);
        let missed = self
            .elastics
            .iter()
            .filter(|distance| distance.lags().any(|lag| time(lag.to) - time(lag.from) < lag.least));
        let costly: Vec<usize> = dear
            .flat_map(|(bearing, _)| &bearing.items)
            .copied()
            .chain(missed.map(|each| self.item_of[each.to.index()]))
            .collect();
        let seed = random
            .choice(costly)
            .filter(|&seed| seed < self.len() && random.u8(..4) > 0)
            .or_else(|| random.choice(0..self.len()));
        let mut is_free = vec![false; self.item_of.len()];
        let Some(seed) = seed else { return is_free };

        // An item that is left out, and at times the seed, counts as being between two of its marks.
        let mut moment = |item: &Item, is_loose: bool| {
            let own = random
                .choice(&item.events)
                .filter(|&&event| guide.plan.has(event))
                .map(|event| guide.times[event.index()]);
            let [one, other] =
                [own, None].map(|known| known.or_else(|| random.choice(&item.marks).copied()).unwrap_or(0));
            own.filter(|_| !is_loose).unwrap_or_else(|| random.i64(one.min(other)..=one.max(other)))
        };
        let centre = moment(&self.items[seed], shape != Shape::Stretch || size.is_multiple_of(2));
        let distances: Vec<i64> =
            self.items.iter().map(|item| (moment(item, false) - centre).abs() + 1).collect();
        let capacity = random.choice(&self.items[seed].capacities);
        let distance = |(index, item): (usize, &Item)| {
            let distance = match shape {
                _ if index == seed => 0.0,
                Shape::Resource if capacity.is_some_and(|own| !item.capacities.contains(own)) => 1e30,
                Shape::Chance => random.f64(),
                Shape::Orders => distances[index] as f64 * (20.0 * random.f64()).exp2().sqrt(),
                _ => distances[index] as f64 * (1.0 + random.f64()),
            };
            (distance, index)
        };
        let mut nearest: Vec<(f64, usize)> = self.items.iter().enumerate().map(distance).collect();
        nearest.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut count = 0;
        for (_, index) in nearest {
            let order = &self.orders[self.items[index].order];
            let is_whole = (shape == Shape::Orders || index == seed && shape != Shape::Stretch)
                && order.len() <= MOST_RELATED;
            for item in if is_whole { &order[..] } else { std::slice::from_ref(&index) }
                .iter()
                .map(|&item| &self.items[item])
            {
                count += usize::from(!is_free[item.events[0].index()]);
                item.events.iter().for_each(|event| is_free[event.index()] = true);
            }
            if count >= size {
                break;
            }
        }
        is_free
    }

    /// The switches that bear on no free item, with their values. One that gives up a limit on times stays open.
    pub fn settled<'a>(
        &'a self,
        is_free: &'a [bool],
        guide: &'a Guide,
    ) -> impl Iterator<Item = (usize, usize)> {
        let stays = |&(bearing, &value): &(&Bearing, &usize)| {
            let is_touched = bearing.items.iter().any(|&item| is_free[self.items[item].events[0].index()]);
            !bearing.items.is_empty() && !is_touched && (bearing.holds || !bearing.is_dear[value])
        };
        self.bearings
            .iter()
            .zip(&guide.settings)
            .enumerate()
            .filter(move |(_, each)| stays(each))
            .map(|(switch, (_, &value))| (switch, value))
    }
}
