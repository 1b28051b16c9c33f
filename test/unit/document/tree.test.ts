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

describe("a walk through a tree that changes", () => {
  const joined = { text: "bc" };
  it.each([
    ["the current node is removed", (list) => list.splice(1, 1), "a:0 b:1 c:1 d:2"],
    ["an earlier one is", (list) => list.splice(0, 1), "a:0 b:1 b1:0/0 c:1 d:2"],
    ["a later one is", (list) => list.splice(2, 1), "a:0 b:1 b1:1/0 d:2"],
    ["all but the last are", (list) => list.splice(0, 3), "a:0 b:1 d:0"],
    ["two are joined", (list) => list.splice(1, 2, joined), "a:0 b:1 d:2"],
    ["it is replaced", (list) => (list[1] = { ...list[1] }), "a:0 b:1 b1:1/0 c:2 d:3"],
    ["one is put in front", (list) => list.unshift(joined), "a:0 b:1 b1:2/0 c:3 d:4"],
    ["one is put after it", (list) => list.splice(2, 0, joined), "a:0 b:1 b1:1/0 bc:2 c:3 d:4"],
  ])("visits each of the others once when %s", (_, change, expected) => {
    const root = n("", "a", n("b", "b1"), "c", "d");
    const seen = [];
    for (const { node, path } of walk(root)) {
      if (node !== root) seen.push(`${node.text}:${path}`);
      if (node.text === "b") change(root.children);
    }
    expect(seen.join(" ")).toBe(expected);
  });
});
