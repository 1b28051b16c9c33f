import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { describe, expect, it } from "vitest";
import { describeInBrowser } from "../support/browser.js";
import { projectRoot, scratchFolder } from "../support/command.js";
import { NODE_USES, USES } from "../support/entries.js";

/** As a user's bundler makes it: by default for a browser, with no polyfill. */
async function bundled(contents, options = {}) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: projectRoot },
    platform: "browser",
    bundle: true,
    minify: true,
    write: false,
    logLevel: "silent",
    ...options,
  });
  return outputFiles[0].text;
}

describeInBrowser("in a Web Worker", (open) => {
  it.each(Object.keys(USES))("%s works", async (entry) => {
    const [use, expected] = USES[entry];
    const script = await bundled(`import * as entry from "${entry}";
      Promise.resolve(entry).then(${use}).then(postMessage, (error) => postMessage(error.stack));`);
    const page = await open("about:blank");
    const answer = await page.evaluate((script) => {
      const worker = new Worker(URL.createObjectURL(new Blob([script])));
      return new Promise((resolve) => {
        worker.onmessage = worker.onerror = ({ data, message }) => resolve(data ?? message);
      });
    }, script);
    expect(answer).toEqual(expected);
  });
});

describe("bundled as an ES module for Node", () => {
  async function answerOf(entry, use) {
    const cwd = scratchFolder();
    const source = `import * as entry from "${entry}";
      console.log(JSON.stringify(await (${use})(entry)));`;
    writeFileSync(join(cwd, "app.mjs"), await bundled(source, { platform: "node", format: "esm" }));
    return JSON.parse(execFileSync(process.execPath, ["app.mjs"], { cwd, encoding: "utf8" }));
  }

  it.each(Object.keys(NODE_USES))("%s works", async (entry) => {
    const [use, expected] = NODE_USES[entry];
    expect(await answerOf(entry, use)).toEqual(expected);
  });
});

describe("a user's bundle", () => {
  const importing = (name, entry) =>
    bundled(`import { ${name} } from "${entry}"; self.a = ${name};`);

  it.each([
    ["Rope", 10_000],
    ["readDocument", 80_000],
  ])("of %s is under %i bytes", async (name, most) => {
    expect((await importing(name, "tioga-io")).length).toBeLessThan(most);
  });

  it("holds the Markdown parser only if it uses it", async () => {
    const holdsIt = async (name) => (await importing(name, "tioga-io/convert")).includes("linkify");
    expect([await holdsIt("toHtml"), await holdsIt("fromMarkdown")]).toEqual([false, true]);
  });
});
