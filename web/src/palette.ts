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

export function swatchOf(place: number): Swatch {
  return item(SWATCHES, place % SWATCHES.length);
}

/** By task. Where there are more values than symbols, a bar goes by its name and its details. */
export function swatches(facet: Facet): Swatch[] {
  const places = new Map(facet.values.map((value, place) => [value, place]));
  return facet.of.map(([value]) => {
    const place = value === undefined ? undefined : places.get(value);
    if (place === undefined) return NO_VALUE;
    return places.size <= DISTINCT_SWATCHES ? swatchOf(place) : { ...swatchOf(place), symbol: "" };
  });
}
