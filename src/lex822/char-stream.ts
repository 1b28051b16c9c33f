import { quote, TiogaError } from "../document/error.js";
import type { Rope } from "../rope/rope.js";
import { ByteText } from "./byte-text.js";
import { type CharClass, charClass, CR, END, isIn, isNewline, LF } from "./characters.js";

const IN_LINE = /* @__PURE__ */ charClass((code) => !isNewline(code));
// Several times faster than a loop.
const REST_OF_LINE = /[^\r\n]*/y;

/**
 * A cursor over a string, bytes or a rope, which it neither copies nor changes.
 *
 * A character is a whole code point. In bytes that is a valid UTF-8 sequence, or else one byte
 * read as Latin-1. Positions count UTF-16 units in a string and bytes otherwise. A newline is
 * CRLF, LF or a bare CR.
 */
export class CharStream {
  /** The position of the end. */
  readonly length: number;
  readonly #text: string = "";
  readonly #bytes?: ByteText;
  #position = 0;

  /** Starts at position 0. */
  constructor(source: string | Uint8Array | Rope) {
    if (typeof source === "string") this.#text = source;
    else if (isBytesOrRope(source)) this.#bytes = new ByteText(source);
    else {
      const message = `A CharStream reads a string, a Uint8Array or a Rope, not ${quote(source)}`;
      throw new TiogaError("BAD_ARGUMENT", message);
    }
    this.length = source.length;
  }

  /** Whether every character has been read. */
  get atEnd(): boolean {
    return this.#position >= this.length;
  }

  /** Takes the next character; `undefined` at the end. */
  get(): string | undefined {
    return this.atEnd ? undefined : this.takeTo(this.#position + this.#widthAt(this.#position));
  }

  /** The next character, left in the stream; `undefined` at the end. */
  peek(): string | undefined {
    const from = this.#position;
    const char = this.get();
    this.#position = from;
    return char;
  }

  /** Steps back one character. At position 0 it throws `BAD_ARGUMENT`. */
  backup(): void {
    let width = Math.min(4, this.#position);
    while (width > 1 && this.#widthAt(this.#position - width) !== width) width--;
    if (width === 0) throw new TiogaError("BAD_ARGUMENT", "Cannot back up from position 0");
    this.#position -= width;
  }

  /** Takes a line and its newline, and returns the line alone; `undefined` at the end. */
  readLine(): string | undefined {
    if (this.atEnd) return undefined;
    const line = this.takeTo(this.lineEnd(this.#position));
    this.#position = this.afterNewline(this.#position);
    return line;
  }

  /** Moves to a position from 0 to `length`. Any other throws `BAD_ARGUMENT`. */
  seek(position: number): void {
    if (!Number.isInteger(position) || position < 0 || position > this.length) {
      const message = `Cannot seek to ${quote(position)}; positions run from 0 to ${this.length}`;
      throw new TiogaError("BAD_ARGUMENT", message);
    }
    this.#position = position;
  }

  /** The position of the next character. */
  tell(): number {
    return this.#position;
  }

  /** @internal The UTF-16 unit or byte at a position, or `END`. */
  codeAt(position: number): number {
    if (position >= this.length) return END;
    return this.#bytes ? this.#bytes.byteAt(position) : this.#text.charCodeAt(position);
  }

  /** @internal The position of the first character at or after `from` that is not in `chars`. */
  runEnd(chars: CharClass, from: number): number {
    const text = this.#text;
    const bytes = this.#bytes;
    let position = from;
    if (bytes) while (isIn(chars, bytes.byteAt(position))) position++;
    else while (position < text.length && isIn(chars, text.charCodeAt(position))) position++;
    return position;
  }

  /** @internal Takes the text up to a position at or after the cursor. */
  takeTo(to: number): string {
    const from = this.#position;
    if (to === from) return "";
    this.#position = to;
    return this.slice(from, to);
  }

  /** @internal The text between two positions. */
  slice(from: number, to: number): string {
    return this.#bytes ? this.#bytes.slice(from, to) : this.#text.slice(from, to);
  }

  /** @internal The position of the first newline at or after `from`, or of the end. */
  lineEnd(from: number): number {
    if (this.#bytes) return this.runEnd(IN_LINE, from);
    REST_OF_LINE.lastIndex = from;
    REST_OF_LINE.test(this.#text);
    return REST_OF_LINE.lastIndex;
  }

  /** @internal The position after the newline at `position`; `position` if there is none. */
  afterNewline(position: number): number {
    const code = this.codeAt(position);
    if (code === CR && this.codeAt(position + 1) === LF) return position + 2;
    return isNewline(code) ? position + 1 : position;
  }

  #widthAt(position: number): number {
    if (this.#bytes) return this.#bytes.widthAt(position);
    return (this.#text.codePointAt(position) ?? 0) > 0xffff ? 2 : 1;
  }
}

function isBytesOrRope(source: unknown): boolean {
  if (ArrayBuffer.isView(source)) return (source as Uint8Array).BYTES_PER_ELEMENT === 1;
  return typeof source === "object" && source !== null && "byteAt" in source;
}
