// The chart on the screen. Its canvas is as tall as the frame, and draws only what is scrolled into sight.

import { greatest } from "d3-array";
import type { Look } from "./bars";
import type { Span } from "./data";
import { html } from "./dom";
import { Gestures } from "./gestures";
import { AXIS_HEIGHT, paint } from "./paint";
import { swatches } from "./palette";
import { Pen } from "./pen";
import { type Bar, barsWithin, layOut, type Row, rowsWithin, trackTop } from "./rows";
import type { State } from "./state";

/** In pixels. */
const SMALLEST_REVEALED = 30;

/** A bar, and where it lies. */
export interface Spot {
  row: Row;
  track: number;
  bar: Bar;
}

export class Chart {
  readonly element: HTMLElement;
  readonly frame: HTMLElement;
  readonly pen = new Pen(html("canvas", { "aria-hidden": "true" }));
  readonly look: Look;
  /** All that can be brought into sight. */
  readonly whole: Span;
  rows: Row[] = [];
  /** Of the selected task, which may have several bars. */
  spot: Spot | undefined;
  private readonly spacer = html("div");
  private readonly gestures: Gestures;
  private isDue = false;

  constructor(readonly state: State) {
    const [first, last] = state.plan.data.range;
    // Floats cannot tell the ends of a plan apart that is very short for how late it is.
    const margin = Math.max((last - first) / 100, Math.abs(last) / 1e9);
    this.whole = [first - margin, last + margin];
    this.look = { state, swatches: undefined, matches: undefined };
    const about = { role: "application", "aria-label": "Gantt chart", "aria-describedby": "keys" };
    this.frame = html("div", { class: "frame", tabindex: 0, ...about }, [this.pen.canvas, this.spacer]);
    this.element = html("div", { class: "chart" }, [this.frame]);
    this.gestures = new Gestures(this.pen, this.frame, this.whole, (range) => state.set({ range }));
    state.now.range = this.whole;
    state.on(["colour"], () => {
      this.look.swatches = state.now.colour && swatches(state.now.colour);
    });
    state.on(["layout", "search", "filter", "hiddenStems"], () => {
      [this.rows, this.look.matches, this.spot] = [layOut(state), state.matches(), undefined];
      this.resize();
    });
    state.on(["colour", "showsChain", "selected", "cursor", "range"], () => this.redraw());
    this.frame.addEventListener("scroll", () => this.redraw());
    addEventListener("resize", () => this.resize());
    new ResizeObserver(
      () => this.frame.clientWidth !== this.pen.width && requestAnimationFrame(() => this.resize()),
    ).observe(this.frame);
  }

  resize(): void {
    const { pen, frame, rows } = this;
    if (!frame.clientWidth) return;
    const last = rows.at(-1);
    const full = AXIS_HEIGHT + (last ? last.top + last.height : 40);
    const height = Math.min(full, Math.max(320, Math.round(innerHeight * 0.68)));
    [frame.style.height, this.spacer.style.height] = [`${height}px`, `${full - height}px`];
    [pen.canvas.style.height, pen.canvas.style.width] = [`${height}px`, "100%"];
    pen.resize(frame.clientWidth, height, devicePixelRatio);
    pen.font(12, true);
    const widest = (texts: string[]) => pen.measure(greatest(texts, (text) => text.length) ?? "");
    const needed = Math.max(
      widest(rows.map((row) => row.name)),
      0.8 * widest(rows.map((row) => row.note)),
      60,
    );
    pen.left = Math.round(Math.min(needed + 22, 230, pen.width * 0.27));
    this.show(this.state.now.range);
    this.draw();
  }

  private draw(): void {
    this.pen.range = this.state.now.range;
    if (this.pen.width) paint(this.pen, this.look, this.rows, this.frame.scrollTop);
  }

  private redraw(): void {
    this.pen.range = this.state.now.range;
    if (this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      this.isDue = false;
      this.draw();
    });
  }

  show(range: Span): void {
    this.gestures.show(range);
  }

  /** About the selected task if that is in sight, and else about the middle. */
  zoom(factor: number): void {
    const [from, to] = this.state.now.range;
    const start = this.spot?.bar.from;
    const pivot = start !== undefined && start >= from && start <= to ? start : (from + to) / 2;
    this.show([pivot - (pivot - from) / factor, pivot + (to - pivot) / factor]);
  }

  /** By a share of what is in sight. */
  pan(share: number): void {
    const [from, to] = this.state.now.range;
    this.show([from + share * (to - from), to + share * (to - from)]);
  }

  rowAt(y: number): Row | undefined {
    const depth = y - AXIS_HEIGHT + this.frame.scrollTop;
    return y < AXIS_HEIGHT ? undefined : rowsWithin(this.rows, depth, depth)[0];
  }

  /** The bar at a point of the canvas, or just beside it. In a task's own row, the name will do. */
  spotAt(x: number, y: number): Spot | undefined {
    const row = this.rowAt(y);
    if (!row) return undefined;
    const depth = y - AXIS_HEIGHT + this.frame.scrollTop - trackTop(row, 0);
    const track = Math.max(0, Math.min(row.tracks.length - 1, Math.floor(depth / row.trackHeight)));
    const near = (pixels: number) =>
      barsWithin(row.tracks[track] ?? [], [this.pen.time(x - pixels), this.pen.time(x + pixels)])[0];
    const bar =
      x >= this.pen.left ? (near(0) ?? near(6)) : row.task === undefined ? undefined : row.tracks[0]?.[0];
    return bar && { row, track, bar };
  }

  private spotOf(task: number): Spot | undefined {
    for (const row of this.rows) {
      for (const [track, bars] of row.tracks.entries()) {
        const bar = bars.find((bar) => bar.task === task && !bar.isGhost);
        if (bar) return { row, track, bar };
      }
    }
    return undefined;
  }

  select(spot: Spot | undefined): void {
    this.spot = spot;
    this.state.set({ selected: spot?.bar.task });
  }

  /** Selects a task and brings it into sight, large enough to be seen. */
  reveal(task: number, spot = this.spotOf(task), mayZoom = true): void {
    this.spot = spot;
    this.state.set({ selected: task });
    if (!spot) return;
    const [{ bar, row }, [from, to], { frame, pen }] = [spot, this.state.now.range, this];
    const length =
      mayZoom && bar.to > bar.from
        ? Math.min(to - from, ((pen.width - pen.left) / SMALLEST_REVEALED) * (bar.to - bar.from))
        : to - from;
    const middle = Math.min((bar.from + bar.to) / 2, bar.from + length / 3);
    if (length < to - from || bar.from < from || bar.to > to)
      this.show([middle - length / 2, middle + length / 2]);
    const [top, room] = [trackTop(row, spot.track), pen.height - AXIS_HEIGHT];
    if (top < frame.scrollTop || top + row.trackHeight > frame.scrollTop + room)
      frame.scrollTop = top - room / 2;
  }
}
