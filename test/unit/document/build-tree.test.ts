import { describe, expect, it } from "vitest";
import { buildTree, mapNodes, walk } from "../../../src/index.js";
import { chain, n } from "../../support/notation.js";
import { spyEntries } from "../../support/streaming.js";

describe("buildTree", () => {
  it("undoes walk, and changes none of the nodes that it is given", async () => {
    const root = n("root", n("a", "dropped"), "b");
    const kept = mapNodes(walk(root), ({ node }) => (node.text === "dropped" ? undefined : node));
    expect(await buildTree(kept)).toStrictEqual(n("root", "a", "b"));
    expect(await buildTree(walk(root))).toStrictEqual(n("root", n("a", "dropped"), "b"));
  });

  it("joins documents under the first root, as writeNodes does", async () => {
    const entries = [...walk(n("first", n("a", "b"))), ...walk(n("second", "c"))];
    expect(await buildTree(entries)).toEqual(n("first", n("a", "b"), "second", "c"));
  });

  it("builds a tree 20,000 deep", async () => {
    expect([...walk(await buildTree(walk(chain(20_000))))]).toHaveLength(20_001);
  });

  it.each([[[]], [[1]], [[0, 2]], [[0, 1, 0, 2]], [[0, -1]]])(
    "refuses the depths %j",
    async (depths) => {
      const entries = depths.map((depth) => ({ node: n(""), depth }));
      await expect(buildTree(entries)).rejects.toMatchObject({ code: "BAD_ARGUMENT" });
    },
  );

  it("ends the entries when it fails", async () => {
    const spy = spyEntries();
    const failing = mapNodes(spy.entries, ({ node, depth }) => (depth > 0 ? 5 : node));
    await expect(buildTree(failing)).rejects.toMatchObject({ code: "BAD_ARGUMENT" });
    expect(spy.ended).toBe(true);
  });
});
