// The topology with its routes and loads, at the time that the reader chooses.

import { bisectRight, greatest } from "d3-array";
import type { Chart } from "./chart";
import { bandwidth } from "./clock";
import { item, type Link, type Network, type Route } from "./data";
import { taskLink } from "./details";
import { type Child, html, longTable, replace, svg } from "./dom";

/** Up to so many busy links bear their loads as text. */
const MOST_LABELLED = 30;
const HALF_HEIGHT = 11;

const isAt = (time: number) => (span: readonly [number, number, ...number[]]) =>
  span[0] <= time && time < span[1];
const hops = (path: number[]) => path.slice(1).map((node, place) => `${path[place]} ${node}`);

function shortName(name: string): string {
  const letters = [...name];
  return letters.length > 16 ? `${letters.slice(0, 8).join("")}…${letters.slice(-7).join("")}` : name;
}

function halfWidth(name: string): number {
  return 8 + 3.5 * [...shortName(name)].length;
}

/** Two links between the same nodes keep to the right, like traffic. */
function arrow(network: Network, link: Link, width: number) {
  const [[x1, y1], [x2, y2]] = [item(network.places, link.ends[0]), item(network.places, link.ends[1])];
  const length = Math.hypot(x2 - x1, y2 - y1) || 1;
  const [dx, dy] = [(x2 - x1) / length, (y2 - y1) / length];
  const border = (node: number) =>
    3 + Math.min(halfWidth(item(network.nodes, node)) / Math.abs(dx), HALF_HEIGHT / Math.abs(dy));
  const at = (along: number, aside: number) => [
    x1 + dx * along - dy * (aside + 4),
    y1 + dy * along + dx * (aside + 4),
  ];
  const tip = length - border(link.ends[1]);
  const [neck, wing] = [tip - 6 - width, 2.5 + 0.7 * width];
  const shaft = svg("path", { d: `M${at(border(link.ends[0]), 0)}L${at(neck, 0)}`, "stroke-width": width });
  return {
    shapes: [shaft, svg("polygon", { points: [at(tip, 0), at(neck, wing), at(neck, -wing)].join(" ") })],
    middle: at(length / 2, 14),
  };
}

function drawing(
  network: Network,
  time: number,
  routes: Route[],
  selected: number | undefined,
): SVGElement[] {
  const loads = new Map<string, number>();
  for (const { path, kbps } of routes)
    for (const hop of hops(path)) loads.set(hop, (loads.get(hop) ?? 0) + kbps);
  const chosen = new Set(routes.filter(({ task }) => task === selected).flatMap(({ path }) => hops(path)));
  const [quiet, busy, labels]: [SVGElement[], SVGElement[], SVGElement[]] = [[], [], []];
  for (const link of network.links) {
    const [key, capacity] = [
      link.ends.join(" "),
      link.closures.some(isAt(time)) ? undefined : link.windows.find(isAt(time))?.[2],
    ];
    const load = loads.get(key);
    const share = load && capacity ? load / capacity : 0;
    const { shapes, middle } = arrow(network, link, load === undefined ? 1 : 2 + 4 * share);
    const words =
      capacity === undefined
        ? "down"
        : `${load === undefined ? "idle" : bandwidth(load)} of ${bandwidth(capacity)}`;
    const title = svg("title", {}, [`${link.ends.map((node) => network.nodes[node]).join(" → ")}: ${words}`]);
    const style = chosen.has(key)
      ? "busy chosen"
      : load !== undefined
        ? "busy"
        : capacity === undefined
          ? "down"
          : "idle";
    (load === undefined ? quiet : busy).push(svg("g", { class: style }, [title, ...shapes]));
    if (load !== undefined && loads.size <= MOST_LABELLED)
      labels.push(
        svg("text", { class: "load", x: middle[0], y: middle[1] }, [`${Math.round(100 * share)}%`]),
      );
  }
  const nodes = network.places.map(([x, y], node) => {
    const [name, half] = [item(network.nodes, node), halfWidth(item(network.nodes, node))];
    const box = svg("rect", {
      x: x - half,
      y: y - HALF_HEIGHT,
      width: 2 * half,
      height: 2 * HALF_HEIGHT,
      rx: 6,
    });
    return svg("g", { class: "node" }, [
      svg("title", {}, [name]),
      box,
      svg("text", { x, y }, [shortName(name)]),
    ]);
  });
  return [...quiet, ...busy, ...nodes, ...labels];
}

/** The first time at which the most routes are in use. */
function busiestTime({ routes }: Network, otherwise: number): number {
  const [starts, ends] = [0, 1].map((side) => routes.map(({ at }) => item(at, side)).sort((a, b) => a - b));
  return (
    greatest(starts ?? [], (time) => bisectRight(starts ?? [], time) - bisectRight(ends ?? [], time)) ??
    otherwise
  );
}

export function networkSection(chart: Chart): Child {
  const { state } = chart;
  const { network, range } = state.plan.data;
  if (!network) return undefined;
  const changes = [
    ...network.routes.map(({ at }) => at),
    ...network.links.flatMap((link) => [...link.windows, ...link.closures]),
  ];
  const stops = [...new Set([range[0], ...changes.flatMap((span) => span.slice(0, 2))])]
    .filter((time) => time < range[1])
    .sort((a, b) => a - b);
  const slider = html("input", { type: "range", min: 0, max: stops.length - 1, "aria-label": "Time" });
  const picture = svg("svg", {
    viewBox: `0 0 ${network.size.join(" ")}`,
    role: "img",
    "aria-label": "The links and their loads",
  });
  const [caption, list] = [html("strong"), html("div", { id: "routes" })];
  slider.addEventListener("input", () => state.set({ cursor: stops[slider.valueAsNumber] }));
  state.now.cursor = busiestTime(network, range[0]);
  state.on(["selected"], () => {
    const own = network.routes.filter(({ task }) => task === state.now.selected);
    if (own[0] && !own.some(({ at }) => isAt(state.now.cursor ?? 0)(at))) state.set({ cursor: own[0].at[0] });
  });
  state.on(["cursor", "selected"], () => {
    const stop = Math.max(bisectRight(stops, state.now.cursor ?? 0) - 1, 0);
    const time = item(stops, stop);
    const routes = network.routes.filter(({ at }) => isAt(time)(at));
    caption.textContent = state.plan.times.stretch([time, stops[stop + 1] ?? range[1]]);
    slider.value = String(stop);
    slider.setAttribute("aria-valuetext", caption.textContent);
    replace(picture, drawing(network, time, routes, state.now.selected));
    const cells = ({ name, task, kbps, path }: Route) => [
      taskLink(chart, task, name),
      bandwidth(kbps),
      path.map((node) => network.nodes[node]).join(" → "),
    ];
    replace(list, [
      routes.length
        ? longTable(["Flow", { numbers: "Rate" }, "Route"], routes, cells, 12)
        : html("p", { class: "faint" }, "No flow is under way."),
    ]);
  });
  const note = html(
    "p",
    { class: "faint" },
    "A link in use is wider when it is fuller. One that is down is dotted.",
  );
  return html("section", { id: "network" }, [
    html("h2", {}, "Network"),
    html("label", { class: "slider" }, [caption, slider]),
    html("div", { class: "beside" }, [network.places.length > 0 && html("div", {}, [picture, note]), list]),
  ]);
}
