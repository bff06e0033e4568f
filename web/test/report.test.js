// The report as a reader uses it. Every test also fails on an error, a dialog or a request.

import assert from "node:assert/strict";
import { resolve } from "node:path";
import { after, test } from "node:test";
import { launch, open, report } from "./browser.js";

/** @typedef {import("playwright-core").Page} Page */

const browser = await launch();
after(() => browser.close());

/** Nine orders over three days, each mixed and then filled. Ana's are late by 1h, 2h and 3h, and O2 by 4h. */
const ORDERS = Array.from({ length: 9 }, (_, number) => {
  const [start, late] = [8 * number, number % 3 === 0 ? 1 + number / 3 : number === 2 ? 4 : 0];
  return `O${number},${["Ana", "Ben", "Cy"][number % 3]},${start},${start + 6 - late}`;
});
const WEEK = `origin 2027-03-01; table orders from="orders.csv"
resource mixer; resource filler; resource tank capacity=9
for o in orders {
  task mix[o.id] duration=2h; use mixer during=mix[o.id]; time mix[o.id].start == o.start
  task fill[o.id] duration=4h; use filler during=fill[o.id]; time fill[o.id].start - mix[o.id].end == 0
  use tank during=fill[o.id] amount=4; due[o.id]: soft 10/h time fill[o.id].end <= o.due
}`;
const week = report(WEEK, {
  files: { "orders.csv": ["Id,Customer,Start (h),Due (h)", ...ORDERS].join("\n") },
});

/**
 * @param {string} name
 * @param {string} path
 * @param {(page: Page) => Promise<void>} use
 * @param {import("playwright-core").BrowserContextOptions} options
 */
function reading(name, path, use, options = {}) {
  test(name, async () => {
    const { page, faults } = await open(browser, path, options);
    await use(page);
    await drawn(page);
    assert.deepEqual(faults, []);
    await page.close();
  });
}

/** The canvas, once it is up to date. @param {Page} page */
async function drawn(page) {
  return page.evaluate(async () => {
    await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
    return document.querySelector("canvas")?.toDataURL();
  });
}

/** @param {Page} page @param {string} selector */
async function rows(page, selector) {
  return (await page.locator(`${selector} tbody tr`).allInnerTexts()).map((row) =>
    row.replace(/\s+/g, " ").trim(),
  );
}

/** @param {Page} page */
const selected = (page) => page.innerText("#details h3");
/** @param {Page} page */
const range = (page) => page.innerText("#range");
/** @param {Page} page @param {string} label @param {string} option */
const choose = (page, label, option) => page.getByRole("combobox", { name: label }).selectOption(option);

/** @param {Page} page @param {string[]} keys */
async function press(page, ...keys) {
  await page.focus(".frame");
  for (const key of keys) await page.keyboard.press(key);
}

/** @param {Page} page */
async function canvas(page) {
  await page.locator(".frame").scrollIntoViewIfNeeded();
  return (await page.locator(".frame").boundingBox()) ?? assert.fail("there is no chart");
}

reading("it opens with the verdict and the losses, dearest first", week, async (page) => {
  assert.equal(await page.innerText("h1"), "This plan is proved the best");
  assert.deepEqual((await rows(page, "#losses")).slice(0, 2), [
    "40 due[O2] late by 4h fill[O2]",
    "30 due[O6] late by 3h fill[O6]",
  ]);
  assert.deepEqual(await rows(page, "#totals"), ["Ana 3 60", "Cy 1 40"]);
  await page.getByRole("button", { name: "Ana" }).click();
  assert.equal((await rows(page, "#losses")).length, 3);
  await page.getByRole("button", { name: "fill[O6]" }).click();
  assert.equal(await selected(page), "fill[O6]");
});

reading("a click on a bar shows its times, its constraints and what it waits for", week, async (page) => {
  await choose(page, "Day", "Tue 2 Mar");
  assert.equal(await range(page), "Tue 2 Mar 00:00 – Wed 3 Mar 00:00");
  const { x, y, width } = await canvas(page);
  await page.mouse.move(x + 0.58 * width, y + 120);
  assert.match(await page.innerText(".tip"), /^fill\[O4\]\sTue 2 Mar 10:00 – 14:00/);
  await page.mouse.click(x + 0.58 * width, y + 120);
  const text = await page.innerText("#details");
  for (const words of [
    "fill[O4]",
    "Customer\nBen",
    "tank (4 of 9)",
    "due[O4]: ",
    "kept, worth 10/h",
    "comes after mix[O4]",
  ]) {
    assert.ok(text.includes(words), `${words} in ${text}`);
  }
  await page.locator("#details").getByRole("button", { name: "mix[O4]" }).first().click();
  assert.equal(await selected(page), "mix[O4]");
});

