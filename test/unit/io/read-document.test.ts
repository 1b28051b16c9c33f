import { describe, expect, it } from "vitest";
import {
  checkDocument,
  openDocument,
  readDocument,
  readNodes,
  Rope,
  writeDocument,
} from "../../../src/index.js";
import {
  chain,
  collect,
  DIALECTS,
  errorOf,
  fileOf,
  hex,
  join,
  n,
  utf8,
} from "../../support/notation.js";
import { rawFile } from "../../support/raw-file.js";

const textOf = (bytes, options) =>
  readDocument(bytes, { plainText: true, ...options }).root.children[0].text;

describe("readDocument", () => {
  it("takes a Buffer at an offset, an ArrayBuffer or a rope, and shares no memory", () => {
    const root = { text: "a", props: [{ name: "p", value: hex("FF") }] };
    const file = writeDocument({ root, props: { bytes: hex("01") } });
    const buffer = Buffer.concat([hex("00 00 00"), file]).subarray(3);
    const documents = [buffer, file.buffer, Rope.from(file)].map((input) => readDocument(input));
    buffer.fill(0);
    file.fill(0);
    for (const document of documents) {
      expect(document).toEqual({ root, dialect: "tioga2", props: { bytes: hex("01") } });
    }
  });

  it("refuses a path in place of bytes", () => {
    expect(errorOf(() => readDocument("a.tioga")).code).toBe("BAD_ARGUMENT");
  });
});

describe.each(DIALECTS)("the ops of a %s file", (dialect) => {
  it("may lack a text op, and endNodes before the end", async () => {
    const file = await rawFile(dialect, { data: "a\n", ops: "02 | 02 | 4A 98 01 | 00" });
    expect(readDocument(file).root).toEqual(n("", n("", "a")));
  });

  it.each([
    ["an invalid op", "48 98 01 00", "BAD_OP", 0],
    ["an op past the last", "4A D3 00", "BAD_OP", 1],
    ["a second root", "4A 98 01 4A 00", "BAD_OP", 3],
    ["no root", "00", "BAD_OP", 0],
    ["a letter that is no look", "4A 9A 01 CF 41 01 98 01 00", "BAD_OP", 4],
    ["an unknown format", "4B 98 01 00", "BAD_TABLE_INDEX", 0],
    ["an unknown property", "4A 96 03 00 98 01 00", "BAD_TABLE_INDEX", 2],
    ["unknown looks", "4A 9A 01 9D 01 98 01 00", "BAD_TABLE_INDEX", 3],
    ["runs that don't add up", "4A 9A 01 9C 02 98 01 00", "BAD_LENGTH", 0],
    ["a five-byte number", "4A 98 81 80 80 80 00 00", "BAD_LENGTH", 2],
    ["more runs than bytes", "4A 9A FF FF FF 7F 00", "BAD_LENGTH", 6],
    ["a value longer than the file", "4A 96 01 FF FF FF 7F 00", "BAD_LENGTH", 7],
    ["no endOfFile", "4A 98 01", "BAD_LENGTH", 3],
    ["ops after endOfFile", "4A 98 01 00 4A", "BAD_LENGTH", 4],
  ])("are refused for %s", async (_, ops, code, offset) => {
    const file = await rawFile(dialect, { data: "a\r", ops });
    const opsAt = dialect === "classic" ? 14 : 4;
    expect(errorOf(() => readDocument(file))).toMatchObject({ code, offset: opsAt + offset });
  });

  it.each(["4A 98 7F 00", "4A 98 00 00"])("must use up the data exactly (%s)", async (ops) => {
    const file = await rawFile(dialect, { data: "abc\r", ops });
    expect(errorOf(() => readDocument(file)).code).toBe("BAD_LENGTH");
  });

  it.each([
    ["maxDepth", 5],
    ["maxNodes", 6],
    ["maxValueBytes", 6],
  ])("are held to %s", (name, most) => {
    const file = fileOf(chain(5), dialect);
    expect(readDocument(file, { [name]: most }).root).toEqual(chain(5));
    const error = errorOf(() => readDocument(file, { [name]: most - 1 }));
    expect(error.code).toBe("LIMIT_EXCEEDED");
    expect(error.message).toContain(name);
  });
});

