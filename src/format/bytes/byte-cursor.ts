// Reading one part of a file, whether all of it is in memory or only a window.

import { TiogaError } from "../../document/error.js";
import { detached } from "../../document/v8-tuning.js";
import { TextSlicer, type Content } from "../characters/text-slicer.js";
import { NO_BYTES } from "./byte-arrays.js";
import { decodeName } from "../names.js";

/** File offsets. */
export interface Range {
  from: number;
  to: number;
}

/** Not a fault: the cursor's window must reach the file offset `upTo` before decoding goes on. */
export class WindowTooShort extends Error {
  constructor(
    readonly cursor: ByteCursor,
    readonly upTo: number,
  ) {
    super("More bytes must be loaded");
  }
}

/**
 * A position in one part of a file, with a window on the bytes there. For a file in memory the
 * window is the whole part. A streaming reader moves it when a read throws `WindowTooShort`.
 */
export class ByteCursor {
  bytes = NO_BYTES;
  /** An index into `bytes`. Skipping may put it past the window. */
  position = 0;
  /** The index at which the window ends. */
  end = 0;
  /** Whether each string is copied, so that keeping it does not keep the text around it. */
  copiesStrings = false;
  /** The file offset of `bytes[0]`. */
  private base = 0;
  private madeSlicer: TextSlicer | undefined = undefined;

  constructor(
    readonly title: string,
    readonly part: Range,
    bytes: Uint8Array = NO_BYTES,
    base: number = bytes === NO_BYTES ? part.from : 0,
  ) {
    this.setWindow(bytes, base, part.from);
  }

  get offset(): number {
    return this.base + this.position;
  }

  /** Bytes left in the part. */
  get remaining(): number {
    return this.part.to - this.offset;
  }

  /** Gives stretches of the window as text. */
  get slicer(): TextSlicer {
    return (this.madeSlicer ??= new TextSlicer(this.bytes, this.end));
  }

  offsetOf(position: number): number {
    return this.base + position;
  }

  /** Looks at `bytes`, which start at the file offset `base`, from the file offset `offset`. */
  setWindow(bytes: Uint8Array, base: number, offset: number): void {
    this.bytes = bytes;
    this.base = base;
    this.position = offset - base;
    this.end = Math.min(bytes.length, this.part.to - base);
    this.madeSlicer = undefined;
  }

  /** Makes sure that the next `count` bytes are in the window. */
  need(count: number): void {
    if (this.position + count > this.end) throw this.shortage(count);
  }

  /** Passes `count` bytes, which are then `bytes` from the index returned. */
  take(count: number): number {
    const from = this.position;
    if (from + count > this.end) throw this.shortage(count);
    this.position = from + count;
    return from;
  }

  /** Passes `count` bytes without loading them. */
  skip(count: number): void {
    if (count > this.remaining) throw this.overrun(count);
    this.position += count;
  }

  peek(): number {
    if (this.position >= this.end) throw this.shortage(1);
    return this.bytes[this.position];
  }

  byte(): number {
    if (this.position >= this.end) throw this.shortage(1);
    return this.bytes[this.position++];
  }

  /** Seven bits a byte, least significant first. */
  varint(): number {
    const first = this.byte();
    return first < 0x80 ? first : this.longVarint(first & 0x7f);
  }

  /** Seven bits a byte, most significant first. */
  propint(): number {
    for (let count = 0, value = 0; count < 4; count++) {
      const byte = this.byte();
      value = (value << 7) | (byte & 0x7f);
      if (byte < 0x80) return value;
    }
    throw this.longNumber();
  }

  /** A stretch of the window, or undefined when it is not valid. */
  string(from: number, to: number, content: Content): string | undefined {
    const text = this.slicer.slice(from, to, content);
    return this.copiesStrings && text !== undefined ? detached(text) : text;
  }

  name(length: number): string {
    const value = this.value(length);
    return typeof value === "string" ? value : decodeName(value);
  }

  /** A property's value: a string when the bytes are valid UTF-8, else a copy of them. */
  value(length: number): string | Uint8Array {
    const from = this.take(length);
    const to = from + length;
    return this.string(from, to, "ops") ?? this.bytes.slice(from, to);
  }

  copy(length: number): Uint8Array {
    const from = this.take(length);
    return this.bytes.slice(from, from + length);
  }

  private longVarint(value: number): number {
    for (let shift = 7; shift < 28; shift += 7) {
      const byte = this.byte();
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
    throw this.longNumber();
  }

  private longNumber(): TiogaError {
    return new TiogaError("BAD_LENGTH", `A number in the ${this.title} is over 4 bytes long`, {
      offset: this.offset - 4,
    });
  }

  private shortage(count: number): Error {
    if (count > this.remaining) return this.overrun(count);
    return new WindowTooShort(this, this.offset + count);
  }

  private overrun(count: number): TiogaError {
    return new TiogaError(
      "BAD_LENGTH",
      `The ${this.title} ends too soon: ${count} more bytes are called for, and it has ${this.remaining}`,
      { offset: this.offset },
    );
  }
}
