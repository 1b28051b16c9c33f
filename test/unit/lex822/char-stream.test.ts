import { describe, expect, it } from "vitest";
import { Rope } from "../../../src/index.js";
import { CharStream, getSequence } from "../../../src/lex822/index.js";

const failure = (code) => expect.objectContaining({ name: "TiogaError", code });
const encode = (text) => new TextEncoder().encode(text);

describe.each([
  ["a string", (text) => text],
  ["bytes", encode],
  ["a rope", (text) => Rope.from(encode(text))],
])("CharStream over %s", (_, make) => {
  it("gets, peeks at and backs over whole characters", () => {
    const stream = new CharStream(make("aé😀"));
    expect([stream.peek(), stream.get(), stream.get(), stream.get()]).toEqual([
      "a",
      "a",
      "é",
      "😀",
    ]);
    expect([stream.atEnd, stream.get(), stream.peek()]).toEqual([true, undefined, undefined]);
    stream.backup();
    stream.backup();
    expect([stream.tell(), stream.get()]).toEqual([1, "é"]);
  });

  it("reads lines that end in CRLF, LF, CR or nothing, however long", () => {
    const long = "x".repeat(10_000);
    const stream = new CharStream(make(`a\r\n${long}\n\r${long}`));
    const lines = Array.from({ length: 5 }, () => stream.readLine());
    expect(lines).toEqual(["a", long, "", long, undefined]);
    stream.seek(0);
    expect(stream.readLine()).toBe("a");
  });

  it("refuses to leave the text", () => {
    const stream = new CharStream(make("ab"));
    expect(() => stream.backup()).toThrow(failure("BAD_ARGUMENT"));
    for (const place of [-1, 3, 0.5]) {
      expect(() => stream.seek(place)).toThrow(failure("BAD_ARGUMENT"));
    }
  });
});

describe("CharStream", () => {
  it("reads a byte that is not UTF-8 as Latin-1", () => {
    expect(new CharStream(Uint8Array.of(0xe9, 0x61, 0xc0, 0x80)).readLine()).toBe("éaÀ\x80");
  });

  it("refuses other sources", () => {
    expect(() => new CharStream(undefined)).toThrow(failure("BAD_ARGUMENT"));
  });
});

describe("getSequence", () => {
  it("keeps everything by default", () => {
    expect(getSequence(new CharStream("a b"), () => ({}))).toBe("a b");
    expect(getSequence(new CharStream("a b"), () => {})).toBe("a b");
  });

  it("takes a quitting character only if it is included", () => {
    const stream = new CharStream("a;b;c");
    expect(getSequence(stream, (char) => ({ quit: char === ";" }))).toBe("a;");
    expect(getSequence(stream, (char) => ({ quit: char === ";", include: char !== ";" }))).toBe(
      "b",
    );
    expect(stream.peek()).toBe(";");
  });

  it("gives an empty text on quitting at once", () => {
    expect(getSequence(new CharStream("a"), () => ({ quit: true, include: false }))).toBe("");
  });

  it("throws only if the stream ends before anything was included", () => {
    const letters = (char) => ({ include: char !== " " });
    expect(getSequence(new CharStream(" a b "), letters)).toBe("ab");
    for (const text of ["", "  "]) {
      expect(() => getSequence(new CharStream(text), letters)).toThrow(failure("END_OF_STREAM"));
    }
  });
});
