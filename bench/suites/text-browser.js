// The suite `text` in Chromium, which is found on the PATH or in TIOGA_CHROMIUM.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { chromium } from "playwright-core";
import { workloads } from "../prose.js";
import { table, times } from "../table.js";

const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
const executablePath = process.env.TIOGA_CHROMIUM ?? onPath.find(existsSync);
if (!executablePath) {
  console.log("  Skipped: there is no chromium on the PATH or in TIOGA_CHROMIUM.");
  process.exit();
}

const { outputFiles } = await build({
  entryPoints: [fileURLToPath(new URL("../text-race.js", import.meta.url))],
  bundle: true,
  globalName: "bench",
  write: false,
});
const browser = await chromium.launch({ executablePath });
try {
  const page = await browser.newPage();
  await page.addScriptTag({ content: outputFiles[0].text });
  const rows = [[`Chromium ${parseInt(browser.version())}`, "read", "write"]];
  for (const [name, json] of workloads()) {
    const speeds = await page.evaluate((json) => globalThis.bench.race(json), json);
    rows.push([name, ...speeds.map(times)]);
  }
  await table("text-browser", rows);
} finally {
  await browser.close();
}
