import { expect, it } from "vitest";
import { readDocument, writeDocument } from "../../../../src/index.js";
import { folderWith } from "../../../support/command.js";
import { fileOf, hex, join, n, utf8 } from "../../../support/notation.js";

const [a, b] = ["Alpha", "Beta"].map((text) => fileOf(n("", text), "classic"));

it("recover keeps both of two joined documents, and --cautious writes nothing", async () => {
  const { call, list, text } = folderWith({ joined: join(a, b) });
  expect(await call("recover --cautious joined -o out.txt")).toMatchObject({ status: 1 });
  expect(list(".")).toEqual(["joined"]);
  expect((await call("recover joined -o out.txt")).stderr).toMatch(/salvaged[^]*2 documents/);
  expect(text("out.txt")).toMatch(/Alpha\s+Beta/);
});

it("shows ¤ as $ only in Cedar's code, also after a conversion", async () => {
  const { call } = folderWith({ "new.txt": utf8("5¤\n"), "old.txt": hex("35 A4 0D") });
  for (const [input, shown] of [
    ["new.txt", "5¤\n"],
    ["old.txt --encoding xerox", "5$\n"],
  ]) {
    const { bytes } = await call(`convert ${input} --to classic`);
    expect((await call("convert - --to text", bytes)).stdout).toBe(shown);
  }
});

it("check, inspect and recover take a log that is not closed, from a file or a pipe", async () => {
  const whole = writeDocument({ root: n("Alpha", "Beta") }, { log: { segmentBytes: 1 } });
  const open = whole.subarray(0, -20);
  const { call } = folderWith({ open });
  expect(await call("check -", open)).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/--unfinished.*TRUNCATED/),
  });
  expect((await call("check --unfinished - open", open)).stdout).toBe("2 files checked: 2 ok\n");
  const { status, stdout } = await call("inspect --json open");
  expect([status, (await call("inspect --json -", open)).stdout]).toEqual([1, stdout]);
  expect(JSON.parse(stdout).filter(({ text }) => /^segment/.test(text))).toHaveLength(3);
  expect(readDocument((await call("recover open")).bytes).root).toEqual(n("Alpha", "Beta"));
});
