import type { Rope } from "../rope/rope.js";
import { END } from "./characters.js";

const WINDOW_BYTES = 4096;
/** A string is made of this many at a time: one by one, each would cost 32 bytes. */
const UNITS_PER_CALL = 4096;

// The leading bits that remain in a sequence's first byte, and its least code point, by length.
const LEAD_MASK = [0, 0, 0x1f, 0x0f, 0x07];
const LEAST_CODE_POINT = [0, 0, 0x80, 0x800, 0x10000];

/**
 * Bytes seen as text: a valid UTF-8 sequence is one character, and any other byte is its Latin-1
 * character. A rope is read through a small window, so that it is never copied whole.
 */
export class ByteText {
  readonly length: number;
  readonly #source: Uint8Array | Rope;
  #window: Uint8Array;
  #windowFrom = 0;

  constructor(source: Uint8Array | Rope) {
    this.length = source.length;
    this.#source = source;
    this.#window = ArrayBuffer.isView(source) ? source : new Uint8Array();
  }

  byteAt(offset: number): number {
    if (offset < 0 || offset >= this.length) return END;
    const index = offset - this.#windowFrom;
    if ((index < 0 || index >= this.#window.length) && !ArrayBuffer.isView(this.#source)) {
      // Centred, so that stepping back is as cheap as reading on.
      this.#windowFrom = Math.max(0, offset - WINDOW_BYTES / 2);
      const to = Math.min(this.length, this.#windowFrom + WINDOW_BYTES);
      this.#window = this.#source.slice(this.#windowFrom, to).toBytes();
    }
    return this.#window[offset - this.#windowFrom];
  }

  /** The number of bytes in the character that starts at `offset`. */
  widthAt(offset: number): number {
    const lead = this.byteAt(offset);
    if (lead < 0xc2 || lead > 0xf4) return 1;
    const width = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    for (let i = 1; i < width; i++) if (this.byteAt(offset + i) >> 6 !== 0b10) return 1;
    const point = this.#codePoint(offset, width);
    const isSurrogate = point >= 0xd800 && point <= 0xdfff;
    return point < LEAST_CODE_POINT[width] || point > 0x10ffff || isSurrogate ? 1 : width;
  }

  slice(from: number, to: number): string {
    if (to === from + 1) return String.fromCharCode(this.byteAt(from));
    let text = "";
    for (let offset = from; offset < to;) {
      const units: number[] = [];
      for (let width; offset < to && units.length < UNITS_PER_CALL; offset += width) {
        width = this.widthAt(offset);
        const point = this.#codePoint(offset, width);
        if (width < 4) units.push(point);
        else units.push(0xd7c0 + (point >> 10), 0xdc00 + (point & 0x3ff));
      }
      text += String.fromCharCode(...units);
    }
    return text;
  }

  #codePoint(offset: number, width: number): number {
    if (width === 1) return this.byteAt(offset);
    let point = this.byteAt(offset) & LEAD_MASK[width];
    for (let i = 1; i < width; i++) point = (point << 6) | (this.byteAt(offset + i) & 0x3f);
    return point;
  }
}
