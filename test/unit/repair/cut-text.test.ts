import { describe, expect, it } from "vitest";
import { checkDocument, readDocument, recoverDocument, textBetween } from "../../../src/index.js";
import { DIALECTS, errorOf, fileOf, hex, join, n, utf8 } from "../../support/notation.js";

const FRONT = "Déjà vu, and more of it: ";
const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (one) => one.codePointAt(0)).buffer);
const textOf = ({ root }) => root.children[0].text;

describe.each([
  ["UTF-8", utf8],
  ["UTF-8 with a mark", (text) => utf8(`\ufeff${text}`)],
  ["UTF-16LE", utf16],
  ["UTF-16LE with a mark", (text) => utf16(`\ufeff${text}`)],
  ["UTF-16BE with a mark", (text) => utf16(`\ufeff${text}`).swap16()],
  ["UTF-32LE with a mark", (text) => utf32(`\ufeff${text}`)],
  ["UTF-32BE with a mark", (text) => utf32(`\ufeff${text}`).swap32()],
])("%s that is cut inside its last character", (_, encode) => {
  const cuts = ["é", "語", "😀"].flatMap((last) => {
    const whole = encode(FRONT + last);
    const count = whole.length - encode(FRONT).length - 1;
    return Array.from({ length: count }, (_, index) => whole.subarray(0, -1 - index));
  });

  it("keeps all the others", () => {
    expect(textOf(readDocument(encode(`${FRONT}😀`)))).toBe(`${FRONT}😀`);
    for (const bytes of cuts) {
      expect(textOf(readDocument(bytes))).toBe(`${FRONT}\ufffd`);
      const { outcome, document, losses } = recoverDocument(bytes);
      expect([outcome, textOf(document), losses.length]).toEqual(["salvaged", FRONT, 1]);
    }
  });

  it("is named so", () => {
    for (const bytes of cuts) {
      const problem = { severity: "warning", code: "TRUNCATED", offset: bytes.length };
      expect(checkDocument(bytes)).toMatchObject([problem]);
      expect(errorOf(() => recoverDocument(bytes, { cautious: true })).code).toBe("TRUNCATED");
    }
  });
});

it("text in an encoding that was asked for is refused when cut, and recovered", () => {
  const [bytes, options] = [hex("82 A0 82"), { encoding: "shift_jis" }];
  expect(errorOf(() => readDocument(bytes, options)).code).toBe("BAD_TEXT");
  expect(textOf(recoverDocument(bytes, options).document)).toBe("あ");
});

it("a last letter of windows-1252 is not taken for a cut", () => {
  const { outcome, document } = recoverDocument(hex("63 61 66 E9"));
  expect([outcome, textOf(document)]).toEqual(["intact", "café"]);
});

const cut = utf8(`${FRONT}語`).subarray(0, -1);

it("a cut in the middle of joined texts spoils one character only", () => {
  const { document, losses } = recoverDocument(join(cut, utf8("Naïve")));
  expect([textOf(document), losses.length]).toEqual([`${FRONT}\ufffdNaïve`, 1]);
});

it.each(DIALECTS)("cut text among %s files keeps its encoding", (dialect) => {
  const file = fileOf(n("", "Whole"), dialect);
  const wide = utf16(`\ufeff${FRONT}語`).subarray(0, -1);
  for (const text of [cut, wide, utf8("日本語の文").subarray(0, -1)]) {
    const { document } = recoverDocument(join(file, text, file));
    expect(textBetween(document.root)).toMatch(/(Déjà vu, and more of it: |日本語の)$/m);
  }
});
