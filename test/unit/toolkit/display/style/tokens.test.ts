import { expect, it } from "vitest";
import { tokenize } from "../../../../../src/toolkit/display/style/tokens.js";

const word = (text) => ({ kind: "word", text });
const string = (text) => ({ kind: "string", text });
const block = (...tokens) => ({ kind: "block", tokens });

it.each([
  ["-10,.95 1. 6.9E+10 17B", [-10, 0.95, 1, 6.9e10, 15]],
  [".div +bold look.w 1.2.3 19B", [".div", "+bold", "look.w", "1.2.3", "19B"].map(word)],
  ["a % b\rc", [word("a"), word("c")]],
  [String.raw`(a (b) %)"c\"}"d`, [string("a (b) %"), string('c"}'), word("d")]],
  ["a{1{b}}c", [word("a"), block(1, block(word("b"))), word("c")]],
  ["} {(open", [word("}"), block(string("open"))]],
])("tokenizes %j", (source, tokens) => {
  expect(tokenize(source)).toEqual(tokens);
});

it("refuses blocks that nest past 16 levels", () => {
  expect(tokenize("{".repeat(16))).toHaveLength(1);
  expect(tokenize("{".repeat(17))).toBeUndefined();
});
