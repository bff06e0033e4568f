// node web/bench.js BINARY: the report of a plan of 10,000 tasks.
// It fails if the file has over 5 MB, is not drawn within 2 s, or pans at under 30 frames a second.

import { statSync } from "node:fs";
import { launch, open, report } from "./test/browser.js";

const [ORDERS, FRAMES] = [2000, 120];

const NAMES = ["cut", "bend", "weld", "paint", "pack"];
const orders = Array.from({ length: ORDERS }, (_, order) =>
  [
    `O${order}`,
    `Customer ${order % 9}`,
    `k${order % 7}`,
    order % 8,
    30 + ((37 * order) % 90),
    12 + (order >> 2),
    1 + (order % 5),
  ].join(),
);
const step = (/** @type {string} */ name, /** @type {number} */ place) => `
  task ${name}[o.id] duration=o.length; use machine[${name}, o.line] during=${name}[o.id] kind=o.kind
  ${place ? `prec ${NAMES[place - 1]}[o.id].end < ${name}[o.id].start` : `use crew during=${name}[o.id]`}`;
const script = `origin 2027-03-01; table orders from="orders.csv"; resource crew capacity=6
for name in ${JSON.stringify(NAMES)}, line in 0..7 {
  for day in 0..59 { resource machine[name, line] from=(day * 1d + 6h) to=(day * 1d + 22h) }
  setup machine[name, line] time=10min
}
for o in orders {${NAMES.map(step).join("")}
  due[o.id]: soft o.fine/h time pack[o.id].end <= o.due
}`;
const files = { "orders.csv": ["Id,Customer,Kind,Line,Length (min),Due (h),Fine", ...orders].join("\n") };

const path = report(script, {
  files,
  binary: process.argv[2] ?? "target/release/gcdo",
  flags: ["--timeout", "10"],
});
const browser = await launch();
const { page, faults } = await open(browser, path, { viewport: { width: 1400, height: 900 } });
const seconds = await page.evaluate(async () => {
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return performance.now() / 1000;
});
const megabytes = statSync(path).size / 1e6;
console.log(
  `| measure | ${ORDERS * NAMES.length} tasks |\n| --- | --- |\n| size | ${megabytes.toFixed(1)} MB |\n| drawn after | ${seconds.toFixed(2)} s |`,
);

let slowest = 0;
for (const rows of ["Resources", "Tasks"]) {
  await page.getByRole("combobox", { name: "Rows" }).selectOption(rows);
  await page.getByRole("button", { name: "Fit" }).click();
  for (const zoom of [2, 4, 8]) {
    await page.getByRole("button", { name: "Zoom in" }).click();
    const milliseconds = await page.evaluate(async (frames) => {
      const started = performance.now();
      for (let frame = 0; frame < frames; frame++) {
        const deltaX = frame < frames / 2 ? 5 : -5;
        document
          .querySelector("canvas")
          ?.dispatchEvent(new WheelEvent("wheel", { deltaX, cancelable: true }));
        await new Promise(requestAnimationFrame);
      }
      return (performance.now() - started) / frames;
    }, FRAMES);
    slowest = Math.max(slowest, milliseconds);
    console.log(
      `| a frame while panning, rows of ${rows.toLowerCase()}, zoomed ${zoom} times | ${milliseconds.toFixed(1)} ms |`,
    );
  }
}
await browser.close();
process.exitCode = Number(megabytes > 5 || seconds > 2 || slowest > 1000 / 30 || faults.length > 0);
