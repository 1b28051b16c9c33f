import { execFileSync } from "node:child_process";
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { expect, it } from "vitest";
import { sampleDocument } from "../../examples/sample-document.js";
import { padWithNuls } from "../../src/arbitraries/damage.js";
import { toMarkdown } from "../../src/convert/index.js";
import { writeDocument } from "../../src/index.js";
import { describeInBrowser } from "../support/browser.js";
import { folderWith, projectRoot, scratchFolder } from "../support/command.js";
import { DIALECTS, n } from "../support/notation.js";
import { documentOf, f } from "../support/rendering.js";

const attack = "<img src=x onerror=alert(1)>";
const sample = writeDocument(sampleDocument, { dialect: "classic" });
const hostile = writeDocument(documentOf(f("title", attack), f("authors", "Émile")));

describeInBrowser("a converted folder", (open) => {
  function site(page) {
    const { cwd, run } = folderWith({ "in/Clock.tioga": sample, [`in/#1 50%?${attack}`]: hostile });
    expect(run("convert in -o out --to html").status).toBe(0);
    return pathToFileURL(join(cwd, "out", page)).href;
  }

  it("has sections that fold, and open for a link into them", async () => {
    const page = await open(site("Clock.html"));
    const step = page.getByText("Move the minute hand");
    expect(await step.isVisible()).toBe(true);
    await page.locator("#care").click({ position: { x: 5, y: 5 } });
    expect(await step.isVisible()).toBe(false);
    await page.locator("nav").getByText("Every week").click();
    await step.waitFor();
  });

  it("fits a phone, and follows its colour scheme", async () => {
    const paperOf = async (colorScheme) => {
      const viewport = { width: 360, height: 700 };
      const page = await open(site("Clock.html"), { viewport, colorScheme });
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
      const colour = await page.evaluate(
        () => getComputedStyle(document.documentElement).backgroundColor,
      );
      return Number(/\d+/.exec(colour));
    };
    expect(await paperOf("light")).toBeGreaterThan(200);
    expect(await paperOf("dark")).toBeLessThan(50);
  });
});

describeInBrowser("the viewer", (open) => {
  async function viewerWith(name, bytes) {
    const folder = scratchFolder();
    copyFileSync(join(projectRoot, "examples/viewer/index.html"), join(folder, "index.html"));
    execFileSync(process.execPath, ["scripts/build-viewer.js", folder], { cwd: projectRoot });
    const page = await open(pathToFileURL(join(folder, "index.html")).href);
    const dataTransfer = await page.evaluateHandle(
      ([name, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
      },
      [name, [...bytes]],
    );
    await page.dispatchEvent("body", "drop", { dataTransfer });
    await page.locator("#name").getByText(name).waitFor();
    return page;
  }

  it("shows a dropped file, and saves it as Markdown", async () => {
    const page = await viewerWith("Clock.tioga!3", sample);
    expect(await page.locator("h1").textContent()).toBe("Keeping Time with a Pendulum");
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
    expect(download.suggestedFilename()).toBe("Clock.md");
    expect(readFileSync(await download.path(), "utf8")).toBe(toMarkdown(sampleDocument));
  });

  it("says what is wrong with a damaged file, and shows its text as text", async () => {
    const page = await viewerWith(attack, padWithNuls(hostile, 100));
    expect(await page.getByRole("alert").textContent()).toContain("The damage was undone.");
    expect(await page.locator("h1").textContent()).toBe(attack);
  });

  it("refuses what is not text, and takes the next file from the picker", async () => {
    const page = await viewerWith("program", [0x7f, 0x45, 0, 0, 0, 1, 0xff, 0, 0, 0, 0]);
    expect(await page.getByRole("alert").textContent()).toContain("program can't be shown");
    expect(await page.isDisabled("#save")).toBe(true);
    await page.setInputFiles("#picker", { name: "a", mimeType: "", buffer: Buffer.from(sample) });
    await page.locator("h1").waitFor();
    expect(await page.getByRole("alert").count()).toBe(0);
  });
});

describeInBrowser("the browser build", (open) => {
  it.each(DIALECTS)("writes and reads the same %s bytes as Node", async (dialect) => {
    const contents = 'export * from "tioga-io"; export * from "tioga-io/lex822";';
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: projectRoot },
      bundle: true,
      globalName: "tioga",
      write: false,
    });
    const page = await open("about:blank");
    await page.addScriptTag({ content: outputFiles[0].text });
    const root = n(
      "",
      "plain",
      "\ufeff← © 日本語 🕰",
      "long é ".repeat(20_000),
      sampleDocument.root,
    );
    const result = await page.evaluate(
      async ([root, dialect]) => {
        const { tioga } = window;
        const chunks = [];
        const stream = new WritableStream({ write: (chunk) => void chunks.push(chunk) });
        await new tioga.DocumentWriter(tioga.streamSink(stream), { root, dialect }).close();
        const blob = new Blob(chunks);
        const bytes = new Uint8Array(await blob.arrayBuffer());
        return {
          bytes: bytes.join(),
          read: tioga.readDocument(bytes).root,
          fetched: await (await tioga.openDocument(blob)).nodeAt("3"),
          token: tioga.lexToken(new tioga.CharStream(new TextEncoder().encode("é@b"))).token,
        };
      },
      [root, dialect],
    );
    const bytes = writeDocument({ root }, { dialect }).join();
    expect(result).toEqual({ bytes, read: root, fetched: sampleDocument.root, token: "é" });
  });
});
