import { describe, expect, it } from "vitest";
import { mapNodes, openDocument, walk } from "../../../../src/index.js";
import { collect, fileOf, flatten, n } from "../../../support/notation.js";
import { reasonOf, spyEntries } from "../../../support/streaming.js";

const root = n("root", n("a", n("drop", n("b", "c")), "d"), "drop", n("drop", "e"), n("f", "g"));

describe("mapNodes", () => {
  it.each([
    ["a tree", () => walk(root)],
    ["a file", async () => (await openDocument(fileOf(root))).nodes()],
    ["another map", () => mapNodes(walk(root), ({ node }) => node)],
  ])("changes nodes and drops subtrees unseen, from %s", async (_, entries) => {
    const seen = [];
    const mapped = mapNodes(await entries(), ({ node: { text } }) => {
      seen.push(text);
      return text === "drop" ? undefined : { text: text.toUpperCase() };
    });
    expect(await collect(mapped)).toEqual(flatten(n("ROOT", n("A", "D"), n("F", "G"))));
    expect(seen.join(" ")).toBe("root a drop d drop drop f g");
  });

  it("goes on from where the entries stand", async () => {
    const entries = (await openDocument(fileOf(root))).nodes();
    await entries.next();
    expect(await collect(mapNodes(entries, ({ node }) => node))).toEqual(flatten(root).slice(1));
  });

  it("takes only what is asked for, and ends its source at a break", async () => {
    const spy = spyEntries();
    for await (const { depth } of mapNodes(spy.entries, ({ node }) => node)) if (depth > 0) break;
    expect(spy).toMatchObject({ taken: 1, ended: true });
  });

  it.each([
    ["a promise", async ({ node }) => node],
    ["the entry", (entry) => entry],
    ["false", () => false],
    ["null", () => null],
  ])("refuses %s for a node, and ends its source", async (_, change) => {
    const spy = spyEntries();
    const error = await reasonOf(collect(mapNodes(spy.entries, change)));
    expect([error.code, spy.ended]).toEqual(["BAD_ARGUMENT", true]);
  });
});
