const WINDOW = 4096;

/**
 * Finds one character in a string with `indexOf`, which is many times faster than a loop. Looking
 * only a window ahead, and remembering the answer, keeps a text that lacks the character cheap.
 */
class CharFinder {
  readonly #text: string;
  readonly #char: string;
  // The character is nowhere from `from` up to `to`.
  #from = 0;
  #to = 0;

  constructor(text: string, char: string) {
    this.#text = text;
    this.#char = char;
  }

  /** A position at or after `from` before which the character does not occur. */
  skip(from: number): number {
    if (from < this.#from || from >= this.#to) {
      const ahead = this.#text.length <= WINDOW ? this.#text : this.#text.slice(0, from + WINDOW);
      const found = ahead.indexOf(this.#char, from);
      this.#from = from;
      this.#to = found < 0 ? ahead.length : found;
    }
    return this.#to;
  }
}

/** Finds the ends of lines in a string. */
export class NewlineFinder {
  readonly #cr: CharFinder;
  readonly #lf: CharFinder;

  constructor(text: string) {
    this.#cr = new CharFinder(text, "\r");
    this.#lf = new CharFinder(text, "\n");
  }

  /** A position at or after `from` before which there is no newline: usually the next one's. */
  skip(from: number): number {
    return Math.min(this.#cr.skip(from), this.#lf.skip(from));
  }
}
