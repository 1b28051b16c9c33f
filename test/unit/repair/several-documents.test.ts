import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { recoverDocument, textBetween, writeDocument } from "../../../src/index.js";
import { isDamagedTioga } from "../../../src/repair/check.js";
import { DIALECTS, errorOf, fileOf, join, n, utf8 } from "../../support/notation.js";
import { tar } from "../../support/tar.js";
import * as damage from "../../support/damage.js";

const roots = ["first", "second", "third"].map((name) =>
  n("", { ...n(`The ${name} heading`, `The ${name} body,\nof two lines`), format: "head" }),
);
const merged = { ...roots[0], children: [...roots[0].children, roots[1], roots[2]] };
const zeros = (length) => new Uint8Array(length);

describe.each(DIALECTS)("several %s documents in one file", (dialect) => {
  const [a, b, c] = roots.map((root) => fileOf(root, dialect));

  it.each([
    ["cat", join(a, b, c)],
    ["tar", tar(a, b, c)],
    ["tar and gzip", gzipSync(tar(a, b, c))],
    ["tar, with its bytes swapped", damage.swapPairs(tar(a, b, c))],
    ["cat, and CRLF conversion", damage.lfToCrlf(join(a, b, c))],
    ["cat, after each was packed", join(gzipSync(a), gzipSync(b), gzipSync(c))],
    [
      "a tape, after each was packed",
      join(gzipSync(a), zeros(9), gzipSync(b), zeros(9), gzipSync(c)),
    ],
    ["cat, after some were changed", join(damage.lfToCrlf(a), b, gzipSync(c))],
    ["cat, with the other dialect", join(a, fileOf(roots[1], "classic"), fileOf(roots[2]))],
  ])("are all kept after %s", (_, bytes) => {
    const { outcome, document, losses } = recoverDocument(bytes);
    expect([outcome, document.dialect, document.root]).toEqual(["salvaged", dialect, merged]);
    expect(losses[0]).toMatch(/3 documents/);
    expect(errorOf(() => recoverDocument(bytes, { cautious: true })).message).toMatch(/3 doc/);
  });

  const cut = (bytes) => bytes.subarray(0, bytes.indexOf(0) + 5);
  const changed = (bytes) =>
    damage.changeByte(bytes, bytes.lastIndexOf(0x98, bytes.indexOf(0) + 30), 1);
  it.each([
    ["the first is cut", join(cut(a), b, c)],
    ["the last is cut", join(a, b, cut(c))],
    ["the first has a bad op", join(changed(a), b, c)],
    ["the last in a tar file has", tar(a, b, changed(c))],
    ["one has lost a byte", join(a, b.subarray(0, 2), b.subarray(3), c)],
  ])("keep all their text when %s", (_, bytes) => {
    const { outcome, document, losses } = recoverDocument(bytes);
    expect([outcome, losses[0]]).toEqual(["salvaged", expect.stringMatching(/3 documents/)]);
    expect(textBetween(document.root)).toMatch(/first body[^]*second body[^]*third body/);
  });

  it.each([
    ["before", (other) => join(other, a), 0],
    ["after", (other) => join(a, other), a.length],
  ])("a few words %s a single one are listed", (_, beside, offset) => {
    const { outcome, bytes, losses } = recoverDocument(beside(utf8("A note")));
    expect([outcome, bytes]).toEqual(["repaired", a]);
    expect(losses).toEqual([expect.stringMatching(`^6 bytes at offset ${offset}: .*"A note"`)]);
  });

  it("one that is cut inside its text keeps it beside a whole one", () => {
    const lines = ["The first line of the cut file", "The second line of it", "The third line"];
    const front = fileOf(n("", ...lines), dialect).subarray(0, 65);
    for (const bytes of [join(front, a), join(a, front)]) {
      const { outcome, document } = recoverDocument(bytes);
      expect(outcome).toBe("salvaged");
      expect(textBetween(document.root)).toMatch(/first body[^]*cut file\nThe second line of it/);
    }
  });

  it("a second copy of the front of one is not another", () => {
    const { outcome, losses } = recoverDocument(join(a, cut(a)));
    expect([outcome, losses.length]).toEqual(["repaired", 1]);
  });

  it("text among them is kept, and listed", () => {
    const lines = ["A note that is too long to be quoted in a loss,", "and has two lines"];
    const note = utf8(lines.join("\n"));
    for (const bytes of [join(a, note, b), tar(a, note, gzipSync(b))]) {
      const { document, losses } = recoverDocument(bytes);
      expect(document.root.children.slice(1)).toEqual([roots[1], n("", ...lines)]);
      expect(losses).toContainEqual(expect.stringMatching(/65 bytes .* put at the end/));
    }
  });

  it.each([
    ["a property", (value) => ({ props: [{ name: "Attached", value }] })],
    ["a character's", (value) => ({ charProps: [{ length: 1, props: [{ name: "R", value }] }] })],
    [
      "a picture",
      (value) => ({ props: [{ name: "P", value: join(utf8(`text: ${value.length} `), value) }] }),
    ],
  ])("a document in %s is not taken for the file, when that is cut", (_, holding) => {
    const inner = fileOf(n("A caption, ".repeat(20)), "classic");
    const outer = fileOf(n("", "Kept", { text: "x", ...holding(inner) }), dialect);
    const { outcome, document, problems } = recoverDocument(outer.subarray(0, -15));
    expect([outcome, problems[0].code]).toEqual(["salvaged", "TRUNCATED"]);
    expect(document.root.children.map(({ text }) => text)).toEqual(["Kept", "x"]);
  });

  it("a document in a property is not cut out when line ends were changed in both", () => {
    const inner = fileOf(n("", "A caption", "of two nodes"), "classic");
    const outer = fileOf(n("", { text: "x", props: [{ name: "P", value: inner }] }, "y"), dialect);
    const changed = Buffer.from(outer).toString("latin1").replaceAll("\r", "\r\n");
    expect(recoverDocument(Buffer.from(changed, "latin1")).bytes).toEqual(outer);
  });

  it("a document in a property is not taken for another", () => {
    const outer = fileOf({ text: "", props: [{ name: "Attached", value: b }] }, dialect);
    expect(recoverDocument(join(outer, zeros(9)))).toMatchObject({
      outcome: "repaired",
      losses: [],
    });
  });
});

