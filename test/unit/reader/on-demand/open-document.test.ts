import { describe, expect, it, vi } from "vitest";
import { openDocument, Rope, writeDocument } from "../../../../src/index.js";
import {
  chain,
  collect,
  DIALECTS,
  fileOf,
  flatten,
  join,
  n,
  utf8,
} from "../../../support/notation.js";
import { rawFile } from "../../../support/raw-file.js";

const small = n("root", n("é", { text: "aside", comment: true }, "b"), "c");
const wide = (count, text) => ({
  text: "",
  children: Array.from({ length: count }, (_, index) => ({ text: `${text} ${index}` })),
});

function watched(bytes) {
  const source = { size: bytes.length, bytesRead: 0, close: vi.fn() };
  source.read = async (offset, length) => {
    source.bytesRead += length;
    return bytes.slice(offset, offset + length);
  };
  return source;
}

describe.each(DIALECTS)("openDocument on %s", (dialect) => {
  it.each([
    ["bytes", (bytes) => bytes],
    ["a rope", (bytes) => Rope.from(bytes)],
    ["a Blob", (bytes) => new Blob([bytes])],
    ["a source", watched],
  ])("streams the nodes of %s", async (_, wrap) => {
    const file = await openDocument(wrap(fileOf(small, dialect)));
    expect(file.dialect).toBe(dialect);
    expect(await collect(file.nodes())).toEqual(flatten(small));
  });

  it("streams the data part as text", async () => {
    const text = "←あ".repeat(50_000);
    const file = await openDocument(fileOf(n(text, { text: "no", comment: true }, "b"), dialect));
    expect((await collect(file.text())).join("")).toBe(`${text}\nb\n`);
  });

  it("reads nodes that are larger than a page", async () => {
    const text = "0123456789".repeat(20_000);
    const runs = Array.from({ length: 100_000 }, (_, i) => ({ length: 2, looks: "bi"[i % 2] }));
    const root = n(
      "",
      { text, runs },
      { text, comment: true, props: [{ name: "p", value: text }] },
    );
    const file = await openDocument(fileOf(root, dialect), { cachePages: 1 });
    expect(JSON.stringify(await file.nodeAt(""))).toBe(JSON.stringify(root));
  });

  it("serves calls that overlap", async () => {
    const root = wide(20_000, "a child of the root");
    const file = await openDocument(fileOf(root, dialect), { cachePages: 1 });
    const [all, last, first] = await Promise.all([
      collect(file.nodes()),
      file.nodeAt("19999"),
      file.nodeAt([0]),
    ]);
    expect([all.length, last, first]).toEqual([20_001, root.children[19_999], root.children[0]]);
  });

  it("finds the bottom of a tree 100,000 deep", async () => {
    const file = await openDocument(fileOf(chain(100_000), dialect));
    expect(await file.nodeAt(Array(100_000).fill(0))).toEqual({ text: "bottom" });
  });

  it("names the damage and closes the source when it can't open", async () => {
    const source = watched(fileOf(small, dialect).subarray(0, -3));
    await expect(openDocument(source)).rejects.toMatchObject({ code: "TRUNCATED" });
    expect(source.close).toHaveBeenCalledOnce();
  });
});

describe("openDocument", () => {
  it("reads a few pages to reach one of 200,000 children", async () => {
    const source = watched(fileOf(wide(200_000, "child"), "tioga2"));
    const file = await openDocument(source);
    expect(await file.nodeAt("177777")).toEqual({ text: "child 177777" });
    expect(source.bytesRead).toBeLessThan(300_000);
  });

  it("scans classic's ops without reading the text between", async () => {
    const source = watched(fileOf(wide(5000, "x".repeat(1000)), "classic"));
    const file = await openDocument(source);
    expect((await file.nodeAt("4999")).text).toMatch(/x 4999$/);
    expect(source.bytesRead).toBeLessThan(200_000);
  });

  it("verifies just the pages that it reads", async () => {
    const bytes = fileOf(wide(5000, "x".repeat(100)), "tioga2");
    bytes[10] ^= 1;
    const file = await openDocument(bytes);
    expect((await file.nodeAt("4999")).text).toMatch(/x 4999$/);
    await expect(file.nodeAt("0")).rejects.toMatchObject({ code: "BAD_CHECKSUM", offset: 0 });
  });

  it("gives the file properties and the parts' sizes", async () => {
    const file = await openDocument(writeDocument({ root: n("ab"), props: { a: 1 } }));
    expect(file.props).toEqual({ a: 1 });
    expect(file.parts).toMatchObject({ data: 3, comments: 0, control: 4, props: 4 });
  });

  it("gives back what a FileWriter wrote to each channel", async () => {
    const file = await openDocument(await rawFile("tioga2", { data: "abc", ops: "2A" }));
    expect(join(...(await collect(file.bytes("data"))))).toEqual(utf8("abc"));
    expect(join(...(await collect(file.bytes("control"))))).toEqual(utf8("*"));
  });

  it("reads only the pages that hold a range of bytes", async () => {
    const bytes = fileOf(wide(5000, "x".repeat(100)), "tioga2");
    const source = watched(bytes);
    const pieces = await collect(
      (await openDocument(source)).bytes("data", { from: 131_000, to: 131_100 }),
    );
    expect(join(...pieces)).toEqual(bytes.subarray(131_000, 131_100));
    expect(source.bytesRead).toBeLessThan(132_000);
  });

  it("opens plain text", async () => {
    const file = await openDocument(utf8("a\r\nb"), { plainText: true });
    expect(file.dialect).toBe("plain");
    expect(await collect(file.nodes())).toEqual(flatten(n("", "a\nb")));
    expect(await collect(file.text())).toEqual(["a\nb"]);
  });

  it("does not trust a source to give what was asked", async () => {
    const source = { size: 100, read: async () => new Uint8Array(3) };
    await expect(openDocument(source)).rejects.toMatchObject({ code: "TRUNCATED" });
  });
});
