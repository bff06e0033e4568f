use super::super::paths::list_paths;
use super::*;
use crate::model::{ConstraintId, EventId, Span, TaskId};
use crate::theories::Link;

/// By stage and link.
type Figures = Vec<Vec<LinkFigures>>;

/// Takes a rider's throughput off a path, and says whether all its limits and the bandwidths hold.
fn take(figures: &mut Figures, rider: Rider, request: &Request, path: &[EdgeIndex]) -> bool {
    figures[rider.stages()].iter_mut().all(|links| {
        path.iter().for_each(|link| links[link.index()].bandwidth -= request.throughput);
        let taken = || path.iter().map(|link| links[link.index()]);
        taken().all(|link| link.bandwidth >= Decimal::ZERO)
            && request.delay.is_none_or(|limit| taken().map(|link| link.delay).sum::<Decimal>() <= limit)
            && request.loss.is_none_or(|limit| taken().map(|link| link.loss).sum::<Decimal>() <= limit)
    })
}

fn fits_by_enumeration(topology: &Topology, flows: &[Routable], riders: &[Rider], figures: &Figures) -> bool {
    let Some((&rider, rest)) = riders.split_first() else { return true };
    let request = &flows[rider.flow].request;
    list_paths(topology, request, 1000, 100_000).unwrap().iter().any(|path| {
        let mut figures = figures.clone();
        take(&mut figures, rider, request, path) && fits_by_enumeration(topology, flows, rest, &figures)
    })
}

/// Stage `i` is the window from time `i`. With one stage, the links have no windows.
fn random_topology(random: &mut fastrand::Rng, stages: usize) -> Topology {
    let mut topology = Topology::default();
    for _ in 0..18 {
        let [from, to] = [(); 2].map(|()| random.u8(..5).to_string());
        for stage in 0..stages as i32 {
            let link = Link::new(&from, &to, random.i32(3..9)).delay(random.i32(0..3)).loss(random.i32(0..3));
            if stages == 1 {
                _ = topology.add_link(&link.into(), Default::default());
            } else if random.u8(..8) > 0 {
                _ = topology.add_link(&link.since(stage).until(stage + 1).into(), Default::default());
            }
        }
    }
    topology
}

#[test]
fn agrees_with_enumeration_and_blames_only_unroutable_sets() {
    let mut random = fastrand::Rng::with_seed(3);
    // For one stage, and for three.
    let (mut moved, mut refused) = ([0; 2], [0; 2]);
    for round in 0..3000 {
        let stages = [1, 3][round / 2 % 2];
        let topology = random_topology(&mut random, stages);
        let nodes = topology.graph.node_count() as u32;
        let request = |_| Request {
            lane: None,
            constraint: ConstraintId::new(0),
            task: TaskId::new(0),
            span: Span { start: EventId::new(0), end: EventId::new(1) },
            source: random.u32(..nodes).into(),
            target: random.u32(..nodes).into(),
            throughput: random.i32(2..5).into(),
            delay: random.bool().then(|| random.i32(2..6).into()),
            loss: random.bool().then(|| random.i32(2..6).into()),
            fixed: random.bool(),
        };
        let wrap = if round % 2 == 0 { Routable::new } else { Routable::unlisted };
        let flows: Vec<Routable> = (0..9).map(request).map(wrap).collect();
        let mut router = Router::new(&topology, &flows, stages, &|| false);
        let mut figures: Figures = vec![Vec::new(); stages];
        for (stage, link) in
            (0..stages).flat_map(|stage| topology.graph.edge_indices().map(move |l| (stage, l)))
        {
            figures[stage].push(topology.windows(link).at((stage as i32).into()).1);
            router.set_figures(stage, link, figures[stage][link.index()]);
        }
        for flow in 0..flows.len() {
            let first = random.usize(..stages);
            let rider = Rider::new(flow, first..random.usize(first + 1..=stages));
            match router.add(rider, None).ok().unwrap() {
                Added::Beside(_) => {}
                Added::Rerouted => moved[stages / 2] += 1,
                Added::Refused(culprits) => {
                    refused[stages / 2] += usize::from(culprits.len() > 1);
                    assert!(!fits_by_enumeration(&topology, &flows, &culprits, &figures));
                    assert!(culprits.iter().all(|&c| c == rider || router.routed.iter().any(|r| r.0 == c)));
                }
            }
            let mut left = figures.clone();
            for (rider, path) in router.routed() {
                let request = &flows[rider.flow].request;
                assert!(list_paths(&topology, request, 1000, 100_000).unwrap().contains(path));
                assert!(take(&mut left, *rider, request, path));
            }
        }
    }
    assert!(moved.iter().chain(&refused).all(|count| *count > 100), "{moved:?} {refused:?}");
}