it("the file properties of further documents are listed as lost", () => {
  const files = ["a", "b"].map((key) => writeDocument({ root: n(key), props: { [key]: 1 } }));
  const { document, losses } = recoverDocument(join(...files));
  expect(document.props).toEqual({ a: 1 });
  expect(losses[1]).toBe("The file properties of document 2 are lost: b");
});

describe("a search of a folder", () => {
  const file = fileOf(roots[0], "classic");
  it.each([
    ["a tar file", tar(file, file)],
    ["a packed one", gzipSync(tar(file))],
    ["a zip file", join(utf8("PK\x03\x04"), zeros(26), file, zeros(22))],
    ["packed zeros", gzipSync(zeros(20_000_000))],
    ["packed text", gzipSync("line\n".repeat(1_000_000))],
  ])("passes over %s", (_, bytes) => {
    expect(isDamagedTioga(bytes)).toBe(false);
  });

  it.each([
    ["joined documents", join(file, file)],
    ["a packed document", gzipSync(file)],
    ["one that was padded first", gzipSync(join(file, zeros(500_000)))],
  ])("reports %s", (_, bytes) => {
    expect(isDamagedTioga(bytes)).toBe(true);
  });
});

it.each(DIALECTS)("what follows a cut %s file in the same piece is listed", (dialect) => {
  const [a, b] = roots.map((root) => fileOf(root, dialect).subarray(0, -7));
  const { document, losses } = recoverDocument(join(a, b));
  expect(document.root).toEqual(roots[0]);
  const [, length, offset] = /^(\d+) bytes at offset (\d+): .*left out/.exec(losses[1]).map(Number);
  expect([offset <= a.length, offset + length]).toEqual([true, a.length + b.length]);
});
