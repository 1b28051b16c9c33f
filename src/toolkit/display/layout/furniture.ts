import { oneLine } from "./spans.js";

/** A stream remembers no more texts, nor longer ones, than this. */
const MAX_REMEMBERED = 1000;

/** The headers and footers of one document. Left and right pages often have the same ones. */
export class Furniture {
  private readonly seen = new Set([""]);

  /** Whether `text` says something that no earlier one did. */
  isNew(text: string): boolean {
    const line = oneLine(text);
    if (this.seen.has(line)) return false;
    if (Math.max(this.seen.size, line.length) < MAX_REMEMBERED) this.seen.add(line);
    return true;
  }
}
