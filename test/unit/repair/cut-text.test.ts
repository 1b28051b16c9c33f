import { expect, it } from "vitest";
import { checkDocument, readDocument, recoverDocument, writeDocument } from "../../../src/index.js";
import { errorOf, hex, utf8 } from "../../support/notation.js";
import { lfToCrlf } from "../../support/damage.js";

const utf16 = (text) => Buffer.from(text, "utf16le");

it.each([
  ["UTF-8", utf8("Déjà vu 語"), {}],
  ["UTF-8 with a mark", utf8("\ufeffDéjà vu 語"), {}],
  ["UTF-16LE", utf16("\ufeffDéjà vu 語"), {}],
  ["UTF-16BE", utf16("\ufeffDéjà vu 語").swap16(), {}],
  ["Shift_JIS", hex("82 A0 20 82 A0"), { encoding: "shift_jis" }],
])("%s that is cut in its last character is refused, and recovered", (_, whole, named) => {
  const options = { plainText: true, ...named };
  const textOf = ({ root }) => root.children[0].text;
  const bytes = whole.subarray(0, -1);
  expect(errorOf(() => readDocument(bytes, options)).code).toBe("BAD_TEXT");
  expect(checkDocument(bytes, options)).toMatchObject([{ severity: "error", code: "BAD_TEXT" }]);
  expect(errorOf(() => recoverDocument(bytes, { ...options, cautious: true })).code).toBe(
    "BAD_TEXT",
  );

  const { outcome, document, losses } = recoverDocument(bytes, options);
  expect([outcome, losses.length]).toEqual(["salvaged", 1]);
  expect(textOf(document)).toBe(`${textOf(readDocument(whole, options)).slice(0, -1)}\ufffd`);
});

it.each(["a\n", "ab\ncd\n"])("keeps the start of %j when its LFs became CRLFs", (text) => {
  const root = { text: "", comment: true, children: [{ text }] };
  const original = writeDocument({ root }, { dialect: "classic" });
  const { bytes, losses } = recoverDocument(lfToCrlf(original));
  expect([bytes, losses]).toEqual([original, []]);
});
