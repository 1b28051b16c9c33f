import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished } from "vitest";

const LOCAL = /^(file:|blob:|http:\/\/127\.0\.0\.1:)/;

function findBrowser() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find(existsSync);
}

/**
 * A suite that gets `open(url, pageOptions)`, which makes a page for the current test, and the
 * cheaper `visit(url, viewport)`, which uses one page for all. It says so when it has to skip.
 */
export function describeInBrowser(title, body) {
  const executablePath = process.env.TIOGA_CHROMIUM ?? findBrowser();
  if (!executablePath) {
    process.stderr.write(`Skipped "${title}": no chromium on the PATH or in TIOGA_CHROMIUM.\n`);
    return describe(title, () => it.skip("needs Chromium", () => {}));
  }
  describe(title, () => {
    let browser;
    beforeAll(async () => void (browser = await chromium.launch({ executablePath })));
    afterAll(() => browser?.close());

    const surprises = [];
    afterEach(() => expect(surprises.splice(0)).toEqual([]));
    async function newPage(options?) {
      const page = await browser.newPage(options);
      page.on("pageerror", (error) => surprises.push(error));
      page.on("dialog", (dialog) => surprises.push(dialog.message()) && dialog.dismiss());
      page.on("request", (request) => LOCAL.test(request.url()) || surprises.push(request.url()));
      return page;
    }

    async function open(url, options) {
      const page = await newPage(options);
      onTestFinished(() => page.close());
      await page.goto(url);
      return page;
    }

    let shared;
    async function visit(url, viewport = { width: 1280, height: 720 }) {
      shared ??= await newPage();
      await shared.setViewportSize(viewport);
      await shared.goto(url);
      return shared;
    }

    body(open, visit);
  });
}