reading("dragging pans, and the wheel zooms only with Ctrl", week, async (page) => {
  const whole = await range(page);
  const { x, y, width } = await canvas(page);
  await page.mouse.move(x + width / 2, y + 60);
  await page.mouse.wheel(0, -100);
  await drawn(page);
  assert.equal(await range(page), whole);
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, -100);
  await page.keyboard.up("Control");
  await page.waitForFunction((whole) => document.getElementById("range")?.textContent !== whole, whole);
  await choose(page, "Day", "Mon 1 Mar");
  await page.mouse.move(x + width - 10, y + 60);
  await page.mouse.down();
  await page.mouse.move(x + width / 2, y + 60, { steps: 3 });
  await page.mouse.up();
  assert.match(await range(page), /^Mon 1 Mar 1[123]:.. – Tue 2 Mar 1[123]:..$/);
  await page.getByRole("button", { name: "Fit" }).click();
  assert.equal(await range(page), whole);
});

reading("the keyboard chooses, zooms, pans and searches", week, async (page) => {
  await press(page, "ArrowRight", "ArrowRight", "ArrowDown");
  assert.equal(await selected(page), "fill[O1]");
  const whole = await range(page);
  await press(page, "+", "+");
  const near = await range(page);
  await press(page, "Shift+ArrowRight");
  assert.equal(new Set([whole, near, await range(page)]).size, 3);
  await press(page, "0", "/");
  assert.equal(await range(page), whole);
  await page.keyboard.type("o7\n");
  assert.equal(await selected(page), "mix[O7]");
  assert.match(await page.innerText(".search"), /2 found/);
});

reading("filters and stems decide which tasks there are", week, async (page) => {
  await page.getByLabel("mix", { exact: true }).uncheck();
  await choose(page, "Rows", "Tasks");
  await press(page, "ArrowDown", "ArrowDown");
  assert.equal(await selected(page), "fill[O1]");
  await choose(page, "Show only", "Customer");
  await choose(page, "that is", "Cy");
  await press(page, "ArrowDown", "ArrowDown");
  assert.equal(await selected(page), "fill[O5]");
});

reading("colours have symbols, and each control changes the picture", week, async (page) => {
  const pictures = [await drawn(page)];
  assert.match((await page.innerText(".legend")).replace(/\s+/g, " "), /● Ana ■ Ben ◆ Cy/);
  await choose(page, "Colour by", "Task name");
  pictures.push(await drawn(page));
  await page.getByLabel("Critical chain").check();
  pictures.push(await drawn(page));
  await page.getByRole("searchbox").fill("ben");
  assert.match(await page.innerText(".search"), /6 found/);
  pictures.push(await drawn(page));
  assert.equal(new Set(pictures).size, 4);
});

reading("it prints the day in sight on one sheet for each resource", week, async (page) => {
  await choose(page, "Day", "Tue 2 Mar");
  const pdf = (await page.pdf()).toString("latin1");
  assert.equal(pdf.match(/\/Type \/Page\b/g)?.length, 4);
  await page.emulateMedia({ media: "print" });
  assert.deepEqual(await page.locator(".sheet h2").allInnerTexts(), ["mixer", "filler", "tank"]);
  assert.deepEqual(
    (await rows(page, ".sheet:nth-child(2)")).map((row) => row.match(/fill\S+/)?.[0]),
    ["fill[O3]", "fill[O4]", "fill[O5]"],
  );
});

reading(
  "it fits a phone, where a tap chooses and two fingers zoom",
  week,
  async (page) => {
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    await choose(page, "Day", "Tue 2 Mar");
    const { x, y, width } = await canvas(page);
    await page.touchscreen.tap(x + 0.63 * width, y + 120);
    assert.equal(await selected(page), "fill[O4]");
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    const [screen, top] = [await page.context().newCDPSession(page), (await canvas(page)).y];
    const fingers = (/** @type {number} */ gap) =>
      [-gap, gap].map((shift, id) => ({ x: 230 + shift, y: top + 60, id }));
    await screen.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: fingers(20) });
    await screen.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: fingers(80) });
    await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    assert.match(await range(page), /^Tue 2 Mar (09|1.):.. – 1.:..$/);
  },
  { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true },
);