describe("the container", () => {
  it("of classic may lack its pads, and hold file properties", () => {
    const file = hex(`48 69 0A | 00 00 00 07 00 00 0A | 9D CA 00 1E 00 00
      02 99 00 4A 98 02 97 00 | AB CD | 85 97 00 02 00 00 00 03 00 00 00 28 00 00`);
    expect(readDocument(file).root).toEqual({ ...n("", "Hi"), comment: true });
  });

  it("of tioga2 must be of version 13", async () => {
    const file = await rawFile("tioga2", { ops: "4A 00" });
    file[5] = 14;
    expect(errorOf(() => readDocument(file))).toMatchObject({ code: "BAD_VERSION", offset: 4 });
  });

  it.each([
    ["an array of four billion", "81 A1 61 DD FF FF FF FF"],
    ["a string of four billion", "81 A1 61 DB FF FF FF FF"],
    ["deep nesting", `81 A1 61 ${"91".repeat(10_000)} C0`],
    ["no map", "01"],
  ])("of tioga2 is refused for MessagePack with %s", (_, packed) => {
    const front = join(hex("00 00 4A 00 | 00 0D 00 00"), hex(packed));
    const trailer = Buffer.from(hex("85 00 00 04 00 00 00 00 00 00 00 00 00 00"));
    trailer.writeUInt16BE(front.length + 14, 10);
    const error = errorOf(() => readDocument(join(front, trailer)));
    expect(error).toMatchObject({ code: "BAD_PROPERTY", offset: 8 });
  });

  it("is not read past maxBytes", () => {
    expect(errorOf(() => readDocument(fileOf(n("")), { maxBytes: 9 })).code).toBe("LIMIT_EXCEEDED");
  });
});

describe("a file with no trailer", () => {
  const clean = "café\nline two\n";
  const utf16 = (text) => Buffer.from(text, "utf16le");

  it("is plain text under an empty root, when that is asked for", () => {
    for (const options of [{ plainText: true }, { encoding: "utf-8" }]) {
      expect(readDocument(utf8(clean), options)).toEqual({ root: n("", clean), dialect: "plain" });
      expect(readDocument(utf8(""), options)).toEqual({ root: n(""), dialect: "plain" });
    }
  });

  it.each([
    ["text", utf8(clean)],
    ["UTF-16", utf16(`\ufeff${clean}`)],
    ["the Xerox code", hex("78 20 AC 20 31 0D")],
    ["nothing", utf8("")],
  ])("that holds %s is otherwise refused by every reader", async (_, bytes) => {
    const message = expect.stringContaining("plainText");
    const refusal = { code: "TRUNCATED", offset: bytes.length, message };
    expect(errorOf(() => readDocument(bytes))).toMatchObject(refusal);
    expect(checkDocument(bytes)).toMatchObject([{ ...refusal, severity: "error" }]);
    await expect(openDocument(bytes)).rejects.toMatchObject(refusal);
    await expect(collect(readNodes([bytes]))).rejects.toMatchObject(refusal);
  });

  it.each([
    ["a byte-order mark", utf8(`\ufeff${clean}`)],
    ["CRLF", utf8(clean.replaceAll("\n", "\r\n"))],
    ["CR", utf8(clean.replaceAll("\n", "\r"))],
    ["UTF-16LE", utf16(`\ufeff${clean}`)],
    ["UTF-16BE", utf16(`\ufeff${clean}`).swap16()],
  ])("reads the same with %s", (_, bytes) => {
    expect(textOf(bytes)).toBe(clean);
  });

  it.each([
    ["the Xerox code", "78 20 AC 20 31 0D", "xerox", "x ← 1\n"],
    ["windows-1252", "63 61 66 E9 20 80 0A", "windows-1252", "café €\n"],
    ["KOI8-R", "CD C9 D2 0A", "koi8-r", "мир\n"],
    ["Shift_JIS", "82 A0 0A", "shift_jis", "あ\n"],
    ["UTF-16 with no mark", "61 00 0A 00", "utf-16le", "a\n"],
  ])("in %s is refused until the encoding is named", (_, bytes, encoding, text) => {
    const { code, message } = errorOf(() => textOf(hex(bytes)));
    expect(code).toBe(encoding === "utf-16le" ? "NOT_TEXT" : "BAD_TEXT");
    expect(message).toMatch(/option encoding/);
    expect(textOf(hex(bytes), { encoding })).toBe(text);
  });

  it("is read by its byte-order mark, whatever encoding is named", () => {
    for (const encoding of ["xerox", "koi8-r", () => "wrong"]) {
      expect(textOf(utf8(`\ufeff${clean}`), { encoding })).toBe(clean);
    }
  });

  it("is refused when a function can't decode it", () => {
    expect(errorOf(() => textOf(hex("81"), { encoding: () => "\ufffd" })).code).toBe("BAD_TEXT");
  });

  it("is read in the encoding asked for", () => {
    expect(textOf(hex("D3"), { encoding: "xerox" })).toBe("©");
    expect(textOf(hex("D3"), { encoding: "latin1" })).toBe("Ó");
    expect(errorOf(() => textOf(hex("D3"), { encoding: "utf-8" })).code).toBe("BAD_TEXT");
    expect(errorOf(() => textOf(hex("D3"), { encoding: "klingon" })).code).toBe("BAD_ARGUMENT");
  });

  it("is refused when it holds a NUL", () => {
    const error = errorOf(() => readDocument(utf8("some text\0 and more")));
    expect(error).toMatchObject({ code: "NOT_TEXT", offset: 9 });
  });
});
