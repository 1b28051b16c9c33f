import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import express from "express";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { sampleDocument } from "../../examples/sample-document.js";
import { writeDocument } from "../../src/index.js";
import { describeInBrowser } from "../support/browser.js";
import { tioga } from "../support/command.js";
import { f } from "../support/rendering.js";
import { archive, attack, brokenLinks, fileOf, letter } from "../support/site.js";

const logs = Array.from({ length: 20 }, (_, day) => [
  `in/logs/day${day}`,
  fileOf("Nothing much happened on this day.", `wound ${day} times`),
]);

const filler = Array(150).fill("Nothing to tell.");
const row = (word) => f("table", Array(12).fill(word).join("\t"));
/** It takes more than half of a page, in few lines for the browser to set. */
const long = `${"&".repeat(99)}\n`.repeat(700);
const lateInMarch = "Date: 31 Mar 1983 23:30 -0800";
const parcelFields = ["MIME-Version: 1.0", "Content-Type: multipart/mixed; boundary=b"];
const attached = (name, content) =>
  `--b\nContent-Disposition: attachment; filename="${name}"\n\n${content}\n`;
const script = "<script>alert(1)</script>";
const parcel = [
  attached("../plan #1.pdf", "%PDF one"),
  attached("plan #1.pdf", "%PDF two"),
  attached("page.html", script),
  attached("drawing.svg.bak", script),
  attached("README", ` ${script}`),
  "--b--",
].join("");
const lettersPage = `a deep/folder/of letters/and parcels/${"Name".repeat(20)}.html`;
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
  [`in/a deep/folder/of letters/and parcels/${"Name".repeat(20)}`]:
    letter("d", "Parcel", parcel, "From: Cy <CY@MIT-MC>", ...parcelFields) +
    letter("e", "Oil", `Some oil.\n${"More.\n".repeat(99)}`, "From: CY at MIT-AI", lateInMarch) +
    letter("g", "Wax", "Wax.", "From: Cy <cy@example.org>", "Date: 1 May 1990 10:00 +0000") +
    letter(
      "f",
      "Rags",
      `Old rags.\n${"More.\n".repeat(99)}`,
      `From: ${"x".repeat(90)}@works.example`,
    ),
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

  it("has no broken link, and no page that nothing leads to", () => {
    expect(brokenLinks(join(cwd, "out"))).toEqual([]);
  });

  it("links each attachment, under a name that no browser runs", async () => {
    const page = await visit(urlOf(lettersPage));
    const links = page.locator("article li", { hasText: "Attachment" }).locator("a");
    const paths = (await links.evaluateAll((all) => all.map(({ href }) => href))).map((href) =>
      fileURLToPath(href),
    );
    expect(paths.map((path) => [basename(path), readFileSync(path, "utf8").trim()])).toEqual([
      ["plan #1.pdf", "%PDF one"],
      ["plan #1-2.pdf", "%PDF two"],
      ["page_html.txt", script],
      ["drawing_svg_bak.txt", script],
      ["README.txt", script],
    ]);
    await links.nth(2).click();
    expect(await page.locator("body").textContent()).toContain(script);
  });

  it("lists a sender's mail and a month's in order of date, by the writer's day", async () => {
    const page = await visit(urlOf(lettersPage));
    const listed = () => page.locator(".messages a").allTextContents();
    await page.getByRole("link", { name: "Cy <CY@MIT-MC>", exact: true }).click();
    expect(await listed()).toEqual(["Oil", "Parcel", "Wax"]);
    expect(await page.locator(".messages p").first().textContent()).toContain("1983-03-31");
    await page.getByRole("link", { name: "Oil" }).click();
    await page.getByRole("link", { name: "31 Mar 1983 23:30 -0800" }).click();
    expect([await page.title(), await listed()]).toEqual(["March 1983", ["Oil"]]);
    await page.getByRole("link", { name: "Months" }).click();
    await page.getByRole("link", { name: "April 1983" }).click();
    expect((await listed()).sort()).toEqual(["Keys", "Lamps", "Parcel", "Rags", "Re: Lamps"]);
    expect(await resultsOn(await search("March 1983"))).toEqual(["Oil"]);
  });

  it("lists an author's documents, and leads home from a search's results", async () => {
    const page = await search("gear");
    await resultsOn(page);
    await page.getByRole("navigation", { name: "Path" }).getByRole("link").click();
    for (const name of ["Authors", "Émile Roue", "Gear", "Émile Roue"]) {
      await page.getByRole("link", { name, exact: true }).click();
    }
    expect(await page.locator("h3").allTextContents()).toEqual(["Gear"]);
  });

  it("opens a link that was copied after a search at its own message", async () => {
    const page = await search('"old rags"');
    await page.locator("#results a").click();
    await page.locator("mark.current").waitFor();
    const copied = new URL(
      await page
        .locator("a.anchor")
        .first()
        .evaluate(({ href }) => href),
    );
    expect(copied.search).toBe("");
    // The address bar keeps the query when a link of the contents is followed.
    for (const url of [copied.href, page.url().replace(/#.*/, copied.hash)]) {
      const other = await open(url);
      await other.evaluate(
        () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
      );
      expect(await isInView(other.locator(":target"))).toBe(true);
    }
  });

  it("keeps the path readable on a phone, and shows a heading's link", async () => {
    const page = await visit(urlOf(lettersPage), { width: 390, height: 700 });
    const steps = page.locator(".site-bar nav a:visible");
    const areWhole = await steps.evaluateAll((all) =>
      all.map((a) => a.scrollWidth <= a.clientWidth),
    );
    expect([await steps.allTextContents(), areWhole]).toEqual([
      ["in", "and parcels"],
      [true, true],
    ]);
    const anchor = page.locator("a.anchor").first();
    await anchor.scrollIntoViewIfNeeded();
    expect(await isInView(anchor)).toBe(true);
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
      lettersPage,
      "indexes/senders.html",
      "indexes/month-1983-04.html",
      "logs/day1.html",
    ]) {
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
      await page.goto(urlOf(next));
    }
  });
});
