import { createHash } from "node:crypto";
import { expect, it } from "vitest";
import { fromJson, toJson } from "../../src/toolkit/convert/index.js";
import { checkDocument, openDocument, readDocument, walk, writeDocument } from "../../src/index.js";
import { collect, expectSameBytes, flatten } from "../support/notation.js";
import { corpusFiles, describeWith } from "../support/real-files.js";

function outlineHashOf(entries) {
  const hash = createHash("sha256");
  for (const { node, depth } of entries) {
    const runs = (node.runs ?? []).map(({ length, looks }) => `${length}:${looks}`).join(",");
    hash.update(
      `${[depth, node.format ?? "", node.comment ? 1 : 0, runs, node.text].join("\t")}\n`,
    );
  }
  return hash.digest("hex");
}

describeWith("TIOGA_CORPUS", "real Tioga files", (folder) => {
  const files = [...corpusFiles(folder), ...corpusFiles(folder, "more")];

  it("have the outlines that another reader found, whole and streamed", async () => {
    expect(files.length).toBeGreaterThan(0);
    for (const { name, bytes, nodes, outlineHash } of files) {
      const streamed = await collect((await openDocument(bytes)).nodes());
      expect(streamed.length, name).toBe(nodes);
      expect(outlineHashOf(streamed), name).toBe(outlineHash);
      expect(outlineHashOf(walk(readDocument(bytes).root)), name).toBe(outlineHash);
    }
  });

  it("have no problem to report", () => {
    expect(files.flatMap(({ bytes }) => checkDocument(bytes))).toEqual([]);
  });

  it.each([
    ["their trees", (document) => structuredClone(document)],
    ["JSON", (document) => fromJson(toJson(document))],
  ])("are written back byte for byte from %s", (_, carry) => {
    for (const { name, bytes } of files) {
      expectSameBytes(writeDocument(carry(readDocument(bytes))), bytes, name);
    }
  });

  it("come back from tioga2 byte for byte, but for the place of CharSets", () => {
    for (const { name, bytes } of files) {
      const document = readDocument(bytes);
      const carried = readDocument(writeDocument(document, { dialect: "tioga2" }));
      const isMarker = (property) => property.name === "CharSets";
      const marked = flatten(document.root).filter(({ node }) => node.props?.some(isMarker));
      for (const { node } of marked) node.props.splice(node.props.findIndex(isMarker), 1);
      const expected = marked.length > 0 ? writeDocument(document) : bytes;
      expectSameBytes(writeDocument(carried, { dialect: "classic" }), expected, name);
    }
  });
});
