import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { toJson } from "../../../../src/toolkit/convert/json.js";
import { toText } from "../../../../src/toolkit/convert/text/to-text.js";
import { readDocument, writeDocument } from "../../../../src/index.js";
import { folderWith } from "../../../support/command.js";
import { expectSameBytes, fileOf, hex, n } from "../../../support/notation.js";
import { padWithNuls, swapPairs } from "../../../support/damage.js";

const root = n("", { ...n("Top", n("Middle", "x ← 1")), format: "code" }, "End");
const classic = fileOf(root, "classic");

describe("tioga convert", () => {
  it("prints indented text by default", async () => {
    const { call } = folderWith({ "Doc.tioga!3": classic });
    expect(await call("convert Doc.tioga!3")).toMatchObject({
      status: 0,
      stdout: "Top\n  Middle\n    x ← 1\nEnd\n",
      stderr: "",
    });
  });

  it("picks formats by extension, and comes back to the same bytes", async () => {
    const { call, read } = folderWith({ "a.tioga": classic });
    for (const line of ["a.tioga -o b.tioga2", "b.tioga2 -o c.JSON", "c.JSON -o d.tioga"]) {
      expect((await call(`convert ${line}`)).status).toBe(0);
    }
    expect(readDocument(read("b.tioga2")).dialect).toBe("tioga2");
    expect(read("d.tioga")).toEqual(classic);
  });

  it("works through pipes, and knows its own JSON there", async () => {
    const { call } = folderWith({});
    const json = (await call("convert - --to json", classic)).stdout;
    expect((await call("convert - --to classic", json)).bytes).toEqual(classic);
  });

  it("nests indented text", async () => {
    const { bytes } = await folderWith({}).call("convert - --to tioga2", "a\r\n\tb\r\nc\r\n");
    expect(readDocument(bytes).root).toEqual(n("", n("a", "b"), "c"));
  });

  it("takes one subtree with --node", async () => {
    const { call } = folderWith({ a: classic });
    expect((await call("convert a --node 0/0")).stdout).toBe("Middle\n  x ← 1\n");
    expect(JSON.parse((await call("convert a --node 0/0 --to json")).stdout).root).toEqual(
      n("Middle", "x ← 1"),
    );
    expect(await call("convert a --node 7")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/NO_SUCH_NODE/),
    });
  });

  it.each(["A.mesa", "A.config!2", "A.tioga"])(
    "reads %s as UTF-8 or else as Xerox",
    async (name) => {
      const { call } = folderWith({ [name]: hex("63 61 66 E9 0A"), [`new/${name}`]: "café\n" });
      expect((await call(`convert ${name}`)).stdout).toBe("cafØ\n");
      expect((await call(`convert new/${name}`)).stdout).toBe("café\n");
    },
  );

  it("refuses other text that is not UTF-8, until it is told the encoding", async () => {
    const { call } = folderWith({ a: hex("63 61 66 E9 0A") });
    expect(await call("convert a")).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/--encoding.*BAD_TEXT/),
    });
    expect(await call("convert a --encoding cp437")).toMatchObject({
      stdout: "cafΘ\n",
      stderr: "",
    });
    expect((await call("convert a --encoding xerox")).stdout).toBe("cafØ\n");
  });

  it("warns of a Tioga name with no trailer", async () => {
    const { status, stderr } = await folderWith({ "a.tioga": classic.subarray(0, 8) }).call(
      "convert a.tioga",
    );
    expect(status).toBe(0);
    expect(stderr).toMatch(/no trailer/);
  });

  it.each([
    ["page.html", "<p>Hello</p>", "html"],
    ["page", "<!DOCTYPE html>\n<p>Hello</p>", "html"],
    ["letter.doc", "{\\rtf1 Hello}", "rtf"],
  ])(
    "says that %s is taken for plain text, and names the way through pandoc",
    async (name, text, reader) => {
      const { call } = folderWith({ [name]: text });
      expect(await call(`convert ${name} -o a.tioga`)).toMatchObject({
        status: 0,
        stderr: expect.stringMatching(`plain text.*pandoc -f ${reader} `),
      });
      if (reader === "rtf") expect((await call(`convert ${name} --from text`)).stderr).toBe("");
    },
  );

  it("takes a mailbox with --mail, as grep does", async () => {
    const { call } = folderWith({
      "in/box":
        "From a Tue Apr  5 11:41:00 1983\nFrom: a@b\nSubject: Lunch\nContent-Transfer-Encoding: base64\n\neCBfIG5vb24=\n",
      "in/Doc": fileOf(n("", "noon"), "classic"),
    });
    expect((await call("convert in/box --mail")).stdout).toMatch(/Lunch.*x _ noon/s);
    const [, path] = /^in\/Doc:0:noon\nin\/box:(.*):x _ noon\n$/.exec(
      (await call("grep --mail noon in")).stdout,
    );
    expect((await call(`convert in/box --mail --node ${path}`)).stdout).toBe("x _ noon\n");
  });

  it("drops file properties only when told to", async () => {
    const { call, read } = folderWith({ a: writeDocument({ root, props: { by: "us" } }) });
    expect((await call("convert a -o b.tioga")).stderr).toMatch(/--drop-file-props/);
    expect((await call("convert a -o b.tioga --drop-file-props")).status).toBe(0);
    expect(read("b.tioga")).toEqual(classic);
  });

  it.each([
    [
      "convert cut -o out.txt",
      /^tioga: cut: .*cut short.*TRUNCATED at offset 40\)\n.*recover.*\n$/,
    ],
    ["convert missing -o out.txt", /^tioga: missing: no such file/],
    ["convert a -o nowhere/out.txt", /^tioga: nowhere.out.txt: no such file/],
    ["convert a --from json -o out.txt", /is a Tioga file/],
    ["convert a --max-depth 1 -o out.txt", /--max-depth/],
  ])("fails with 1 and writes nothing for: %s", async (line, message) => {
    const { call, cwd } = folderWith({ a: classic, cut: classic.subarray(0, 40) });
    const { status, stderr } = await call(line);
    expect(stderr).toMatch(message);
    expect(status).toBe(1);
    expect(readdirSync(cwd)).toEqual(["a", "cut"]);
  });

  it("streams a large file to the same results, from a file or a pipe", async () => {
    const section = (index) => n(`Section ${index}`, n("e ".repeat(3000), "undér"), "after");
    const large = n("", ...Array.from({ length: 3000 }, (_, index) => section(index)));
    const file = fileOf(large, "tioga2");
    const { call } = folderWith({ large: file });
    expect(file.length).toBeGreaterThan(2 ** 24);
    expectSameBytes((await call("convert - --to classic", file)).bytes, fileOf(large, "classic"));
    expect((await call("convert large")).stdout === toText({ root: large })).toBe(true);
    expect((await call("convert large --to json")).stdout === toJson(readDocument(file))).toBe(
      true,
    );
    expect((await call("convert large --node 2999/1")).stdout).toBe("after\n");

    file[2 ** 23] ^= 1;
    const damaged = folderWith({ large: file });
    expect((await damaged.call("convert large -o out.tioga")).stderr).toMatch(/BAD_CHECKSUM/);
    expect(readdirSync(damaged.cwd)).toEqual(["large"]);
  });
});

