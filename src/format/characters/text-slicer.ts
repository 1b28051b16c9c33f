// Turning the texts in a part of a file into strings. A call to a decoder costs more than all the
// rest of a node, so the part is decoded a chunk at a time, and each text is cut from its chunk.
// A chunk is first read as Latin-1, which is the quickest, and right for ASCII.

import { isAscii, readLatin1 } from "#platform";
import {
  asciiEnd,
  codePointAt,
  countSurplus,
  decodeUtf8,
  isContinuation,
  widthOf,
} from "./unicode.js";
import { decodeXerox, xeroxToUnicode } from "./xerox.js";

/** A slice keeps its whole chunk alive, so chunks stay small. */
const CHUNK_BYTES = 16 * 1024;
/** After this much text the chunks are this long: Node keeps those where no collector copies them. */
const LARGE_CHUNK_BYTES = 1024 * 1024;
/** Up to this length a loop over bytes beats making a view of words, or a call to a decoder. */
const SHORT_BYTES = 128;
/** A text with up to this many characters beyond ASCII is cheaper to join than to decode. */
const MAX_JOINED = 8;

/** What a part holds: text in UTF-8, text in Xerox set 0, or ops with UTF-8 strings among them. */
export type Content = "utf8" | "xerox" | "ops";

/** Gives stretches of bytes as strings. It is fast when it is asked for them in order. */
export class TextSlicer {
  private view: DataView | undefined = undefined;
  private chunk = "";
  private chunkTo = 0;
  /** Otherwise the chunk was decoded as Latin-1, and only the ASCII in it is right. */
  private isUtf8 = false;
  /** False once the chunk has failed to decode as UTF-8. */
  private isValid = true;
  /** The bytes from one index to the other are ASCII. Less `shift`, these are indexes in `chunk`. */
  private asciiFrom = 0;
  private asciiTo = 0;
  private shift = 0;
  private decoded = 0;
  declare private readonly bytes: Uint8Array;
  declare private readonly end: number;

  constructor(bytes: Uint8Array, end: number) {
    this.bytes = bytes;
    this.end = end;
  }

  /** The bytes, for reading four at a time. */
  get words(): DataView {
    const { bytes } = this;
    return (this.view ??= new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
  }

  /** Undefined when the bytes are not valid. `content` must be the same in every call. */
  slice(from: number, to: number, content: Content): string | undefined {
    if (to > this.chunkTo || from < this.asciiFrom) this.decodeChunk(from, to);
    if (from > this.asciiTo) this.passTo(from);
    if (to <= this.asciiTo) return this.chunk.substring(from - this.shift, to - this.shift);
    if (this.isUtf8) return this.sliceUtf8(from, to);
    return this.join(from, to, content === "xerox") ?? this.sliceDense(from, to, content);
  }

  /** For such texts as a line of Mesa with its ←, or English with an emoji. */
  private join(from: number, to: number, isXerox: boolean): string | undefined {
    const { bytes, chunk, shift } = this;
    let text = "";
    for (let at = this.asciiTo, count = 0; at < to; at = this.passTo(from)) {
      const code = isXerox ? xeroxToUnicode(bytes[at]) : codePointAt(bytes, at, to);
      if (code < 0 || ++count > MAX_JOINED) return undefined;
      const character = code > 0xffff ? String.fromCodePoint(code) : String.fromCharCode(code);
      text += chunk.substring(from - shift, at - shift) + character;
      from = at + (isXerox ? 1 : widthOf(bytes[at]));
    }
    return text + chunk.substring(from - shift, to - shift);
  }

  /** The texts after such a one are likely to be in its language, so the chunk is decoded anew. */
  private sliceDense(from: number, to: number, content: Content): string | undefined {
    const { bytes, chunkTo } = this;
    if (content === "xerox") return decodeXerox(bytes.subarray(from, to));
    const text =
      content === "utf8" && this.isValid ? decodeUtf8(bytes.subarray(from, chunkTo)) : undefined;
    this.isValid = text !== undefined;
    if (text === undefined) return decodeUtf8(bytes.subarray(from, to));
    this.chunk = text;
    this.isUtf8 = true;
    this.shift = this.asciiFrom = this.asciiTo = from;
    return this.sliceUtf8(from, to);
  }

  private sliceUtf8(from: number, to: number): string | undefined {
    const { bytes } = this;
    if (isContinuation(bytes[from]) || isContinuation(bytes[to])) {
      return decodeUtf8(bytes.subarray(from, to));
    }
    const start = from - this.shift;
    this.passTo(to);
    return this.chunk.substring(start, to - this.shift);
  }

  /** Moves on to the stretch of ASCII that starts at `at`, and returns where it ends. */
  private passTo(at: number): number {
    const { bytes, chunkTo } = this;
    if (this.isUtf8) this.shift += countSurplus(this.words, this.asciiTo, at);
    this.asciiFrom = at;
    if (chunkTo - at > SHORT_BYTES) return (this.asciiTo = asciiEnd(this.words, at, chunkTo));
    while (at < chunkTo && bytes[at] < 0x80) at++;
    return (this.asciiTo = at);
  }

  private decodeChunk(from: number, needed: number): void {
    const { bytes } = this;
    const size = this.decoded < LARGE_CHUNK_BYTES ? CHUNK_BYTES : LARGE_CHUNK_BYTES;
    let to = Math.max(needed, Math.min(from + size, this.end));
    // Leave out a character that the chunk would end inside.
    for (let i = 0; i < 3 && to > needed && isContinuation(bytes[to]); i++) to--;
    this.chunk = readLatin1(bytes, from, to);
    this.chunkTo = to;
    this.isUtf8 = false;
    this.isValid = true;
    this.shift = this.asciiFrom = from;
    this.decoded += to - from;
    if (to - from > 4 * SHORT_BYTES && isAscii(bytes.subarray(from, to))) this.asciiTo = to;
    else this.passTo(from);
  }
}
