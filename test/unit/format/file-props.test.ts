import { runInNewContext } from "node:vm";
import { ExtData } from "@msgpack/msgpack";
import { describe, expect, it } from "vitest";
import { fromJson, toJson } from "../../../src/toolkit/convert/json.js";
import { decodeFileProps } from "../../../src/format/file-props.js";
import {
  openDocument,
  readDocument,
  ropeSink,
  writeDocument,
  writeNodes,
} from "../../../src/index.js";
import { errorOf, hex } from "../../support/notation.js";

const root = { text: "" };
const marked = (length) => `\ufeff${"a".repeat(length)}`;
const withSurrogates = (length) => "\udc00é\ud800".padEnd(length, "←");
const nested = (depth) => (depth === 0 ? 0 : [nested(depth - 1)]);
const numbers = [0, { minus: -0 }, 1, -40, 2 ** 53 - 1, 0.5, new Date(5)];
const extension = new ExtData(7, hex("01 02"));
const foreignExtension = runInNewContext(
  "new (class ExtData { type = 7; data = Uint8Array.of(1, 2) })",
);
const loop = {};
loop.self = loop;

class Point {
  x = 1;
  moved() {}
}
class Secret {
  #value = 1;
  reveal() {
    return this.#value;
  }
}
class PartlySecret extends Secret {
  name = "open";
}
class WithGetter extends Point {
  get y() {
    return 2;
  }
}

describe.each([
  ["a tioga2 file", (props) => readDocument(writeDocument({ root, props })).props],
  ["JSON", (props) => fromJson(toJson({ root, props })).props],
])("file properties in %s", (_, carried) => {
  it.each([
    ["a Date from another realm", runInNewContext("new Date(5)"), new Date(5)],
    ["an ArrayBuffer", Uint8Array.of(1, 2).buffer, hex("01 02")],
    ["one from another realm", runInNewContext("Uint8Array.of(1, 2).buffer"), hex("01 02")],
    [
      "objects from there",
      runInNewContext("({ a: [{}, Uint8Array.of(1)] })"),
      { a: [{}, hex("01")] },
    ],
    ["a Buffer", Buffer.of(1), hex("01")],
    ["an object with no prototype", Object.create(null), {}],
    ["an instance that is all public fields", new Point(), { x: 1 }],
    ["an undefined field, as none", { a: undefined }, {}],
    ["strings that start with U+FEFF", [marked(1), marked(300)], [marked(1), marked(300)]],
    ["keys that do", { [marked(1)]: 1, [marked(300)]: 2 }, { [marked(1)]: 1, [marked(300)]: 2 }],
    ["lone surrogates in a short key", { [withSurrogates(50)]: 1 }, { [withSurrogates(50)]: 1 }],
    ["-0, and the numbers beside it", numbers, numbers],
    ["an extension", extension, extension],
    ["one from another copy of the library", foreignExtension, extension],
    ["the deepest nesting", nested(99), nested(99)],
  ])("hold %s", (_, value, expected) => {
    expect(carried({ value })).toStrictEqual({ value: expected });
  });

  it.each([
    ["a Map", new Map([[1, 2]]), /"outer\.0" is of the type Map/],
    ["a Set", new Set(), /Set/],
    ["a BigInt", 1n, /BigInt/],
    ["a function", () => {}, /Function/],
    ["a symbol", Symbol(), /Symbol/],
    ["undefined in an array", undefined, /undefined/],
    ["a URL", new URL("https://example.org"), /URL/],
    ["an Error", new Error(), /Error/],
    ["another typed array", Uint16Array.of(1), /Uint16Array/],
    ["an invalid Date", new Date(NaN), /invalid Date/],
    ["a lone surrogate", "\ud800", /surrogate/],
    ["one in a long key", { [withSurrogates(51)]: 1 }, /key/],
    ["the key __proto__", JSON.parse('{"__proto__":1}'), /key/],
    ["private fields", new Secret(), /instance/],
    ["private fields beside public ones", new PartlySecret(), /instance/],
    ["a getter", new WithGetter(), /instance/],
    ["inherited fields", Object.create({ a: 1 }), /instance/],
    ["deeper nesting", nested(99), /deep/],
    ["a cycle", loop, /inside itself/],
    ["an extension that would be read as a Date", new ExtData(-1, hex("00 00 00 01")), /type -1/],
    ["one whose type is over a byte", new ExtData(200, hex("01")), /type 200/],
    ["one whose data is a function", new ExtData(1, () => hex("01")), /a function/],
  ])("refuse %s", (_, value, reason) => {
    expect(errorOf(() => carried({ outer: [value] }))).toMatchObject({
      code: "INVALID_DOCUMENT",
      message: expect.stringMatching(reason),
    });
  });

  it.each([[new Map()], [new Secret()], [[]], [null], [new ExtData(1, hex("01"))]])(
    "can't themselves be %o",
    (props) => {
      expect(errorOf(() => carried(props)).code).toBe("INVALID_DOCUMENT");
    },
  );
});

it("an extension that another program wrote is kept", () => {
  const file = writeDocument({ root, props: { other: new ExtData(7, hex("01 02")) } });
  expect(writeDocument(readDocument(file))).toEqual(file);
});

it.each([
  ["a string", "81 A1 61 A1 FF"],
  ["a key", "81 A1 FF 01"],
  ["a key that ends inside a character", "81 A2 61 ED A9 CB 00 00 00 00 00 00 00 00"],
  ["an overlong key", "81 A2 C1 A1 01"],
  ["a long key with a lone surrogate", `81 D9 35 ED A0 80 ${"61 ".repeat(50)} 01`],
])("%s is refused as not UTF-8", (_, packed) => {
  expect(errorOf(() => decodeFileProps(hex(packed), 0)).code).toBe("BAD_PROPERTY");
});

it("a file from 0.1.0 with a lone surrogate in a key is written back as it was", () => {
  const file = hex(
    "0a0000004a980000000d000081a461eda080019491a091a093a0a6507265666978a7506f737466697890" +
      "c600000008069332d78e0d26edc4085453594d9ada3a5185010006000000020000004f0000",
  );
  expect(readDocument(file).props).toEqual({ "a\ud800": 1 });
  expect(writeDocument(readDocument(file))).toEqual(file);
});

it("a classic file's own properties last through every way of writing it", async () => {
  // The example of docs/formats.md, with three bytes before its trailer.
  const file = hex(
    "48690D00 0000 00080000 0D00 9DCA 00290000 02 9900 490468656164 9A01CF6202 9802 97 00" +
      "01FF02 8597 00030000 00040000 00350000",
  );
  const document = readDocument(file);
  expect(document.props).toEqual({ classic: hex("01 FF 02") });
  const viaTioga2 = readDocument(writeDocument(document, { dialect: "tioga2" }));
  for (const each of [document, viaTioga2, fromJson(toJson(document))]) {
    expect(writeDocument(each, { dialect: "classic" })).toEqual(file);
  }
  const [opened, sink] = [await openDocument(file), ropeSink()];
  await writeNodes(sink, opened.nodes(), opened);
  expect(sink.rope.toBytes()).toEqual(file);
});
