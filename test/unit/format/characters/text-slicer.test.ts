import { describe, expect, it } from "vitest";
import { TextSlicer } from "../../../../src/format/characters/text-slicer.js";
import { decodeUtf8, writeUtf8 } from "../../../../src/format/characters/unicode.js";
import { decodeXerox } from "../../../../src/format/characters/xerox.js";
import {
  readDocument,
  ropeSink,
  styledText,
  walk,
  writeDocument,
  writeNodes,
} from "../../../../src/index.js";
import { chain, errorOf, expectSameBytes, flatten } from "../../../support/notation.js";

const encode = (text) => new TextEncoder().encode(text);

describe("TextSlicer", () => {
  const bytes = Uint8Array.of(
    ...encode("a ← b; plain for a while; ←← é😀 \ufeff x©y©z and plain again"),
    ...[0xac, 0x20, 0xe2, 0x86, 0x20, 0xed, 0xa0, 0x80, 0x20, 0xc0, 0x80, 0x20],
  );

  const malformed = Uint8Array.of(
    0x61,
    0xe0,
    0x9f,
    0xbf,
    0xf0,
    0x8f,
    0xbf,
    0xbf,
    0xf4,
    0x90,
    0x80,
    0x80,
    0xf8,
    0x88,
    0x80,
    0x80,
    0x80,
    0xff,
    0xf4,
    0x8f,
    0xbf,
    0xbf,
  );
  const valid = encode("a ← b; 😀😀 Привет, мир \ufeff x©y日本語 and plain again ".repeat(3));

  it.each([
    ["utf8", bytes, decodeUtf8],
    ["utf8", valid, decodeUtf8],
    ["utf8", malformed, decodeUtf8],
    ["ops", bytes, decodeUtf8],
    ["xerox", bytes, decodeXerox],
  ])("gives every stretch, in any order, as a decoder of %s would", (encoding, bytes, decode) => {
    const slicer = new TextSlicer(bytes, bytes.length);
    for (let length = 0; length <= bytes.length; length++) {
      for (let from = 0, to = length; to <= bytes.length; from++, to++) {
        const expected = decode(bytes.subarray(from, to));
        expect(slicer.slice(from, to, encoding)).toBe(expected);
        expect(new TextSlicer(bytes, to).slice(from, to, encoding)).toBe(expected);
      }
    }
  });

  it.each([
    ["a cut character", [0xe2, 0x86]],
    ["a stray continuation", [0x80]],
    ["a surrogate", [0xed, 0xa0, 0x80]],
    ["an overlong form", [0xc0, 0x80]],
    ["a code past Unicode", [0xf4, 0x90, 0x80, 0x80]],
  ])("refuses %s anywhere in a long text", (_, fault) => {
    const long = encode("Привет, мир. ".repeat(400));
    expect(decodeUtf8(Uint8Array.of(...fault, ...long))).toBeUndefined();
    expect(decodeUtf8(Uint8Array.of(...long, ...fault, ...long))).toBeUndefined();
    expect(decodeUtf8(Uint8Array.of(...long, ...fault))).toBeUndefined();
  });

  it("gives texts that cross its chunks, or are longer than one", () => {
    const texts = [100, 16_000, 500, 40_000, 3, 16_384, 0].flatMap((length) => {
      const plain = "0123456789".repeat(4000).slice(0, length);
      return [plain, `${plain}←`, `←${plain}`, `${plain}←${plain}©`];
    });
    const all = encode(` ${texts.join("")}`).subarray(1);
    const slicer = new TextSlicer(all, all.length);
    let at = 0;
    for (const text of texts) {
      expect(slicer.slice(at, (at += encode(text).length), "utf8")).toBe(text);
    }
  });
});

