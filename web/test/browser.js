// Makes reports with the gcdo binary, and opens them in Chromium.

import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const folder = mkdtempSync(join(tmpdir(), "gcdo-report-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
let count = 0;

export function launch() {
  const candidates = (process.env.PATH ?? "")
    .split(delimiter)
    .map((directory) => join(directory, "chromium"));
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!executablePath) throw new Error("there is no chromium on the PATH, and CHROMIUM is not set");
  return chromium.launch({
    executablePath,
    args: ["--disable-background-networking", "--disable-component-update"],
  });
}

/**
 * The path of a script's report.
 * @param {string} script
 * @param {{ files?: Record<string, string>, flags?: string[], binary?: string }} options
 */
export function report(
  script,
  { files = {}, flags = [], binary = process.env.GCDO ?? "../target/debug/gcdo" } = {},
) {
  const path = join(folder, `${count++}.html`);
  for (const [name, text] of Object.entries({ ...files, "plan.gco": script }))
    writeFileSync(join(folder, name), text);
  execFileSync(resolve(binary), ["solve", "plan.gco", "--report", path, ...flags], {
    cwd: folder,
    stdio: ["ignore", "ignore", "pipe"],
  });
  return path;
}

/**
 * A page, and the list that gets its errors, dialogs and requests.
 * @param {import("playwright-core").Browser} browser
 * @param {string} path
 * @param {import("playwright-core").BrowserContextOptions} options
 */
export async function open(browser, path, options = {}) {
  const page = await browser.newPage({
    viewport: { width: 1300, height: 1400 },
    timezoneId: "Asia/Tokyo",
    ...options,
  });
  const address = pathToFileURL(path).href;
  /** @type {string[]} */
  const faults = [];
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.url() === address || faults.push(request.url()));
  await page.goto(address);
  return { page, faults };
}
