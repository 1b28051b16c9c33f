import { isNewline } from "../../lex822/characters.js";
import { decodeUnstated } from "../mime/charset.js";
import { afterNewline, beforeBlanks, lineEnd } from "./lines.js";

const HYPHEN = 0x2d;

/** A line that starts a part, or closes a multipart. */
export interface Delimiter {
  /** The level of its multipart among those that are open, from 0. */
  level: number;
  closes: boolean;
  from: number;
  /** After its newline. */
  next: number;
}

/**
 * Finds the delimiters of all open multiparts at once, so that a message is scanned a single time
 * however deep it nests. It only moves forward.
 */
export class DelimiterScanner {
  /** For each boundary, the levels that use it. Some mailers use one again inside itself. */
  readonly #levels = new Map<string, number[]>();
  #openCount = 0;
  #hyphenLine = -1;

  constructor(readonly bytes: Uint8Array) {}

  /** Returns the multipart's level. */
  open(boundary: string): number {
    this.#levels.set(boundary, [...(this.#levels.get(boundary) ?? []), this.#openCount]);
    return this.#openCount++;
  }

  close(boundary: string): void {
    this.#levels.get(boundary)?.pop();
    this.#openCount--;
  }

  /** The first delimiter from `from` on, which must start a line. */
  find(from: number): Delimiter | undefined {
    if (this.#openCount === 0) return undefined;
    const { bytes } = this;
    for (let at = this.hyphenLine(from); at < bytes.length;) {
      const end = lineEnd(bytes, at);
      const name = decodeUnstated(bytes.subarray(at + 2, beforeBlanks(bytes, at + 2, end)));
      const opened = this.#levelOf(name);
      const closed = name.endsWith("--") ? this.#levelOf(name.slice(0, -2)) : -1;
      const level = Math.max(opened, closed);
      const next = afterNewline(bytes, end);
      if (level >= 0) return { level, closes: level === closed, from: at, next };
      at = this.hyphenLine(next);
    }
    return undefined;
  }

  /** Where the next line that starts with `--` does, or the bytes end. */
  hyphenLine(from: number): number {
    if (this.#hyphenLine >= from) return this.#hyphenLine;
    const { bytes } = this;
    let at = bytes.indexOf(HYPHEN, from);
    while (at >= 0 && !(bytes[at + 1] === HYPHEN && (at === from || isNewline(bytes[at - 1])))) {
      at = bytes.indexOf(HYPHEN, at + 1);
    }
    return (this.#hyphenLine = at < 0 ? bytes.length : at);
  }

  #levelOf(boundary: string): number {
    return this.#levels.get(boundary)?.at(-1) ?? -1;
  }
}
