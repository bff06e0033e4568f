// Puts the page together from the data in it.

import { Chart } from "./chart";
import { controls, legend } from "./controls";
import type { Data } from "./data";
import { details } from "./details";
import { html, replace } from "./dom";
import { areCategories, type Facet, facets, RESOURCE } from "./facets";
import { followKeys, followPointer, KEYS } from "./input";
import { choiceSection, lossSection, moveSection } from "./lists";
import { networkSection } from "./network";
import { Plan } from "./plan";
import { sheets } from "./sheets";
import { State } from "./state";

/** A plan of no more tasks opens with a row for each. */
const FEW_TASKS = 16;

function firstColour(all: Facet[]): Facet | undefined {
  return all.find(
    ({ name, values, size }) => name !== RESOURCE && areCategories(values) && 2 * values.length <= size,
  );
}

const data: Data = JSON.parse(document.getElementById("data")?.textContent ?? "");
const plan = new Plan(data);
const all = facets(plan);
const state = new State(plan, {
  layout: data.lanes.length && data.tasks.length > FEW_TASKS ? "lanes" : "tasks",
  search: "",
  filter: undefined,
  colour: firstColour(all),
  hiddenStems: new Set(),
  showsChain: false,
  selected: undefined,
  cursor: undefined,
  range: data.range,
});
const chart = new Chart(state);
followPointer(chart);
followKeys(chart);
replace(document.getElementById("plan") ?? document.body, [
  lossSection(chart, all),
  moveSection(chart),
  html("section", { id: "schedule", class: data.lanes.length > 0 && "has-sheets" }, [
    html("h2", {}, "Schedule"),
    controls(chart, all),
    chart.element,
    legend(chart),
    details(chart),
    html("p", { id: "keys", class: "faint" }, KEYS),
  ]),
  networkSection(chart),
  choiceSection(chart),
  sheets(chart),
]);
chart.resize();
