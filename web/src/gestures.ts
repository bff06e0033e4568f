// Dragging, pinching and the wheel, as changes of the range in sight.

import { select } from "d3-selection";
import { type D3ZoomEvent, zoom, zoomIdentity } from "d3-zoom";
import type { Span } from "./data";
import type { Pen } from "./pen";

const DEEPEST_ZOOM = 1e6;

export class Gestures {
  private readonly behaviour = zoom<HTMLCanvasElement, unknown>();
  private readonly canvas;

  constructor(
    private readonly pen: Pen,
    frame: HTMLElement,
    private readonly whole: Span,
    onRange: (range: Span) => void,
  ) {
    this.canvas = select(pen.canvas);
    this.behaviour
      .scaleExtent([1, DEEPEST_ZOOM])
      .clickDistance(4)
      // The wheel alone scrolls, as it does everywhere else on the page.
      .filter((event: WheelEvent) =>
        event.type === "wheel" ? event.ctrlKey || event.metaKey : !event.button,
      )
      .wheelDelta((event: WheelEvent) => -Math.max(-0.5, Math.min(0.5, event.deltaY * 0.02)))
      .on("zoom", ({ transform }: D3ZoomEvent<HTMLCanvasElement, unknown>) => {
        const timeAt = (x: number) =>
          whole[0] + ((transform.invertX(x) - pen.left) / (pen.width - pen.left)) * (whole[1] - whole[0]);
        onRange([timeAt(pen.left), timeAt(pen.width)]);
      });
    this.canvas.call(this.behaviour);
    pen.canvas.addEventListener("wheel", (event) => this.panSideways(event), { passive: false });
    leaveScrollingToTheBrowser(frame);
  }

  private panSideways(event: WheelEvent): void {
    const pixels = event.shiftKey
      ? event.deltaX + event.deltaY
      : Math.abs(event.deltaX) > Math.abs(event.deltaY)
        ? event.deltaX
        : 0;
    if (!pixels || event.ctrlKey) return;
    event.preventDefault();
    this.show([this.pen.time(this.pen.left + pixels), this.pen.time(this.pen.width + pixels)]);
  }

  /** Brings a range into sight, as far as the whole allows. */
  show([from, to]: Span): void {
    const { left, width } = this.pen;
    const [first, last] = this.whole;
    const scale = Math.max(1, Math.min(DEEPEST_ZOOM, (last - first) / (to - from)));
    const start = Math.max(first, Math.min(from, last - (last - first) / scale));
    const extent: [[number, number], [number, number]] = [
      [left, 0],
      [width, 1],
    ];
    this.behaviour.extent(extent).translateExtent(extent);
    const shift = left - scale * (left + ((start - first) / (last - first)) * (width - left));
    this.canvas.call(this.behaviour.transform, zoomIdentity.translate(shift, 0).scale(scale));
  }
}

/** D3 would take one finger's swipe up or down for itself. */
function leaveScrollingToTheBrowser(frame: HTMLElement): void {
  let [first, isUpright]: [Touch | undefined, boolean | undefined] = [undefined, undefined];
  const options = { capture: true, passive: true };
  frame.addEventListener(
    "touchstart",
    ({ touches }) => {
      [first, isUpright] = [touches[0], touches.length > 1 ? false : undefined];
    },
    options,
  );
  frame.addEventListener(
    "touchmove",
    (event) => {
      const touch = event.touches[0];
      if (first && touch)
        isUpright ??= Math.abs(touch.clientY - first.clientY) > Math.abs(touch.clientX - first.clientX);
      if (isUpright) event.stopPropagation();
    },
    options,
  );
}
