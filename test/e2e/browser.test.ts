import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { afterAll, beforeAll, expect, it } from "vitest";
import { sampleDocument } from "../../examples/sample-document.js";
import { pendulumPicture } from "../../examples/sample-picture.js";
import { toMarkdown, toSvg } from "../../src/toolkit/convert/index.js";
import { writeDocument } from "../../src/index.js";
import { describeInBrowser } from "../support/browser.js";
import { projectRoot } from "../support/command.js";
import { DIALECTS, n } from "../support/notation.js";
import { documentOf, f } from "../support/rendering.js";
import { padWithNuls } from "../support/damage.js";

const attack = "<img src=x onerror=alert(1)>";
const sample = writeDocument(sampleDocument, { dialect: "classic" });
const hostile = writeDocument(documentOf(f("title", attack), f("authors", "Émile")));

describeInBrowser("the viewer and the browser build", (_, visit) => {
  let folder;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "tioga-"));
    execFileSync(process.execPath, ["scripts/build-viewer.js", folder], { cwd: projectRoot });
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  async function viewerWith(name, bytes, ...otherNames) {
    const viewport = { width: 375, height: 700 };
    const page = await visit(pathToFileURL(join(folder, "index.html")).href, viewport);
    const dataTransfer = await page.evaluateHandle(
      ([names, bytes]) => {
        const transfer = new DataTransfer();
        for (const name of names) transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
      },
      [[name, ...otherNames], [...bytes]],
    );
    await page.dispatchEvent("body", "drop", { dataTransfer });
    await page.locator("#name").getByText(name).waitFor();
    return page;
  }

  it("shows a dropped file, and saves it as Markdown and its pictures", async () => {
    const page = await viewerWith("Clock.tioga!3", sample);
    expect(await page.locator("h1").textContent()).toBe("Keeping Time with a Pendulum");
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
    expect(download.suggestedFilename()).toBe("Clock.md");
    expect(readFileSync(await download.path(), "utf8")).toBe(toMarkdown(sampleDocument));

    expect(await page.getByRole("status").textContent()).toContain("has 1 picture");
    const link = page.getByRole("link", { name: "Clock.picture-1.svg" });
    const [picture] = await Promise.all([page.waitForEvent("download"), link.click()]);
    expect(readFileSync(await picture.path(), "utf8")).toBe(toSvg(pendulumPicture));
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

  it("says what is left of a cut file, wraps its lines, and says that a file is empty", async () => {
    const long = writeDocument(documentOf(n("tick tock ".repeat(50))), { dialect: "classic" });
    const page = await viewerWith("front", long.slice(0, 400));
    expect(await page.getByRole("alert").textContent()).toMatch(/cut short.*\d{3} characters/s);
    expect(await page.locator("pre").evaluate((pre) => pre.scrollWidth - pre.clientWidth)).toBe(0);
    for (const [bytes, notice] of [
      [long.slice(0, -9), /characters were recovered/],
      [[], /is empty: it has no bytes/],
      [writeDocument(documentOf()), /is empty: it has no text/],
    ]) {
      await page.setInputFiles("#picker", { name: "a", mimeType: "", buffer: Buffer.from(bytes) });
      await page.getByRole("alert").filter({ hasText: notice }).waitFor();
      expect(await page.isDisabled("#save")).toBe(notice.source.includes("empty"));
    }
  });

  it("says which of several dropped files it did not open", async () => {
    const page = await viewerWith("first.tioga", sample, "second.tioga");
    expect(await page.getByRole("alert").textContent()).toContain("did not open second.tioga");
  });

  it("describes damage without the format's terms", async () => {
    const page = await viewerWith("cut.tioga", sample.slice(0, -40));
    expect(await page.getByRole("alert").textContent()).toMatch(
      /^The end of this file is missing\.\n[\d,]+ characters were recovered[^\d]+$/,
    );
  });

  it.each(DIALECTS)("writes and reads the same %s bytes as Node", async (dialect) => {
    const contents = 'export * from "tioga-io"; export * from "tioga-io/lex822";';
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: projectRoot },
      bundle: true,
      globalName: "tioga",
      write: false,
    });
    const page = await visit("about:blank");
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
