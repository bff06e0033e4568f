// The controls above the chart, and the legend below it.

import type { Chart } from "./chart";
import { button, type Child, checkbox, html, menu, replace } from "./dom";
import { type Facet, STEM } from "./facets";
import { DISTINCT_SWATCHES, legendOf } from "./palette";

const MOST_STEMS = 16;
const DAY = 86_400;

function search(chart: Chart): HTMLElement {
  const { state } = chart;
  const input = html("input", { type: "search", placeholder: "Name or cell", "aria-label": "Search" });
  const count = html("span", { role: "status" });
  input.addEventListener("input", () => state.set({ search: input.value }));
  input.addEventListener("keydown", ({ key }) => {
    const found = key === "Enter" ? [...(state.matches() ?? [])] : [];
    const next = found.find((task) => task > (state.now.selected ?? -1)) ?? found[0];
    if (next !== undefined) chart.reveal(next);
  });
  state.on(["search", "filter", "hiddenStems"], () => {
    const size = chart.look.matches?.size;
    count.textContent = size === undefined ? "" : `: ${size} found${size ? ", Enter goes there" : ""}`;
  });
  return html("label", { class: "field search" }, [html("span", {}, ["Search", count]), input]);
}

function filter({ state }: Chart, facets: Facet[]): HTMLElement {
  const values = html("span", { class: "pair" });
  const { label } = menu("Show only", ["All tasks", ...facets.map(({ name }) => name)], 0, (place) => {
    const facet = facets[place - 1];
    const choose = (value: string | undefined) =>
      state.set({ filter: facet && value !== undefined ? { facet, value } : undefined });
    replace(values, [
      facet && menu("that is", facet.values, 0, (place) => choose(facet.values[place])).label,
    ]);
    choose(facet?.values[0]);
  });
  return html("span", { class: "pair" }, [label, values]);
}

function days(chart: Chart): Child {
  const { state } = chart;
  const all = state.plan.times.days(state.plan.data.range);
  const { label, select } = menu("Day", ["All days", ...all.map((day) => day.label)], 0, (place) => {
    const day = all[place - 1];
    chart.show(day ? [day.time, day.time + DAY] : chart.whole);
    select.selectedIndex = place;
  });
  state.on(["range"], () => {
    select.selectedIndex = 0;
  });
  return all.length > 1 && label;
}

function stems({ state }: Chart, facets: Facet[]): Child[] {
  const values = facets.find(({ name, isColumn }) => name === STEM && !isColumn)?.values ?? [];
  const toggle = (stem: string) => (isShown: boolean) => {
    const others = [...state.now.hiddenStems].filter((other) => other !== stem);
    state.set({ hiddenStems: new Set(isShown ? others : [...others, stem]) });
  };
  return values.length > MOST_STEMS ? [] : values.map((stem) => checkbox(stem, true, toggle(stem)));
}

export function controls(chart: Chart, facets: Facet[]): HTMLElement {
  const { state } = chart;
  const { lanes, chain } = state.plan.data;
  const layouts = ["lanes", "tasks"] as const;
  const layout = menu("Rows", ["Resources", "Tasks"], layouts.indexOf(state.now.layout), (place) => {
    chart.frame.scrollTop = 0;
    state.set({ layout: layouts[place] ?? "lanes" });
  });
  const colours = [undefined, ...facets];
  const colour = menu(
    "Colour by",
    colours.map((facet) => facet?.name ?? "Nothing"),
    colours.indexOf(state.now.colour),
    (place) => state.set({ colour: colours[place] }),
  );
  const range = html("span", { class: "range", id: "range" });
  state.on(["range"], () => {
    range.textContent = state.plan.times.stretch(
      state.plan.times.rounded(state.now.range, state.plan.data.range),
    );
  });
  const boxes = stems(chart, facets);
  return html("div", { class: "controls" }, [
    html("div", { class: "line" }, [
      search(chart),
      lanes.length > 0 && layout.label,
      facets.length > 0 && filter(chart, facets),
      facets.length > 0 && colour.label,
      days(chart),
      html("span", { class: "buttons" }, [
        button("−", () => chart.zoom(0.5), { "aria-label": "Zoom out" }),
        button("+", () => chart.zoom(2), { "aria-label": "Zoom in" }),
        button("Fit", () => chart.show(chart.whole)),
        button("Print", () => print()),
      ]),
    ]),
    html("div", { class: "line small" }, [
      boxes.length > 0 &&
        html("span", { class: "boxes", role: "group", "aria-label": "Tasks to show" }, ["Show", ...boxes]),
      chain.length > 1 && checkbox("Critical chain", false, (showsChain) => state.set({ showsChain })),
      range,
    ]),
  ]);
}

export function legend({ state }: Chart): HTMLElement {
  const { plan } = state;
  const { tasks, lanes } = plan.data;
  const element = html("ul", { class: "legend", "aria-label": "Legend" });
  const key = (mark: HTMLElement, text: string) => html("li", {}, [mark, text]);
  state.on(["colour", "showsChain", "layout", "selected"], () => {
    const { colour, showsChain, layout, selected } = state.now;
    const values = colour && colour.values.length <= DISTINCT_SWATCHES ? [...legendOf(colour)] : [];
    const colours = values.map(([value, { fill, edge, symbol }]) => {
      return key(html("i", { style: `background: ${fill}; border-color: ${edge}` }, symbol), value);
    });
    const hasDue =
      layout === "tasks"
        ? tasks.some((task) => task.due !== undefined)
        : selected !== undefined && plan.task(selected).due !== undefined;
    const marks: [boolean, string, string][] = [
      [
        tasks.some((task, place) => task.at && plan.lossesOf[place]?.length),
        "loss",
        "late, or gives something up",
      ],
      [tasks.some((task) => task.dropped), "dropped", "a use or flow is given up"],
      [hasDue, "due", "due"],
      [tasks.some((task) => task.event), "event", "event"],
      [lanes.some((lane) => lane.gaps.length + lane.closures.length), "closed", "closed"],
      [layout === "lanes" && lanes.some((lane) => lane.changeovers.length), "changeover", "changeover"],
      [tasks.some((task) => task.moved), "ghost", "where it was"],
      [showsChain, "chain", "critical chain"],
      [Boolean(plan.data.network), "cursor", "the network's time"],
    ];
    replace(element, [
      ...colours,
      colour &&
        !values.length &&
        html("li", {}, `The colours repeat over the ${colour.values.length} values of ${colour.name}.`),
      ...marks.map(([isUsed, style, text]) => isUsed && key(html("i", { class: style }), text)),
    ]);
  });
  return element;
}
