// For paper: a sheet for each resource, with its strip of the chart and its tasks in order.
// They hold what the filter shows, in the range that is in sight.

import type { Chart } from "./chart";
import { item, type Lane } from "./data";
import { html, replace, table } from "./dom";
import { AXIS_HEIGHT, paint } from "./paint";
import { Pen } from "./pen";
import { laneRow, shownLanes } from "./rows";

const STRIP_WIDTH = 900;
const TALLEST_STRIP = 300;
const MOST_COLUMNS = 4;

function strip(chart: Chart, lane: Lane): HTMLElement {
  const [pen, row] = [new Pen(html("canvas")), laneRow(chart.state, lane)];
  pen.resize(STRIP_WIDTH, Math.min(AXIS_HEIGHT + row.height, TALLEST_STRIP), 2);
  [pen.left, pen.range] = [1, chart.state.now.range];
  paint(pen, { ...chart.look, matches: undefined }, [{ ...row, name: "", note: "" }], 0);
  return pen.canvas;
}

function sheet(chart: Chart, lane: Lane): HTMLElement | undefined {
  const { plan, now } = chart.state;
  const bars = lane.bars.filter(
    ([task, , from, to]) => chart.state.isShown(task) && to >= now.range[0] && from < now.range[1],
  );
  if (!bars.length) return undefined;
  const cells = bars.map(
    ([task]) => new Map(plan.cells(task).filter(([, cell]) => !plan.task(task).name.includes(`[${cell}]`))),
  );
  const columns = [...new Set(cells.flatMap((row) => [...row.keys()]))].slice(0, MOST_COLUMNS);
  const changeovers = new Map(lane.changeovers.map(([, to, note]) => [to, `first ${note}`]));
  const rows = bars.map(([task, , from, to], place) => [
    plan.times.stretch([from, to]),
    plan.task(task).name,
    ...columns.map((column) => item(cells, place).get(column)),
    [changeovers.get(from), plan.trouble(task)].filter(Boolean).join("; "),
  ]);
  const range = plan.times.stretch(plan.times.rounded(now.range, plan.data.range));
  return html("section", { class: "sheet" }, [
    html("h2", {}, lane.name),
    html("p", { class: "faint" }, `${document.title}: ${range}`),
    strip(chart, lane),
    table(["When", "Task", ...columns, "Notes"], rows),
  ]);
}

export function sheets(chart: Chart): HTMLElement {
  const element = html("div", { id: "sheets" });
  addEventListener("beforeprint", () =>
    replace(
      element,
      shownLanes(chart.state).map((lane) => sheet(chart, lane)),
    ),
  );
  return element;
}
