//! The topology and the routes, which the page shows at a chosen time.

use petgraph::graph::UnGraph;
use serde::Serialize;

use super::data::{Rough, shown};
use super::tasks::Tasks;
use crate::chart::calendar::Scene;
use crate::chart::load::Traffic;
use crate::chart::placement;
use crate::theories::network::closures::Closure;

/// Beyond these, a drawing is a blot, and the page only lists the routes.
const MOST_NODES: usize = 250;
const MOST_LINKS: usize = 5000;
const WIDTH: f64 = 800.0;
const MARGIN: (f64, f64) = (70.0, 24.0);

#[derive(Serialize)]
pub(super) struct Network {
    /// The width and the height of the drawing.
    size: [f64; 2],
    nodes: Vec<String>,
    /// By node; empty if there is no drawing.
    places: Vec<[f64; 2]>,
    links: Vec<Link>,
    routes: Vec<Route>,
}

#[derive(Serialize)]
struct Link {
    ends: [usize; 2],
    /// Each is from when to when, and the bandwidth in kbps.
    windows: Vec<[Rough; 3]>,
    closures: Vec<[Rough; 2]>,
}

#[derive(Serialize)]
struct Route {
    name: String,
    task: usize,
    at: [Rough; 2],
    kbps: Rough,
    /// Its nodes.
    path: Vec<usize>,
}

impl Network {
    pub fn of(scene: &Scene<'_>, traffic: &Traffic<'_>, tasks: &Tasks) -> Option<Self> {
        let (topology, graph) = (&traffic.topology, &traffic.topology.graph);
        if graph.edge_count() == 0 {
            return None;
        }
        let (closures, nodes) = (Closure::all(topology, scene.problem), graph.node_count());
        let is_drawn = nodes <= MOST_NODES && graph.edge_count() <= MOST_LINKS;
        let link = |link| {
            let (calendar, (from, to)) =
                (scene.calendar_of_link(topology, &closures, link), topology.ends(link));
            Link {
                ends: [from.index(), to.index()],
                windows: calendar
                    .windows
                    .iter()
                    .map(|&([from, to], kbps)| [from, to, kbps].map(Rough))
                    .collect(),
                closures: calendar.closed[calendar.gaps..].iter().map(|band| band.times.map(Rough)).collect(),
            }
        };
        let numbers: rustc_hash::FxHashMap<_, usize> = graph.node_weights().zip(0..).collect();
        let routes = traffic.routes.iter().map(|(name, route, request)| Route {
            name: shown(name),
            task: tasks.of_task(request.task),
            at: [route.span.start, route.span.end].map(|event| Rough(scene.plan.time(event))),
            kbps: Rough(request.throughput),
            path: route.path.iter().filter_map(|node| numbers.get(node).copied()).collect(),
        });
        let (names, height): (Vec<_>, _) = (
            graph.node_weights().map(|name| shown(name)).collect(),
            (120.0 * (nodes as f64).sqrt()).min(900.0).round(),
        );
        Some(Self {
            size: [WIDTH, height],
            places: if is_drawn {
                places(&graph.map(|_, _| (), |_, _| ()).into_edge_type(), &names, height)
            } else {
                Vec::new()
            },
            nodes: names,
            links: graph.edge_indices().filter(|_| is_drawn).map(link).collect(),
            routes: routes.collect(),
        })
    }
}

fn places(shape: &UnGraph<(), ()>, names: &[String], height: f64) -> Vec<[f64; 2]> {
    let onto_page = |(x, y): (f64, f64)| {
        (MARGIN.0 + x * (WIDTH - 2.0 * MARGIN.0), MARGIN.1 + y * (height - 2.0 * MARGIN.1))
    };
    let mut centres: Vec<_> = placement::place(shape).into_iter().map(onto_page).collect();
    let half_widths: Vec<f64> =
        names.iter().map(|name| 8.0 + 3.5 * name.chars().count().min(16) as f64).collect();
    placement::separate(&mut centres, &half_widths, 11.0, [onto_page((0.0, 0.0)), onto_page((1.0, 1.0))]);
    centres.into_iter().map(|(x, y)| [x.round(), y.round()]).collect()
}
