import { describe, expect, it } from "vitest";
import { fromText } from "../../../src/toolkit/convert/text/from-text.js";
import { toText } from "../../../src/toolkit/convert/text/to-text.js";
import { isUnicodeText } from "../../../src/document/node.js";
import { openDocument, readDocument, writeDocument } from "../../../src/index.js";
import { collect, DIALECTS, flatten, hex, utf8 } from "../../support/notation.js";

const PLAIN = { plainText: true };

describe("plain text that Cedar would draw otherwise", () => {
  it.each([
    ["UTF-8", utf8("5¤"), {}, true],
    ["UTF-8 with a spaced underscore", utf8("é _ 1"), {}, true],
    ["UTF-16", hex("FF FE 35 00 A4 00"), {}, true],
    ["Latin-1", hex("35 A4"), { encoding: "latin1" }, true],
    ["the Xerox code", hex("35 A4"), { encoding: "xerox" }, false],
    ["ASCII", utf8("x _ 1"), {}, false],
  ])("is marked unless it may be in Cedar's code: %s", (_, bytes, options, expected) => {
    expect(isUnicodeText(readDocument(bytes, { ...PLAIN, ...options }).root)).toBe(expected);
  });

  it("keeps its mark in fromText, in nodes() and in either dialect", async () => {
    expect(isUnicodeText(fromText("5¤").root)).toBe(true);
    const document = readDocument(utf8("5¤"), PLAIN);
    expect(await collect((await openDocument(utf8("5¤"), PLAIN)).nodes())).toEqual(
      flatten(document.root),
    );
    for (const dialect of DIALECTS) {
      expect(isUnicodeText(readDocument(writeDocument(document, { dialect })).root)).toBe(true);
    }
  });

  it("is still written back as plain text", () => {
    expect(writeDocument(readDocument(utf8("5¤"), PLAIN))).toEqual(utf8("5¤"));
  });
});

it("unicode text is never shown with one of Cedar's glyphs", () => {
  for (let code = 1; code < 0x20; code++) {
    const text = toText(fromText(`é ${String.fromCharCode(code)}a`));
    expect(text).toMatch(/^é\s*[\u2400-\u241f]?a\n$/);
  }
  expect(toText(readDocument(utf8("5¤ _ 6¤\n"), PLAIN))).toBe("5¤ _ 6¤\n");
});
