// What the reader has chosen. Each part of the page listens for the keys that it shows.

import { item, type Span } from "./data";
import { type Facet, stem } from "./facets";
import type { Plan } from "./plan";

export interface Choices {
  layout: "lanes" | "tasks";
  search: string;
  filter: { facet: Facet; value: string } | undefined;
  colour: Facet | undefined;
  hiddenStems: ReadonlySet<string>;
  showsChain: boolean;
  selected: number | undefined;
  /** The time that the network is shown at. */
  cursor: number | undefined;
  range: Span;
}

export class State {
  private readonly listeners: [keys: (keyof Choices)[], listener: () => void][] = [];
  private readonly stems: string[];
  private searchable: string[] | undefined;

  constructor(
    readonly plan: Plan,
    readonly now: Choices,
  ) {
    this.stems = plan.data.tasks.map((task) => stem(task.name));
  }

  set(change: Partial<Choices>): void {
    Object.assign(this.now, change);
    for (const [keys, listener] of this.listeners) if (keys.some((key) => key in change)) listener();
  }

  /** Calls the listener at once, too. */
  on(keys: (keyof Choices)[], listener: () => void): void {
    this.listeners.push([keys, listener]);
    listener();
  }

  isShown(task: number): boolean {
    const { filter, hiddenStems } = this.now;
    return (
      !hiddenStems.has(item(this.stems, task)) &&
      (!filter || item(filter.facet.of, task).includes(filter.value))
    );
  }

  /** The shown tasks whose name or cells hold the search text; undefined without one. */
  matches(): Set<number> | undefined {
    const wanted = this.now.search.trim().toLowerCase();
    if (!wanted) return undefined;
    this.searchable ??= this.plan.data.tasks.map((task, place) =>
      [task.name, task.kind, ...this.plan.cells(place).map(([, cell]) => cell)].join("\n").toLowerCase(),
    );
    return new Set(
      this.searchable.flatMap((text, place) => (text.includes(wanted) && this.isShown(place) ? place : [])),
    );
  }
}
