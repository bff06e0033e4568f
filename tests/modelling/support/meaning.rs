//! What a plan is, said one event at a time. A prefix of a plan that breaks nothing yet is a [`Walk`].

use super::model::{
    Condition, Declaration, Event, FREE_EVENT, Flow, Gap, Kind, Model, PARTS, Part, Price, Stretch, Supply,
    Task,
};

/// What a plan decides beside its order and times. The last two are by rule.
#[derive(Clone, Debug, Default)]
pub struct Decisions {
    pub options: Vec<usize>,
    pub relaxed: Vec<bool>,
    pub chosen: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Point {
    Event(Event),
    Moment,
}

/// What binds a plan once its decisions are made.
#[derive(Clone)]
pub struct InForce<'a> {
    model: &'a Model,
    pub events: Vec<Event>,
    pub moments: Vec<i64>,
    /// Of the relaxed rules.
    pub weight: i64,
    parts: Vec<&'a Part>,
    /// Those, the flows and the elastic limits, each with its rule.
    pub all_parts: Vec<(usize, &'a Part)>,
    /// Each with its rule, and its cost for each tick.
    pub elastics: Vec<(usize, &'a Part, i64)>,
    /// Each with the paths that it may take.
    pub flows: Vec<(Flow, &'static [&'static [Supply]])>,
}

#[derive(Clone, Copy, Default)]
pub struct Walk {
    /// By event, its place in the order and its time.
    met: [Option<(usize, i64)>; FREE_EVENT + 1],
    pub length: usize,
    pub moments_passed: usize,
    last_moment: Option<i64>,
    pub now: i64,
    pub makespan: i64,
    /// How far the battery is below its initial level.
    drained: i64,
}

impl Walk {
    pub fn time(&self, event: Event) -> Option<i64> {
        self.met[event].map(|(_, time)| time)
    }

    /// The time between two events, if both have come and the first was not after the second.
    fn pause(&self, first: Event, second: Event) -> Option<i64> {
        let (first, second) = (self.met[first]?, self.met[second]?);
        (first.0 <= second.0).then_some(second.1 - first.1)
    }

    fn may_precede(&self, before: Event, after: Event) -> bool {
        before != after && (self.met[after].is_none() || self.pause(before, after).is_some())
    }

    pub fn runs(&self, task: &Task) -> bool {
        self.met[task.start].is_some() && self.met[task.end].is_none()
    }

    fn is_within(&self, Stretch(from, to): Stretch) -> bool {
        from <= self.last_moment && to.is_none_or(|to| self.last_moment < Some(to))
    }

    /// By how much a `time` or `horizon` is missed so far.
    pub fn miss(&self, part: &Part) -> i64 {
        let of_gap = |gap: &Gap| {
            let distance = self.time(gap.to)? - gap.since.map_or(Some(0), |since| self.time(since))?;
            gap.low.map(|low| low - distance).max(gap.high.map(|high| distance - high))
        };
        match part {
            Part::Time(gaps) => gaps.iter().map(|gap| of_gap(gap).unwrap_or(0)).min().unwrap_or(0).max(0),
            Part::Horizon(limit) => (self.makespan - limit).max(0),
            _ => 0,
        }
    }
}

impl<'a> InForce<'a> {
    /// One for each way to pin the fixed routes; none if the options break a `pick`.
    pub fn all(model: &'a Model, decisions: &Decisions) -> Vec<Self> {
        let holds = |each: &Condition| (decisions.options[each.choice] == each.option) == each.taken;
        let (mut weight, mut parts) = (0, Vec::new());
        for (index, rule) in model.rules.iter().enumerate() {
            match rule.price {
                Price::Weight(price) if decisions.relaxed[index] => weight += price * PARTS,
                _ if !rule.conditions.iter().all(holds) => {}
                _ => parts.extend(rule.bodies[decisions.chosen[index]].iter().map(|part| (index, part))),
            }
        }
        let tasks = parts.iter().filter(|(_, part)| matches!(part, Part::Task(_)));
        let mut events: Vec<Event> = tasks.flat_map(|(_, part)| part.events()).collect();
        events.extend(model.declarations.contains(&Declaration::FreeEvent).then_some(FREE_EVENT));
        events.sort_unstable();
        events.dedup();
        parts.retain(|(_, part)| part.events().iter().all(|event| events.contains(event)));
        let (elastics, flows) = Default::default();
        let mut base = Self {
            model,
            events,
            moments: model.moments(),
            weight,
            parts: Vec::new(),
            all_parts: parts.clone(),
            elastics,
            flows,
        };
        for (index, part) in parts {
            match (model.rules[index].price, part) {
                (Price::PerSecond(rate), _) => {
                    base.elastics.push((index, part, 60 * rate * model.units.quarters))
                }
                (Price::PerMinute(rate), _) => base.elastics.push((index, part, rate * model.units.quarters)),
                (_, Part::Pick(conditions)) if !conditions.iter().any(holds) => return Vec::new(),
                (_, Part::Flow(flow)) => base.flows.push((*flow, paths_to(flow.target))),
                _ => base.parts.push(part),
            }
        }
        let fixed = base.flows.iter().enumerate().filter(|(_, (flow, _))| flow.is_fixed);
        fixed.fold(vec![base.clone()], |all, (index, (_, paths))| {
            let pinned = |each: &Self, path| {
                let mut each = each.clone();
                each.flows[index].1 = path;
                each
            };
            all.iter().flat_map(|each| paths.chunks(1).map(|path| pinned(each, path))).collect()
        })
    }

