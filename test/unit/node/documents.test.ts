import fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeEach, describe, expect, it } from "vitest";
import { insertNode, writeDocument } from "../../../src/index.js";
import { appendDocument, loadDocument, saveDocument } from "../../../src/node/index.js";
import { append, textsIn } from "../../support/appending.js";
import { scratchFolder } from "../../support/command.js";
import { n } from "../../support/notation.js";
import { reasonOf } from "../../support/streaming.js";

let folder, path;
beforeEach(async () => {
  folder = scratchFolder();
  path = join(folder, "notes");
  await saveDocument(path, { root: n("", "old") });
});

const changed = { code: "SOURCE_CHANGED" };

describe("saveDocument", () => {
  it.each([
    { dialect: "tioga2", props: { id: 1 } },
    { dialect: "classic" },
    { dialect: "tioga2", log: true },
  ])("and loadDocument give back %j, again and again", async (facts) => {
    await saveDocument(pathToFileURL(path), { root: n("", "a"), ...facts });
    const document = await loadDocument(pathToFileURL(path));
    for (const text of ["b", "c"]) {
      insertNode(document.root, "0", { text });
      await saveDocument(path, document);
    }
    expect(await loadDocument(path)).toEqual({ root: n("", "c", "b", "a"), ...facts });
    expect(fs.readdirSync(folder)).toEqual(["notes"]);
  });

  it("saves the document as it is at each call, in the order of the calls", async () => {
    const document = await loadDocument(path);
    const saves = ["a", "b", "c"].map((text) => {
      insertNode(document.root, "0", { text });
      return saveDocument(path, document);
    });
    insertNode(document.root, "0", { text: "unsaved" });
    await Promise.all(saves);
    expect(textsIn(path)).toEqual(["c", "b", "a", "old"]);
  });

  it.each([
    ["saved by another", () => saveDocument(path, { root: n("", "new") })],
    [
      "rewritten at the same size",
      () => fs.writeFileSync(path, writeDocument({ root: n("", "new") })),
    ],
  ])("leaves a file that was %s, until told to overwrite it", async (_, change) => {
    const document = await loadDocument(path);
    await change();
    fs.symlinkSync("notes", join(folder, "alias"));
    for (const copy of [document, { ...document, props: { id: 1 } }]) {
      expect(await reasonOf(saveDocument(join(folder, "alias"), copy))).toMatchObject(changed);
    }
    expect(textsIn(path)).toEqual(["new"]);
    await saveDocument(path, document, { overwrite: true });
    await saveDocument(path, document);
    expect(textsIn(path)).toEqual(["old"]);
  });

  it("notices a change since the last save, for each path, and a removal", async () => {
    const [document, other] = [{ root: n("", "mine") }, join(folder, "other")];
    for (const name of [path, other]) await saveDocument(name, document);
    fs.appendFileSync(other, "x");
    await saveDocument(path, document);
    fs.rmSync(path);
    for (const name of [path, other]) {
      expect(await reasonOf(saveDocument(name, document))).toMatchObject(changed);
    }
  });

  it("checks a copy against the latest load or save of the path", async () => {
    const document = await loadDocument(path);
    await saveDocument(path, structuredClone(document));
    await saveDocument(path, { root: n("", "mine") });
    fs.writeFileSync(path, writeDocument({ root: n("", "theirs") }));
    expect(await reasonOf(saveDocument(path, structuredClone(document)))).toMatchObject(changed);
    await loadDocument(path);
    await saveDocument(path, { root: n("", "merged") });
    fs.rmSync(path);
    await saveDocument(path, { root: n("", "afresh") });
    expect(textsIn(path)).toEqual(["afresh"]);
  });

  describe.each([
    ["an immutable update", (old, node) => ({ root: n("", ...old.root.children, node) })],
    ["a deep copy", (old, node) => structuredClone({ root: n("", node, ...old.root.children) })],
  ])("of %s", (name, added) => {
    it("refuses the second of two that were made from one version", async () => {
      const [mine, yours] = [await loadDocument(path), await loadDocument(path)];
      await saveDocument(path, added(mine, n("mine")));
      if (name !== "a deep copy") await loadDocument(path);
      expect(await reasonOf(saveDocument(path, added(yours, n("yours"))))).toMatchObject(changed);
      expect(textsIn(path).sort()).toEqual(["mine", "old"]);
    });

    it("loses none of many updates that try again", async () => {
      async function update(text) {
        const copy = added(await loadDocument(path), n(text));
        await saveDocument(path, copy, { fsync: false }).catch((error) => {
          expect(error).toMatchObject(changed);
          return update(text);
        });
      }
      await Promise.all([..."abcdef"].map(update));
      expect(textsIn(path).sort()).toEqual([..."abcdef", "old"]);
    });

    it("takes one after another from a single load", async () => {
      let document = await loadDocument(path);
      await Promise.all(
        [..."abc"].map((text) => saveDocument(path, (document = added(document, n(text))))),
      );
      await saveDocument(path, added(document, n("d")));
      expect(textsIn(path).sort()).toEqual([..."abcd", "old"]);
    });
  });

  it("changes the encoding of a text file only when asked to", async () => {
    const koi8 = Buffer.of(0xcd, 0xc9, 0xd2);
    fs.writeFileSync(path, koi8);
    const document = await loadDocument(path, { encoding: "koi8-r" });
    expect((await reasonOf(saveDocument(path, document))).message).toMatch(/not UTF-8/);
    expect(fs.readFileSync(path)).toEqual(koi8);
    await saveDocument(path, document, { dialect: "plain" });
    await saveDocument(path, document);
    expect(fs.readFileSync(path, "utf8")).toBe("мир");
  });

  it("makes a text file binary only when asked to, or under a name that says so", async () => {
    fs.writeFileSync(path, "text");
    const document = await loadDocument(path, { plainText: true });
    insertNode(document.root, "1", { text: "more" });
    expect(await reasonOf(saveDocument(path, document))).toMatchObject({ code: "BAD_ARGUMENT" });
    expect(fs.readFileSync(path, "utf8")).toBe("text");
    await saveDocument(`${path}.tioga2`, document);
    await saveDocument(path, document, { dialect: "tioga2" });
    expect([path, `${path}.tioga2`].flatMap((name) => textsIn(name))).toEqual([
      "text",
      "more",
      "text",
      "more",
    ]);
  });

  it.each(["tioga2", "classic", "plain"])(
    "saves %s as a log under a log's name",
    async (dialect) => {
      await saveDocument(`${path}.tiogalog`, { root: n("", "a"), dialect });
      await append(`${path}.tiogalog`, ["b"]);
      expect(textsIn(`${path}.tiogalog`)).toEqual(["a", "b"]);
    },
  );

  it("takes no notice of a touch", async () => {
    const document = await loadDocument(path);
    fs.utimesSync(path, 0, 0);
    await expect(saveDocument(path, document)).resolves.toBeUndefined();
  });

  it("leaves the file when the document is refused", async () => {
    const saving = saveDocument(path, { root: n("", "\ud800") });
    expect(await reasonOf(saving)).toMatchObject({ code: "INVALID_DOCUMENT", path: "0" });
    expect([textsIn(path), fs.readdirSync(folder)]).toEqual([["old"], ["notes"]]);
  });

  it("loses no node of a log that is being appended to", async () => {
    const log = join(folder, "log");
    await append(log, ["first"]);
    const document = await loadDocument(log);
    const writer = await appendDocument(log);
    writer.addNode(n("second"));
    expect(await reasonOf(saveDocument(log, document))).toMatchObject({ code: "LOCKED" });
    await writer.close();
    expect(await reasonOf(saveDocument(log, document))).toMatchObject(changed);
  });
});

