import { once } from "node:events";
import { mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import express from "express";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { sampleDocument } from "../../examples/sample-document.js";
import { writeDocument } from "../../src/index.js";
import { describeInBrowser } from "../support/browser.js";
import { tioga } from "../support/command.js";
import { f } from "../support/rendering.js";
import { archive, attack, fileOf, letter } from "../support/site.js";

const logs = Array.from({ length: 20 }, (_, day) => [
  `in/logs/day${day}`,
  fileOf("Nothing much happened on this day.", `wound ${day} times`),
]);

const filler = Array(150).fill("Nothing to tell.");
const row = (word) => f("table", Array(12).fill(word).join("\t"));
/** It takes more than half of a page, in few lines for the browser to set. */
const long = `${"&".repeat(99)}\n`.repeat(700);
const more = {
  "in/Sample.tioga": writeDocument(sampleDocument, { dialect: "classic" }),
  "in/Long.tioga": fileOf(
    f("head", "Results"),
    "A ratchet.",
    ...filler,
    {
      text: "The pawl holds the ratchet.",
      runs: [
        { length: 6, looks: "b" },
        { length: 21, looks: "" },
      ],
    },
    ...filler,
    row("Heading"),
    row("measurement"),
  ),
  "in/box":
    letter("a", "Keys", `Lost a winder. ${long}`) +
    letter("b", "Lamps", long) +
    letter("c", "Re: Lamps", `Found a winder. ${"<b>".repeat(99)}`, "Content-Type: text/plain"),
};

describeInBrowser("a converted folder as a site", (open, visit) => {
  let cwd;
  beforeAll(() => {
    cwd = mkdtempSync(join(tmpdir(), "tioga-"));
    for (const [name, bytes] of [...Object.entries({ ...archive, ...more }), ...logs]) {
      mkdirSync(join(cwd, name, ".."), { recursive: true });
      writeFileSync(join(cwd, name), bytes);
    }
    expect(tioga(["convert", "in", "-o", "out", "--to", "html", "--mail"], { cwd }).status).toBe(0);
  }, 60_000);
  afterAll(() => rmSync(cwd, { recursive: true }));

  const urlOf = (page) => pathToFileURL(join(cwd, "out", page)).href;
  const search = (query, viewport?) =>
    visit(`${urlOf("index.html")}?q=${encodeURIComponent(query)}`, viewport);
  const focused = (page) =>
    page.evaluate(() => document.activeElement.textContent || document.activeElement.name);
  async function resultsOn(page, status = /with/) {
    await page.getByRole("status").filter({ hasText: status }).waitFor();
    return page.locator("#results a").allTextContents();
  }

  it("shows the results for its address, each with its folder and a line", async () => {
    const page = await search("Escapement TOOTH");
    expect(await resultsOn(page)).toEqual(["Clock.mesa"]);
    expect(await page.locator("#results p").allTextContents()).toEqual([
      "clock parts/Clock.mesa",
      "The escapement lets one tooth go by.",
    ]);
    expect(await page.locator("#results mark").allTextContents()).toEqual(["escapement", "tooth"]);
    expect(await page.getByRole("heading", { level: 1 }).isVisible()).toBe(false);
  });

  it("can be used by keyboard alone, from any page", async () => {
    const page = await visit(urlOf("gears/GearDoc.html"));
    while ((await focused(page)) !== "q") await page.keyboard.press("Tab");
    await page.keyboard.type("gear\n");
    expect((await resultsOn(page)).slice(0, 2)).toEqual(["Gear.mesa!3", "Gear"]);
    for (const [key, expected] of [
      ["/", "q"],
      ["ArrowDown", "Gear.mesa!3"],
      ["ArrowDown", "Gear"],
      ["ArrowUp", "Gear.mesa!3"],
      ["Escape", "q"],
    ]) {
      await page.keyboard.press(key);
      expect(await focused(page), key).toBe(expected);
    }
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("Enter");
    await page.waitForURL(/Gear\.mesa!3\.html\?q=gear/);

    const user = page.getByRole("link", { name: "Clock.mesa" });
    expect(await user.isVisible()).toBe(false);
    while ((await focused(page)) !== "Used by 2 modules") await page.keyboard.press("Tab");
    for (const key of ["Enter", "Tab", "Enter"]) await page.keyboard.press(key);
    await page.waitForURL(/Clock\.mesa\.html$/);
  });

  it("searches as you type, and goes back to the results and then to the index", async () => {
    const page = await visit(urlOf("index.html"));
    await page.getByRole("searchbox").fill("emil");
    expect(await resultsOn(page)).toEqual(["Gear"]);
    await page.locator("#results a").click();
    await page.waitForURL(/GearDoc/);
    await page.goBack();
    expect(await resultsOn(page)).toEqual(["Gear"]);
    await page.goBack();
    await page.getByRole("link", { name: "gears" }).waitFor();
    expect(await page.locator("#results a").count()).toBe(0);
  });

  const isInView = (locator) =>
    locator.evaluate((element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
    });

  it("opens a result at its line, marked, with the path and the box in reach", async () => {
    const page = await search("ratchet pawl", { width: 375, height: 700 });
    await page.locator("#results a").click();
    const current = page.locator("mark.current").first();
    await current.waitFor();
    const marks = await page.locator("mark").allTextContents();
    expect(marks).toEqual(["ratchet", "pa", "wl", "ratchet"]);
    for (const each of [current, page.getByRole("searchbox"), page.locator(".site-bar nav")]) {
      expect(await isInView(each)).toBe(true);
    }
    const sizes = await page.locator(".table").evaluate((table) => ({
      scrolls: table.scrollWidth > table.clientWidth,
      shadow: getComputedStyle(table).backgroundAttachment,
    }));
    expect(sizes).toEqual({ scrolls: true, shadow: expect.stringContaining("local") });
  });

  it("opens a message at its words, and finds one that is no longer on its page", async () => {
    const page = await search('"found a winder"');
    expect(await resultsOn(page, /1 message with/)).toEqual(["Re: Lamps"]);
    await page.locator("#results a").click();
    await page.locator("mark.current").waitFor();
    await page.waitForLoadState();
    await expect.poll(() => isInView(page.locator("mark.current"))).toBe(true);
    expect(await page.locator("article b").count()).toBe(0);
    await page.goto(urlOf("box.html") + new URL(page.url()).hash, { waitUntil: "commit" });
    expect(await resultsOn(page)).toEqual(["Re: Lamps"]);
  });

  it("has sections that fold, and open for a link into them", async () => {
    const page = await visit(urlOf("Sample.html"));
    const step = page.getByText("Move the minute hand");
    expect(await step.isVisible()).toBe(true);
    await page.locator("#care").click({ position: { x: 5, y: 5 } });
    expect(await step.isVisible()).toBe(false);
    await page.locator("article nav").getByText("Every week").click();
    await step.waitFor();
    expect(await isInView(page.locator(":target"))).toBe(true);

    const paper = () =>
      page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor);
    await page.emulateMedia({ colorScheme: "dark" });
    expect(Number(/\d+/.exec(await paper()))).toBeLessThan(50);
    await page.emulateMedia({ colorScheme: "light" });
    expect(Number(/\d+/.exec(await paper()))).toBeGreaterThan(200);
  });

  it("gives a result its line when it scrolls into view", async () => {
    const page = await search("wound");
    expect(await resultsOn(page)).toHaveLength(logs.length);
    const last = page.locator("#results li").last();
    await last.scrollIntoViewIfNeeded();
    await last.getByText(/wound \d+ times/).waitFor();
  });

  it("keeps the query, the names and the text as text", async () => {
    const page = await search(`</script>${attack}`);
    expect(await resultsOn(page)).toEqual([attack]);
    expect(await page.locator("img").count()).toBe(0);
    await page.locator("#results a").click();
    expect(await page.locator("h1.title").textContent()).toBe(attack);
    expect(await page.locator("img, script:not([src])").count()).toBe(0);
  });

  it("can be browsed with scripts off", async () => {
    const page = await open(urlOf("index.html"), { javaScriptEnabled: false });
    for (const name of ["clock parts", "Clock.mesa", "Gear.Turn"]) {
      await page.getByRole("link", { name }).click();
    }
    expect(await page.locator(":target").textContent()).toContain("Turn");
    await page.getByRole("navigation", { name: "Path" }).getByText("gears").click();
    expect(await page.locator("h2").allTextContents()).toEqual(["Documents", "Source code"]);
  });

  it("works from a static host, below its top", async () => {
    const server = express()
      .use("/old/cedar", express.static(join(cwd, "out")))
      .listen(0, "127.0.0.1");
    onTestFinished(() => void server.close());
    await once(server, "listening");
    const page = await visit(`http://127.0.0.1:${server.address().port}/old/cedar/?q=onerror`);
    await page.locator("#results a").click();
    expect(await page.locator("h1.title").textContent()).toBe(attack);
  });

  it("says so when a part of the index is missing", async () => {
    const words = join(cwd, "out/search-index/words-0.js");
    renameSync(words, `${words}.away`);
    onTestFinished(() => renameSync(`${words}.away`, words));
    expect(await resultsOn(await search("gear"), /failed.*words-0/)).toEqual([]);
  });

  it("fits a phone", async () => {
    const page = await search("gear", { width: 320, height: 640 });
    await resultsOn(page);
    for (const next of [
      "gears/index.html",
      "gears/Gear.mesa!3.html",
      "index.html",
      "Sample.html",
      "Long.html",
      "logs/day1.html",
    ]) {
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
      await page.goto(urlOf(next));
    }
  });
});
