import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, it } from "vitest";
import { toHtml } from "../../src/toolkit/convert/index.js";
import { drawSvg } from "../../src/toolkit/convert/svg.js";
import { writeDocument } from "../../src/index.js";
import { describeInBrowser } from "../support/browser.js";
import { projectRoot, scratchFolder } from "../support/command.js";
import { changed, parseSvg, picture, pictureNode, setFont } from "../support/masters.js";
import { isSampled } from "../support/sampling.js";
import { describeWith } from "../support/real-files.js";
import { illustratedDocuments } from "../support/real-pictures.js";
import { documentOf } from "../support/rendering.js";

const FONT = setFont("pressfonts", "gacha-mrr");
const LABELLED = picture(`${FONT} 5 50 SETXY (a  <b>) SHOW`);
/** Black on the left half, by way of a PNG. */
const BITMAP = picture(
  "2 2 1 1 1 -90 ROTATE 0 2 TRANSLATE CONCAT 50 SCALE CONCAT <9 0001 0002 80000000 80000000> " +
    "MAKEPIXELARRAY MASKPIXEL",
);

/** The red of some points of an element as it is painted, each given as fractions of its sides. */
async function redsAt(element, ...points) {
  const png = (await element.screenshot()).toString("base64");
  return element.page().evaluate(
    async ([png, points]) => {
      const bytes = Uint8Array.from(atob(png), (character) => character.charCodeAt(0));
      const image = await createImageBitmap(new Blob([bytes]));
      const canvas = new OffscreenCanvas(image.width, image.height).getContext("2d");
      canvas.drawImage(image, 0, 0);
      return points.map(
        ([x, y]) => canvas.getImageData(x * image.width, y * image.height, 1, 1).data[0],
      );
    },
    [png, points],
  );
}

describeInBrowser("a picture in a page", (open) => {
  function pageOf(nodes, options) {
    const path = join(scratchFolder(), "page.html");
    writeFileSync(path, toHtml(documentOf(...nodes)));
    return open(pathToFileURL(path).href, options);
  }

  it("has its natural size, unless the column is narrower or it is to fit", async () => {
    const nodes = [picture(""), pictureNode("", 600, 60), changed(picture(""), { Fit: "TRUE" })];
    const page = await pageOf(nodes, { viewport: { width: 360, height: 700 } });
    const boxOf = (selector) => page.locator(selector).boundingBox();
    const column = (await boxOf("figure >> nth=0")).width;
    const boxes = await Promise.all(nodes.map((_, at) => boxOf(`svg >> nth=${at}`)));
    expect(boxes.flatMap(({ width, height }) => [width, height])).toEqual(
      [133.3, 133.3, column, column / 10, column, column].map((side) => expect.closeTo(side, 0)),
    );
  });

  it("is on white in the dark, and shows dashes of no length as dots", async () => {
    const dots = "10 15 ISET 2 16 ISET 10 50 MOVETO 95 LINETOX 0 40 2 MAKEVEC 0 0 MASKDASHEDSTROKE";
    const page = await pageOf([picture(dots)], { colorScheme: "dark" });
    expect(await redsAt(page.locator("svg"), [0.3, 0.5], [0.5, 0.5])).toEqual([255, 0]);
  });

  it("has text that can be found, with its spaces", async () => {
    const page = await pageOf([LABELLED]);
    expect(await page.evaluate(() => window.find("<b>") && String(getSelection()))).toBe("<b>");
    expect(await page.locator("text").evaluate((text) => text.getNumberOfChars())).toBe(6);
  });

  it("is shown by the viewer, bitmaps too", async () => {
    const folder = scratchFolder();
    execFileSync(process.execPath, ["scripts/build-viewer.js", folder], { cwd: projectRoot });
    const page = await open(pathToFileURL(join(folder, "index.html")).href);
    const buffer = Buffer.from(writeDocument(documentOf(BITMAP)));
    await page.setInputFiles("#picker", { name: "a", mimeType: "", buffer });
    await expect
      .poll(() => redsAt(page.locator("svg"), [0.1, 0.5], [0.9, 0.5]), { timeout: 30_000 })
      .toEqual([0, 255]);
  });
});

describeWith("TIOGA_CORPUS", "real pictures", (folder) => {
  let documents;
  beforeAll(() => void (documents = illustratedDocuments(folder).filter(isSampled)));

  it("are all drawn, in sound markup and with something on the paper", () => {
    expect(documents.length).toBeGreaterThan(0);
    for (const { name, pictures } of documents) {
      for (const { svg, fault } of pictures.map(drawSvg)) {
        expect(fault, name).toBeUndefined();
        expect(parseSvg(svg).children.length, name).toBeGreaterThan(1);
      }
    }
  });

  it("are all in their pages, in place of their stand-ins and with no id twice", () => {
    for (const { name, document, pictures } of documents) {
      const html = toHtml(document);
      const ids = Array.from(html.matchAll(/<\w+ id="([^"]*)/g), ([, id]) => id);
      expect(html.match(/<svg /g), name).toHaveLength(pictures.length);
      expect(html.includes('class="placeholder"'), name).toBe(false);
      expect(new Set(ids).size, name).toBe(ids.length);
    }
  });
});
