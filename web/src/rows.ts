// The rows of the chart, and where their bars lie.

import { bisector } from "d3-array";
import { item, type Lane, type Span, type Step, type Window } from "./data";
import { RESOURCE } from "./facets";
import { loadSteps } from "./plan";
import type { State } from "./state";

const PADDING = 4;
/** So few are tall enough for upright names. */
const FEW_LANES = 8;
const LEVEL_HEIGHT = 46;

export interface Bar {
  task: number;
  from: number;
  to: number;
  /** It stands where the task was before the plan was changed. */
  isGhost?: boolean;
}

export interface Row {
  name: string;
  note: string;
  top: number;
  height: number;
  /** Bars on one track do not overlap, and come earliest first. */
  tracks: Bar[][];
  trackHeight: number;
  /** Whose closed time it shows. */
  lanes: Lane[];
  /** The lane or the task that it stands for. */
  lane?: Lane;
  task?: number;
  level?: { steps: Step[]; most: number; windows: Window[]; of: "resource" | "link" | "stock" };
}

export function trackTop(row: Row, track: number): number {
  return row.top + PADDING + track * row.trackHeight;
}

const barEnds = bisector((bar: Bar) => bar.to);
const barStarts = bisector((bar: Bar) => bar.from);
const rowBottoms = bisector((row: Row) => row.top + row.height);

export function barsWithin(track: Bar[], [from, to]: Span): Bar[] {
  return track.slice(barEnds.left(track, from), barStarts.right(track, to));
}

export function rowsWithin(rows: Row[], top: number, bottom: number): Row[] {
  return rows.slice(rowBottoms.right(rows, top), rowBottoms.right(rows, bottom) + 1);
}

/** Puts each bar on the first track that is free. */
function pack(bars: Bar[]): Bar[][] {
  const tracks: Bar[][] = [];
  for (const bar of bars.sort((a, b) => a.from - b.from || a.to - b.to)) {
    const isFree = (track: Bar[]) => {
      const last = item(track, track.length - 1);
      return last.to <= bar.from && last.from < bar.from;
    };
    const free = tracks.find(isFree);
    if (free) free.push(bar);
    else tracks.push([bar]);
  }
  return tracks;
}

function barRow(name: string, note: string, tracks: Bar[][], lanes: Lane[], isRoomy = false): Row {
  const trackHeight =
    isRoomy && tracks.length === 1
      ? 46
      : tracks.length <= 2
        ? 26
        : tracks.length <= 8
          ? 20
          : tracks.length <= 30
            ? 14
            : 6;
  return {
    name,
    note,
    top: 0,
    height: Math.max(1, tracks.length) * trackHeight + 2 * PADDING,
    tracks,
    trackHeight,
    lanes,
  };
}

function counted(count: number): string {
  return `${count} task${count === 1 ? "" : "s"}`;
}

export function ghostOf(state: State, task: number): Bar | undefined {
  const { moved } = state.plan.task(task);
  if (!moved || moved.start === null) return undefined;
  return { task, from: moved.start, to: moved.start + (moved.length ?? 0), isGhost: true };
}

export function laneRow(state: State, lane: Lane, ghosts: Bar[] = []): Row {
  const isRoomy = state.plan.data.lanes.length <= FEW_LANES;
  const bars = lane.bars
    .filter(([task]) => state.isShown(task))
    .map(([task, , from, to]) => ({ task, from, to }));
  return {
    ...barRow(lane.name, counted(bars.length), [...pack(bars), ...pack(ghosts)], [lane], isRoomy),
    lane,
  };
}

function loadRow(lane: Lane): Row {
  const level = {
    steps: loadSteps(lane),
    most: lane.capacity,
    windows: lane.windows,
    of: lane.link ? "link" : "resource",
  } as const;
  return { ...barRow(`${lane.name}: load`, lane.summary, [], [lane]), height: LEVEL_HEIGHT, level };
}

/** Whether a lane's bars do not say how full it is. */
function isShared(lane: Lane): boolean {
  return lane.bars.some(([, amount]) => amount !== lane.capacity);
}

export function shownLanes(state: State): Lane[] {
  const { filter } = state.now;
  const isWanted = (lane: Lane) =>
    filter?.facet.name === RESOURCE
      ? lane.name === filter.value
      : lane.bars.some(([task]) => state.isShown(task));
  return filter ? state.plan.data.lanes.filter(isWanted) : state.plan.data.lanes;
}

function laneRows(state: State, tasks: number[]): Row[] {
  const { plan } = state;
  const ghosts = new Map<Lane | undefined, Bar[]>();
  for (const task of tasks) {
    const [ghost, lanes] = [
      ghostOf(state, task),
      plan.task(task).moved?.lanes.map((lane) => item(plan.data.lanes, lane)),
    ];
    const homes = lanes?.length
      ? lanes
      : item(plan.lanesOf, task).length
        ? item(plan.lanesOf, task)
        : [undefined];
    for (const lane of ghost ? homes : []) {
      if (ghost && !ghosts.get(lane)?.push(ghost)) ghosts.set(lane, [ghost]);
    }
  }
  const rows = shownLanes(state).flatMap((lane) => {
    const row = laneRow(state, lane, ghosts.get(lane));
    if (!isShared(lane)) return [row];
    return row.tracks.length ? [row, loadRow(lane)] : [loadRow(lane)];
  });
  const unbooked = tasks.flatMap((task) => {
    const { at } = plan.task(task);
    return at && !item(plan.lanesOf, task).length ? { task, from: at[0], to: at[1] } : [];
  });
  const tracks = [...pack(unbooked), ...pack(ghosts.get(undefined) ?? [])];
  return tracks.length ? [...rows, barRow("No resource", counted(unbooked.length), tracks, [])] : rows;
}

function taskRows(state: State, tasks: number[]): Row[] {
  const [matches, { plan }] = [state.matches(), state];
  const rows = tasks.flatMap((task) => {
    const { name, at } = plan.task(task);
    if (matches?.has(task) === false) return [];
    const resources = item(plan.lanesOf, task).filter((lane) => !lane.link);
    const tracks = at ? [[{ task, from: at[0], to: at[1] }]] : [];
    return { ...barRow(name, "", tracks, resources), trackHeight: 18, height: 18 + 2 * PADDING, task };
  });
  return [...rows, ...shownLanes(state).filter(isShared).map(loadRow)];
}

export function layOut(state: State): Row[] {
  const { tasks, stocks } = state.plan.data;
  const shown = [...tasks.keys()].filter((task) => state.isShown(task));
  const levels = stocks.map(({ name, summary, steps }) => {
    const most = steps.reduce((most, [, level]) => Math.max(most, level), 0);
    return {
      ...barRow(`${name}: stock`, summary, [], []),
      height: LEVEL_HEIGHT,
      level: { steps, most, windows: [], of: "stock" as const },
    };
  });
  const rows = [...(state.now.layout === "lanes" ? laneRows : taskRows)(state, shown), ...levels];
  let top = 0;
  for (const row of rows) {
    row.top = top;
    top += row.height;
  }
  return rows;
}
