import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Outliner } from "../../examples/outliner.js";
import { documentArbitrary } from "../../src/arbitraries/index.js";
import { styledText, walk } from "../../src/index.js";
import { scratchFolder } from "../support/command.js";
import { n } from "../support/notation.js";

describe("the outliner", () => {
  const newLog = () => join(scratchFolder(), "edits.tiogalog");

  it("handles Enter, Tab, pasting and Backspace", async () => {
    const oil = { text: "oil", looks: "b" };
    const editor = await Outliner.open({ root: n("", "windoil", "dust", "ing") }, newLog());
    editor.bold([0], 4, 7);
    editor.enter([0], 4);
    editor.indent([1]);
    editor.replace([2], 3, 3, editor.copy([0, 0], 0, 3));
    editor.backspace([2]);
    await editor.close();
    expect(editor.document.root).toEqual(
      n("", n("wind", styledText(oil)), styledText("dusting", oil)),
    );
  });

  it("undoes and redoes any series of keys, and replays them after a restart", async () => {
    const keys = fc.array(fc.tuple(fc.nat(5), fc.nat(), fc.nat()));
    const documents = documentArbitrary({ characters: "ascii", maxNodes: 8, data: true });
    const property = fc.asyncProperty(documents, keys, async ({ root }, keys) => {
      const [start, log] = [() => ({ root: n("", structuredClone(root)) }), newLog()];
      const editor = await Outliner.open(start(), log);
      for (const [key, which, where] of keys) {
        const entries = [...walk(editor.document.root)].slice(1);
        const { node, path: steps } = entries[which % entries.length];
        const [path, at] = [steps.split("/").map(Number), where % (node.text.length + 1)];
        if (key === 0) editor.replace(path, at >> 1, at, "new");
        else if (key === 1) editor.enter(path, at);
        else if (key === 2) editor.backspace(path);
        else if (key === 3) editor.bold(path, 0, at);
        else editor.indent(path);
      }
      const end = structuredClone(editor.document);
      keys.forEach(() => editor.undo());
      expect(editor.document).toStrictEqual(start());
      keys.forEach(() => editor.redo());
      await editor.close();

      const restarted = await Outliner.open(start(), log);
      await restarted.close();
      expect([editor.document, restarted.document]).toStrictEqual([end, end]);
    });
    await fc.assert(property, { numRuns: 25 });
  });
});
