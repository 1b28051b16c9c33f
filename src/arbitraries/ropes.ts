// The generator of ropes.

import fc, { type Arbitrary } from "fast-check";
import { checkInteger } from "../document/arguments.js";
import { wrongValue } from "../document/error.js";
import { hex } from "../format/bytes/byte-arrays.js";
import { asBytes, RopeBuilder, type Rope } from "../rope/rope.js";
import { isArbitrary, mostly, upTo } from "./choices.js";

/** A rope, with a plain array to test it against. */
export interface RopeWithBytes {
  /** Its chunks are cut anywhere, even inside a UTF-8 character. */
  rope: Rope;
  /** The same bytes, in memory of their own. */
  bytes: Uint8Array;
}

/** What {@link ropeArbitrary} may generate. */
export interface RopeArbitraryOptions {
  /** What the ropes hold; a string stands for its UTF-8. Default: any bytes. */
  content?: Arbitrary<Uint8Array | string> | undefined;
  /** The most bytes. Longer content is cut. Default 1,000, or no limit when `content` is given. */
  maxLength?: number | undefined;
  /** The most chunks. Default 50. */
  maxChunks?: number | undefined;
}

/** Ropes in chunks of every size. They shrink towards few bytes in one chunk. */
export function ropeArbitrary(options: RopeArbitraryOptions = {}): Arbitrary<RopeWithBytes> {
  const longest = options.content ? Number.MAX_SAFE_INTEGER : 1000;
  const maxLength = checkInteger("maxLength", options.maxLength ?? longest, 0);
  const maxChunks = checkInteger("maxChunks", options.maxChunks ?? 50, 1);
  const contents = options.content ?? anyBytes(maxLength);
  if (!isArbitrary(contents)) throw wrongValue("content", contents, "an arbitrary");
  const cuts = upTo(maxChunks - 1, mostly(fc.nat(16), 1, fc.nat()));

  return fc.tuple(cuts, contents).map(([cuts, content]) => {
    const bytes = new Uint8Array(asBytes(content).subarray(0, maxLength));
    const rope = cutAt(cuts, bytes.slice());
    Object.defineProperty(rope, fc.toStringMethod, { value: () => showChunks(rope) });
    return { rope, bytes };
  });
}

function anyBytes(maxLength: number): Arbitrary<Uint8Array> {
  const few = fc.uint8Array({ maxLength: Math.min(maxLength, 16), size: "max" });
  return mostly(few, 1, fc.uint8Array({ maxLength, size: "max" }));
}

/** Adopted pieces stay apart however short they are, where `concat` would merge them. */
function cutAt(cuts: number[], block: Uint8Array): Rope {
  const ends = cuts.map((cut) => cut % (block.length + 1)).sort((a, b) => a - b);
  const builder = new RopeBuilder();
  for (const to of [...ends, block.length]) builder.adopt(block.subarray(builder.length, to));
  return builder.build();
}

/** For fast-check's report of a failure, such as `Rope(61 C3 | A9)`. */
function showChunks(rope: Rope): string {
  const chunks = Array.from(rope.chunks(), (chunk) => Array.from(chunk, hex).join(" "));
  return `Rope(${chunks.join(" | ")})`;
}
