// node web/bench.js BINARY: the report of a plan of 10,000 tasks.
// It fails if the file has over 5 MB, is not drawn within 2 s, or pans at under 30 frames a second.

import { statSync } from "node:fs";
import { launch, open, report } from "./test/browser.js";

const [ORDERS, STEPS, MACHINES, FRAMES] = [2000, 5, 40, 120];

const lines = ["origin 2027-03-01", "resource crew capacity=60"];
for (let machine = 0; machine < MACHINES; machine++) {
  for (let day = 0; day < 120; day++)
    lines.push(`resource m${machine} from=${24 * day + 6}h to=${24 * day + 22}h`);
  lines.push(`setup m${machine} time=10min`);
}
for (let order = 0; order < ORDERS; order++) {
  const name = (/** @type {number} */ step) => `${["cut", "bend", "weld", "paint", "pack"][step]}[O${order}]`;
  for (let step = 0; step < STEPS; step++) {
    const machine = (MACHINES / STEPS) * step + ((order + step) % (MACHINES / STEPS));
    lines.push(`task "${name(step)}" duration=${30 + ((37 * order + 11 * step) % 90)}min`);
    lines.push(`use m${machine} during="${name(step)}" kind=k${order % 7}`);
    lines.push(
      step ? `prec "${name(step - 1)}.end" < "${name(step)}.start"` : `use crew during="${name(step)}"`,
    );
  }
  lines.push(
    `"due[O${order}]": soft ${1 + (order % 5)}/h time "${name(STEPS - 1)}.end" <= ${12 + Math.floor(order / 4)}h`,
  );
}

const path = report(lines.join("\n"), {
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
  `| measure | ${ORDERS * STEPS} tasks |\n| --- | --- |\n| size | ${megabytes.toFixed(1)} MB |\n| drawn after | ${seconds.toFixed(2)} s |`,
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
