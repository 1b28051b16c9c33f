import { latin1Slice } from "#platform";
import { decodeUtf8 } from "./unicode.js";
import { decodeXerox } from "./xerox.js";

/** A slice keeps its whole chunk alive, so chunks stay small. */
const CHUNK_BYTES = 16 * 1024;
/** After this much text the chunks are this long: Node keeps those where no collector copies them. */
const LARGE_CHUNK_BYTES = 1024 * 1024;
/** The bytes of a character that make its key. Three keep the key a small integer. */
const KEY_BYTES = 3;
/** A text with more characters that are not ASCII is decoded whole. */
const MAX_JOINED = 3;
/** And so are those in this many bytes after it, which are likely to be in the same language. */
const DENSE_BYTES = 2048;
const MAX_KNOWN_CHARACTERS = 1024;
/** Up to this length a loop over bytes beats making a view of words. */
const SHORT_SCAN = 128;
const TOP_BITS = 0x80808080 | 0;

/** One in which each byte below 128 is ASCII, whatever stands around it. */
export interface Encoding {
  /** Undefined when the bytes are not valid. */
  decode(bytes: Uint8Array): string | undefined;
  /** Characters that have been decoded, by their bytes. */
  known: Map<number, string>;
}

export const UTF8: Encoding = { decode: decodeUtf8, known: new Map() };
export const XEROX: Encoding = { decode: decodeXerox, known: new Map() };

const singleByteDecoder = latin1Slice === undefined ? new TextDecoder("latin1") : undefined;

/**
 * Turns stretches of bytes into strings. A call to a decoder costs more than all the rest of a
 * node, so ASCII is decoded a chunk at a time and sliced. A text with a few other characters, such
 * as the ← of a Mesa statement, is joined from slices and those characters.
 */
export class TextSlicer {
  /** The index of the first byte above 127 in the latest text that had one. */
  firstNonAscii = 0;
  private words: DataView | undefined = undefined;
  private chunk = "";
  private chunkFrom = 0;
  private chunkTo = 0;
  private decoded = 0;
  /** The bytes from one to the other are known to be ASCII. */
  private asciiFrom = 0;
  private asciiTo = 0;
  private denseTo = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly end: number,
  ) {}

  /** Undefined when the bytes are not valid in the encoding. */
  slice(from: number, to: number, encoding: Encoding): string | undefined {
    const asciiTo = this.asciiEnd(from, to);
    if (asciiTo >= to) return this.ascii(from, to);
    this.firstNonAscii = asciiTo;
    return from < this.denseTo
      ? this.whole(from, to, encoding)
      : this.join(from, asciiTo, to, encoding);
  }

  private whole(from: number, to: number, encoding: Encoding): string | undefined {
    return encoding.decode(this.bytes.subarray(from, to));
  }

  private join(from: number, at: number, to: number, encoding: Encoding): string | undefined {
    const { bytes } = this;
    let text = this.ascii(from, at);
    for (let joined = 0; joined < MAX_JOINED; joined++) {
      let key = 0;
      let after = at;
      while (after < to && after < at + KEY_BYTES && bytes[after] > 0x7f) {
        key = (key << 8) | bytes[after++];
      }
      if (after < to && bytes[after] > 0x7f) break;
      const character = encoding.known.get(key) ?? learn(encoding, key, bytes.subarray(at, after));
      if (character === undefined) return undefined;
      at = Math.min(this.asciiEnd(after, to), to);
      text += character + this.ascii(after, at);
      if (at === to) return text;
    }
    this.denseTo = to + DENSE_BYTES;
    return this.whole(from, to, encoding);
  }

  private ascii(from: number, to: number): string {
    if (to > this.chunkTo || from < this.chunkFrom) this.decodeChunk(from, to);
    return this.chunk.substring(from - this.chunkFrom, to - this.chunkFrom);
  }

  /** The index of the first byte above 127, or any from `to` up if there is none before that. */
  private asciiEnd(from: number, to: number): number {
    return to <= this.asciiTo && from >= this.asciiFrom ? to : this.scan(from, to);
  }

  /** Looks well past `to`, for the sake of the next texts. */
  private scan(from: number, to: number): number {
    const { bytes } = this;
    const end = this.reach(from + CHUNK_BYTES, to);
    let at = from >= this.asciiFrom && from < this.asciiTo ? this.asciiTo : from;
    if (end - at > SHORT_SCAN) at = this.scanWords(at, end);
    while (at < end && bytes[at] <= 0x7f) at++;
    this.asciiFrom = from;
    return (this.asciiTo = at);
  }

  /** Passes ASCII at eight bytes a step, but for the last few before `end`. */
  private scanWords(at: number, end: number): number {
    const { bytes } = this;
    const words = (this.words ??= new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
    for (; at + 8 <= end; at += 8) {
      const first = words.getInt32(at) & TOP_BITS;
      const second = words.getInt32(at + 4) & TOP_BITS;
      if ((first | second) !== 0) return at + (leadingZeros(first, second) >> 3);
    }
    return at;
  }

  private decodeChunk(from: number, to: number): void {
    const size = this.decoded < LARGE_CHUNK_BYTES ? CHUNK_BYTES : LARGE_CHUNK_BYTES;
    this.chunkFrom = from;
    this.chunkTo = this.reach(from + size, to);
    this.decoded += this.chunkTo - from;
    this.chunk =
      latin1Slice?.call(this.bytes, from, this.chunkTo) ??
      singleByteDecoder!.decode(this.bytes.subarray(from, this.chunkTo));
  }

  private reach(wanted: number, needed: number): number {
    return Math.max(needed, Math.min(wanted, this.end));
  }
}

/** Of 64 bits. It has no branch, since none could be predicted. */
function leadingZeros(first: number, second: number): number {
  const zeros = Math.clz32(first);
  return zeros + (zeros >> 5) * Math.clz32(second);
}

function learn(encoding: Encoding, key: number, bytes: Uint8Array): string | undefined {
  const character = encoding.decode(bytes);
  if (encoding.known.size === MAX_KNOWN_CHARACTERS) encoding.known.clear();
  if (character !== undefined) encoding.known.set(key, character);
  return character;
}
