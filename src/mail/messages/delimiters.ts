// Finding the lines that start the parts of a multipart, or close it.

import { readLatin1 } from "#platform";
import { CR, isNewline, LF } from "../../lex822/characters.js";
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
const SEARCH_BYTES = 2048;

/**
 * Finds the delimiters of all open multiparts at once, so that a message is scanned a single time
 * however deep it nests. It only moves forward.
 */
export class DelimiterScanner {
  /** The boundaries of the open multiparts, by level. Some mailers use one again inside itself. */
  readonly boundaries: string[] = [];
  #hyphenLine = -1;

  constructor(readonly bytes: Uint8Array) {}

  /** The first delimiter from `start` on, which must start a line. */
  find(start: number): Delimiter | undefined {
    const { bytes, boundaries } = this;
    if (boundaries.length === 0) return undefined;
    for (let at, end = start; (at = this.hyphenLine(end)) < bytes.length;) {
      let allBits = 0;
      for (end = at; end < bytes.length && !isNewline(bytes[end]); end++) allBits |= bytes[end];
      const to = beforeBlanks(bytes, at + 2, end);
      let name =
        allBits < 0x80 ? readLatin1(bytes, at + 2, to) : decodeUnstated(bytes.subarray(at + 2, to));
      const from = at - (bytes[at - 1] === LF && bytes[at - 2] === CR ? 2 : Math.min(at, 1));
      const next = afterNewline(bytes, end);
      for (let lastWord = 0; lastWord >= 0; name = name.slice(0, lastWord)) {
        const closed = name.endsWith("--") ? boundaries.lastIndexOf(name.slice(0, -2)) : -1;
        const level = Math.max(boundaries.lastIndexOf(name), closed);
        if (level >= 0) return { level, closes: level === closed, from, next };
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
    // Searching a string is so much faster than a loop over bytes that the copy pays for itself.
    for (let start = from; start < bytes.length; start += SEARCH_BYTES) {
      const text = readLatin1(bytes, start, Math.min(start + SEARCH_BYTES + 1, bytes.length));
      for (let at = text.indexOf("--"); at >= 0; at = text.indexOf("--", at + 2)) {
        const startsLine = start + at === from || isNewline(bytes[start + at - 1]);
        if (startsLine) return (this.#hyphenLine = start + at);
      }
    }
    return (this.#hyphenLine = bytes.length);
  }
}
