import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { writeSeal } from "../../../src/format/trailer.js";
import {
  checkDocument,
  FileWriter,
  ropeSink,
  inspectDocument,
  readDocument,
  recoverDocument,
  textBetween,
  writeDocument,
} from "../../../src/index.js";
import { containerOf } from "../../../src/reader/container.js";
import { DIALECTS, errorOf, fileOf, hex, join, n, utf8 } from "../../support/notation.js";
import { rawFile } from "../../support/raw-file.js";
import * as damage from "../../support/damage.js";

const root = n(
  "",
  { ...n("Heading", "thirteen long", "one\ntwo ← ©"), format: "head" },
  { text: "An aside", comment: true },
  { text: "Bold", runs: [{ length: 4, looks: "b" }] },
);
const asText = (bytes, change) =>
  new Uint8Array(Buffer.from(change(Buffer.from(bytes).toString("latin1")), "latin1"));
const codeOf = (bytes) => errorOf(() => readDocument(bytes)).code;

describe.each(DIALECTS)("a damaged %s file", (dialect) => {
  const file = fileOf(root, dialect);

  it.each([
    ["padded", (bytes) => damage.padWithNuls(bytes, 300), ["TRAILING_JUNK"]],
    ["given a last newline", (bytes) => join(bytes, utf8("\n")), ["TRAILING_JUNK"]],
    ["behind padding", (bytes) => join(hex("00 00 00"), bytes), ["LEADING_JUNK"]],
    [
      "with CR made CRLF",
      (bytes) => asText(bytes, (text) => text.replaceAll("\r", "\r\n")),
      ["LINE_ENDS_CONVERTED"],
    ],
    [
      "saved as UTF-8 with a mark",
      (bytes) => join(hex("EF BB BF"), damage.latin1ToUtf8(bytes)),
      ["RESAVED_AS_UTF8"],
    ],
    [
      "padded, then swapped",
      (bytes) => damage.swapPairs(damage.padWithNuls(bytes, 9)),
      ["BYTES_SWAPPED", "TRAILING_JUNK"],
    ],
    [
      "made CRLF, UTF-8 and gzip",
      (bytes) => gzipSync(damage.latin1ToUtf8(damage.lfToCrlf(bytes))),
      ["GZIP_COMPRESSED", "RESAVED_AS_UTF8", "LINE_ENDS_CONVERTED"],
    ],
  ])("is repaired when %s", (_, harm, codes) => {
    const { outcome, bytes, problems, losses } = recoverDocument(harm(file), { cautious: true });
    expect({ outcome, bytes, losses }).toEqual({ outcome: "repaired", bytes: file, losses: [] });
    expect(problems.map(({ code }) => code)).toEqual(codes);
  });

  it.each([
    ["CR became LF", damage.crToLf, "LINE_ENDS_CONVERTED"],
    [
      "high bytes were replaced",
      (bytes) => utf8(new TextDecoder().decode(bytes)),
      "RESAVED_AS_UTF8",
    ],
    ["a byte was lost", (bytes) => join(bytes.subarray(0, 3), bytes.subarray(4)), "BAD_LENGTH"],
    [
      "the trailer's id changed",
      (bytes) => damage.changeByte(bytes, bytes.length - 14, 1),
      "BAD_TRAILER",
    ],
  ])("is named, and only salvaged, when %s", (_, harm, code) => {
    const damaged = harm(file);
    expect(codeOf(damaged)).toBe(code);
    expect(errorOf(() => recoverDocument(damaged, { cautious: true })).code).toBe(code);
    const { outcome, document, losses } = recoverDocument(damaged);
    expect(outcome).toBe("salvaged");
    expect(textBetween(document.root)).toContain("Bold");
    expect(losses).not.toEqual([]);
  });

  it("is named as cut short at every length", () => {
    for (let length = 0; length < file.length; length++) {
      const error = errorOf(() => readDocument(file.subarray(0, length)));
      expect(error).toMatchObject({ code: "TRUNCATED", offset: length });
    }
  });

  it("keeps its lines when it is cut inside its text", () => {
    const cut = file.subarray(0, Buffer.from(file).indexOf("Bold") + 2);
    const { outcome, document, losses } = recoverDocument(cut);
    expect(document.root).toEqual(n("", "Heading", "thirteen long", "one", "two ← ©", "Bo"));
    expect([outcome, losses.length]).toEqual(["salvaged", 1]);
    expect(errorOf(() => recoverDocument(cut, { cautious: true })).code).toBe("TRUNCATED");
  });

  it.each([
    ["a word", utf8("Bye")],
    ["lines", utf8("A line of text\n".repeat(9))],
    ["UTF-16", Buffer.from("\ufeffA note", "utf16le")],
    ["compressed text", gzipSync("A note")],
    ["text after padding", join(new Uint8Array(99), utf8("A note"))],
    ["binary bytes", hex("01 02 03")],
  ])("that %s follows has a loss, which cautious refuses", (_, other) => {
    for (const bytes of [join(file, other), join(gzipSync(file), new Uint8Array(9), other)]) {
      expect(recoverDocument(bytes).losses).toHaveLength(1);
      expect(errorOf(() => recoverDocument(bytes, { cautious: true })).message).toMatch(/cautious/);
    }
  });

  it("keeps its structure up to a cut, and the rest of its text", () => {
    const cutAt = Buffer.from(file).indexOf(Buffer.of(0x98, 13)) + 3;
    const { document, losses } = recoverDocument(file.subarray(0, cutAt));
    expect(document.dialect).toBe(dialect);
    expect(document.root.children[0]).toEqual({ ...n("Heading", "thirteen long"), format: "head" });
    expect(textBetween(document.root)).toContain("one\ntwo ← ©\nBold");
    expect(losses[0]).toMatch(/lost after 3 nodes/);
  });

  it("is salvaged when its own CRLF can't be told from the new ones", () => {
    const own = fileOf(n("", "a\r\nb", "c\nd", "last"), dialect);
    const damaged = asText(own, (text) => text.replace(/\r?\n/g, "\r\n"));
    expect(codeOf(damaged)).toBe("LINE_ENDS_CONVERTED");
    const { outcome, document } = recoverDocument(damaged);
    expect(outcome).toBe("salvaged");
    expect(textBetween(document.root)).toContain("last");
  });

  it("has every fault listed that decoding can get past", async () => {
    const ops = "02 98 01 | 4B 98 01 | 4A 9A 01 9C 05 98 01 | 48 98 01 | 97 00";
    const bytes = await rawFile(dialect, { data: "a\rb\rc\rd\r", ops });
    const codes = ["BAD_TABLE_INDEX", "BAD_LENGTH", "BAD_OP"];
    expect(checkDocument(bytes).map(({ code }) => code)).toEqual(codes);
    const dump = [...inspectDocument(bytes)];
    const problems = dump.filter(({ kind }) => kind === "problem");
    expect(problems.map(({ text }) => text.split(":")[0])).toEqual(codes);
    expect(dump.at(-1).text).toBe(`file length ${bytes.length}`);
  });
});

