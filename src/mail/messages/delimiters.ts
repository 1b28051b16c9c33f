// Finding the lines that start the parts of a multipart, or close it.

import { readLatin1 } from "#platform";
import { CR, isNewline, LF } from "../../lex822/characters.js";
import { EIGHT_BIT, fromByteString } from "../byte-strings.js";
import { afterNewline, beforeBlanks } from "../lines.js";
import { decodeUnstated } from "../mime/charset.js";

export interface Delimiter {
  /** The level of its multipart among those that are open, from 0. */
  level: number;
  closes: boolean;
  /** Where the newline before it starts, which belongs to it. */
  from: number;
  /** After its own newline. */
  next: number;
}

/** RFC 2046 allows 70 characters, and two hyphens and a blank may follow them. */
const MAX_BOUNDARY = 80;
const LAST_WORD = /(?<=\S)[ \t]+\S*$/;
const WINDOW_BYTES = 1 << 13;

/**
 * Finds the delimiters of all open multiparts at once, so that a message is scanned a single time
 * however deep it nests. It only moves forward.
 */
export class DelimiterScanner {
  /** The boundaries of the open multiparts, by level. Some mailers use one again inside itself. */
  readonly boundaries: string[] = [];
  #hyphenLine = -1;
  // Searching a string is so much faster than a loop over bytes that a copy pays for itself.
  #window = "";
  #windowFrom = 0;

  constructor(readonly bytes: Uint8Array) {}

  /** The first delimiter from `from` on, which must start a line. */
  find(from: number): Delimiter | undefined {
    const { bytes, boundaries } = this;
    if (boundaries.length === 0) return undefined;
    for (let at, end = from; (at = this.hyphenLine(end)) < bytes.length;) {
      for (end = at; end < bytes.length && !isNewline(bytes[end]);) end++;
      let name = this.slice(at + 2, beforeBlanks(bytes, at + 2, end));
      if (EIGHT_BIT.test(name)) name = decodeUnstated(fromByteString(name));
      for (let lastWord = 0; lastWord >= 0; name = name.slice(0, lastWord)) {
        const closed = name.endsWith("--") ? boundaries.lastIndexOf(name.slice(0, -2)) : -1;
        const level = Math.max(boundaries.lastIndexOf(name), closed);
        const from = at - (bytes[at - 1] === LF && bytes[at - 2] === CR ? 2 : Math.min(at, 1));
        if (level >= 0)
          return { level, closes: level === closed, from, next: afterNewline(bytes, end) };
        // Words may follow a boundary, which may have blanks of its own.
        lastWord = name.slice(0, MAX_BOUNDARY).search(LAST_WORD);
      }
    }
    return undefined;
  }

  /** Where the next line that starts with `--` does, or the bytes end. */
  hyphenLine(from: number): number {
    if (this.#hyphenLine >= from) return this.#hyphenLine;
    const { bytes } = this;
    for (let at = from; at + 2 <= bytes.length;) {
      this.#cover(at, at + 2);
      const found = this.#window.indexOf("--", at - this.#windowFrom);
      at = this.#windowFrom + (found < 0 ? this.#window.length - 1 : found);
      if (found < 0) continue;
      if (at === from || isNewline(bytes[at - 1])) return (this.#hyphenLine = at);
      at += 2;
    }
    return (this.#hyphenLine = bytes.length);
  }

  /** Some of the bytes, as a byte string. */
  slice(from: number, to: number): string {
    if (to <= from) return "";
    this.#cover(from, to);
    return this.#window.slice(from - this.#windowFrom, to - this.#windowFrom);
  }

  #cover(from: number, to: number): void {
    if (from >= this.#windowFrom && to <= this.#windowFrom + this.#window.length) return;
    this.#windowFrom = from;
    this.#window = readLatin1(this.bytes, from, Math.min(to + WINDOW_BYTES, this.bytes.length));
  }
}