describe("tioga info", () => {
  it("counts", async () => {
    const { call } = folderWith({ a: writeDocument({ root, props: { by: "us" } }) });
    expect((await call("info a")).stdout).toMatch(
      /dialect +tioga2\n[^]*nodes +5\n[^]*formats +code 1\n/,
    );
    expect(JSON.parse((await call("info a --json")).stdout)).toMatchObject({
      dialect: "tioga2",
      parts: { data: 24 },
      nodes: 5,
      depth: 3,
      formats: { code: 1 },
      props: { by: "us" },
    });
  });
});

describe("tioga check", () => {
  const files = {
    "in/sound": classic,
    "in/deep/swapped": swapPairs(classic),
    "in/notes.txt": "not Tioga",
    "in/other.bin": hex("01 00 02 00 00 03"),
  };

  it("finds the Tioga files in a folder, damaged ones too", async () => {
    const { status, stdout } = await folderWith(files).call("check in");
    expect(stdout).toMatch(
      /^in.deep.swapped: error: .*BYTES_SWAPPED.*\n2 files checked: 1 ok, 1 damaged\n$/,
    );
    expect(status).toBe(1);
  });

  it("prints JSON, and goes on past a missing file", async () => {
    const { status, stdout, stderr } = await folderWith(files).call(
      "check gone in/sound in/other.bin --json",
    );
    expect(JSON.parse(stdout)).toMatchObject([
      { file: "in/sound", ok: true, problems: [] },
      { file: "in/other.bin", ok: false, problems: [{ code: "NOT_TEXT", offset: 1 }] },
    ]);
    expect(stderr).toMatch(/gone: no such file/);
    expect(status).toBe(1);
  });

  it("succeeds on sound files", async () => {
    expect((await folderWith(files).call("check in/sound")).status).toBe(0);
  });
});

