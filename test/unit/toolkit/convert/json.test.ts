import { ExtData } from "@msgpack/msgpack";
import { describe, expect, it } from "vitest";
import { fromJson, toJson } from "../../../../src/toolkit/convert/json.js";
import { chain, errorOf, expectSameBytes, fileOf, hex, n } from "../../../support/notation.js";

describe("JSON", () => {
  it("has the document's shape, a node to a line", () => {
    expect(toJson({ dialect: "classic", root: n("", n("a", "b"), "c") })).toBe(
      [
        '{"dialect":"classic","root":',
        '{"text":"","children":[',
        ' {"text":"a","children":[',
        '  {"text":"b"}]},',
        ' {"text":"c"}]}}\n',
      ].join("\n"),
    );
  });

  it("keeps values that JSON lacks, and objects that look like their tags", () => {
    const props = { bytes: hex("FF"), date: new Date(5), nan: NaN, decoy: { $bytes: "AA==" } };
    const document = { root: { text: "", props: [{ name: "p", value: hex("FF 00") }] }, props };
    expect(toJson(document)).toContain('{"$bytes":"/wA="}');
    expect(fromJson(toJson(document))).toEqual(document);
  });

  it("keeps minus zero and an extension", () => {
    const document = { root: n(""), props: { zero: -0, list: [new ExtData(7, hex("FF"))] } };
    expect(fromJson(toJson(document))).toStrictEqual(document);
  });

  it.each([
    { root: { text: "\ud800" } },
    { root: { text: "a", format: 5 } },
    { root: { text: "a", runs: [{ length: 1, looks: "B" }] } },
    { root: { text: "a", props: [{ name: "CharSets", value: "x" }] } },
    { root: { text: "a" }, dialect: "modern" },
  ])("does not write what it would not read: %j", (document) => {
    expect(errorOf(() => toJson(document)).code).toBe("INVALID_DOCUMENT");
  });

  it("carries a tree 100,000 deep", () => {
    const root = chain(100_000);
    expectSameBytes(fileOf(fromJson(toJson({ root })).root), fileOf(root));
  });

  it("passes over a byte-order mark", () => {
    expect(fromJson('\ufeff{"root":{"text":"a"}}').root.text).toBe("a");
  });

  it.each([
    ['{"root":', "BAD_JSON", /not JSON/],
    ["[]", "BAD_JSON", /in place of the document/],
    ["{}", "BAD_JSON", /no "root"/],
    ['{"root":{"text":"","childs":[]}}', "BAD_JSON", /"childs" in the root/],
    ['{"root":{"text":"","children":[3]}}', "INVALID_DOCUMENT", /node 0/],
    ['{"root":{"text":"","children":"ab"}}', "INVALID_DOCUMENT", /children/],
    ['{"root":{"text":"","props":[null]}}', "INVALID_DOCUMENT", /property/],
    ['{"root":{"text":""},"props":{"x":{"$bytes":[900,""]}}}', "INVALID_DOCUMENT", /ExtData/],
    ['{"root":{"text":"","props":[{"name":"p","value":{"$bytes":"!"}}]}}', "BAD_JSON", /\$bytes/],
    ['{"root":{"text":"a","runs":[{"length":2,"looks":""}]}}', "INVALID_DOCUMENT", /add up/],
  ])("refuses %s", (json, code, reason) => {
    const error = errorOf(() => fromJson(json));
    expect(error.code).toBe(code);
    expect(error.message).toMatch(reason);
  });

  it.each([{ maxDepth: 1 }, { maxNodes: 2 }, { maxValueBytes: 3 }, { maxBytes: 10 }])(
    "obeys %o",
    (limits) => {
      const json = toJson({ root: n("", n("a", "long")) });
      expect(errorOf(() => fromJson(json, limits)).code).toBe("LIMIT_EXCEEDED");
    },
  );
});
