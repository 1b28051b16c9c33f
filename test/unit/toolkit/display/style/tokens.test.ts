import { expect, it } from "vitest";
import { tokenize } from "../../../../../src/toolkit/display/style/tokens.js";

const string = (text) => ({ string: text });

it.each([
  ["-10,.95 1. 6.9E+10 17B", [-10, 0.95, 1, 6.9e10, 15]],
  [".div +bold look.w 1.2.3 19B", [".div", "+bold", "look.w", "1.2.3", "19B"]],
  ["a % b\rc", ["a", "c"]],
  [String.raw`(a (b) %)"c\"}"d`, [string("a (b) %"), string('c"}'), "d"]],
  ["a{1{b}}c", ["a", [1, ["b"]], "c"]],
  ["} {(open", ["}", [string("open")]]],
])("tokenizes %j", (source, tokens) => {
  expect(tokenize(source)).toEqual(tokens);
});

it("refuses blocks that nest past 16 levels", () => {
  expect(tokenize("{".repeat(16))).toHaveLength(1);
  expect(tokenize("{".repeat(17))).toBeUndefined();
});
