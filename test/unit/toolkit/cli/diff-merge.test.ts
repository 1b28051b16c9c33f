import { describe, expect, it } from "vitest";
import { readDocument, styledText, writeDocument } from "../../../../src/index.js";
import { folderWith } from "../../../support/command.js";
import { fileOf, n } from "../../../support/notation.js";

const classic = (...nodes) => fileOf(n("", ...nodes), "classic");
const texts = (bytes) => readDocument(bytes).root.children.map(({ text }) => text);

describe("tioga diff", () => {
  const a = classic("the quick brown fox", "stays", "a clock", "goes away");
  const b = classic("the slow brown fox", "stays", styledText("a ", { text: "clock", looks: "b" }));

  it("names each changed node, marks the words and names the looks", async () => {
    const { status, stdout } = await folderWith({ a, b }).call("diff a b");
    expect(status).toBe(1);
    expect(stdout.split("\n")).toEqual([
      "changed 0",
      "  the [-quick-]{+slow+} brown fox",
      "changed 2",
      "  a clock",
      expect.stringMatching(/^ {2}looks of "clock": .*b/),
      "removed 3",
      "  [-goes away-]",
      "",
    ]);
  });

  it("prints JSON, and colour when asked", async () => {
    const { call } = folderWith({ a, b });
    const [first] = JSON.parse((await call("diff a - --json", b)).stdout);
    expect(first).toMatchObject({ kind: "changed", path: [0] });
    expect((await call("diff a b --color")).stdout).toContain("\x1b[32m{+slow+}\x1b[0m");
  });

  it("has diff's exit statuses, whatever the dialects", async () => {
    const { call } = folderWith({ a, same: fileOf(readDocument(a).root), cut: a.slice(0, -9) });
    expect(await call("diff a same")).toMatchObject({ status: 0, stdout: "" });
    expect(await call("diff a cut")).toMatchObject({ status: 2, stdout: "" });
    expect((await call("diff gone a")).status).toBe(2);
  });

  it("shortens long text, and keeps control characters from the terminal", async () => {
    const long = "word ".repeat(1000);
    const { call } = folderWith({
      a: fileOf(n("", `${long}x`)),
      b: fileOf(n("", `${long}\x1b[2J`)),
    });
    expect((await call("diff a b")).stdout).toMatch(/^changed 0\n {2}….{60}\[-x-\]\{\+\\x1b/);
  });
});

describe("tioga merge", () => {
  const base = classic("one two three", "second");
  const ours = classic("ONE two three", "second");

  it("replaces OURS, in its dialect", async () => {
    const { call, read } = folderWith({ base, ours, theirs: fileOf(n("", "one two THREE")) });
    expect(await call("merge base ours theirs")).toMatchObject({ status: 0, stderr: "" });
    expect(read("ours")).toEqual(classic("ONE two THREE"));
  });

  it("writes both versions of a conflict, to -o if that is given", async () => {
    const { call, read } = folderWith({ base, ours, theirs: classic("UNO two three", "second") });
    const { status, stderr } = await call("merge base ours theirs -o out");
    expect([status, stderr, read("ours")]).toEqual([1, expect.stringMatching(/conflict/), ours]);
    expect(texts(read("out")).join("|")).toBe(
      "<<<<<<< ours|ONE two three|=======|UNO two three|>>>>>>> theirs|second",
    );
  });

  it("takes an empty base, and keeps a log a log", async () => {
    const log = writeDocument({ root: n("", "mine") }, { log: true });
    const { call, read } = folderWith({ base: "", ours: log, theirs: classic("yours") });
    await call("merge base ours theirs");
    expect(texts(read("ours"))).toEqual(expect.arrayContaining(["mine", "yours"]));
    expect(readDocument(read("ours")).log).toBe(true);
  });

  it.each([
    ["cut inside its text", base.slice(0, 9)],
    ["empty", ""],
    [
      "more than classic can hold",
      fileOf(n("", "one two three", { text: "second", data: { a: 1 } })),
    ],
  ])("leaves OURS alone when THEIRS is %s", async (_, theirs) => {
    const { call, read } = folderWith({ base, ours, theirs });
    expect([(await call("merge base ours theirs")).status, read("ours")]).toEqual([2, ours]);
  });
});
