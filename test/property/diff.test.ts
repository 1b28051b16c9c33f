// The laws of changes, diffs and merges, on generated documents and on real files.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { documentArbitrary } from "../../src/arbitraries/index.js";
import {
  describeDifferences,
  diffDocuments,
  markConflicts,
  mergeDocuments,
} from "../../src/diff/index.js";
import { applyChanges } from "../../src/document/edit/changes.js";
import { nodeAt, readDocument, textBetween, walk, writeDocument } from "../../src/index.js";
import { bytesOf, copyOf, edited, edits } from "../support/editing.js";
import { corpusFiles, describeWith } from "../support/real-files.js";

const stored = (changes) =>
  readDocument(writeDocument({ root: { text: "", data: { changes } } })).root.data.changes;

function expectDiffLaws(before, after) {
  const [start, end] = [bytesOf(before), bytesOf(after)];
  const document = copyOf(before);
  const undo = applyChanges(document, stored(diffDocuments(before, after)));
  expect(bytesOf(document)).toBe(end);
  const redo = applyChanges(document, stored(undo));
  expect(bytesOf(document)).toBe(start);
  applyChanges(document, redo);
  expect([document, before, after].map(bytesOf)).toEqual([end, start, end]);

  const differences = describeDifferences(before, after);
  expect(differences.length === 0).toBe(start === bytesOf({ ...after, dialect: before.dialect }));
  for (const { kind, path, words } of differences.filter(({ kind }) => kind !== "removed")) {
    const text = words.map((word) => (word.kind === "removed" ? "" : word.text)).join("");
    expect(text, kind).toBe(nodeAt(after.root, path).text);
  }
}

function expectUnchangedSideLaw(base, side) {
  for (const sides of [
    [base, side],
    [side, base],
    [side, copyOf(side)],
  ]) {
    const { document, conflicts } = mergeDocuments(base, ...sides);
    expect(conflicts).toEqual([]);
    expect(bytesOf(document)).toBe(bytesOf(side));
  }
}

/** Each node with its parent's text, in no order. */
const unordered = ({ root }) =>
  [...walk(root)]
    .flatMap(({ node }) =>
      (node.children ?? []).map(
        (child) => node.text + bytesOf({ root: { ...child, children: [] } }),
      ),
    )
    .sort();

function expectMergeLaws(base, ourSteps, theirSteps) {
  const ours = edited(base, ourSteps, "Ours").document;
  const theirs = edited(base, theirSteps, "Theirs").document;
  const merge = mergeDocuments(base, ours, theirs);
  const { document, conflicts } = merge;
  expect(readDocument(writeDocument(document)).root).toEqual(document.root);

  const added = (root) => textBetween(root).match(/(?:Ours|Theirs)\d/g) ?? [];
  const held = conflicts.flatMap(({ theirs }) => (theirs ? added(theirs) : []));
  expect(added(document.root)).toEqual(expect.arrayContaining(added(ours.root)));
  expect([...added(document.root), ...held]).toEqual(expect.arrayContaining(added(theirs.root)));

  const mirror = mergeDocuments(base, theirs, ours);
  expect(mirror.conflicts.length === 0).toBe(conflicts.length === 0);
  if (conflicts.length === 0) {
    const placesNodes = (steps) => steps.some(([name]) => /insert|wrapper|move|replace/.test(name));
    if (placesNodes(ourSteps) && placesNodes(theirSteps)) {
      expect(unordered(mirror.document)).toEqual(unordered(document));
    } else expect(bytesOf(mirror.document)).toBe(bytesOf(document));
  }
  markConflicts(merge);
  expect(added(document.root)).toEqual(expect.arrayContaining(added(theirs.root)));
}

describe.each([
  ["any documents", { data: true, fileProps: true, maxNodes: 30, maxTextLength: 40 }],
  ["prose", { content: "prose" }],
  [
    "documents whose nodes are much alike",
    { characters: fc.constantFrom("a", " "), maxTextLength: 3, maxNodes: 30 },
  ],
  ["long lists", { maxNodes: 4, maxTextLength: 6 }, 60],
])("on %s", (_, options, lines = 0) => {
  const documents = documentArbitrary(options).map((document) => {
    for (let at = 0; at < lines; at++) {
      (document.root.children ??= []).push({ text: `line ${at % 50}` });
    }
    return document;
  });

  it("the inverse of any changes gives the same bytes as before", () => {
    const property = fc.property(documents, edits, (before, steps) => {
      const { document, undo } = edited(before, steps);
      applyChanges(document, undo);
      expect(document).toStrictEqual(before);
    });
    fc.assert(property);
  });

  it("a diff leads to the second of two documents, and so does a merge with one changed side", () => {
    const related = fc
      .tuple(documents, edits)
      .map(([one, steps]) => [one, edited(one, steps).document]);
    const property = fc.property(fc.oneof(related, fc.tuple(documents, documents)), ([a, b]) => {
      expectDiffLaws(a, b);
      expectUnchangedSideLaw(a, b);
    });
    fc.assert(property);
  });

  it("a merge is valid, loses no new word, and is the same from either side", () => {
    fc.assert(fc.property(documents, edits, edits, expectMergeLaws));
  });

  it("a merge of any three documents is valid", () => {
    const property = fc.property(documents, documents, documents, (base, ours, theirs) => {
      const { document } = mergeDocuments(base, ours, theirs);
      expect(readDocument(writeDocument(document)).root).toEqual(document.root);
    });
    fc.assert(property);
  });
});

describeWith("TIOGA_CORPUS", "on real files", (folder) => {
  const all = [...corpusFiles(folder), ...corpusFiles(folder, "more")];
  const some = all.filter(({ nodes }) => nodes < 1500);
  const numRuns = Math.ceil(fc.readConfigureGlobal().numRuns / 4);
  const place = fc.noBias(fc.nat(some.length - 2));

  it("the laws hold between a file and the next by name", { timeout: 600_000 }, () => {
    const property = fc.property(place, (at) => {
      const [a, b] = some.slice(at, at + 2).map(({ bytes }) => readDocument(bytes));
      expectDiffLaws(a, b);
      expectUnchangedSideLaw(a, b);
    });
    fc.assert(property, { numRuns });
  });

  it("the laws hold for edits of a file", { timeout: 600_000 }, () => {
    const property = fc.property(place, edits, edits, (at, ours, theirs) => {
      const base = readDocument(some[at].bytes);
      expectDiffLaws(base, edited(base, ours).document);
      expectMergeLaws(base, ours, theirs);
    });
    fc.assert(property, { numRuns });
  });
});
