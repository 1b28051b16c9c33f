import { describe, expect, it } from "vitest";
import { toReadOptions } from "../../../src/toolkit/cli/options.js";
import { fromText } from "../../../src/toolkit/convert/text/from-text.js";
import { toText } from "../../../src/toolkit/convert/text/to-text.js";
import { isUnicodeText } from "../../../src/document/node.js";
import { openDocument, readDocument, writeDocument } from "../../../src/index.js";
import { collect, DIALECTS, flatten, hex, utf8 } from "../../support/notation.js";

describe("plain text that Cedar would draw otherwise", () => {
  it.each([
    ["UTF-8", utf8("5¤"), {}, true],
    ["UTF-8 with a spaced underscore", utf8("é _ 1"), {}, true],
    ["UTF-16", hex("FF FE 35 00 A4 00"), {}, true],
    ["Latin-1", hex("35 A4"), { encoding: "latin1" }, true],
    ["the Xerox code", hex("35 A4"), { encoding: "xerox" }, false],
    ["what is guessed to be that", hex("78 20 AC 20 35 A4 0D"), {}, false],
    ["ASCII", utf8("x _ 1"), {}, false],
  ])("is marked unless it may be in Cedar's code: %s", (_, bytes, options, expected) => {
    expect(isUnicodeText(readDocument(bytes, options).root)).toBe(expected);
  });

  it("keeps its mark in fromText, in nodes() and in either dialect", async () => {
    expect(isUnicodeText(fromText("5¤").root)).toBe(true);
    const document = readDocument(utf8("5¤"));
    expect(await collect((await openDocument(utf8("5¤"))).nodes())).toEqual(flatten(document.root));
    for (const dialect of DIALECTS) {
      expect(isUnicodeText(readDocument(writeDocument(document, { dialect })).root)).toBe(true);
    }
  });

  it("is still written back as plain text", () => {
    expect(writeDocument(readDocument(utf8("5¤")))).toEqual(utf8("5¤"));
  });
});

describe("--encoding", () => {
  const warningsOf = (bytes, encoding) => {
    const warnings = [];
    const onWarning = (message) => warnings.push(message);
    readDocument(hex(bytes), { ...toReadOptions({ encoding }), onWarning });
    return warnings;
  };

  it.each([
    ["shift_jis", "82 A0 0A 82 FF"],
    ["shift_jis", "82 A0 0A 82"],
    ["ascii", "61 0D E9"],
    ["utf16le", "61 00 0A 00 62"],
    ["utf16le", "61 00 0A 00 00 D8"],
  ])("%s warns of the bad bytes in %s", (encoding, bytes) => {
    expect(warningsOf(bytes, encoding)).toEqual([expect.stringMatching(/U\+FFFD.*line 2/)]);
  });

  it("says nothing of good bytes", () => {
    expect(warningsOf("82 A0 0A", "shift_jis")).toEqual([]);
  });
});

it("unicode text is never shown with one of Cedar's glyphs", () => {
  for (let code = 1; code < 0x20; code++) {
    const text = toText(fromText(`é ${String.fromCharCode(code)}a`));
    expect(text).toMatch(/^é\s*[\u2400-\u241f]?a\n$/);
  }
  expect(toText(readDocument(utf8("5¤ _ 6¤\n")))).toBe("5¤ _ 6¤\n");
});
