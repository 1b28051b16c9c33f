import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { fromJson } from "../../src/convert/json/json.js";
import { checkDocument, openDocument, readDocument, walk, writeDocument } from "../../src/index.js";
import { collect, expectSameBytes, flatten } from "../support/notation.js";

const read = (name) => readFileSync(new URL(`../golden/${name}`, import.meta.url));
const CLASSIC = ["features.tioga", "sample.tioga"];

describe.each([...CLASSIC, "features.tioga2", "indexed.tioga2", "bare.tioga2"])("%s", (name) => {
  const expected = fromJson(String(read(`${name}.json`)));

  it("opens whole, with no problem to report", () => {
    expect(readDocument(read(name))).toEqual(expected);
    expect(checkDocument(read(name))).toEqual([]);
  });

  it("streams, and gives each node by its path", async () => {
    const file = await openDocument(read(name));
    expect(file.props).toEqual(expected.props);
    expect(await collect(file.nodes())).toEqual(flatten(expected.root));
    for (const { node, path } of walk(expected.root)) expect(await file.nodeAt(path)).toEqual(node);
  });
});

it.each(CLASSIC)("%s is written back byte for byte", (name) => {
  expectSameBytes(writeDocument(readDocument(read(name))), new Uint8Array(read(name)));
});
