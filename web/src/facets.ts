// The ways to group tasks, for filters, colours and totals: their names, their resources, and the users' columns.

import { item } from "./data";
import { DISTINCT_SWATCHES } from "./palette";
import type { Plan } from "./plan";

export interface Facet {
  name: string;
  /** Whether it is a column of a user's table. */
  isColumn: boolean;
  /** How many rows or tasks have a value. */
  size: number;
  /** By task. */
  of: string[][];
  /** Sorted. */
  values: string[];
}

export const RESOURCE = "Resource";
export const STEM = "Task name";

/** `mix[O17]`, `mix O17` and `mix_O17` are a `mix`, and `j3_4` is a `j#`. */
export function stem(name: string): string {
  return (name.match(/^(.+?)[[ _]/)?.[1] ?? name).replace(/\d+/g, "#");
}

/** Whether there are a few, and they are words and not amounts or dates. */
export function areCategories(values: string[]): boolean {
  return values.length > 1 && values.length <= DISTINCT_SWATCHES && values.some((value) => /^\D/.test(value));
}

const collator = new Intl.Collator("en", { numeric: true });

/** Those that tell some tasks from others. */
export function facets(plan: Plan): Facet[] {
  const { tasks, tables } = plan.data;
  const facet = (
    name: string,
    rows: number | undefined,
    valuesOf: (place: number) => (string | undefined)[],
  ) => {
    const of = tasks.map((_, place) => valuesOf(place).filter((value): value is string => Boolean(value)));
    return {
      name,
      isColumn: rows !== undefined,
      size: rows ?? of.flat().length,
      of,
      values: [...new Set(of.flat())].sort(collator.compare),
    };
  };
  const columns = tables.flatMap(({ name, headings, rows }, number) =>
    headings.map((heading, column) =>
      facet(tables.length > 1 ? `${heading} (${name})` : heading, rows.length, (place) =>
        (plan.task(place).rows ?? [])
          .filter(([table]) => table === number)
          .map(([, row]) => item(rows, row)[column]),
      ),
    ),
  );
  const byName = [
    facet(STEM, undefined, (place) => [stem(plan.task(place).name)]),
    facet("Numbered name", undefined, (place) => [plan.task(place).name.match(/^([^_[ ]*\d)[_[ ]/)?.[1]]),
  ].filter(({ size, values }) => values.length < size);
  const others = [
    facet("Changeover kind", undefined, (place) => [plan.task(place).kind]),
    facet(RESOURCE, undefined, (place) => item(plan.lanesOf, place).map((lane) => lane.name)),
  ];
  return [...columns, ...byName, ...others].filter(({ values }) => values.length > 1);
}
