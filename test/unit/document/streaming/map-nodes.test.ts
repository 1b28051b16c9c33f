import { describe, expect, it } from "vitest";
import { insertNode, mapNodes, openDocument, walk, writeNodes } from "../../../../src/index.js";
import { collect, fileOf, flatten, n } from "../../../support/notation.js";
import { reasonOf, spyEntries, spySink } from "../../../support/streaming.js";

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

describe("a signal, while mapNodes drops entries without end,", () => {
  function* endless(depth) {
    yield { node: { text: "root" }, depth: 0 };
    yield { node: { text: "drop" }, depth: 1 };
    for (;;) yield { node: { text: "drop" }, depth };
  }
  async function* later(entries) {
    yield* entries;
  }
  const keep = ({ node }) => node;
  const drop = ({ node }) => (node.text === "drop" ? undefined : node);

  it.each([
    ["one by one", () => mapNodes(endless(1), drop)],
    ["as a subtree", () => mapNodes(endless(2), drop)],
    ["with their root", () => mapNodes(endless(1), () => undefined)],
    ["from an async generator", () => mapNodes(later(endless(1)), drop)],
    ["behind another map", () => mapNodes(mapNodes(endless(1), drop), keep)],
  ])("is heard: %s", async (_, entries) => {
    const writing = writeNodes(spySink(), entries(), { signal: AbortSignal.timeout(5) });
    expect(await reasonOf(writing)).toMatchObject({ name: "TimeoutError" });
  });

  it("costs none of those that it keeps", async () => {
    const numbers = Array.from({ length: 3000 }, (_, index) => `${index}`);
    const keeps = (text) => Number(text) % 257 === 0;
    const kept = mapNodes(walk(n("0", ...numbers)), ({ node: { text } }) =>
      keeps(text) ? { text } : undefined,
    );
    expect(await collect(kept)).toEqual(flatten(n("0", ...numbers.filter(keeps))));
  });
});

describe("nodes that the function of mapNodes adds", () => {
  const tree = () => n("root", n("add", "old"), "add", "other", "add");
  const fresh = () => n("new", "below");
  const expected = n(
    "root",
    n("add", fresh(), "old"),
    n("add", fresh()),
    "other",
    n("add", fresh()),
  );
  const places = async (entries) =>
    (await collect(entries)).map(({ node, depth }) => [node.text, depth]);
  const inPlace = ({ node }) => {
    if (node.text === "add") insertNode(node, "0", fresh());
    return node;
  };
  const toCopy = ({ node }) =>
    node.text === "add" ? { ...node, children: [fresh(), ...(node.children ?? [])] } : node;
  const ofFile = async () => (await openDocument(fileOf(tree()))).nodes();
  async function* ofAsyncWalk() {
    yield* walk(tree());
  }

  it.each([
    ["in place, from a file", ofFile, inPlace],
    ["to a copy, from a file", ofFile, toCopy],
    ["in place, from a tree", () => walk(tree()), inPlace],
    ["in place, from a tree that comes slowly", ofAsyncWalk, inPlace],
  ])("come once: %s", async (_, entries, change) => {
    const mapped = mapNodes(mapNodes(await entries(), change), ({ node }) => node);
    expect(await places(mapped)).toEqual(await places(walk(expected)));
  });

  it("are refused in a copy of a node that has its children", async () => {
    const error = await reasonOf(collect(mapNodes(walk(tree()), toCopy)));
    expect(error).toMatchObject({ code: "BAD_ARGUMENT" });
  });

  it("are refused among the children of a node whose entries are already gathered", async () => {
    for (const entries of [[...walk(tree())], mapNodes([...walk(tree())], ({ node }) => node)]) {
      const error = await reasonOf(collect(mapNodes(entries, inPlace)));
      expect(error).toMatchObject({ code: "BAD_ARGUMENT" });
    }
  });

  const deep = () => n("root", n("a", n("b", "c")), "leaf");
  const insertingAt = (path, copy) => (entry) => {
    if (entry.depth > 0) return entry.node;
    const node = copy(entry.node);
    insertNode(node, path, fresh());
    return node;
  };

  it.each(["0/0", "0/1", "0/0/1", "0/0/0/0", "1/0"])("are never lost at %s", async (path) => {
    const whole = deep();
    insertNode(whole, path, fresh());
    const itself = (node) => node;
    const inWalk = mapNodes(walk(deep()), insertingAt(path, itself));
    expect(await places(inWalk)).toEqual(await places(walk(whole)));
    const inCopy = collect(mapNodes(walk(deep()), insertingAt(path, structuredClone)));
    expect(await reasonOf(inCopy)).toMatchObject({ code: "BAD_ARGUMENT" });
    // In an array, only a node that had no children can take new ones.
    const inArray = places(mapNodes([...walk(deep())], insertingAt(path, itself)));
    const wasLeaf = path === "1/0" || path === "0/0/0/0";
    if (wasLeaf) expect(await inArray).toEqual(await places(walk(whole)));
    else expect(await reasonOf(inArray)).toMatchObject({ code: "BAD_ARGUMENT" });
  });

  it.each([
    ["filtered", (children) => children.filter(({ text }) => text !== "other")],
    ["emptied", () => []],
    ["replaced", (children) => children.map((child) => ({ ...child, text: "hidden" }))],
    ["reordered", (children) => children.toReversed()],
    ["pruned", (children) => children.map(({ text }) => ({ text }))],
  ])("are refused, as are children that a copy has %s", async (_, edit) => {
    const change = ({ node, depth }) =>
      depth > 0 ? node : { ...node, children: edit(node.children) };
    const error = await reasonOf(collect(mapNodes(walk(tree()), change)));
    expect(error).toMatchObject({ code: "BAD_ARGUMENT" });
  });

  it.each([
    ["a tree", () => walk(tree())],
    ["an array", () => [...walk(tree())]],
    ["a file", ofFile],
  ])("can't be unset where children are yet to come from %s", async (_, entries) => {
    const unsetting = async (text) =>
      mapNodes(await entries(), ({ node }) =>
        node.text === text ? { ...node, children: undefined } : node,
      );
    expect(await reasonOf(collect(await unsetting("add")))).toMatchObject({ code: "BAD_ARGUMENT" });
    expect(await places(await unsetting("other"))).toEqual(await places(walk(tree())));
  });

  it("can be unset in place during a walk, or before the entry comes", async () => {
    const unset = ({ node }) => Object.assign(node, { children: undefined });
    expect(await places(mapNodes(walk(tree()), unset))).toEqual([["root", 0]]);
    const entries = [...walk(tree())].map((entry) => ({ ...entry, node: unset(entry) }));
    expect(await places(mapNodes(entries, unset))).toEqual(await places(walk(tree())));
  });

  it("are not the children of a clone", async () => {
    const cloned = mapNodes(walk(tree()), ({ node }) => structuredClone(node));
    expect(await places(cloned)).toEqual(await places(walk(tree())));
  });
});
