import { describe, expect, it } from "vitest";
import { getProp, nodeAt, styledText, textBetween, walk } from "../../../src/index.js";
import { chain, errorOf, n } from "../../support/notation.js";

const root = n("root", n("one", "one.a", "one.b"), "two");

describe("walk", () => {
  it("gives nodes in document order with depths and paths", () => {
    expect([...walk(root)].map(({ node, depth, path }) => [node.text, depth, path])).toEqual([
      ["root", 0, ""],
      ["one", 1, "0"],
      ["one.a", 2, "0/0"],
      ["one.b", 2, "0/1"],
      ["two", 1, "1"],
    ]);
  });

  it("does not recurse", () => {
    expect([...walk(chain(100_000))].at(-1).depth).toBe(100_000);
  });
});

describe("nodeAt", () => {
  it.each([
    ["", "root"],
    ["0/1", "one.b"],
    ["/1/", "two"],
    [[0, 0], "one.a"],
  ])("finds %j", (path, text) => {
    expect(nodeAt(root, path).text).toBe(text);
  });

  it.each([
    ["2", "NO_SUCH_NODE"],
    ["1/0", "NO_SUCH_NODE"],
    ["0//1", "BAD_PATH"],
    ["-1", "BAD_PATH"],
    ["length", "BAD_PATH"],
    [[0.5], "BAD_PATH"],
  ])("refuses %j", (path, code) => {
    expect(errorOf(() => nodeAt(root, path)).code).toBe(code);
  });
});

describe("textBetween", () => {
  it("defaults to the whole tree", () => {
    expect(textBetween(root)).toBe("root\none\none.a\none.b\ntwo");
  });

  it("cuts within and across nodes", () => {
    expect(textBetween(root, { path: "0", offset: 1 }, { path: "0", offset: 2 })).toBe("n");
    expect(textBetween(root, { path: "0/1", offset: 4 }, { path: "1", offset: 1 })).toBe("b\nt");
  });

  it("refuses a range that runs backwards or past a text", () => {
    expect(errorOf(() => textBetween(root, { path: "1" }, { path: "0" })).message).toMatch(
      /before/,
    );
    expect(errorOf(() => textBetween(root, { path: "1", offset: 4 })).code).toBe("BAD_ARGUMENT");
  });
});

it("getProp gives the first property of exactly that name", () => {
  const props = ["mark", "Mark", "Mark"].map((name, index) => ({ name, value: `${index}` }));
  expect(getProp({ props }, "Mark")).toBe("1");
  expect(getProp(root, "Mark")).toBeUndefined();
});

describe("styledText", () => {
  it("counts and merges runs", () => {
    const spans = [
      { text: "😀", looks: "ib" },
      { text: "", looks: "z" },
      { text: "c", looks: "bi" },
    ];
    expect(styledText("a", spans)).toEqual({
      text: "a😀c",
      runs: [
        { length: 1, looks: "" },
        { length: 3, looks: "bi" },
      ],
    });
  });

  it("gives no runs to text with no looks", () => {
    expect(styledText("a", { text: "b" })).toEqual({ text: "ab" });
  });
});