it("loadDocument names a missing file, and heeds limits", async () => {
  const missing = join(folder, "missing");
  expect(await reasonOf(loadDocument(missing))).toMatchObject({ code: "ENOENT", path: missing });
  for (const limits of [{ maxBytes: 10 }, { maxNodes: 1 }]) {
    expect(await reasonOf(loadDocument(path, limits))).toMatchObject({ code: "LIMIT_EXCEEDED" });
  }
});

describe("a file that another program has changed", () => {
  const changeOutside = () => fs.writeFileSync(path, writeDocument({ root: n("", "other") }));

  it("is not replaced by an immutable update of a document that was only saved", async () => {
    const made = { root: n("", "a", "b") };
    await saveDocument(path, made);
    changeOutside();
    const update = { root: n("", made.root.children[0], "c") };
    expect(await reasonOf(saveDocument(path, update))).toMatchObject(changed);
  });

  it("is replaced once the document has taken the root of a new load", async () => {
    const document = await loadDocument(path);
    changeOutside();
    document.root = (await loadDocument(path)).root;
    insertNode(document.root, "1", n("mine"));
    await saveDocument(path, document);
    expect(textsIn(path)).toEqual(["other", "mine"]);
  });

  it("takes one deep copy after another, once it has been loaded again", async () => {
    const stale = await loadDocument(path);
    changeOutside();
    expect(await reasonOf(saveDocument(path, structuredClone(stale)))).toMatchObject(changed);
    const document = await loadDocument(path);
    for (const text of ["a", "b"]) {
      insertNode(document.root, "0", n(text));
      await saveDocument(path, structuredClone(document));
    }
    expect(textsIn(path)).toEqual(["b", "a", "other"]);
  });
});
