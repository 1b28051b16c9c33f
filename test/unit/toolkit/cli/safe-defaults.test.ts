import { chmodSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { writeDocument } from "../../../../src/index.js";
import { folderWith } from "../../../support/command.js";
import { expectSameBytes, fileOf, n } from "../../../support/notation.js";

const letter = (subject, field = "To: bo") =>
  `From ann Tue Apr  5 11:41:00 1983\nFrom: ann@example.org\nSubject: ${subject}\n${field}\n\nBody of ${subject}\n\n`;
const file = fileOf(n("", "first words", "second words"));

describe("a file that is cut inside its text", () => {
  it.each(["a.tioga2", "a.tiogalog", "a.TIOGA2!3"])(
    "is refused under the name %s",
    async (name) => {
      for (const length of [0, 8]) {
        const { call } = folderWith({ [name]: file.subarray(0, length) });
        for (const line of [
          "convert",
          "convert --encoding latin1",
          "info",
          "check",
          "inspect",
          "grep first",
        ]) {
          expect((await call(`${line} ${name}`)).status, line).toBe(
            line.startsWith("grep") ? 2 : 1,
          );
        }
      }
    },
  );

  it("fails check under a .tioga name, and is text under any other", async () => {
    const { call } = folderWith({ "a.tioga": "caf\xe9", "a.txt": "text" });
    expect((await call("check a.tioga")).stdout).toMatch(/TRUNCATED/);
    expect((await call("check a.txt")).status).toBe(0);
  });
});

it.each([1, 60_000])("%i nodes are shown the same in the other dialect", async (count) => {
  for (const [from, to, text] of [
    ["classic", "tioga2", "x _ 1; ¤5"],
    ["tioga2", "classic", "x _ 1; ¤5"],
  ]) {
    const original = fileOf(n("", ...Array(count).fill("plain words"), text), from);
    const { call, read, list } = folderWith({ original });
    const converted = (await call(`convert original --to ${to}`)).bytes;
    await call(`convert original --to ${to} -o saved`);
    expectSameBytes(read("saved"), converted);
    expect(list(".")).toEqual(["original", "saved"]);
    expect((await call("convert -", converted)).stdout).toBe(
      (await call("convert original")).stdout,
    );
    expectSameBytes((await call(`convert - --to ${from}`, converted)).bytes, original);
  }
});

describe.skipIf(process.platform === "win32")(
  "an output is no more readable than its input",
  () => {
    it.each([
      ["mbox in/box -o out", "in/box", "out"],
      ["mbox in -o old", "in", "old"],
      ["mbox in/box -o out", "in", "out"],
      ["mbox dir/cur/1 -o out", "dir", "out"],
      ["convert dir/cur/1 --mail -o out.html", "dir", "out.html"],
      ["attachments dir/cur -o .", "dir", "a.txt"],
      ["convert in/doc -o out.html", "in/doc", "out.html"],
      ["convert in/large -o out.txt", "in/large", "out.txt"],
      ["recover in/doc -o out", "in/doc", "out"],
      ["merge in/doc in/doc in/large -o out", "in/large", "out"],
    ])("for %s", async (line, secret, output) => {
      const large = fileOf(n("", "x".repeat(600_000)));
      const { call, cwd } = folderWith({
        "in/box": letter("a"),
        "in/doc": file,
        "in/large": large,
        "dir/cur/1": letter("b", "Content-Disposition: attachment; filename=a.txt"),
        old: "",
      });
      const readers = async () => (await call(line), statSync(join(cwd, output)).mode & 0o044);
      expect(await readers()).toBe(statSync(join(cwd, secret)).mode & 0o044);
      chmodSync(join(cwd, secret), 0o700);
      rmSync(join(cwd, "a.txt"), { force: true });
      expect(await readers()).toBe(0);
    });
  },
);

it("recover exits with 3 when it loses something", async () => {
  const log = writeDocument({ root: n("", "one", "two", "three") }, { log: { segmentBytes: 1 } });
  log[Buffer.from(log).indexOf("two")] ^= 1;
  const { call, list } = folderWith({ log, whole: file, "cut.tioga2": file.subarray(0, 8) });
  expect((await call("recover whole -o a")).status).toBe(0);
  expect((await call("recover log -o b")).status).toBe(3);
  expect((await call("recover cut.tioga2 -o c")).status).toBe(3);
  expect((await call("recover log -o d --cautious")).status).toBe(1);
  expect(list(".")).toEqual(["a", "b", "c", "cut.tioga2", "log", "whole"]);
});

describe("mail", () => {
  it.each([0, 1, 512, 200_000])("is read from a second gzip after %i NULs", async (length) => {
    const [first, second] = ["a", "b"].map((subject) => gzipSync(letter(subject)));
    const box = Buffer.concat([first, Buffer.alloc(length), second, Buffer.alloc(length)]);
    const { call } = folderWith({ box, more: Buffer.concat([box, Buffer.from("other bytes")]) });
    expect((await call("mbox box")).stdout.match(/^Subject: .*/gm)).toEqual([
      "Subject: a",
      "Subject: b",
    ]);
    expect(await call("mbox more")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/gzip/),
    });
  });

  it("that is deleted or a draft is left out, unless it is asked for", async () => {
    const box = letter("kept") + letter("gone", "X-Status: D") + letter("draft", "X-Status: T");
    const { call } = folderWith({ box });
    const { stdout, stderr } = await call("convert box --mail");
    expect([stdout.match(/Body of \w+/g), stderr]).toEqual([
      ["Body of kept"],
      expect.stringMatching(/2 deleted/),
    ]);
    expect((await call("convert box --mail --deleted")).stdout.match(/Body of/g)).toHaveLength(3);
    expect((await call("grep --mail gone box")).status).toBe(1);
    expect((await call("grep --mail --deleted gone box")).status).toBe(0);
  });

  it.each(["bytes 50", "nodes 2", "depth 1", "value-bytes 5"])(
    "is held to --max-%s",
    async (limit) => {
      const { status, stderr } = await folderWith({ box: letter("a") }).call(
        `convert box --mail --max-${limit}`,
      );
      expect([status, stderr]).toEqual([1, expect.stringContaining("LIMIT_EXCEEDED")]);
    },
  );
});
