//! The topology, with the links that the plan uses, and the list of its routes.

use std::collections::BTreeMap;

use petgraph::graph::{EdgeIndex, UnGraph};
use svg::Node;

use super::canvas::{Canvas, Font, MARGIN, Point, WIDTH, line, polygon, rectangle, round};
use super::layout;
use crate::chart::axis::Axis;
use crate::chart::load::{Load, Traffic};
use crate::model::Plan;

/// Beyond these, a drawing is a blot.
const MOST_NODES: usize = 250;
const MOST_LINKS: usize = 5000;
const MOST_ROUTES: usize = 400;
/// Up to this many links carry the names of their flows.
const MOST_LABELLED: usize = 14;
const LINE_HEIGHT: f64 = 17.0;

pub(super) fn draw(canvas: &mut Canvas, axis: &Axis, plan: &Plan, traffic: &Traffic<'_>) {
    let (nodes, links) = (traffic.topology.graph.node_count(), traffic.topology.graph.edge_count());
    if nodes == 0 {
        return;
    }
    let sample = |class: &'static str, width| {
        move |canvas: &mut Canvas, (x, y): Point| {
            arrow(canvas, class, width, (x - 10.0, y), (x + 11.0, y), "")
        }
    };
    canvas.heading(
        "Network",
        &[("link in use, wider when fuller", &sample("busy", 2.5)), ("idle link", &sample("idle", 1.0))],
    );
    let (top, full) = (canvas.y + 8.0, WIDTH - 2.0 * MARGIN);
    if nodes > MOST_NODES || links > MOST_LINKS {
        canvas.footnote(&format!("{nodes} nodes and {links} links are too many to draw."));
    } else if nodes <= 6 && traffic.routes.len() <= 14 {
        let height = if nodes <= 3 { 150.0 } else { 250.0 };
        draw_graph(canvas, traffic, (MARGIN, top), (full * 0.48, height));
        list_routes(canvas, axis, plan, traffic, MARGIN + full * 0.52, 1);
        canvas.y = canvas.y.max(top + height);
        return;
    } else {
        let height = (110.0 * (nodes as f64).sqrt()).min(1100.0);
        draw_graph(canvas, traffic, (MARGIN, top), (full, height));
        canvas.y = top + height;
    }
    if !traffic.routes.is_empty() {
        canvas.heading("Routes", &[]);
        list_routes(canvas, axis, plan, traffic, MARGIN, 2);
    }
}

fn along(from: Point, (x, y): Point, distance: f64) -> Point {
    (from.0 + x * distance, from.1 + y * distance)
}

/// The unit vectors from one point towards another, and to the right of that.
fn directions(from: Point, to: Point) -> (Point, Point) {
    let (x, y) = (to.0 - from.0, to.1 - from.1);
    let length = (x * x + y * y).sqrt().max(1e-9);
    ((x / length, y / length), (-y / length, x / length))
}

fn arrow(canvas: &mut Canvas, class: &str, width: f64, from: Point, to: Point, tip: &str) {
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

fn draw_graph(canvas: &mut Canvas, traffic: &Traffic<'_>, corner: Point, size: Point) {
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
    let centres: Vec<Point> = layout::place(&shape).into_iter().map(onto_page).collect();
    let loads: BTreeMap<EdgeIndex, &Load<'_>> =
        traffic.loads.iter().filter_map(|load| Some((load.link?, load))).collect();
    let mut links: Vec<EdgeIndex> = graph.edge_indices().collect();
    links.sort_by_key(|link| loads.contains_key(link));
    let mut labels = Vec::new();
    for link in links {
        let (from, to) = topology.ends(link);
        let (forward, side) = directions(centres[from.index()], centres[to.index()]);
        // Two links between the same nodes keep to the right, like traffic.
        let shift =
            if topology.find_link(&graph[to], &graph[from]).is_some() { half_height / 3.0 } else { 0.0 };
        let [start, end] = [(from, 1.0), (to, -1.0)].map(|(node, sign)| {
            let border = (half_widths[node.index()] / forward.0.abs()).min(half_height / forward.1.abs());
            along(along(centres[node.index()], side, shift), forward, sign * (border + 2.0))
        });
        let Some(load) = loads.get(&link) else {
            let tip = format!("{} → {}: idle, {} kbps", graph[from], graph[to], graph[link].bandwidth);
            arrow(canvas, "idle", 1.0, start, end, &tip);
            continue;
        };
        let width = 1.2 + load.fraction(load.peak) * if is_small { 3.0 } else { 2.0 };
        arrow(canvas, "busy", width, start, end, &format!("{}: {}", load.name, load.summary()));
        if loads.len() <= MOST_LABELLED {
            labels.push((((start.0 + end.0) / 2.0, (start.1 + end.1) / 2.0), side, load));
        }
    }
    for (middle, side, load) in labels {
        let mut names: Vec<&str> = load.shares.iter().map(|share| share.name).collect();
        names.sort_unstable();
        names.dedup();
        let (text, room) = (names.join(", "), 130.0);
        let reach = Font::NOTE.width(&text).min(room) / 2.0 * side.0.abs() + 6.0 * side.1.abs() + 6.0;
        canvas.text(Font(11.0, "middle"), along(middle, side, reach), room, &text);
    }
    for ((name, (x, y)), half_width) in graph.node_weights().zip(centres).zip(half_widths) {
        let mut outline =
            rectangle("node", (x - half_width, y - half_height), (x + half_width, y + half_height));
        outline.assign("rx", 6);
        canvas.add(outline);
        canvas.text(font, (x, y), longest, name);
    }
}

fn list_routes(
    canvas: &mut Canvas,
    axis: &Axis,
    plan: &Plan,
    traffic: &Traffic<'_>,
    left: f64,
    columns: usize,
) {
    let entries: Vec<[String; 3]> = (traffic.routes.iter().take(MOST_ROUTES))
        .map(|(name, route)| {
            let times = axis.show_range(plan.time(route.span.start), plan.time(route.span.end));
            [(*name).to_owned(), times, route.path.join(" → ")]
        })
        .collect();
    let size = if entries.len() > 40 { 10.0 } else { 12.0 };
    let widest =
        |field: usize| entries.iter().map(|entry| Font(size, "").width(&entry[field])).fold(0.0, f64::max);
    let (name_width, time_width) = (widest(0).min(110.0) + 14.0, widest(1).min(150.0) + 12.0);
    let room = WIDTH - MARGIN - left;
    let columns = if name_width + time_width + widest(2) > room * 0.6 { 1 } else { columns };
    let (rows, width, pitch) =
        (entries.len().div_ceil(columns), room / columns as f64, LINE_HEIGHT * size / 12.0);
    for (index, [name, times, path]) in entries.iter().enumerate() {
        let (x, y) = (left + (index / rows) as f64 * width, canvas.y + (index % rows + 1) as f64 * pitch);
        canvas.text(Font(size, "bold"), (x, y), name_width - 13.0, name);
        canvas.text(Font(size, "faint"), (x + name_width, y), time_width, times);
        canvas.text(Font(size, ""), (x + name_width + time_width, y), width - name_width - time_width, path);
    }
    canvas.y += (rows as f64 + 0.5) * pitch;
    if entries.len() < traffic.routes.len() {
        canvas.footnote(&format!("The first {MOST_ROUTES} of {} routes.", traffic.routes.len()));
    }
}
