// CharStream, the cursor that the lexer reads from, and `getSequence`, which filters it.

import { badArgument, quote, refusal, TiogaError } from "../document/error.js";
import { TextBuilder } from "../document/text-builder.js";
import { decodeUtf8 } from "../format/characters/unicode.js";
import type { Rope } from "../rope/rope.js";
import { charClass, END, isIn, isNewline, newlineLength, type CharClass } from "./scan.js";

const IN_LINE = /* @__PURE__ */ charClass((code) => !isNewline(code));

/**
 * A cursor over a string, bytes or a rope, which it neither copies nor changes.
 *
 * A character is a whole code point. In bytes that is a valid UTF-8 sequence, or else one byte
 * read as Latin-1. Positions count UTF-16 units in a string and bytes otherwise. A newline is
 * CRLF, LF or a bare CR.
 */
export class CharStream {
  /** The position of the end. */
  declare readonly length: number;
  readonly #text: string = "";
  readonly #bytes?: ByteText;
  #position = 0;
  #searchedFrom = 0;
  #nextCr = -1;
  #nextLf = -1;

  /** Starts at position 0. */
  constructor(source: string | Uint8Array | Rope) {
    if (typeof source === "string") this.#text = source;
    else if (isBytesOrRope(source)) this.#bytes = new ByteText(source);
    else throw refusal("A CharStream reads a string, a Uint8Array or a Rope", source);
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
    if (width === 0) throw badArgument("Cannot back up from position 0");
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
      throw badArgument(message);
    }
    this.#position = position;
  }

  /** The position of the next character. */
  tell(): number {
    return this.#position;
  }

  /** @internal The UTF-16 unit or byte at a position, or `END`. */
  codeAt(position: number): number {
    const text = this.#text;
    if (position >= 0 && position < text.length) return text.charCodeAt(position);
    return this.#bytes ? this.#bytes.byteAt(position) : END;
  }

  /** @internal The position of the first character at or after `from` that is not in `chars`. */
  runEnd(chars: CharClass, from: number): number {
    const text = this.#text;
    let position = from;
    while (position < text.length && chars[Math.min(text.charCodeAt(position), 0x80)]) position++;
    if (this.#bytes) while (isIn(chars, this.#bytes.byteAt(position))) position++;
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
    // Searching for one character is the fastest way, and each find serves until it is passed.
    const hasGoneBack = from < this.#searchedFrom;
    if (hasGoneBack || from > this.#nextCr) this.#nextCr = this.#find("\r", from);
    if (hasGoneBack || from > this.#nextLf) this.#nextLf = this.#find("\n", from);
    this.#searchedFrom = from;
    return Math.min(this.#nextCr, this.#nextLf);
  }

  /** @internal The position after the newline at `position`; `position` if there is none. */
  afterNewline(position: number): number {
    return position + newlineLength(this.codeAt(position), this.codeAt(position + 1));
  }

  #find(char: string, from: number): number {
    const at = this.#text.indexOf(char, from);
    return at < 0 ? this.length : at;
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

/** What `getSequence` should do with one character. */
export interface CharVerdict {
  /** Stop at this character. Default false. */
  quit?: boolean | undefined;
  /** Keep this character. Default true. */
  include?: boolean | undefined;
}

/** Judges one character. Returning nothing keeps it and reads on. */
export type CharProc = (char: string) => CharVerdict | undefined | void;

/**
 * Reads until the end or until `charProc` says `quit`, and returns the characters for which it
 * said `include`. A quitting character is included too, unless it says otherwise: then that
 * character stays in the stream.
 *
 * @throws `END_OF_STREAM` if the stream ends before anything was included.
 */
export function getSequence(stream: CharStream, charProc: CharProc): string {
  const included = new TextBuilder(stream);
  for (;;) {
    const from = stream.tell();
    const char = stream.get();
    if (char === undefined) {
      const sequence = included.finish();
      if (sequence !== "") return sequence;
      const message = "The stream ended before any character was included";
      throw new TiogaError("END_OF_STREAM", message, { offset: from });
    }
    const to = stream.tell();
    const { quit = false, include = true } = charProc(char) ?? {};
    if (include) included.keep(from, to);
    else if (quit) stream.seek(from);
    if (quit) return included.finish();
  }
}

/**
 * Bytes seen as text: a valid UTF-8 sequence is one character, and any other byte is its Latin-1
 * character.
 */
class ByteText {
  constructor(readonly source: Uint8Array | Rope) {}

  byteAt(offset: number): number {
    const { source } = this;
    if (offset < 0 || offset >= source.length) return END;
    return ArrayBuffer.isView(source) ? source[offset] : source.byteAt(offset);
  }

  /** The number of bytes in the character that starts at `offset`. */
  widthAt(offset: number): number {
    const lead = this.byteAt(offset);
    if (lead < 0xc2 || lead > 0xf4) return 1;
    const width = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    return decodeUtf8(this.#bytes(offset, offset + width)) === undefined ? 1 : width;
  }

  slice(from: number, to: number): string {
    if (to === from + 1) return String.fromCharCode(this.byteAt(from));
    const valid = decodeUtf8(this.#bytes(from, to));
    if (valid !== undefined) return valid;
    const characters: string[] = [];
    for (let at = from; at < to;) characters.push(this.slice(at, (at += this.widthAt(at))));
    return characters.join("");
  }

  #bytes(from: number, to: number): Uint8Array {
    const { source } = this;
    if (ArrayBuffer.isView(source)) return source.subarray(from, to);
    return source.slice(from, Math.min(to, source.length)).toBytes();
  }
}
