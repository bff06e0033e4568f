//! The topology, with the links that the plan uses, and the list of its routes.

use super::canvas::{Canvas, Font, Key, MARGIN, Point, WIDTH};
use super::graph::{self, arrow};
use crate::chart::axis::Axis;
use crate::chart::load::Traffic;
use crate::model::Plan;
use crate::theories::Route;

/// Beyond these, a drawing is a blot.
const MOST_NODES: usize = 250;
const MOST_LINKS: usize = 5000;
const MOST_ROUTES: usize = 400;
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
    let (busy, idle) = (sample("busy", 2.5), sample("idle", 1.0));
    let in_use = traffic.loads.iter().filter(|load| load.link.is_some() && !load.is_idle()).count();
    let legend: [Key<'_>; 2] = [("link in use, wider when fuller", &busy), ("idle link", &idle)];
    canvas.heading("Network", &legend[usize::from(in_use == 0)..1 + usize::from(in_use < links)]);
    let (top, full) = (canvas.y + 8.0, WIDTH - 2.0 * MARGIN);
    if nodes > MOST_NODES || links > MOST_LINKS {
        canvas.footnote(&format!("{nodes} nodes and {links} links are too many to draw."));
    } else if nodes <= 6 && traffic.routes.len() <= 14 && axis.units.is_bare() {
        let height = if nodes <= 3 { 150.0 } else { 250.0 };
        graph::draw(canvas, traffic, axis.units, (MARGIN, top), (full * 0.48, height));
        if !traffic.routes.is_empty() {
            canvas.y = top + 22.0;
            canvas.text(Font(12.0, "faint"), (MARGIN + full * 0.52, canvas.y), full, "Routes");
            list_routes(canvas, axis, plan, traffic, MARGIN + full * 0.52, 1);
        }
        canvas.y = canvas.y.max(top + height);
        return;
    } else {
        let height = (110.0 * (nodes as f64).sqrt()).min(1100.0);
        graph::draw(canvas, traffic, axis.units, (MARGIN, top), (full, height));
        canvas.y = top + height;
    }
    if !traffic.routes.is_empty() {
        canvas.heading("Routes", &[]);
        list_routes(canvas, axis, plan, traffic, MARGIN, 2);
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
    let times = |route: &Route| [route.span.start, route.span.end].map(|event| plan.time(event));
    let routes: Vec<_> = traffic.routes.iter().filter(|(_, route, _)| axis.meets(times(route))).collect();
    let entries: Vec<[String; 3]> = (routes.iter().take(MOST_ROUTES))
        .map(|(name, route, _)| {
            let times = axis.show_range(plan.time(route.span.start), plan.time(route.span.end));
            [(*name).to_owned(), times, route.path.join(" → ")]
        })
        .collect();
    let size = if entries.len() > 40 { 10.0 } else { 12.0 };
    let fonts = ["bold", "faint", ""].map(|class| Font(size, class));
    let widest =
        |field: usize| entries.iter().map(|entry| fonts[field].width(&entry[field])).fold(0.0, f64::max);
    let (name_width, time_width) = (widest(0).min(170.0) + 14.0, widest(1).min(290.0) + 12.0);
    let room = WIDTH - MARGIN - left;
    let columns = if name_width + time_width + widest(2) > room * 0.6 { 1 } else { columns };
    let (rows, width, pitch) =
        (entries.len().div_ceil(columns), room / columns as f64, LINE_HEIGHT * size / 12.0);
    for (index, [name, times, path]) in entries.iter().enumerate() {
        let (x, y) = (left + (index / rows) as f64 * width, canvas.y + (index % rows + 1) as f64 * pitch);
        canvas.text(fonts[0], (x, y), name_width - 13.0, &fonts[0].abridge(name, name_width - 13.0));
        canvas.text(fonts[1], (x + name_width, y), time_width, times);
        canvas.text(fonts[2], (x + name_width + time_width, y), width - name_width - time_width, path);
    }
    canvas.y += (rows as f64 + 0.5) * pitch;
    if entries.len() < routes.len() {
        canvas.footnote(&format!("The first {MOST_ROUTES} of {} routes.", routes.len()));
    }
}
