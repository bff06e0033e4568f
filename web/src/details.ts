// All that is known of the selected task.

import type { Chart } from "./chart";
import { bandwidth, number } from "./clock";
import { item } from "./data";
import { button, type Child, html, replace } from "./dom";

const MOST_LISTED = 12;

/** A task's name, which leads to its bar and its details. */
export function taskLink(chart: Chart, task: number, text = chart.state.plan.task(task).name): HTMLElement {
  const show = () => {
    chart.reveal(task);
    const target = chart.spot ? chart.frame : document.getElementById("details");
    target?.focus({ preventScroll: true });
    target?.scrollIntoView({ block: "nearest" });
  };
  return button(text, show, { class: "link" });
}

function facts(pairs: [string, Child][]): HTMLElement {
  return html(
    "dl",
    {},
    pairs.flatMap(([name, value]) => (value ? [html("dt", {}, name), html("dd", {}, [value])] : [])),
  );
}

function list(entries: Child[][], most: number): HTMLElement {
  const rest = entries.length > most && html("li", { class: "faint" }, `and ${entries.length - most} more`);
  return html("ul", {}, [...entries.slice(0, most).map((entry) => html("li", {}, entry)), rest]);
}

function overview(chart: Chart, place: number): HTMLElement {
  const { plan } = chart.state;
  const [{ at, due, moved, kind, event }, { times }] = [plan.task(place), plan];
  const uses = item(plan.lanesOf, place).map(({ name, link, capacity, bars }) => {
    const amount = bars.find(([task]) => task === place)?.[1] ?? 0;
    return link
      ? `${name} (${bandwidth(amount)})`
      : capacity === 1
        ? name
        : `${name} (${number(amount)} of ${number(capacity)})`;
  });
  const margin = at && due !== undefined && due > at[1] ? `, ${times.length(due - at[1])} after its end` : "";
  const trouble = plan.trouble(place);
  return facts([
    ["When", at ? times.stretch(at) : "Left out of the plan"],
    ["Lasts", at && !event && times.length(at[1] - at[0])],
    ["Uses", uses.join(", ")],
    ["Kind", kind],
    ["Due", due !== undefined && times.point(due) + margin],
    ["Pays for", trouble && html("span", { class: "alarm" }, trouble)],
    ["Was", moved?.from],
    ["Chain", plan.chain.has(place) && plan.chain.size > 1 && "It is on the critical chain"],
  ]);
}

function waits(chart: Chart, place: number): Child[] {
  const { plan } = chart.state;
  const reasons = (plan.task(place).waits ?? []).map(([words, other]) => [
    `${words} `,
    other !== null && taskLink(chart, other),
  ]);
  const waiting = item(plan.holdsUp, place);
  return [
    html("h4", {}, "It waits for"),
    reasons.length
      ? list(reasons, MOST_LISTED)
      : html(
          "p",
          { class: "faint" },
          plan.task(place).at?.[0] === 0
            ? "Nothing: it starts at once."
            : "Nothing that ends just as it starts.",
        ),
    waiting.length > 0 && html("h4", {}, "It holds up"),
    waiting.length > 0 &&
      list(
        waiting.map((other) => [taskLink(chart, other)]),
        MOST_LISTED,
      ),
  ];
}

function constraints(chart: Chart, place: number): Child[] {
  const { rules, losses } = chart.state.plan.data;
  const entries = (chart.state.plan.task(place).rules ?? []).map((rule) => {
    const [{ name, text, price }, loss] = [item(rules, rule), losses.find((loss) => loss.rule === rule)];
    const fate = loss
      ? html("span", { class: "alarm" }, ` ${loss.what}, costs ${number(loss.cost)}`)
      : price && html("span", { class: "faint" }, ` kept, worth ${price}`);
    return [html("span", { class: "faint" }, `${name}: `), html("code", {}, text), fate];
  });
  return entries.length ? [html("h4", {}, "Its constraints"), list(entries, 100)] : [];
}

export function details(chart: Chart): HTMLElement {
  const { state } = chart;
  const element = html("div", { id: "details", tabindex: -1, role: "region", "aria-label": "Selected task" });
  const spoken = html("div", { class: "unseen", role: "status" });
  state.on(["selected"], () => {
    const place = state.now.selected;
    if (place === undefined) {
      replace(element, [
        html(
          "p",
          { class: "faint" },
          "Choose a task to see its details, its constraints and what it waits for.",
        ),
      ]);
      return;
    }
    const [{ name, at }, cells] = [
      state.plan.task(place),
      state.plan.cells(place).filter(([, cell]) => cell),
    ];
    const parts = [
      [overview(chart, place)],
      cells.length ? [html("h4", {}, "From the tables"), facts(cells)] : [],
      at ? waits(chart, place) : [],
      constraints(chart, place),
    ];
    replace(element, [
      html("h3", {}, name),
      html(
        "div",
        { class: "parts" },
        parts.map((part) => part.length > 0 && html("div", {}, part)),
      ),
    ]);
    spoken.textContent = [name, at && state.plan.times.stretch(at), state.plan.trouble(place)]
      .filter(Boolean)
      .join(", ");
  });
  return html("div", {}, [element, spoken]);
}
