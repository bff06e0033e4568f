//! Places a network's nodes so that distances on the page follow the number of hops between them.
//!
//! The method is stress majorisation, after Gansner, Koren and North. It is seeded, so a chart is repeatable.

use petgraph::algo::dijkstra;
use petgraph::graph::{NodeIndex, UnGraph};

type Point = (f64, f64);

const ROUNDS: usize = 120;
/// Small networks get many starts, to find one without needless crossings.
const PAIRS_FOR_ALL_STARTS: usize = 30_000;

/// A place for each node in the unit square, with the layout's long side across.
pub(crate) fn place(graph: &UnGraph<(), ()>) -> Vec<Point> {
    let hops = hops(graph);
    let mut random = fastrand::Rng::with_seed(1);
    let starts = (PAIRS_FOR_ALL_STARTS / hops.len().pow(2).max(1)).clamp(1, 12);
    let layouts = (0..starts).map(|_| {
        let mut points: Vec<Point> = hops.iter().map(|_| (random.f64(), random.f64())).collect();
        let stress = (0..ROUNDS).fold(0.0, |_, _| relax(&mut points, &hops));
        (stress, points)
    });
    // Mirror images differ in stress only by rounding, which must not pick between them.
    let best = layouts.reduce(|best, other| if other.0 < best.0 * 0.99 - 1e-6 { other } else { best });
    fill_square(best.map(|(_, points)| points).unwrap_or_default())
}

/// Pushes apart the boxes that leave no room for an arrow between them, as far as `bounds` allow.
pub(crate) fn separate(centres: &mut [Point], half_widths: &[f64], half_height: f64, bounds: [Point; 2]) {
    const CLEARANCE: f64 = 30.0;
    let [(left, top), (right, bottom)] = bounds;
    for _ in 0..ROUNDS {
        for (a, b) in pairs(centres.len()) {
            let (x, y) = (centres[b].0 - centres[a].0, centres[b].1 - centres[a].1);
            let room = (half_widths[a] + half_widths[b] + CLEARANCE, 2.0 * half_height + CLEARANCE);
            let nearness = distance((0.0, 0.0), (x / room.0, y / room.1));
            if nearness < 1.0 {
                let push = (1.0 / nearness - 1.0) / 4.0;
                for (node, push) in [(a, -push), (b, push)] {
                    let (across, down) = (centres[node].0 + x * push, centres[node].1 + y * push);
                    centres[node] = (across.clamp(left, right), down.clamp(top, bottom));
                }
            }
        }
    }
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(move |a| (a + 1..count).map(move |b| (a, b)))
}

/// Nodes with no way between them count as just further apart than any others.
fn hops(graph: &UnGraph<(), ()>) -> Vec<Vec<f64>> {
    let reached: Vec<_> = graph.node_indices().map(|node| dijkstra(graph, node, None, |_| 1u32)).collect();
    let apart = reached.iter().flat_map(|hops| hops.values()).max().map_or(1, |most| most + 1);
    let row = |from: usize| {
        (0..reached.len())
            .map(|to| f64::from(*reached[from].get(&NodeIndex::new(to)).unwrap_or(&apart)))
            .collect()
    };
    (0..reached.len()).map(row).collect()
}

fn distance(a: Point, b: Point) -> f64 {
    ((a.0 - b.0).powi(2) + (a.1 - b.1).powi(2)).sqrt().max(1e-9)
}

/// Moves each node to the weighted mean of where the others want it, and returns the stress it met.
fn relax(points: &mut [Point], hops: &[Vec<f64>]) -> f64 {
    let mut stress = 0.0;
    for node in 0..points.len() {
        let (here, mut sum, mut weights) = (points[node], (0.0, 0.0), 0.0);
        for (&other, &wanted) in points.iter().zip(&hops[node]).filter(|(_, hops)| **hops > 0.0) {
            let (weight, actual) = (1.0 / (wanted * wanted), distance(here, other));
            sum.0 += weight * (other.0 + (here.0 - other.0) * wanted / actual);
            sum.1 += weight * (other.1 + (here.1 - other.1) * wanted / actual);
            weights += weight;
            stress += weight * (actual - wanted).powi(2);
        }
        if weights > 0.0 {
            points[node] = (sum.0 / weights, sum.1 / weights);
        }
    }
    stress
}

/// Turns the layout so that its two furthest nodes lie left and right, then stretches it.
fn fill_square(points: Vec<Point>) -> Vec<Point> {
    let pairs = pairs(points.len());
    let length = |(a, b): (usize, usize)| distance(points[a], points[b]);
    let Some((a, b)) =
        pairs.reduce(|best, pair| if length(pair) > length(best) * 1.001 { pair } else { best })
    else {
        return vec![(0.5, 0.5); points.len()];
    };
    let longest = length((a, b));
    let (cosine, sine) = ((points[b].0 - points[a].0) / longest, (points[b].1 - points[a].1) / longest);
    let stretch = |values: Vec<f64>| -> Vec<f64> {
        let (low, high) =
            values.iter().fold((f64::MAX, f64::MIN), |(low, high), &v| (low.min(v), high.max(v)));
        // A chain stays a line, and its slight bend is not blown up.
        let extent = (high - low).max(longest / 2.0);
        values.iter().map(|value| 0.5 + (value - (low + high) / 2.0) / extent).collect()
    };
    let across = stretch(points.iter().map(|(x, y)| x * cosine + y * sine).collect());
    let down = stretch(points.iter().map(|(x, y)| y * cosine - x * sine).collect());
    across.into_iter().zip(down).collect()
}
