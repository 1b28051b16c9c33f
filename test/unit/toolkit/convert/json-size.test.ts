import { expect, it } from "vitest";
import { fromJson, JsonRenderer, toJson } from "../../../../src/toolkit/convert/json.js";
import { errorOf } from "../../../support/notation.js";

const long = "a".repeat(50_000);
const many = (count, node) => ({ root: { text: "", children: Array(count).fill(node) } });
const named = (name) => ({ name, value: "" });

it.each([
  ["a long format on many nodes", many(20_000, { text: "", format: long })],
  ["a long property name on many nodes", many(20_000, { text: "", props: [named(long)] })],
  ["one many times on one node", many(1, { text: "", props: Array(20_000).fill(named(long)) })],
  ["a text that no string could hold so often", many(20_000, { text: long })],
  [
    "a value likewise",
    many(20_000, { text: "a", charProps: [{ length: 1, props: [{ name: "Link", value: long }] }] }),
  ],
])("toJson refuses %s", (_, document) => {
  expect(errorOf(() => toJson(document)).code).toBe("LIMIT_EXCEEDED");
});

it("a long name may be used often", () => {
  const document = many(200, { text: "", format: long });
  expect(fromJson(toJson(document))).toEqual(document);
});

it("an ordinary name may be streamed without end", () => {
  const renderer = new JsonRenderer({});
  const node = { text: "", format: "a".repeat(127) };
  let length = 0;
  for (let count = 0; count < 500_000; count++) length += renderer.render(node, 1).length;
  expect(length).toBeGreaterThan(70_000_000);
});
