// The name and the symbol on a bar, as far as they fit.

import { item } from "./data";
import { INK, type Swatch } from "./palette";
import type { Pen } from "./pen";

const SYMBOL_WIDTH = 10;
/** A bar this tall has its symbol under its name, and may have the name upright. */
const TALL = 34;

export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** Longest first: `fill[O17]` and then `O17`; likewise `fill O17` and `fill_O17`. */
function shortForms(name: string): string[] {
  const index = name.match(/\[(.+)\]$/)?.[1] ?? name.match(/^\D+?[ _](.+)$/)?.[1];
  return index ? [name, index] : [name];
}

/** Sets the font in which the result fits. */
function fitting(pen: Pen, name: string, room: number, sizes: number[]): string {
  const forms = shortForms(name);
  for (const size of sizes) {
    pen.font(size);
    const whole = forms.find((form) => pen.measure(form) <= room);
    if (whole !== undefined) return whole;
  }
  return room > 50 ? pen.fitted(item(forms, forms.length - 1), room) : "";
}

export function label(pen: Pen, box: Box, name: string, swatch: Swatch | undefined, colour = INK): void {
  const start = Math.max(box.left, pen.left);
  const width = Math.min(box.left + box.width, pen.width) - start;
  if (width < 8 || box.height < 11) return;
  const [isTall, middle, sizes] = [
    box.height >= TALL,
    box.top + box.height / 2,
    box.height > 14 ? [12, 10] : [10],
  ];
  const indent = swatch?.symbol && !isTall ? SYMBOL_WIDTH : 0;
  const beside = fitting(pen, name, width - 5 - indent, sizes);
  const alone = beside || fitting(pen, name, width - 4, sizes);
  if (alone) {
    pen.text(alone, start + (beside ? 3 + indent : 2), isTall ? box.top + 15 : middle, colour);
  } else if (isTall) {
    pen.uprightText(
      fitting(pen, name, box.height - 15, [width > 11 ? 11 : 9, 9]),
      start + width / 2,
      box.top + box.height - 13,
      colour,
    );
  }
  if (swatch?.symbol && (isTall || beside || !alone)) {
    pen.font(8);
    pen.text(
      swatch.symbol,
      start + Math.min(3, (width - 7) / 2),
      isTall ? box.top + box.height - 8 : middle,
      swatch.edge,
    );
  }
}
