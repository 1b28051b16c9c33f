import { runInNewContext } from "node:vm";
import { describe, expect, it } from "vitest";
import { Rope, RopeBuilder } from "../../../src/index.js";
import { sizes } from "../../../src/rope/tree.js";
import { checkRope } from "../../support/rope-invariants.js";

/** A rope with one chunk for each piece. */
function chunked(...pieces) {
  const builder = new RopeBuilder();
  for (const piece of pieces) builder.adopt(Buffer.from(piece));
  return builder.build();
}

function doubled(content, times) {
  let rope = Rope.from(content);
  for (let i = 0; i < times; i++) rope = rope.concat(rope);
  return rope;
}

describe("balance", () => {
  const MILLION = 1_000_000;

  it.each([
    ["appends", MILLION, (rope, byte) => rope.concat(byte)],
    ["prepends", MILLION, (rope, byte) => Rope.from(byte).concat(rope)],
    ["insertions at a caret", 200_000, (rope, byte) => rope.replace(...caretIn(rope), byte)],
  ])("survives one-byte %s, %i of them", (_, count, add) => {
    const byte = Uint8Array.of(7);
    let rope = Rope.from("ab");
    for (let i = 0; i < count; i++) rope = add(rope, byte);
    const { height, leaves } = checkRope(rope);
    expect(rope.length).toBe(count + 2);
    expect(height).toBeLessThan(1.45 * Math.log2(leaves + 2));
    expect(rope.length / leaves).toBeGreaterThanOrEqual(sizes.merge / 2);
  });

  const caretIn = ({ length }) => [length - 1, length - 1];

  it("packs a builder's million bytes into a few blocks", () => {
    const builder = new RopeBuilder();
    for (let i = 0; i < MILLION; i++) builder.append("x");
    expect(checkRope(builder.build()).leaves).toBeLessThan(30);
    expect(builder.build().equals("x".repeat(MILLION))).toBe(true);
  });
});

describe("a rope too long to read through", () => {
  const huge = doubled("01234567", 49);
  const middle = 2 ** 51;

  it("is edited, sliced and indexed", () => {
    const edited = huge.replace(middle + 1, middle + 3, "edit");
    checkRope(edited);
    expect(edited.length).toBe(2 ** 52 + 2);
    expect(String(edited.slice(middle - 1, middle + 7))).toBe("70edit34");
    expect(edited.byteAt(edited.length - 1)).toBe(0x37);
    expect(edited.indexOf("edit", middle - 100)).toBe(middle + 1);
  });

  it("is compared with an edit of itself", () => {
    expect(huge.compare(huge.replace(middle, middle + 1, "1"))).toBe(-1);
    expect(huge.equals(huge.replace(middle, middle + 1, "0"))).toBe(true);
  });

  it("stops where lengths would no longer be exact", () => {
    expect(() => huge.concat(huge)).toThrow(RangeError);
  });
});

describe("search", () => {
  it("finds a match across chunks, after a false start", () => {
    const rope = chunked("aab", "a", "aba", "ac");
    expect([rope.indexOf("abaac"), rope.indexOf(0x63), rope.indexOf("ab", 5)]).toEqual([4, 8, -1]);
    expect([rope.indexOf("", 9), rope.indexOf("c", 9)]).toEqual([9, -1]);
  });

  it("does not start over at each near match", () => {
    const needle = `${"a".repeat(500_000)}b`;
    expect(doubled("a", 21).concat("b").indexOf(needle)).toBe(2 ** 21 - 500_000);
  });

  it("sorts by unsigned bytes, a prefix first", () => {
    const ropes = ["é", "b", "ab", "", "a"].map(Rope.from);
    expect(ropes.sort((a, b) => a.compare(b)).map(String)).toEqual(["", "a", "ab", "b", "é"]);
  });
});

describe("memory", () => {
  it.each([3, 200_000])("is not shared with a Buffer of %i bytes, going in or out", (length) => {
    const input = Buffer.alloc(length, "a");
    const ropes = [
      Rope.from(input),
      Rope.empty.concat(input),
      Rope.empty.replace(0, 0, input),
      new RopeBuilder().append(input).build(),
    ];
    input.fill(0);
    for (const rope of ropes) {
      rope.toBytes().fill(0);
      expect(rope.equals("a".repeat(length))).toBe(true);
    }
  });

  it("is shared with an adopted block, and with slices", () => {
    const block = new Uint8Array(1000);
    const [chunk] = new RopeBuilder().adopt(block).build().slice(100, 900).chunks();
    expect(chunk.buffer).toBe(block.buffer);
  });

  it("is mostly let go by a short slice of a long rope", () => {
    const [chunk] = Rope.from("x".repeat(1_000_000)).slice(10, 20).chunks();
    expect(chunk.buffer.byteLength).toBeLessThanOrEqual(sizes.block);
  });
});

describe("input", () => {
  it("counts strings in UTF-8 bytes, and decodes across chunks", () => {
    expect(Rope.from("\ufeff←").length).toBe(6);
    expect(String(chunked([0xef], [0xbb, 0xbf, 0xe2], [0x86, 0x90]))).toBe("\ufeff←");
    expect(String(Rope.from("←").slice(0, 2))).toBe("\ufffd");
    expect(Rope.from("\ud800").equals("\ufffd")).toBe(true);
  });

  it("takes bytes from another realm", () => {
    expect(String(Rope.from(runInNewContext("Uint8Array.of(104, 105)")))).toBe("hi");
  });

  const abc = Rope.from("abc");
  it.each([
    [() => abc.slice(-1), "from is -1; it must be a whole number from 0 to 3"],
    [() => abc.slice(2, 1), "to is 1; it must be a whole number from 2 to 3"],
    [() => abc.replace(0, 4, ""), "to is 4"],
    [() => abc.chunks(0.5), "from is 0.5"],
    [() => abc.byteAt(3), "index is 3"],
    [() => abc.indexOf(256), "The byte is 256"],
    [() => abc.indexOf("a", NaN), "from is NaN"],
    [() => Rope.empty.byteAt(0), "the rope is empty"],
  ])("refuses position %#", (misuse, words) => {
    expect(misuse).toThrow(RangeError);
    expect(misuse).toThrow(words);
  });

  it.each([[undefined], [5], [[1, 2]], [new Uint16Array(1)], [new ArrayBuffer(1)]])(
    "refuses %o as content",
    (content) => {
      expect(() => abc.concat(content)).toThrow(TypeError);
      expect(() => new RopeBuilder().append(content)).toThrow(TypeError);
      expect(() => new RopeBuilder().adopt(content)).toThrow(TypeError);
    },
  );
});