    pub fn is_whole(&self, walk: &Walk) -> bool {
        walk.length == self.events.len() + self.moments.len()
    }

    /// In parts of 1. It only grows as the walk goes on.
    pub fn cost(&self, walk: &Walk) -> i64 {
        self.weight + self.elastics.iter().map(|(_, part, rate)| rate * walk.miss(part)).sum::<i64>()
    }

    /// The empty walk, unless all that is taken is more than the stock ever has.
    pub fn start(&self) -> Option<Walk> {
        (self.level(|_| true) >= 0).then(Walk::default)
    }

    /// The walk with one more point, unless that breaks something.
    pub fn extend(&self, mut walk: Walk, point: Point, time: i64) -> Option<Walk> {
        let next_moment = self.moments.get(walk.moments_passed).copied();
        let is_next = match point {
            Point::Moment => next_moment == Some(time),
            Point::Event(event) => self.events.contains(&event) && walk.met[event].is_none(),
        };
        if !is_next || time < walk.now || next_moment.is_some_and(|moment| moment < time) {
            return None;
        }
        match point {
            Point::Moment => (walk.moments_passed, walk.last_moment) = (walk.moments_passed + 1, next_moment),
            Point::Event(event) => {
                (walk.met[event], walk.makespan) = (Some((walk.length, time)), time);
                walk.drained = self.drain(walk.drained, event)?;
            }
        }
        (walk.length, walk.now) = (walk.length + 1, time);
        let has_come = |at: Option<Event>| at.is_some_and(|event| walk.met[event].is_some());
        (self.parts.iter().all(|part| self.may_hold(part, &walk))
            && self.level(has_come) >= 0
            && self.routes_fit(&walk, &mut Vec::new(), 0))
        .then_some(walk)
    }

    fn may_hold(&self, part: &Part, walk: &Walk) -> bool {
        match *part {
            Part::Order(ref pairs) => pairs.iter().any(|&(before, after)| walk.may_precede(before, after)),
            Part::Time(_) | Part::Horizon(_) => walk.miss(part) == 0,
            Part::Task(task) => {
                let so_far =
                    walk.time(task.start).map(|start| walk.time(task.end).unwrap_or(walk.now) - start);
                walk.may_precede(task.start, task.end)
                    && so_far.zip(task.longest).is_none_or(|(so_far, longest)| so_far <= longest)
                    && walk.pause(task.start, task.end).is_none_or(|length| length >= task.shortest)
            }
            Part::Use { of, task, .. } if walk.runs(&task) => {
                let load: i64 =
                    self.uses(of).filter(|(task, ..)| walk.runs(task)).map(|(_, amount, _)| amount).sum();
                load <= self.supply(of, walk).map_or(0, |(capacity, _)| capacity)
            }
            Part::Setup { kinds, both_ways, time } => self.uses(Supply::Machine).all(|(earlier, _, from)| {
                self.uses(Supply::Machine).all(|(later, _, to)| {
                    let separates = kinds
                        .map_or(from != to, |kinds| kinds == (from, to) || both_ways && kinds == (to, from));
                    !separates || walk.pause(earlier.end, later.start).is_none_or(|pause| pause >= time)
                })
            }),
            Part::Pause { first, second, time } => {
                walk.pause(first, second).is_none_or(|pause| pause >= time)
            }
            _ => true,
        }
    }

