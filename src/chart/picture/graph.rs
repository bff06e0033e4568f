//! The topology as nodes and arrows.

use gcdo_algorithms::grouping::distinct;
use petgraph::graph::{EdgeIndex, UnGraph};
use rustc_hash::FxHashMap;
use svg::Node;

use super::canvas::{Canvas, Font, Point, line, polygon, rectangle, round};
use crate::chart::load::{Load, Traffic};
use crate::chart::placement;
use crate::model::Units;

/// Up to this many links carry the names of their flows.
const MOST_LABELLED: usize = 14;

fn along(from: Point, (x, y): Point, distance: f64) -> Point {
    (from.0 + x * distance, from.1 + y * distance)
}

/// The unit vectors from one point towards another, and to the right of that.
fn directions(from: Point, to: Point) -> (Point, Point) {
    let (x, y) = (to.0 - from.0, to.1 - from.1);
    let length = (x * x + y * y).sqrt().max(1e-9);
    ((x / length, y / length), (-y / length, x / length))
}

pub(super) fn arrow(canvas: &mut Canvas, class: &str, width: f64, from: Point, to: Point, tip: &str) {
    let (forward, side) = directions(from, to);
    let neck = along(to, forward, -(5.0 + width));
    let mut shaft = line(class, from, neck);
    shaft.assign("stroke-width", round(width));
    if tip.is_empty() {
        canvas.add(shaft)
    } else {
        canvas.add_with_tip(shaft, tip)
    }
    let wing = 1.8 + width * 0.7;
    canvas.add(polygon(class, [to, along(neck, side, wing), along(neck, side, -wing)]));
}

pub(super) fn draw(canvas: &mut Canvas, traffic: &Traffic<'_>, units: Units, corner: Point, size: Point) {
    let (topology, graph) = (&traffic.topology, &traffic.topology.graph);
    let is_small = graph.node_count() <= 20;
    let (font, half_height) =
        if is_small { (Font(12.0, "middle"), 12.0) } else { (Font(10.0, "middle"), 8.0) };
    let longest = if is_small { 110.0 } else { 60.0 };
    let half_widths: Vec<f64> =
        graph.node_weights().map(|name| font.width(name).min(longest) / 2.0 + 6.0).collect();
    let inset = (half_widths.iter().copied().fold(0.0, f64::max), half_height + 12.0);
    let shape: UnGraph<(), ()> = graph.map(|_, _| (), |_, _| ()).into_edge_type();
    let onto_page = |(x, y): Point| {
        (corner.0 + inset.0 + x * (size.0 - 2.0 * inset.0), corner.1 + inset.1 + y * (size.1 - 2.0 * inset.1))
    };
    let mut centres: Vec<Point> = placement::place(&shape).into_iter().map(onto_page).collect();
    placement::separate(
        &mut centres,
        &half_widths,
        half_height,
        [onto_page((0.0, 0.0)), onto_page((1.0, 1.0))],
    );
    let loads: FxHashMap<EdgeIndex, &Load<'_>> = traffic
        .loads
        .iter()
        .filter(|load| !load.is_idle())
        .filter_map(|load| Some((load.link?, load)))
        .collect();
    let mut links: Vec<EdgeIndex> = graph.edge_indices().collect();
    links.sort_by_key(|link| loads.contains_key(link));
    let mut labels = Vec::new();
    for link in links {
        let (from, to) = topology.ends(link);
        let (forward, side) = directions(centres[from.index()], centres[to.index()]);
        // Two links between the same nodes keep to the right, like traffic.
        let back = topology.find_link(&graph[to], &graph[from]);
        // Where both are idle, one line without heads stands for them.
        let is_quiet = back.is_some_and(|back| !loads.contains_key(&back) && !loads.contains_key(&link));
        let shift = if back.is_some() && !is_quiet { half_height / 3.0 } else { 0.0 };
        let [start, end] = [(from, 1.0), (to, -1.0)].map(|(node, sign)| {
            let border = (half_widths[node.index()] / forward.0.abs()).min(half_height / forward.1.abs());
            along(along(centres[node.index()], side, shift), forward, sign * (border + 2.0))
        });
        let Some(load) = loads.get(&link) else {
            let tip =
                format!("{} → {}: idle, {}", graph[from], graph[to], units.bandwidth(graph[link].bandwidth));
            if !is_quiet {
                arrow(canvas, "idle", 1.0, start, end, &tip);
            } else if from < to {
                canvas.add_with_tip(
                    line("idle", start, end),
                    &format!("{} ↔ {}: idle", graph[from], graph[to]),
                );
            }
            continue;
        };
        let width = 1.2 + load.fraction(load.peak) * if is_small { 3.0 } else { 2.0 };
        arrow(canvas, "busy", width, start, end, &format!("{}: {}", load.name, load.summary()));
        if loads.len() <= MOST_LABELLED {
            let middle = ((start.0 + end.0) / 2.0, (start.1 + end.1) / 2.0);
            let (outward, _) = directions(onto_page((0.5, 0.5)), middle);
            // A label goes on the outside, unless the link coming back needs that side.
            let is_free = !back.is_some_and(|back| loads.contains_key(&back));
            let flips = is_free && side.0 * outward.0 + side.1 * outward.1 < 0.0;
            let anchor = if flips { along(middle, side, -2.0 * shift) } else { middle };
            labels.push((anchor, if flips { (-side.0, -side.1) } else { side }, load));
        }
    }
    for (middle, side, load) in labels {
        let names = distinct(load.shares.iter().map(|share| share.name));
        let (mut text, room) = (names.join(", "), 120.0);
        if names.len() > 1 && Font::NOTE.width(&text) > room {
            text = format!("{} flows", names.len());
        }
        let reach = Font::NOTE.width(&text).min(room) / 2.0 * side.0.abs() + 6.0 * side.1.abs() + 6.0;
        canvas.text(Font(11.0, "middle halo"), along(middle, side, reach), room, &text);
    }
    for ((name, (x, y)), half_width) in graph.node_weights().zip(centres).zip(half_widths) {
        let mut outline =
            rectangle("node", (x - half_width, y - half_height), (x + half_width, y + half_height));
        outline.assign("rx", 6);
        canvas.add(outline);
        canvas.text(font, (x, y), longest, name);
    }
}
