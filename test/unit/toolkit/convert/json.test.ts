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
    ['{"root":{"text":"","childs":[]}}', "BAD_JSON", /the root: .* "childs"/],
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

describe("a node's data", () => {
  it.each([
    [{ turns: 12, wound: true, by: "Ann", none: null }],
    [{ at: new Date(5), key: Uint8Array.of(0, 255), drift: -0, limit: Infinity }],
    [{ parts: [{ cogs: [1.5, Uint8Array.of(1)] }] }],
    [{ $date: "not a date" }],
  ])("comes back with its types: %j", (data) => {
    const document = { root: { text: "", children: [{ text: "Wound", data }] } };
    expect(fromJson(toJson(document))).toEqual(document);
  });

  it("is refused both ways if a file could not hold it", () => {
    const root = { text: "", data: { when: new Map() } };
    expect(errorOf(() => toJson({ root })).code).toBe("INVALID_DOCUMENT");
    expect(errorOf(() => fromJson('{"root":{"text":"","data":[1]}}')).code).toBe(
      "INVALID_DOCUMENT",
    );
  });
});

it("a log stays a log", () => {
  const document = { dialect: "tioga2", log: true, root: { text: "" } };
  expect(fromJson(toJson(document))).toEqual(document);
  expect(errorOf(() => fromJson('{"log":"yes","root":{"text":""}}')).code).toBe("BAD_JSON");
});

it.each([
  [{ root: { text: "a", id: 1 } }],
  [{ root: { text: "a", runs: [{ length: 1, looks: "b", id: 1 }] } }],
  [{ root: { text: "a", props: [{ name: "A", value: "b", id: 1 }] } }],
  [{ root: { text: "a" }, id: 1 }],
])("the unknown field of %j is refused by name, both ways", (document) => {
  const message = expect.stringContaining('"id"');
  expect(errorOf(() => toJson(document))).toMatchObject({ code: "INVALID_DOCUMENT", message });
  expect(errorOf(() => fromJson(JSON.stringify(document)))).toMatchObject({
    code: "BAD_JSON",
    message,
  });
});
