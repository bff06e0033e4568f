// What gcdo puts in the page. src/html/data.rs has the same types, and says what they mean. Times are in seconds.

export type Span = [from: number, to: number];
export type Stretch = [from: number, to: number, note: string];
export type Window = [from: number, to: number, capacity: number];
export type Step = [time: number, level: number];

export type Clock =
  { kind: "bare" | "minutes" } | { kind: "hours"; days_from: number } | { kind: "dates"; origin: number };

export interface Task {
  name: string;
  at?: Span;
  event?: boolean;
  dropped?: boolean;
  kind?: string;
  due?: number;
  rules?: number[];
  waits?: [words: string, task: number | null][];
  rows?: [table: number, row: number][];
  moved?: { from: string; to: string; start: number | null; length: number | null; lanes: number[] };
}

export interface Lane {
  name: string;
  link: boolean;
  capacity: number;
  summary: string;
  bars: [task: number, amount: number, from: number, to: number][];
  windows: Window[];
  gaps: Span[];
  closures: Stretch[];
  changeovers: Stretch[];
}

export interface Loss {
  rule: number;
  kind: "given up" | "late" | "early" | "missed";
  cost: number;
  what: string;
  tasks: number[];
}

export interface Route {
  name: string;
  task: number;
  at: Span;
  kbps: number;
  path: number[];
}

export interface Link {
  ends: [number, number];
  windows: Window[];
  closures: Span[];
}

export interface Network {
  size: [width: number, height: number];
  nodes: string[];
  places: [x: number, y: number][];
  links: Link[];
  routes: Route[];
}

export interface Data {
  clock: Clock;
  range: Span;
  tasks: Task[];
  lanes: Lane[];
  stocks: { name: string; summary: string; steps: Step[] }[];
  rules: { name: string; text: string; price?: string }[];
  losses: Loss[];
  tables: { name: string; headings: string[]; rows: string[][] }[];
  chain: number[];
  choices: [choice: string, option: string][];
  network?: Network;
}

/** The item at a place that the data names. */
export function item<T>(list: readonly T[], place: number): T {
  const found = list[place];
  if (found === undefined) throw new RangeError(`there is no item ${place}`);
  return found;
}