it("writes UTF-8 alike for short texts and long, at each edge between widths", () => {
  for (const character of "\x7f\x80\u07ff\u0800\ud7ff\ue000\uffff\u{10000}") {
    for (const text of [character, `a${character}b`, character.padEnd(200, "c")]) {
      const bytes = new Uint8Array(1000);
      expect(bytes.slice(5, 5 + writeUtf8(text, bytes, 5))).toEqual(encode(text));
    }
  }
});

it.each(["classic", "tioga2"])("reads %s as plain data with nothing shared", (dialect) => {
  const line = () => ({
    text: "x ← 😀;",
    runs: [2, 1, 1, 2, 1].map((length) => ({ length, looks: "b" })),
  });
  const given = { ...line(), children: [line(), { ...line(), children: [line()] }, line()] };
  const { root } = readDocument(writeDocument({ root: given }, { dialect }));
  expect(root).toStrictEqual(given);
  const objects = [...walk(root)].flatMap(({ node }) => [node, ...node.runs]);
  expect(new Set(objects).size).toBe(objects.length);
  expect(new Set(objects.map(Object.getPrototypeOf))).toEqual(new Set([Object.prototype]));
});

describe("texts that are written a batch at a time", () => {
  const russian = (at) => `Абзац ${at}: ${"текст ".repeat(at % 40)}`;
  const paragraphs = (change = (node) => node) =>
    Array.from({ length: 600 }, (_, at) => change({ text: russian(at) }, at));
  async function written(entries, options?) {
    const sink = ropeSink();
    await writeNodes(sink, entries, options);
    return sink.rope.toBytes();
  }

  it.each([
    ["line ends inside them", (node, at) => ({ text: `${node.text}\n😀`.repeat(at % 3) || "é" })],
    [
      "ASCII and empty ones between",
      (node, at) => (at % 50 > 45 ? { text: "a".repeat(at % 2) } : node),
    ],
    ["comments", (node, at) => ({ ...node, ...(at % 7 === 0 && { comment: true }) })],
    ["children", (node, at) => (at % 9 ? node : { ...node, children: [{ text: "я" }, chain(20)] })],
    [
      "one that is longer than a batch",
      (node, at) => (at === 99 ? { text: "я".repeat(40_000) } : node),
    ],
    [
      "runs",
      ({ text }) => styledText(text, { text: "😀я", looks: "b" }, "a", { text, looks: "i" }),
    ],
  ])("give the bytes of one at a time, with %s", async (_, change) => {
    const root = { text: "", children: paragraphs(change) };
    const expected = await written(flatten(root));
    expectSameBytes(writeDocument({ root }), expected);
    expectSameBytes(await written(walk(root)), expected);
    expectSameBytes(await written(walk(root), { blockSize: 100 }), expected);
    expect(readDocument(expected).root).toEqual(root);
  });

  it.each([
    ["changed", (node, at) => (at % 7 ? node : { text: `${node.text}!` })],
    ["made comments", (node, at) => (at % 7 ? node : { ...node, comment: true })],
    ["left out", (node, at) => (at % 7 ? node : undefined)],
    ["left out at the end", (node, at) => (at < 590 ? node : undefined)],
  ])("are right when some of a walk's are %s", async (_, change) => {
    const children = paragraphs(change).filter(Boolean);
    const entries = [
      { node: { text: "", children: paragraphs() }, depth: 0 },
      ...children.map((node) => ({ node, depth: 1 })),
    ];
    expectSameBytes(await written(entries), writeDocument({ root: { text: "", children } }));
  });

  it.each([
    ["a lone surrogate", { text: "я\ud83d" }],
    ["a run inside a pair", { text: "😀", runs: [1, 1].map((length) => ({ length, looks: "" })) }],
    ["no node", null],
    ["bad children", { text: "я", children: 5 }],
  ])("are refused at the node with %s", (_, bad) => {
    const root = { text: "", children: paragraphs((node, at) => (at === 300 ? bad : node)) };
    expect(errorOf(() => writeDocument({ root }))).toMatchObject({
      code: "INVALID_DOCUMENT",
      path: "300",
    });
  });
});