describe("tioga2", () => {
  const file = writeDocument({ root, props: { when: new Date(2 ** 50) } });

  it("catches a change to every byte", () => {
    const missed = [];
    for (let offset = 0; offset < file.length; offset++) {
      for (const mask of [1 << (offset % 8), 255, file[offset] || 3]) {
        if (checkDocument(damage.changeByte(file, offset, mask)).length === 0) missed.push(offset);
      }
    }
    expect(missed).toEqual([]);
  });

  it("has each failed page listed", () => {
    const bytes = fileOf(n("x".repeat(200_000)), "tioga2");
    bytes[5] = bytes[140_000] = 0x79;
    expect(checkDocument(bytes).map(({ code, offset }) => [code, offset])).toEqual([
      ["BAD_CHECKSUM", 0],
      ["BAD_CHECKSUM", 131_072],
    ]);
  });

  it("is refused for an impossible date under a seal that fits", () => {
    const { control, fileProps } = containerOf(file);
    const bytes = damage.changeByte(file, fileProps.to - 8, 0x40);
    writeSeal(bytes.subarray(control.to));
    expect(codeOf(bytes)).toBe("BAD_PROPERTY");
  });

  it("is named as cut short inside a root that holds a NUL", () => {
    const bytes = fileOf({ text: "abcd", props: [{ name: "p", value: "\0 and more" }] }, "tioga2");
    expect(codeOf(bytes.subarray(0, 18))).toBe("TRUNCATED");
  });
});