    fn uses(&self, supply: Supply) -> impl Iterator<Item = (Task, i64, Kind)> {
        self.parts.iter().filter_map(move |part| match **part {
            Part::Use { of, task, amount, kind } if of == supply => Some((task, amount, kind)),
            _ => None,
        })
    }

    /// The capacity and the delay in the stage after the walk, if it is there.
    fn supply(&self, supply: Supply, walk: &Walk) -> Option<(i64, i64)> {
        let is_closed = self.parts.iter().any(|part| match **part {
            Part::CloseAt(of, stretch) => of == supply && walk.is_within(stretch),
            Part::CloseDuring(of, task) => of == supply && walk.runs(&task),
            _ => false,
        });
        let window =
            self.model.windows().find(|window| window.of == supply && walk.is_within(window.stretch));
        window.filter(|_| !is_closed).map(|window| (window.capacity, window.delay))
    }

    /// Whether the flows from `first` on have paths, beside the throughputs that links carry already.
    fn routes_fit(&self, walk: &Walk, carried: &mut Vec<(Supply, i64)>, first: usize) -> bool {
        let Some((flow, paths)) = self.flows.get(first) else { return true };
        if !walk.runs(&flow.task) {
            return self.routes_fit(walk, carried, first + 1);
        }
        paths.iter().any(|path| {
            let before = carried.len();
            carried.extend(path.iter().map(|&link| (link, flow.throughput)));
            let delay_of = |&link: &Supply| {
                let load: i64 =
                    carried.iter().filter(|(other, _)| *other == link).map(|(_, load)| load).sum();
                self.supply(link, walk).filter(|(bandwidth, _)| load <= *bandwidth).map(|(_, delay)| delay)
            };
            let delay: Option<i64> = path.iter().map(delay_of).sum();
            let fits = delay.is_some_and(|delay| flow.delay.is_none_or(|limit| delay <= limit))
                && self.routes_fit(walk, carried, first + 1);
            carried.truncate(before);
            fits
        })
    }

    /// The stock after the transfers that count.
    fn level(&self, counts: impl Fn(Option<Event>) -> bool) -> i64 {
        let given = self.model.declarations.iter().map(|declaration| match *declaration {
            Declaration::Stock { initial } => initial,
            Declaration::Give { at, amount } if counts(Some(at)) => amount,
            _ => 0,
        });
        let taken = self.parts.iter().map(|part| match **part {
            Part::Take { at, amount } if counts(at) => -amount,
            _ => 0,
        });
        given.chain(taken).sum()
    }

    /// What the battery has lost after an event; `None` if it runs out. Charge beyond the capacity spills.
    fn drain(&self, mut drained: i64, event: Event) -> Option<i64> {
        let (mut room, mut reserve) = (0, 0);
        for declaration in &self.model.declarations {
            match *declaration {
                Declaration::Battery { capacity, initial } => (room, reserve) = (capacity - initial, initial),
                Declaration::Charge { at, amount } if at == event => drained -= amount,
                _ => {}
            }
        }
        let drawn = self.parts.iter().map(|part| match **part {
            Part::Draw { at, amount } if at == event => amount,
            _ => 0,
        });
        Some(drained.max(-room) + drawn.sum::<i64>()).filter(|&drained| drained <= reserve)
    }
}

fn paths_to(target: char) -> &'static [&'static [Supply]] {
    match target {
        'b' => &[&[Supply::Link('a', 'b')], &[Supply::Link('a', 'c'), Supply::Link('c', 'b')]],
        _ => &[&[Supply::Link('a', 'c')]],
    }
}
