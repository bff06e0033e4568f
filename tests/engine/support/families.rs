//! Problems with the structure of real ones, which wakes the propagators that tiny problems do not.

use fastrand::Rng;

use super::model::{Atom, Distance, Flow, Link, Model, Number, ONE, Rule};

fn whole(random: &mut Rng, range: std::ops::RangeInclusive<Number>) -> Number {
    random.i128(range) * ONE
}

/// Says that one task follows another, in one of the two ways that people do.
fn follows(model: &Model, earlier: usize, later: usize, random: &mut Rng) -> Atom {
    let (end, start) = (model.tasks[earlier].end, model.tasks[later].start);
    if random.bool() { Atom::Prec(vec![(end, start)]) } else { Atom::at_least(Some(end), start, 0) }
}

/// Some operations have no length, and some may last longer than they must.
pub fn job_shop(random: &mut Rng, jobs: usize, machines: usize) -> Model {
    let mut model = Model { resources: vec![ONE; machines], ..Model::default() };
    for _ in 0..jobs {
        let mut route: Vec<usize> = (0..machines).collect();
        random.shuffle(&mut route);
        for (step, resource) in route.into_iter().enumerate() {
            let duration = whole(random, 0..=15);
            let task = model.new_task(duration, (random.u8(..6) > 0).then_some(duration));
            model.require(Atom::Use { resource, task, amount: ONE });
            if step > 0 {
                model.require(follows(&model, task - 1, task, random));
            }
        }
    }
    model
}

/// Tasks of fixed, positive length on two cumulative resources, with some precedences.
pub fn project(random: &mut Rng, tasks: usize) -> Model {
    let resources = vec![whole(random, 4..=8), whole(random, 4..=8)];
    let mut model = Model { resources, ..Model::default() };
    for _ in 0..tasks {
        let duration = whole(random, 1..=8);
        let task = model.new_task(duration, Some(duration));
        for resource in 0..2 {
            if random.u8(..4) > 0 {
                model.require(Atom::Use { resource, task, amount: whole(random, 1..=4) });
            }
        }
        if task > 0 && random.bool() {
            model.require(follows(&model, random.usize(..task), task, random));
        }
    }
    model
}

/// A project with least and greatest lags between starts, some of them soft.
pub fn project_with_lags(random: &mut Rng, tasks: usize) -> Model {
    let mut model = project(random, tasks);
    for _ in 0..tasks / 2 {
        let later = random.usize(1..tasks);
        let (since, low) = (Some(model.tasks[random.usize(..later)].start), whole(random, -3..=4));
        let lag = Distance {
            to: model.tasks[later].start,
            since,
            low: Some(low),
            high: Some(low + whole(random, 0..=9)),
        };
        model
            .rules
            .push(Rule::new((random.u8(..3) > 0).then(|| whole(random, 1..=3)), [Atom::Time(vec![lag])]));
    }
    model
}

/// More work of fixed, positive length than fits: at most one soft rule a task, and windows.
pub fn optional_tasks(random: &mut Rng, tasks: usize) -> Model {
    let capacity = random.i128(1..=4);
    let mut model = Model { resources: vec![capacity * ONE], ..Model::default() };
    let reach = 2 * tasks as Number;
    for _ in 0..tasks {
        let duration = whole(random, 1..=7);
        let task = model.new_task(duration, Some(duration));
        let (start, end) = (model.tasks[task].start, model.tasks[task].end);
        let release = if random.bool() { 0 } else { whole(random, 0..=reach / 2) };
        let mut atoms = vec![
            Atom::Use { resource: 0, task, amount: whole(random, 1..=capacity) },
            Atom::at_least(None, start, release),
            Atom::at_most(None, end, release + duration + whole(random, 0..=reach)),
        ];
        random.shuffle(&mut atoms);
        let optional = atoms.split_off(random.usize(..3));
        atoms.into_iter().for_each(|atom| model.require(atom));
        model.rules.push(Rule::new((random.u8(..8) > 0).then(|| whole(random, 1..=5)), optional));
    }
    if random.bool() {
        model.rules.push(Rule::new(random.bool().then_some(4 * ONE), [Atom::Horizon((reach + 4) * ONE)]));
    }
    model
}

