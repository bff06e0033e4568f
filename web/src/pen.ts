// Shapes and text on a canvas, along a time axis.

import type { Span } from "./data";

const FONT = "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif";

export class Pen {
  readonly context: CanvasRenderingContext2D;
  private readonly widths = new Map<string, number>();
  private readonly hatches = new Map<string, CanvasPattern | string>();
  private size = 0;
  private isBold = false;
  /** The names take the room before `left`. */
  left = 0;
  width = 0;
  height = 0;
  range: Span = [0, 1];

  constructor(readonly canvas: HTMLCanvasElement) {
    const context = canvas.getContext("2d", { alpha: false });
    if (!context) throw new Error("this browser cannot draw");
    this.context = context;
  }

  resize(width: number, height: number, sharpness: number): void {
    [this.width, this.height, this.size] = [width, height, 0];
    [this.canvas.width, this.canvas.height] = [Math.round(width * sharpness), Math.round(height * sharpness)];
    this.context.setTransform(sharpness, 0, 0, sharpness, 0, 0);
    this.context.textBaseline = "middle";
  }

  /** Far outside the canvas it stops, since shapes that long are slow to draw. */
  x(time: number): number {
    const [from, to] = this.range;
    const x = this.left + ((time - from) / (to - from)) * (this.width - this.left);
    return Math.max(-50, Math.min(this.width + 50, x));
  }

  time(x: number): number {
    const [from, to] = this.range;
    return from + ((x - this.left) / (this.width - this.left)) * (to - from);
  }

  /** Draws only within a rectangle. */
  clipped(left: number, top: number, draw: () => void): void {
    this.context.save();
    this.context.beginPath();
    this.context.rect(left, top, this.width - left, this.height - top);
    this.context.clip();
    draw();
    this.context.restore();
    this.size = 0;
  }

  box(left: number, top: number, width: number, height: number, fill: string | CanvasPattern): void {
    this.context.fillStyle = fill;
    this.context.fillRect(left, top, width, height);
  }

  outline(
    left: number,
    top: number,
    width: number,
    height: number,
    colour: string,
    weight = 1,
    dash: number[] = [],
  ): void {
    this.stroke(colour, weight, dash, () => this.context.strokeRect(left, top, width, height));
  }

  line(points: [number, number][], colour: string, weight = 1, dash: number[] = []): void {
    this.path(points);
    this.stroke(colour, weight, dash, () => this.context.stroke());
  }

  polygon(points: [number, number][], fill: string, edge: string): void {
    this.path(points);
    this.context.closePath();
    this.context.fillStyle = fill;
    this.context.fill();
    this.stroke(edge, 1, [], () => this.context.stroke());
  }

  private path(points: [number, number][]): void {
    this.context.beginPath();
    for (const [x, y] of points) this.context.lineTo(x, y);
  }

  private stroke(colour: string, weight: number, dash: number[], draw: () => void): void {
    [this.context.strokeStyle, this.context.lineWidth] = [colour, weight];
    if (dash.length) this.context.setLineDash(dash);
    draw();
    if (dash.length) this.context.setLineDash([]);
  }

  /** Slanting lines on a ground. */
  hatch(ground: string, colour: string): CanvasPattern | string {
    const known = this.hatches.get(ground + colour);
    if (known) return known;
    const tile = new Pen(document.createElement("canvas"));
    tile.resize(7, 7, 1);
    tile.box(0, 0, 7, 7, ground);
    for (const shift of [-7, 0, 7])
      tile.line(
        [
          [shift - 1, 8],
          [shift + 8, -1],
        ],
        colour,
      );
    const pattern = this.context.createPattern(tile.canvas, "repeat") ?? ground;
    this.hatches.set(ground + colour, pattern);
    return pattern;
  }

  font(size: number, isBold = false): void {
    if (size === this.size && isBold === this.isBold) return;
    [this.size, this.isBold] = [size, isBold];
    this.context.font = `${isBold ? "600 " : ""}${size}px ${FONT}`;
  }

  measure(text: string): number {
    const key = `${this.size}${this.isBold}${text}`;
    const width = this.widths.get(key) ?? this.context.measureText(text).width;
    this.widths.set(key, width);
    return width;
  }

  /** Without as much of its middle as the room asks. Long names tend to differ at their ends. */
  fitted(text: string, room: number): string {
    if (this.measure(text) <= room) return text;
    const letters = [...text];
    const abridged = (kept: number) =>
      `${letters.slice(0, Math.ceil(kept / 2)).join("")}…${letters.slice(letters.length - Math.floor(kept / 2)).join("")}`;
    let kept = Math.floor((letters.length * room) / this.measure(text));
    while (kept > 0 && this.measure(abridged(kept)) > room) kept -= 1;
    return kept > 2 ? abridged(kept) : "";
  }

  /** From the bottom up. */
  uprightText(text: string, x: number, bottom: number, colour: string): void {
    this.context.save();
    this.context.rotate(-Math.PI / 2);
    this.text(text, -bottom, x, colour);
    this.context.restore();
  }

  text(text: string, x: number, y: number, colour: string): void {
    this.context.fillStyle = colour;
    this.context.fillText(text, x, y);
  }
}
