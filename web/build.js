// Bundles the script, with the parts of D3 that it uses and their licences, into the file that gcdo embeds.
// With --check, it only fails if that file is out of date.

import { readFileSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";

const ASSETS = "../src/html/assets";

const { outputFiles, metafile } = buildSync({
  entryPoints: ["src/main.ts"],
  bundle: true,
  minify: true,
  metafile: true,
  write: false,
  format: "iife",
  target: "es2021",
  lineLimit: 500,
});

/** @type {Map<string, string[]>} The packages under each licence text. */
const licences = new Map();
for (const name of new Set(
  Object.keys(metafile.inputs).flatMap((path) => path.match(/^node_modules\/([^/]+)/)?.[1] ?? []),
)) {
  const text = readFileSync(`node_modules/${name}/LICENSE`, "utf8").trim();
  licences.set(text, [...(licences.get(text) ?? []), name].sort());
}
const notices = [...licences]
  .map(([text, names]) => `${names.join(", ")}\n\n${text}\n`)
  .sort()
  .join("\n\n");
const script = `/* Built from web/ by \`npm run build\`. It includes parts of these libraries:\n\n${notices}*/\n${outputFiles[0]?.text}`;
if (/<\/script|<!--/i.test(script)) {
  throw new Error("the script would not be safe inside a <script> element");
}

for (const [name, text] of Object.entries({ "page.min.js": script, "LICENSES-D3.txt": notices })) {
  if (!process.argv.includes("--check")) {
    writeFileSync(`${ASSETS}/${name}`, text);
  } else if (readFileSync(`${ASSETS}/${name}`, "utf8") !== text) {
    throw new Error(`${name} is out of date: run \`npm run build\` in web/`);
  }
}