/// Flows on a ring with chords. Either each has a window, or all share a short horizon.
pub fn congested(random: &mut Rng, flows: usize) -> Model {
    const NODES: usize = 5;
    let mut model = Model::default();
    for (a, b) in
        (0..NODES).map(|node| (node, (node + 1) % NODES)).chain([(0, 2), (1, 3)]).take(random.usize(4..8))
    {
        let (bandwidth, delay, loss) =
            (whole(random, 5..=10), whole(random, 1..=3) / 10, whole(random, 1..=3) / 10);
        model.links.extend([(a, b), (b, a)].map(|(from, to)| Link { from, to, bandwidth, delay, loss }));
    }
    let has_windows = random.bool();
    if !has_windows {
        model.require(Atom::Horizon(whole(random, 8..=16)));
    }
    for _ in 0..flows {
        let duration = whole(random, 2..=8);
        let task = model.new_task(duration, has_windows.then_some(duration));
        if has_windows {
            let release = whole(random, 0..=flows as Number / 2);
            let window = Distance {
                to: model.tasks[task].start,
                since: None,
                low: Some(release),
                high: Some(release + whole(random, 0..=7)),
            };
            model.require(Atom::Time(vec![window]));
        }
        let (from, to, throughput) = (random.usize(..2), random.usize(2..NODES), whole(random, 3..=6));
        let [delay, loss] = [(); 2].map(|()| Some(whole(random, 3..=9) / 10));
        let flow = Atom::Flow(Flow { from, to, task, throughput, delay, loss });
        model.rules.push(Rule::new((task > 0).then(|| whole(random, 1..=5)), [flow]));
    }
    model
}

/// Two tasks whose flows cross a full mesh, with far too many paths to list. Few links join the
/// outer nodes to it, and the flows compete for those.
pub fn full_mesh(random: &mut Rng) -> Model {
    const INNER: usize = 6;
    let mut model = Model::default();
    let pairs = (0..INNER).flat_map(|from| (0..INNER).map(move |to| (from, to)));
    for (from, to) in pairs.filter(|(from, to)| from != to) {
        model.links.push(Link { from, to, bandwidth: whole(random, 4..=9), delay: ONE, loss: 0 });
    }
    for outer in INNER..INNER + 2 {
        for inner in (0..INNER).skip(random.usize(..3)).take(random.usize(1..=2)) {
            let bandwidth = whole(random, 4..=7);
            let links = [(outer, inner), (inner, outer)];
            model.links.extend(links.map(|(from, to)| Link { from, to, bandwidth, delay: ONE, loss: 0 }));
        }
    }
    model.links.push(Link { from: INNER, to: INNER + 1, bandwidth: 3 * ONE, delay: ONE, loss: 0 });
    (0..2).for_each(|_| _ = model.new_task(2 * ONE, None));
    model.require(Atom::Horizon(3 * ONE));
    for _ in 0..4 {
        let (from, to) = random.choice([(INNER, INNER + 1), (INNER, 5), (0, INNER + 1)]).unwrap();
        let (task, throughput) = (random.usize(..2), whole(random, 3..=5));
        let delay = random.bool().then(|| whole(random, 2..=5));
        let flow = Atom::Flow(Flow { from, to, task, throughput, delay, loss: None });
        model.rules.push(Rule::new(Some(whole(random, 1..=3)), [flow]));
    }
    model
}

/// Weighted disjunctions of two differences each.
pub fn disjunctive(random: &mut Rng, events: usize) -> Model {
    let mut model = Model { events, ..Model::default() };
    for _ in 0..7 * events {
        let distances = [(); 2].map(|()| {
            let to = random.usize(..events);
            let since = Some((to + random.usize(1..events)) % events);
            Distance { to, since, low: None, high: Some(whole(random, -20..=16)) }
        });
        let weight = (random.u8(..5) > 0).then(|| whole(random, 1..=5));
        model.rules.push(Rule::new(weight, [Atom::Time(distances.into())]));
    }
    model
}
