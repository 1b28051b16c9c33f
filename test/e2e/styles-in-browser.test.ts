import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { toHtml, toText } from "../../src/toolkit/convert/index.js";
import { describeInBrowser } from "../support/browser.js";
import { n } from "../support/notation.js";
import {
  comment,
  documentOf,
  f,
  look,
  over,
  sourceOf,
  styled,
  styledChars,
} from "../support/rendering.js";

/** Runs in the page. For each word: where it is, its style, and the colour behind it. */
function measure(words) {
  const walker = document.createTreeWalker(document.querySelector(".text"), NodeFilter.SHOW_TEXT);
  const texts = [];
  while (walker.nextNode()) texts.push(walker.currentNode);
  return words.map((word) => {
    const text = texts.find(({ data }) => data.includes(word));
    const range = new Range();
    range.setStart(text, text.data.indexOf(word));
    range.setEnd(text, text.data.indexOf(word) + word.length);
    let painted = text.parentElement;
    const behind = () => getComputedStyle(painted).backgroundColor;
    while (behind() === "rgba(0, 0, 0, 0)") painted = painted.parentElement;
    const { left, right } = range.getBoundingClientRect();
    return { ...getComputedStyle(text.parentElement), left, right, behind: behind() };
  });
}

const channelsOf = (color) => color.match(/\d+/g).map(Number);

function contrastOf({ color, behind }) {
  const [darker, lighter] = [color, behind]
    .map((each) => channelsOf(each).map((channel) => ((channel / 255 + 0.055) / 1.055) ** 2.4))
    .map(([red, green, blue]) => 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05)
    .sort();
  return lighter / darker;
}

describeInBrowser("a page's styles", (open) => {
  async function show(document, options) {
    const folder = mkdtempSync(join(tmpdir(), "tioga-styles-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const path = join(folder, "page.html");
    writeFileSync(path, toHtml(document));
    return open(pathToFileURL(path).href, options);
  }

  it.each(["light", "dark"])("keep every colour readable on a %s page", async (colorScheme) => {
    const hues = Array.from({ length: 12 }, (_, at) => (at / 12).toFixed(3));
    const nodes = hues.flatMap((hue) => [
      styled(comment(n(`text${hue}`)), `${hue} 1 1 textColor`),
      styledChars(
        n(`back${hue}`),
        `9 backgroundAscent ${hue} 1 .8 backgroundColor 0 1 1 textColor`,
      ),
    ]);
    const page = await show(sourceOf(...nodes, f("code", look("v", "reverse"))), { colorScheme });
    const all = await page.evaluate(measure, [...nodes.map(({ text }) => text), "reverse"]);
    for (const word of all) expect(contrastOf(word)).toBeGreaterThan(4.5);
    const [red, green] = channelsOf(all[0].color);
    expect(red).toBeGreaterThan(green + 80);
    expect(all[1].behind).toBe("rgb(204, 0, 0)");
    expect(all.at(-1).behind).not.toBe(all[0].behind);
  });

  it("give a node its font, size, place and colour, but not its section", async () => {
    const page = await show(
      documentOf(
        f("head", "Usual"),
        over(styled(f("head", "Loud"), "0 1 1 textColor 18 size"), f("body", "plain")),
        styled(f("body", "typed"), "(Gacha) family flushRight lastLineFormatting"),
        styled(f("body", "moved"), "40 bigger leftIndent"),
        styledChars(f("body", "boxed"), "2 outlineBoxThickness"),
      ),
    );
    const words = ["Usual", "Loud", "plain", "typed", "moved", "boxed"];
    const [usual, loud, plain, typed, moved, boxed] = await page.evaluate(measure, words);
    expect(parseFloat(loud.fontSize) / parseFloat(usual.fontSize)).toBeCloseTo(1.5);
    expect(loud.color).not.toBe(usual.color);
    expect(plain.color).toBe(usual.color);
    expect(typed).toMatchObject({ textAlign: "right", fontFamily: expect.stringMatching(/mono/) });
    expect(moved.left - plain.left).toBeCloseTo(4 * parseFloat(plain.fontSize));
    expect(boxed.borderTopWidth).toBe("2px");
  });

  it("keep the wildest style on a phone's screen", async () => {
    const wild = "1 fill size 1 fill leftIndent 1 fill restIndent 1 fill letterspacing";
    const document = documentOf(styled(f("body", "first ".repeat(9), "last"), wild));
    const page = await show(document, { viewport: { width: 360, height: 640 } });
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
  });

  it("line up the columns of nested code, with or without stops", async () => {
    const lines = (...texts) => texts.map((text) => n(text));
    const stopped = lines("x\tthree", "longer\tfour").map((line) => styled(line, "1 in tabStops"));
    const raised = f("code", "a", look("u", "234"), "\t\t\tone");
    const page = await show(sourceOf(n("top", raised, "a long name:\ttwo"), n("top", ...stopped)));
    const words = ["one", "two", "x", "three", "four"];
    const [one, two, x, three, four] = await page.evaluate(measure, words);
    expect(one.left).toBeCloseTo(two.left, 0);
    expect(three.left).toBeCloseTo(four.left, 0);
    expect((three.left - x.left) / (x.right - x.left)).toBeCloseTo(14, 1);
  });

  it("let source be copied with its indentation and its comment marks", async () => {
    const part = (name) =>
      over(comment(f("head", `Part ${name}`)), n(`${name}: PROC;`, comment(n("Does it."))));
    const source = sourceOf(n("Clock: DEFINITIONS = {"), part("Wind"), part("Set"), n("}."));
    const page = await show(source);
    await page.keyboard.press("ControlOrMeta+a");
    const linesOf = (text) => text.split("\n").filter(Boolean);
    expect(linesOf(await page.evaluate("String(getSelection())"))).toEqual(linesOf(toText(source)));
  });
});