test("without scripts it still has the verdict and the losses", async () => {
  const { page } = await open(browser, week, { javaScriptEnabled: false });
  assert.match(await page.innerText("main"), /proved the best[\s\S]*due\[O2\]: late by 4h, at a cost of 40/);
});

const NETWORK = `link a -> b bandwidth=10 to=5; link a -> c bandwidth=8; link c -> b bandwidth=8; close a -> c to=5
task t duration=10; time t.start == 0; copy: flow a -> b during=t throughput=4`;

reading("the network shows the routes and loads at a chosen time", report(NETWORK), async (page) => {
  const loads = () => page.locator("#network text.load").allTextContents();
  assert.deepEqual([await rows(page, "#routes"), await loads()], [["copy 4 kbps a → b"], ["40%"]]);
  await page.getByRole("slider").press("End");
  assert.deepEqual([await rows(page, "#routes"), await loads()], [["copy 4 kbps a → c → b"], ["50%", "50%"]]);
  assert.equal(await page.textContent("#network .down title"), "a → b: down");
});

const REPLANNED =
  "resource r; task a duration=1h; use r during=a; minimize makespan; close r to=3h; minimize changes";

reading("what moved is listed against where it was", report(REPLANNED), async (page) => {
  assert.match(await page.innerText("header"), /The end moves from 1:00 to 4:00/);
  assert.deepEqual(await rows(page, "#moves"), ["a 0:00 3:00"]);
  await choose(page, "Rows", "Resources");
  const { x, y } = await canvas(page);
  await page.mouse.move(x + 200, y + 85);
  assert.match(await page.innerText(".tip"), /was 0:00 – 1:00/);
});

for (const name of [
  "</script><script>alert(1)</script>",
  "<!--<script>",
  "<img src=x onerror=alert(1)>",
  "'`&amp;\\",
  "__proto__",
]) {
  const script = `resource "${name}"; link "${name}" -> y bandwidth=5; choice "${name}" in ["${name}"]; stock "${name}" initial=1
task "${name}" duration=5; use "${name}" during="${name}" kind="${name}k"; flow "${name}" -> y during="${name}" throughput=1
table cells from="cells.csv"; for row in cells { task made[row.id] duration=1; use "${name}" during=made[row.id] }
take "${name}" amount=1; "${name}!": soft 1 time "${name}.end" <= 1; soft 1 use "${name}" during="${name}" amount=2`;
  const files = { "cells.csv": `Id,${name}\na,${name}\nb,other\n` };
  reading(`the name ${name} stays text`, report(script, { files }), async (page) => {
    await choose(page, "Colour by", name);
    assert.ok((await page.innerText(".legend")).includes(name));
    await page.locator("#losses").getByRole("button", { name }).first().click();
    assert.equal(await selected(page), name);
    await page.pdf();
    assert.equal(await page.textContent(".sheet h2"), name);
    assert.equal(await page.locator("script, img").count(), 2);
  });
}

const EXAMPLES = ["mission", "factory-week", "maintenance-night", "satellite-day"].map(
  (name) => `include "${resolve(`../examples/${name}.gco`)}"`,
);
const ODD = [
  "minimize",
  "event a",
  "soft 1 { task t; horizon -1 }; resource r from=5 to=6; stock s; take s amount=0; link a -> b bandwidth=0",
  "task t duration=1e15s; time t.start == 1w; origin 2027-03-01; resource r from=1h; use r during=t",
  "task t duration=0.000000001; time t.start == 1800000000",
  "task t duration=0; resource r; use r during=t; flow x -> x during=t throughput=1; horizon 1min",
];
for (const [number, script] of [...EXAMPLES, ...ODD].entries()) {
  reading(`example or odd plan ${number} can be walked, zoomed and printed`, report(script), async (page) => {
    await press(page, "ArrowDown", "ArrowRight", ...Array(22).fill("+"), "ArrowUp", "Shift+ArrowLeft");
    await drawn(page);
    await press(page, "0");
    await page.pdf();
    assert.doesNotMatch((await page.textContent("#plan")) ?? "", /NaN|undefined|Infinity|Invalid/);
  });
}
