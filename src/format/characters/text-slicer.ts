// Turning the texts in a part of a file into strings. A call to a decoder costs more than all the
// rest of a node, so the part is decoded a chunk at a time, and each text is cut from its chunk.

import { readLatin1 } from "#platform";
import { asciiEnd, countSurplus, decodeUtf8, isContinuation } from "./unicode.js";
import { decodeXerox, xeroxToUnicode } from "./xerox.js";

/** A slice keeps its whole chunk alive, so chunks stay small. */
const CHUNK_BYTES = 16 * 1024;
/** After this much text the chunks are this long: Node keeps those where no collector copies them. */
const LARGE_CHUNK_BYTES = 1024 * 1024;
/** Up to this length a loop over bytes beats making a view of words, or a call to a decoder. */
const SHORT_BYTES = 128;

/** What a part holds: text in UTF-8, text in Xerox set 0, or ops with UTF-8 strings among them. */
export type Content = "utf8" | "xerox" | "ops";

/** Gives stretches of bytes as strings. It is fast when it is asked for them in order. */
export class TextSlicer {
  private view: DataView | undefined = undefined;
  private chunk = "";
  private chunkTo = 0;
  /** Otherwise the chunk was decoded as Latin-1, and only the ASCII in it is right. */
  private isUtf8 = false;
  /** The bytes from one index to the other are ASCII. Less `shift`, these are indexes in `chunk`. */
  private asciiFrom = 0;
  private asciiTo = 0;
  private shift = 0;
  private decoded = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly end: number,
  ) {}

  /** The bytes, for reading four at a time. */
  get words(): DataView {
    const { bytes } = this;
    return (this.view ??= new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
  }

  /** Undefined when the bytes are not valid. `content` must be the same in every call. */
  slice(from: number, to: number, content: Content): string | undefined {
    if (to > this.chunkTo || from < this.asciiFrom) this.decodeChunk(from, to, content);
    if (from > this.asciiTo) this.passTo(from);
    const start = from - this.shift;
    if (to <= this.asciiTo) return this.chunk.substring(start, to - this.shift);

    const { bytes } = this;
    if (content === "xerox") return this.joinXerox(from, to);
    if (!this.isUtf8 || isContinuation(bytes[from]) || isContinuation(bytes[to])) {
      return decodeUtf8(bytes.subarray(from, to));
    }
    this.passTo(to);
    return this.chunk.substring(start, to - this.shift);
  }

  /** Most such texts are lines of Mesa with one ←, which are cheaper to join than to decode. */
  private joinXerox(from: number, to: number): string {
    const { bytes, chunk, shift } = this;
    if (to - from > 4 * SHORT_BYTES) return decodeXerox(bytes.subarray(from, to));
    let text = "";
    for (let at = this.asciiTo; at < to; from = at + 1, at = this.passTo(from)) {
      const character = String.fromCharCode(xeroxToUnicode(bytes[at]));
      text += chunk.substring(from - shift, at - shift) + character;
    }
    return text + chunk.substring(from - shift, to - shift);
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

  private decodeChunk(from: number, needed: number, content: Content): void {
    const { bytes } = this;
    const size = this.decoded < LARGE_CHUNK_BYTES ? CHUNK_BYTES : LARGE_CHUNK_BYTES;
    let to = Math.max(needed, Math.min(from + size, this.end));
    while (content === "utf8" && to > needed && isContinuation(bytes[to])) to--;
    const isWorthDecoding = content === "utf8" && to - from > SHORT_BYTES;
    const text = isWorthDecoding ? decodeUtf8(bytes.subarray(from, to)) : undefined;

    this.chunk = text ?? readLatin1(bytes, from, to);
    this.isUtf8 = text !== undefined;
    this.chunkTo = to;
    this.shift = this.asciiFrom = this.asciiTo = from;
    this.decoded += to - from;
    if (text?.length === to - from) this.asciiTo = to;
    else this.passTo(from);
  }
}
