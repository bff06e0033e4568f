// A task's bar, with its marks and its name.

import { item } from "./data";
import { label } from "./labels";
import { ACCENT, ALARM, FAINT, INK, PLAIN, type Swatch } from "./palette";
import type { Pen } from "./pen";
import type { Bar } from "./rows";
import type { State } from "./state";

export interface Look {
  state: State;
  /** By task. */
  swatches: Swatch[] | undefined;
  matches: Set<number> | undefined;
}

export function paintGhost(
  pen: Pen,
  look: Look,
  bar: Bar,
  top: number,
  height: number,
  isNamed: boolean,
): void {
  const left = pen.x(bar.from);
  const width = Math.max(pen.x(bar.to) - left, 4);
  const isSelected = bar.task === look.state.now.selected;
  pen.outline(
    left + 0.5,
    top + 0.5,
    width - 1,
    height - 1,
    isSelected ? ACCENT : FAINT,
    isSelected ? 2 : 1,
    [4, 3],
  );
  if (isNamed)
    label(pen, { left, top, width, height }, look.state.plan.task(bar.task).name, undefined, FAINT);
}

export function paintBar(
  pen: Pen,
  look: Look,
  bar: Bar,
  top: number,
  height: number,
  isNamed: boolean,
): void {
  const { plan, now } = look.state;
  const task = plan.task(bar.task);
  const swatch = look.swatches?.[bar.task] ?? PLAIN;
  const [left, middle] = [pen.x(bar.from), top + height / 2];
  const width = Math.max(pen.x(bar.to) - left, 1.5);
  const isMatch = look.matches?.has(bar.task);
  pen.context.globalAlpha = isMatch === false ? 0.2 : 1;
  if (task.event) {
    const radius = Math.min(7, height / 2);
    pen.polygon(
      [
        [left - radius, middle],
        [left, middle - radius],
        [left + radius, middle],
        [left, middle + radius],
      ],
      INK,
      "#fff",
    );
  } else if (width < 4) {
    pen.box(left, top, Math.max(width - 0.5, 2), height, swatch.edge);
  } else {
    pen.box(left, top, width, height, swatch.edge);
    pen.box(
      left + 1,
      top + 1,
      width - 2,
      height - 2,
      task.dropped ? pen.hatch("#fff", "#e5a199") : swatch.fill,
    );
    label(pen, { left, top, width, height }, isNamed ? task.name : "", swatch);
  }
  if (now.showsChain && plan.chain.has(bar.task)) pen.outline(left, top, width, height, INK, 2.5);
  if (item(plan.lossesOf, bar.task).length) {
    const [right, size] = [left + width, Math.min(9, height)];
    pen.polygon(
      [
        [right - size, top - 1],
        [right + 1, top - 1],
        [right + 1, top + size],
      ],
      ALARM,
      "#fff",
    );
    const late = task.due === undefined ? right : Math.max(pen.x(task.due), left);
    if (late < right) pen.box(late, top + height - 3, right - late, 3, ALARM);
  }
  pen.context.globalAlpha = 1;
  if (bar.task === now.selected) pen.outline(left - 2, top - 2, width + 4, height + 4, ACCENT, 2.5);
}

/** A triangle at the due time, and a line to where the task ends. */
export function paintDue(pen: Pen, due: number, end: number, top: number, height: number): void {
  const [x, colour] = [pen.x(due), due < end ? ALARM : FAINT];
  pen.line(
    [
      [x, top + height - 1.5],
      [pen.x(end), top + height - 1.5],
    ],
    colour,
    1.5,
    [2, 3],
  );
  pen.line(
    [
      [x, top],
      [x, top + height],
    ],
    colour,
  );
  pen.polygon(
    [
      [x - 5, top - 2],
      [x + 5, top - 2],
      [x, top + 6],
    ],
    due < end ? ALARM : "#fff",
    colour,
  );
}
