// One frame of the chart: the rows that are in sight, their names, and the axis above them.

import { bisector } from "d3-array";
import { type Look, paintBar, paintDue, paintGhost } from "./bars";
import { bandwidth, number } from "./clock";
import { item, type Step } from "./data";
import { ACCENT, ALARM, FAINT, INK } from "./palette";
import type { Pen } from "./pen";
import { barsWithin, ghostOf, type Row, rowsWithin, trackTop } from "./rows";

export const AXIS_HEIGHT = 42;
const GRID = "#e3e7eb";
const RULE = "#b9c0c8";
const stepTimes = bisector(([time]: Step) => time);

function paintBands(
  pen: Pen,
  bands: readonly (readonly [number, number, ...unknown[]])[],
  top: number,
  height: number,
  fill: string | CanvasPattern,
): void {
  for (const [from, to] of bands) {
    if (to > pen.range[0] && from < pen.range[1])
      pen.box(pen.x(from), top, pen.x(to) - pen.x(from), height, fill);
  }
}

function paintLevel(
  pen: Pen,
  { steps, most, windows, of }: NonNullable<Row["level"]>,
  top: number,
  height: number,
): void {
  const floor = top + height - 4;
  const y = (level: number) => floor - (most > 0 ? level / most : 0) * (height - 10);
  const shown = steps.slice(
    Math.max(stepTimes.right(steps, pen.range[0]) - 1, 0),
    stepTimes.right(steps, pen.range[1]),
  );
  const plateaus = shown.map(([time, level], place) => {
    const next = shown[place + 1];
    return { left: pen.x(time), right: next ? pen.x(next[0]) : pen.width + 2, level };
  });
  const edge = plateaus.flatMap(({ left, right, level }): [number, number][] => [
    [left, y(level)],
    [right, y(level)],
  ]);
  const [fill, line] = of === "stock" ? ["#c9ebdd", "#1b8a63"] : ["#d5e8f7", "#2f7cb3"];
  pen.polygon([[plateaus[0]?.left ?? 0, floor], ...edge, [pen.width + 2, floor]], fill, line);
  for (const [from, to, capacity] of windows) {
    if (to > pen.range[0] && from < pen.range[1])
      pen.line(
        [
          [pen.x(from), y(capacity)],
          [pen.x(to), y(capacity)],
        ],
        FAINT,
        1,
        [4, 3],
      );
  }
  pen.font(10);
  for (const { left, right, level } of plateaus.filter(
    (each) => each.level > 0 && each.right - each.left > 14,
  )) {
    const [text, start] = [(of === "link" ? bandwidth : number)(level), Math.max(left, pen.left) + 3];
    if (pen.measure(text) + 2 < right - start)
      pen.text(text, start, floor - y(level) > 14 ? y(level) + 8 : y(level) - 6, FAINT);
  }
}

/** In a task's own row: where it was, when it is due, and what it uses. */
function paintTaskNotes(pen: Pen, look: Look, task: number, top: number, height: number): void {
  const { plan } = look.state;
  const [{ at, due }, ghost, middle] = [plan.task(task), ghostOf(look.state, task), top + height / 2];
  pen.font(12);
  if (ghost) paintGhost(pen, look, ghost, top, height, false);
  const trouble = plan.trouble(task);
  if (!at) {
    pen.text(`left out${trouble && `: ${trouble}`}`, pen.left + 8, middle, ALARM);
    return;
  }
  if (due !== undefined) paintDue(pen, due, at[1], top, height);
  const uses = item(plan.lanesOf, task).map((lane) => lane.name);
  const text = [
    uses.length > 3 ? `${uses.slice(0, 2).join(", ")} and ${uses.length - 2} more` : uses.join(", "),
    trouble,
  ]
    .filter(Boolean)
    .join(" · ");
  const [left, right] = [
    pen.x(Math.min(at[0], ghost?.from ?? at[0])),
    pen.x(Math.max(at[1], ghost?.to ?? at[1])),
  ];
  const [after, before] = [pen.width - right - 12, left - pen.left - 12];
  const inside = Math.min(pen.x(at[1]), pen.width) - Math.max(pen.x(at[0]), pen.left) - 30;
  const shown = pen.fitted(text, Math.max(after, before, inside));
  const width = pen.measure(shown);
  const x =
    width <= after ? right + 9 : width <= before ? left - 9 - width : Math.max(pen.x(at[0]), pen.left) + 20;
  if (right > pen.left && left < pen.width) pen.text(shown, x, middle - 1, trouble ? ALARM : FAINT);
}

