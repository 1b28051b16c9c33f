// The buffer that every part of a file is written into.

import { unitCount } from "../../document/v8-tuning.js";
import { MAX_BYTES_PER_UNIT, writeUtf8 } from "../characters/unicode.js";
import { NO_BYTES, writeWord32 } from "./byte-arrays.js";

/** Up to this length a loop beats making a view to copy. */
const SHORT_COPY = 64;

/** Bytes that grow at the end. The front can be handed on with `take`, and the room reused. */
export class ByteBuffer {
  bytes: Uint8Array = new Uint8Array(64);
  length = 0;
  /** How many bytes `take` has handed on. */
  taken = 0;
  private madeWords: DataView | undefined = undefined;

  /** How many bytes have been written, those that were taken included. */
  get offset(): number {
    return this.taken + this.length;
  }

  /** `bytes`, for reading four at a time. */
  get words(): DataView {
    return (this.madeWords ??= new DataView(this.bytes.buffer));
  }

  /** The bytes so far, valid until the next write. */
  view(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  /** Empties the buffer. The result is valid until the next write. */
  take(): Uint8Array {
    const content = this.view();
    this.taken += this.length;
    this.length = 0;
    return content;
  }

  /** Makes it as new, but for its room. */
  clear(): void {
    this.length = this.taken = 0;
  }

  /** For an empty buffer: gives up its room, if that is over `most` bytes. */
  limitRoom(most: number): void {
    if (this.bytes.length > most) this.replace(NO_BYTES);
  }

  reserve(count: number): void {
    if (this.length + count > this.bytes.length) this.grow(count);
  }

  byte(value: number): void {
    if (this.length === this.bytes.length) this.grow(1);
    this.bytes[this.length++] = value;
  }

  append(bytes: Uint8Array): void {
    const at = this.claim(bytes.length);
    this.bytes.set(bytes, at);
  }

  /** Passes `count` bytes, for the caller to fill from the index returned. */
  claim(count: number): number {
    this.reserve(count);
    this.length += count;
    return this.length - count;
  }

  /** Returns the index in `target` after the copy. */
  copyTo(target: Uint8Array, at: number): number {
    const { bytes, length } = this;
    if (length > SHORT_COPY) target.set(this.view(), at);
    else for (let i = 0; i < length; i++) target[at + i] = bytes[i];
    return at + length;
  }

  /** Empties the buffer into another. */
  moveTo(other: ByteBuffer): void {
    other.reserve(this.length);
    other.length = this.copyTo(other.bytes, other.length);
    this.clear();
  }

  word32(value: number): void {
    const at = this.claim(4);
    writeWord32(this.bytes, at, value);
  }

  bigEndian(value: number, size: number): void {
    for (let shift = 8 * (size - 1); shift >= 0; shift -= 8) this.byte(value >>> shift);
  }

  /** Seven bits a byte, least significant first. */
  varint(value: number): void {
    this.reserve(5);
    for (; value > 0x7f; value >>>= 7) this.bytes[this.length++] = value | 0x80;
    this.bytes[this.length++] = value;
  }

  /** A byte and a varint, as most ops are. */
  op(code: number, value: number): void {
    const { bytes, length } = this;
    if (value > 0x7f || length + 2 > bytes.length) {
      this.byte(code);
      return this.varint(value);
    }
    bytes[length] = code;
    bytes[length + 1] = value;
    this.length = length + 2;
  }

  /** Seven bits a byte, most significant first. */
  propint(value: number): void {
    for (let shift = 21; value > 0x7f && shift > 0; shift -= 7) {
      if (value >>> shift > 0) this.byte((value >>> shift) | 0x80);
    }
    this.byte(value & 0x7f);
  }

  /** Returns the number of bytes written. The caller checks for lone surrogates. */
  utf8(text: string): number {
    this.reserve(unitCount(text) * MAX_BYTES_PER_UNIT);
    const written = writeUtf8(text, this.bytes, this.length);
    this.length += written;
    return written;
  }

  /** Writes a value after its length in bytes, and returns that length. */
  counted(value: string | Uint8Array, integer: "varint" | "propint" = "varint"): number {
    const from = this.length;
    const units = typeof value === "string" ? unitCount(value) : value.length;
    if (units < 0x80) this.byte(units);
    else this[integer](units);
    if (typeof value !== "string") {
      this.append(value);
      return units;
    }
    const length = this.utf8(value);
    if (length !== units) {
      // Only ASCII has a byte for each unit, so the length written was too small.
      this.length = from;
      this[integer](length);
      this.utf8(value);
    }
    return length;
  }

  private grow(count: number): void {
    const doubled = Math.min(this.bytes.length * 2, 2 ** 32 - 1);
    const content = this.view();
    this.replace(new Uint8Array(Math.max(doubled, this.length + count)));
    this.bytes.set(content);
  }

  private replace(bytes: Uint8Array): void {
    this.bytes = bytes;
    this.madeWords = undefined;
  }
}