describe("classic", () => {
  it("with LF between nodes gets its own CRs back", () => {
    const lines = { ...n("", "a\rb"), props: [{ name: "NewlineDelimiter", value: "\n" }] };
    const file = fileOf(lines, "classic");
    const damaged = asText(file, (text) => text.replaceAll("\r", "\r\n"));
    expect(recoverDocument(damaged).bytes).toEqual(file);
  });

  it("that still decodes after CR became LF gets a warning", () => {
    const damaged = damage.crToLf(fileOf(n("", "a", "b"), "classic"));
    expect(readDocument(damaged).root).toEqual(n("", "a", "b"));
    expect(checkDocument(damaged)).toMatchObject([
      { severity: "warning", code: "LINE_ENDS_CONVERTED" },
    ]);
  });

  it("is not taken for text once its NULs became spaces", () => {
    expect(codeOf(fileOf(root, "classic").map((byte) => byte || 0x20))).toBe("BAD_TRAILER");
  });

  it("is dumped with the offset of each op", () => {
    const hi = { text: "Hi", format: "head", runs: [{ length: 2, looks: "b" }] };
    const dump = [...inspectDocument(fileOf({ ...n("", hi), comment: true }, "classic"))];
    const ops = dump.filter(({ kind }) => kind === "op");
    expect(ops.map(({ offset, bytes, text }) => `${offset} | ${bytes} | ${text}`)).toEqual([
      '18 | 02 | start node ""',
      '19 | 99 00 | comment, 0 bytes: "" (the root)',
      '21 | 49 04 68 65 61 64 | leaf "head"',
      "27 | 9A 01 | runs, 1",
      '29 | CF 62 02 | run of 2, looks "b"',
      '32 | 98 02 | text, 2 bytes: "Hi" (node 0)',
      "34 | 97 | end node",
      "35 | 00 | end of file",
    ]);
  });
});

it("a file of another kind has nothing to recover", () => {
  const picture = hex("89 50 4E 47 0D 0A 1A 0A 00 00 00 0D 49 48 44 52 00 00 00 01 00 00 00 01 08");
  expect(errorOf(() => recoverDocument(picture)).code).toBe("NOT_TEXT");
});

it("gzip is not unpacked past the limit", () => {
  const packed = gzipSync(fileOf(n("x".repeat(100_000))));
  const error = errorOf(() => recoverDocument(packed, { maxValueBytes: 1000 }));
  expect(error.code).toBe("GZIP_COMPRESSED");
});

it("names a classic file as cut short when the length that ends a header is its own", () => {
  for (let letters = 0; letters < 40; letters++) {
    const comment = { text: "a".repeat(letters), comment: true };
    const file = fileOf(n("", "a".repeat(5), comment), "classic");
    const { comments, control } = containerOf(file);
    for (const cut of [comments.from, control.from]) {
      expect(codeOf(file.subarray(0, cut))).toBe("TRUNCATED");
    }
  }
});

it.each(DIALECTS)(
  "says of a bare FileWriter's %s file that it holds no document",
  async (dialect) => {
    const bytes = await rawFile(dialect, { data: "records", ops: "FF 01" });
    expect(checkDocument(bytes)).toMatchObject([
      { code: "BAD_OP", message: expect.stringMatching(/container is valid.*FileWriter/) },
    ]);
  },
);

describe("a file that a bare FileWriter has sealed", () => {
  const write = async () => {
    const sink = ropeSink();
    const writer = new FileWriter(sink);
    writer.data.write("records");
    writer.control.write(hex("FF 01"));
    await writer.close();
    return sink.rope.toBytes();
  };

  it("is valid, has no ops to dump, and holds no document to recover", async () => {
    const bytes = await write();
    expect(checkDocument(bytes)).toEqual([]);
    expect([...inspectDocument(bytes)].filter(({ kind }) => /op|problem/.test(kind))).toEqual([]);
    expect(errorOf(() => recoverDocument(bytes)).message).toMatch(/FileWriter/);
  });

  it("has a changed byte as its one problem", async () => {
    const problems = checkDocument(damage.changeByte(await write(), 2, 1));
    expect(problems).toMatchObject([{ code: "BAD_CHECKSUM" }]);
  });
});

it.each([false, true])("data is dumped and salvaged, with log %s", (log) => {
  const node = { text: "Event", data: { took: 1.5, id: hex("01 02"), at: new Date(7) } };
  const bytes = writeDocument({ root: n("", node) }, { log });
  expect([...inspectDocument(bytes)].map(({ text }) => text).join()).toMatch(/data.*took/);
  const { document } = recoverDocument(bytes.subarray(0, -5));
  expect([document.root.children, document.log]).toEqual([[node], log || undefined]);
});

it("a classic file that reads, though NULs cover the end of a text, is in doubt", () => {
  const file = fileOf(n("", "first line", "second line"), "classic").fill(0, 6, 16);
  const { outcome, losses, bytes } = recoverDocument(file);
  expect({ outcome, bytes }).toEqual({ outcome: "salvaged", bytes: file });
  expect(losses).toEqual(["At offset 11: the text may have been written over"]);
  expect(errorOf(() => recoverDocument(file, { cautious: true })).code).toBe("BAD_LENGTH");
});
