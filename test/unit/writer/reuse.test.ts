// One encoder serves call after call, and none of them may show it.
import { describe, expect, it } from "vitest";
import { DocumentWriter, readDocument, ropeSink, writeDocument } from "../../../src/index.js";
import { DIALECTS, errorOf, fileOf } from "../../support/notation.js";

const styled = (text, format, looks) => ({
  text,
  format,
  runs: [{ length: text.length, looks }],
  props: [{ name: `${format}Note`, value: text }],
});
const small = styled("x ← 1", "code", "k");
const other = { ...styled("Hello", "head", "bi"), comment: true, children: [small] };
const indexed = { text: "", children: Array.from({ length: 1500 }, () => other) };

describe.each(DIALECTS)("in %s", (dialect) => {
  it("a file has memory of its own, of its own size", () => {
    const first = fileOf(small, dialect);
    const copy = first.slice();
    const second = fileOf(other, dialect);
    expect(first.buffer.byteLength).toBe(first.length);
    expect(first).toEqual(copy);
    structuredClone(first.buffer, { transfer: [first.buffer] });
    second.fill(0xff);
    expect(fileOf(small, dialect)).toEqual(copy);
  });

  it("a tree shares nothing with its file or with another tree", () => {
    const root = { ...other, props: [{ name: "Bits", value: Uint8Array.of(0xff, 1) }] };
    const file = fileOf(root, dialect);
    const [first, second] = [readDocument(file).root, readDocument(file).root];
    first.props[0].value.fill(0);
    first.runs[0].length = first.children[0].runs[0].length = 0;
    expect(readDocument(file).root).toEqual(root);
    file.fill(0);
    expect(second).toEqual(root);
  });

  it("a file owes nothing to the call before", async () => {
    const sink = ropeSink();
    await new DocumentWriter(sink, { root: small, dialect }).close();
    const expected = sink.rope.toBytes();
    for (const before of [other, indexed]) {
      for (const itsDialect of DIALECTS) {
        fileOf(before, itsDialect);
        expect(fileOf(small, dialect)).toEqual(expected);
      }
    }
  });

  it.each([
    ["a bad node", { root: { ...other, children: [small, { text: "\ud800" }] } }],
    ["bad file properties", { root: other, props: { size: 1n } }],
  ])("nor to one that refused %s", (_, document) => {
    const expected = fileOf(small, dialect);
    expect(errorOf(() => writeDocument(document, { dialect })).code).toBe("INVALID_DOCUMENT");
    expect(fileOf(small, dialect)).toEqual(expected);
  });

  it("a getter may write, read and fail in the middle of a write", () => {
    const expected = fileOf({ ...other, children: [small, small] }, dialect);
    const inner = [];
    const meddling = {
      ...small,
      get text() {
        inner.push(readDocument(fileOf(other, dialect)).root);
        errorOf(() => fileOf({ text: 5 }, dialect));
        return small.text;
      },
    };
    expect(fileOf({ ...other, children: [small, meddling] }, dialect)).toEqual(expected);
    expect(inner).toEqual([other]);
  });
});

it("so may the getter of a file property", () => {
  const props = {
    get inner() {
      return writeDocument({ root: other, props: { a: 1 } });
    },
  };
  const { root, props: read } = readDocument(writeDocument({ root: small, props }));
  expect(root).toEqual(small);
  expect(readDocument(read.inner)).toMatchObject({ root: other, props: { a: 1 } });
});
