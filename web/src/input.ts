// The pointer and the keyboard on the chart.

import { least } from "d3-array";
import type { Chart, Spot } from "./chart";
import { bandwidth, number } from "./clock";
import { html, replace } from "./dom";
import type { Row } from "./rows";

export const KEYS =
  "Drag to pan; pinch, or hold Ctrl and scroll, to zoom. Keys: arrows choose a task, Shift with ← or → pans, + and − zoom, 0 shows all, / searches.";

/** What lies under the pointer where there is no bar. */
function background(chart: Chart, row: Row, time: number): string[] {
  const { times } = chart.state.plan;
  const level = row.level?.steps.filter(([from]) => from <= time).at(-1)?.[1];
  if (level !== undefined)
    return [
      row.name,
      `${row.level?.of === "link" ? bandwidth(level) : number(level)} at ${times.point(Math.round(time))}`,
    ];
  for (const lane of row.lanes) {
    const bands = [...(row.lane ? lane.changeovers : []), ...lane.closures, ...lane.gaps];
    const band = bands.find(([from, to]) => from <= time && time <= to);
    if (band) return [`${lane.name}: ${band[2] ?? "closed"}`, times.stretch([band[0], band[1]])];
  }
  return [];
}

function describe(chart: Chart, x: number, y: number): string[] {
  const { plan, now } = chart.state;
  const [row, bar] = [chart.rowAt(y), chart.spotAt(x, y)?.bar];
  if (!bar)
    return !row ? [] : x < chart.pen.left ? [row.name, row.note] : background(chart, row, chart.pen.time(x));
  const value = now.colour?.of[bar.task]?.join(", ");
  const when = (bar.isGhost ? "was " : "") + plan.times.stretch([bar.from, bar.to]);
  return [
    plan.task(bar.task).name,
    when,
    value ? `${now.colour?.name}: ${value}` : "",
    plan.trouble(bar.task),
  ];
}

export function followPointer(chart: Chart): void {
  const { canvas } = chart.pen;
  const tip = html("div", { class: "tip", hidden: true, "aria-hidden": "true" });
  chart.element.append(tip);
  canvas.addEventListener("pointermove", ({ offsetX: x, offsetY: y, buttons, pointerType }) => {
    const lines = buttons || pointerType === "touch" ? [] : describe(chart, x, y).filter(Boolean);
    replace(
      tip,
      lines.map((line) => html("div", {}, line)),
    ).hidden = !lines.length;
    canvas.style.cursor = chart.spotAt(x, y) ? "pointer" : "grab";
    [tip.style.left, tip.style.top] = [
      `${Math.max(0, Math.min(x + 14, chart.pen.width - tip.offsetWidth))}px`,
      `${y + 18}px`,
    ];
  });
  canvas.addEventListener("pointerleave", () => {
    tip.hidden = true;
  });
  canvas.addEventListener("click", ({ offsetX: x, offsetY: y }) => {
    const [spot, task] = [chart.spotAt(x, y), chart.rowAt(y)?.task];
    if (!spot && task !== undefined) chart.reveal(task, undefined, false);
    else chart.select(spot);
    if (chart.state.plan.data.network && x >= chart.pen.left) chart.state.set({ cursor: chart.pen.time(x) });
    chart.frame.focus({ preventScroll: true });
  });
}

/** The next bar along a track, or the nearest on the next track that has any. */
function neighbour(chart: Chart, along: number, across: number): Spot | undefined {
  const tracks = chart.rows
    .flatMap((row) => row.tracks.map((bars, track) => ({ row, track, bars })))
    .filter(({ bars }) => !bars[0]?.isGhost);
  const { spot } = chart;
  const own = tracks.findIndex(({ row, track }) => row === spot?.row && track === spot.track);
  const isOwnRow = spot?.row.task !== undefined;
  const line = tracks[own < 0 ? 0 : own + across + (isOwnRow ? along : 0)];
  if (!line) return undefined;
  const time = spot ? spot.bar.from : chart.state.now.range[0];
  const bar =
    spot && own >= 0 && along && !isOwnRow
      ? line.bars[line.bars.indexOf(spot.bar) + along]
      : least(line.bars, (bar) => Math.abs(bar.from - time));
  return bar && { row: line.row, track: line.track, bar };
}

export function followKeys(chart: Chart): void {
  const move = (along: number, across: number) => (isShifted: boolean) => {
    if (isShifted && along) return chart.pan(along / 4);
    const spot = neighbour(chart, along, across);
    if (spot) chart.reveal(spot.bar.task, spot, false);
  };
  const actions = new Map<string, (isShifted: boolean) => void>([
    ["ArrowLeft", move(-1, 0)],
    ["ArrowRight", move(1, 0)],
    ["ArrowUp", move(0, -1)],
    ["ArrowDown", move(0, 1)],
    ["+", () => chart.zoom(2)],
    ["=", () => chart.zoom(2)],
    ["-", () => chart.zoom(0.5)],
    ["0", () => chart.show(chart.whole)],
    ["Escape", () => chart.select(undefined)],
    ["/", () => document.querySelector<HTMLElement>("input[type=search]")?.focus()],
  ]);
  chart.frame.addEventListener("keydown", (event) => {
    const action = event.ctrlKey || event.metaKey || event.altKey ? undefined : actions.get(event.key);
    if (action) event.preventDefault();
    action?.(event.shiftKey);
  });
}