describe("tioga inspect", () => {
  it("dumps a damaged file as far as it goes", async () => {
    const { call } = folderWith({ a: classic, cut: classic.subarray(0, -20) });
    expect(await call("inspect a")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/== trailer/),
    });
    const { status, stdout } = await call("inspect cut");
    expect(stdout).toMatch(/start node "code"[^]*TRUNCATED/);
    expect(status).toBe(1);
    expect(JSON.parse((await call("inspect cut --json")).stdout).at(-1).kind).toBe("problem");
  });
});

describe("tioga recover", () => {
  it("repairs into a new file", async () => {
    const padded = padWithNuls(classic, 100);
    const { call, read } = folderWith({ padded });
    const { status, stderr } = await call("recover padded -o fixed --cautious");
    expect(stderr).toMatch(/NUL padding[^]*repaired/);
    expect([status, read("fixed"), read("padded")]).toEqual([0, classic, padded]);
  });

  it("salvages and says what was lost, unless it is cautious", async () => {
    const { call, read, cwd } = folderWith({ cut: classic.subarray(0, -20) });
    expect((await call("recover cut -o out.txt --cautious")).status).toBe(1);
    expect(existsSync(join(cwd, "out.txt"))).toBe(false);
    expect((await call("recover cut -o out.txt")).stderr).toMatch(/salvaged[^]*lost after/);
    expect(String(Buffer.from(read("out.txt")))).toMatch(/Top[^]*End/);
  });
});

describe("every subcommand", () => {
  it.each([
    "nonsense",
    "convert",
    "convert a b",
    "convert a --to pdf",
    "convert a -o out.pdf",
    "convert a -o link.tioga",
    "convert a --node x",
    "convert a --encoding klingon",
    "convert a --max-nodes -1",
    "convert . -o out",
    "recover a -o ./a",
    "check",
  ])("fails with 2 for: %s", async (line) => {
    const { call, read, cwd } = folderWith({ a: classic });
    symlinkSync("a", join(cwd, "link.tioga"));
    const { status, stdout, stderr } = await call(line);
    expect(stderr).toMatch(/^error: /);
    expect([status, stdout, read("a")]).toEqual([2, "", classic]);
  });

  it("keeps control characters from the terminal", async () => {
    const hostile = "\x1b[2J\x9b\x07";
    const node = { text: hostile, format: hostile, props: [{ name: hostile, value: hostile }] };
    const file = writeDocument({ root: n("", node), props: { [hostile]: hostile } });
    const { call } = folderWith({ a: file, [hostile]: padWithNuls(file, 1) });
    const lines = ["convert a", "convert a --to json", "info a", "info a --json", "inspect a"];
    for (const line of [
      ...lines,
      "check .",
      "check . --json",
      `convert ${hostile}`,
      `convert a --to ${hostile}`,
    ]) {
      const { stdout, stderr } = await call(line);
      expect(stdout + stderr, line).toMatch(/^[\P{Cc}\n]+$/u);
    }
  });
});
