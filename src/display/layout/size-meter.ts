import { TiogaError } from "../../document/error.js";
import { addressesOf } from "../links.js";
import type { Entry } from "./outline.js";

// Size is counted in characters of output.
const FREE_SIZE = 64_000_000;
const SIZE_PER_CHARACTER = 32;
/** About what a node, a span, a line or a cell takes to hold and to mark up. */
const PIECE_SIZE = 100;

/**
 * Refuses a document whose page would be out of all proportion to its text. A byte of a file can
 * start a line 40 levels deep, and each line or span of a link spells its address again.
 */
export class SizeMeter {
  private left = FREE_SIZE;
  private readonly addresses = new Set<string>();

  add({ spans, text, depth, style }: Entry): void {
    if (style) this.left -= PIECE_SIZE * breaksIn(text);
    this.left += SIZE_PER_CHARACTER * text.length;
    this.left -= PIECE_SIZE * Math.max(spans.length, 1) + (PIECE_SIZE + 2 * depth) * breaksIn(text);
    for (const span of spans) {
      if (span.style) this.left -= PIECE_SIZE * (1 + breaksIn(span.text));
      if (!span.props) continue;
      for (const address of addressesOf(span)) {
        this.left += this.isNew(address) ? address.length : 0;
        this.left -= address.length * (1 + breaksIn(span.text));
      }
    }
    if (this.left < 0) throw outOfProportion("too many tiny pieces, or a long address many times");
  }

  private isNew(address: string): boolean {
    // Engines hash a long string by its length alone, and then compare all of it.
    const key = address.length + address.slice(-64);
    return this.addresses.size < this.addresses.add(key).size;
  }
}

export function outOfProportion(cause: string): TiogaError {
  const message = `The output would be out of all proportion to the document, which has ${cause}`;
  return new TiogaError("LIMIT_EXCEEDED", message);
}

/** Line ends and tabs. A few tabs in a row are one break. */
function breaksIn(text: string): number {
  let breaks = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) breaks++;
  for (let at = text.indexOf("\t"); at >= 0; at = text.indexOf("\t", at + 1)) {
    if (text[at - 1] !== "\t" || text[at - 8] === "\t") breaks++;
  }
  return breaks;
}
