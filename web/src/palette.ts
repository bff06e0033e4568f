// Colours. Each value of a facet also has a symbol, so that nothing rests on colour alone.

import { item } from "./data";
import type { Facet } from "./facets";

export const INK = "#1b1f24";
export const FAINT = "#555d66";
export const ALARM = "#b3261e";
export const ACCENT = "#0b57d0";

export interface Swatch {
  fill: string;
  edge: string;
  symbol: string;
}

const swatch = (fill: string, edge: string, symbol: string): Swatch => ({ fill, edge, symbol });

export const PLAIN = swatch("#b9dbf2", "#2f7cb3", "");
export const NO_VALUE = swatch("#e9ecef", "#7d8791", "");
const SWATCHES = [
  swatch("#b9dbf2", "#2f7cb3", "●"),
  swatch("#fbd9a0", "#b97a00", "■"),
  swatch("#b4e3cf", "#1b8a63", "◆"),
  swatch("#dccbf0", "#7a52b3", "★"),
  swatch("#f6f0a6", "#948a10", "+"),
  swatch("#f7c6b2", "#c2552a", "○"),
  swatch("#b5e6ea", "#1b8a94", "□"),
  swatch("#d9c8b8", "#82603f", "◇"),
  swatch("#cfe5a8", "#5f8a1b", "☆"),
  swatch("#c5cbf2", "#4a57b8", "×"),
];

export const DISTINCT_SWATCHES = SWATCHES.length;

/** A legend in which "blue" is orange would mislead. */
const NAMED = new Map([
  ["black", swatch("#a9afb6", "#1b1f24", "")],
  ["white", swatch("#ffffff", "#7d8791", "")],
  ["grey", swatch("#d5dae0", "#6b747d", "")],
  ["gray", swatch("#d5dae0", "#6b747d", "")],
  ["cream", swatch("#f7eed8", "#9c8649", "")],
  ["brown", swatch("#d4b79b", "#7a4f26", "")],
  ["red", swatch("#f5b1ab", "#b8372d", "")],
  ["orange", swatch("#fbc98b", "#b96a00", "")],
  ["yellow", swatch("#f8ee86", "#948a10", "")],
  ["green", swatch("#b4e3b8", "#23803a", "")],
  ["blue", swatch("#a9cef5", "#2365b0", "")],
  ["purple", swatch("#dccbf0", "#7a52b3", "")],
  ["pink", swatch("#f9d0e4", "#b8497f", "")],
]);

/** By value. Where there are more values than symbols, a bar goes by its name and its details. */
export function legendOf({ values }: Facet): Map<string, Swatch> {
  const areColours = values.every((value) => NAMED.has(value.toLowerCase()));
  return new Map(
    values.map((value, place) => {
      const own = item(SWATCHES, place % SWATCHES.length);
      const symbol = values.length <= DISTINCT_SWATCHES ? own.symbol : "";
      return [value, { ...((areColours && NAMED.get(value.toLowerCase())) || own), symbol }];
    }),
  );
}

/** By task. */
export function swatches(facet: Facet): Swatch[] {
  const legend = legendOf(facet);
  return facet.of.map(([value]) => (value !== undefined && legend.get(value)) || NO_VALUE);
}