function paintRow(pen: Pen, look: Look, row: Row, shift: number): void {
  if (row.level) paintLevel(pen, row.level, row.top + shift, row.height);
  const height = row.trackHeight - (row.trackHeight > 8 ? 3 : 1);
  if (row.lane) {
    const bottom = trackTop(row, 0) + shift + height;
    paintBands(pen, row.lane.changeovers, bottom - 11, 11, pen.hatch("#f0c4de", "#9c3d78"));
  }
  for (const [number, track] of row.tracks.entries()) {
    const top = trackTop(row, number) + shift + 1;
    if (top > pen.height || top + height < 0) continue;
    for (const bar of barsWithin(track, pen.range)) {
      (bar.isGhost ? paintGhost : paintBar)(pen, look, bar, top, height, row.task === undefined);
      const { due, at } = look.state.plan.task(bar.task);
      const showsDue = bar.task === look.state.now.selected && row.task === undefined && !bar.isGhost;
      if (showsDue && at && due !== undefined) paintDue(pen, due, at[1], top, height);
    }
  }
  if (row.task !== undefined) paintTaskNotes(pen, look, row.task, trackTop(row, 0) + shift + 1, height);
}

function paintName(pen: Pen, look: Look, row: Row, shift: number): void {
  const room = pen.left - 14;
  // A tall row keeps its name in sight.
  const top = Math.min(Math.max(row.top + shift, AXIS_HEIGHT), row.top + shift + row.height - 34);
  const isSelected = row.task !== undefined && row.task === look.state.now.selected;
  const hasNote = Boolean(row.note) && row.height >= 34;
  pen.font(12, Boolean(row.lane) || isSelected);
  pen.text(
    pen.fitted(row.name, room),
    8,
    hasNote ? top + 11 : row.top + shift + row.height / 2,
    isSelected ? ACCENT : INK,
  );
  pen.font(10);
  if (hasNote) pen.text(pen.fitted(row.note, room), 8, top + 25, FAINT);
}

/** `scroll` is how much of the rows lies above the canvas. */
export function paint(pen: Pen, look: Look, rows: Row[], scroll: number): void {
  const { plan, now } = look.state;
  const shift = AXIS_HEIGHT - scroll;
  const inSight = rowsWithin(rows, scroll, scroll + pen.height - AXIS_HEIGHT);
  const { minor, major } = plan.times.ticks(pen.range, Math.max(2, (pen.width - pen.left) / 85));
  pen.box(0, 0, pen.width, pen.height, "#fff");
  pen.clipped(pen.left, AXIS_HEIGHT, () => {
    const closed = pen.hatch("#e9ecef", "#cfd4da");
    for (const row of inSight) {
      for (const lane of row.lanes) {
        for (const bands of [lane.gaps, lane.closures])
          paintBands(pen, bands, row.top + shift, row.height, closed);
      }
    }
    for (const { time } of minor) pen.box(Math.round(pen.x(time)), 0, 1, pen.height, GRID);
    for (const { time } of major) pen.box(Math.round(pen.x(time)), 0, 1, pen.height, RULE);
    for (const row of inSight) paintRow(pen, look, row, shift);
    if (now.cursor !== undefined)
      pen.line(
        [
          [pen.x(now.cursor), 0],
          [pen.x(now.cursor), pen.height],
        ],
        ACCENT,
        1.5,
        [6, 3],
      );
  });
  pen.clipped(0, AXIS_HEIGHT, () => {
    for (const row of inSight) {
      pen.box(0, row.top + shift + row.height - 1, pen.width, 1, GRID);
      paintName(pen, look, row, shift);
    }
  });
  pen.box(0, 0, pen.width, AXIS_HEIGHT, "#f6f8fa");
  pen.clipped(pen.left, 0, () => {
    pen.font(11);
    for (const { time, label } of minor) {
      pen.box(Math.round(pen.x(time)), AXIS_HEIGHT - 17, 1, 17, RULE);
      if (pen.x(time) + 4 + pen.measure(label) < pen.width)
        pen.text(label, pen.x(time) + 4, AXIS_HEIGHT - 11, FAINT);
    }
    pen.font(12, true);
    for (const [place, { time, label }] of major.entries()) {
      const [start, next] = [Math.max(pen.x(time), pen.left), major[place + 1]];
      const room = (next ? pen.x(next.time) : pen.width) - start - 6;
      pen.box(Math.round(pen.x(time)), 0, 1, AXIS_HEIGHT, RULE);
      pen.text(
        [label, label.replace(/ \d+$/, "")].find((text) => pen.measure(text) <= room) ?? "",
        start + 4,
        13,
        INK,
      );
    }
  });
  pen.box(0, AXIS_HEIGHT - 1, pen.width, 1, RULE);
  pen.box(pen.left - 1, 0, 1, pen.height, RULE);
}
