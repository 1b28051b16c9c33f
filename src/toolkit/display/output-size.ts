// How large an output may grow. A file, or a tree in memory, can refer to one string many times
// where other formats spell it out, and one byte can start a line 40 levels deep. So an output
// gets a fixed allowance and more for each character of text, and must fit in a string.
// Sizes are in characters of output.

import { TiogaError } from "../../document/error.js";
import type { Property, TiogaNode } from "../../document/node.js";
import type { NodeEntry } from "../../document/tree.js";
import { FORMAT_SLOTS, PROPERTY_SLOTS } from "../../format/ops.js";
import type { Passage } from "./layout/blocks.js";
import { addressesOf } from "./links.js";
import { counted } from "./wording.js";

const FREE_SIZE = 64_000_000;
const SIZE_PER_CHARACTER = 32;
/** About what a node, a span, a line or a cell takes to hold and to mark up. */
export const PIECE_SIZE = 100;
/** No real name is longer, and such a name may be used any number of times. */
const FREE_NAME_SIZE = 128;
/** What a control character becomes in JSON. */
const ESCAPE = "\\u0000";
/** V8's, which is the least of the engines'. */
const MAX_STRING_LENGTH = 2 ** 29 - 24;

/** Of lines, cells and runs for pandoc. So many fit in a heap of 512 MB; pandoc needs far more. */
const MAX_PIECES = 400_000;

/** The room that one output has left. */
export class Allowance {
  private left = FREE_SIZE;

  /** For so many characters of input. */
  earn(characters: number): void {
    this.left += SIZE_PER_CHARACTER * characters;
  }

  /** `cause` is what the input has if this is too much, and `offset` is where. */
  spend(size: number, cause: string, offset?: number): void {
    if ((this.left -= size) >= 0) return;
    const message = `The output would be out of all proportion to the document, which has ${cause}`;
    throw new TiogaError("LIMIT_EXCEEDED", message, { offset });
  }
}

/** For laid-out text, where each line or span of a link spells its address again. */
export class PageMeter {
  private readonly allowance = new Allowance();
  private readonly addresses = new Set<string>();

  add({ spans, text, depth, style }: Passage & { text: string; depth: number }): void {
    const lineSize = PIECE_SIZE * (style ? 2 : 1) + 2 * depth;
    let size = PIECE_SIZE * Math.max(spans.length, 1) + lineSize * breaksIn(text);
    for (const span of spans) {
      if (span.style) size += PIECE_SIZE * (1 + breaksIn(span.text));
      if (!span.props) continue;
      for (const address of addressesOf(span)) {
        size += address.length * (breaksIn(span.text) + (this.isNew(address) ? 0 : 1));
      }
    }
    this.allowance.earn(text.length);
    this.allowance.spend(size, "too many tiny pieces, or a long address many times");
  }

  private isNew(address: string): boolean {
    // Engines hash a long string by its length alone, and then compare all of it.
    const key = address.length + address.slice(-64);
    return this.addresses.size < this.addresses.add(key).size;
  }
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

/** For JSON, which repeats a long name that in a file takes one byte after its first use. */
export class NameMeter {
  private readonly allowance = new Allowance();
  /** The long names that may be in a file's tables, each with the size of one use. */
  private readonly formats = new Map<string, number>();
  private readonly properties = new Map<string, number>();

  add({ text, format = "", props = [] }: TiogaNode): void {
    let size = sizeOfUse(format, this.formats, FORMAT_SLOTS);
    this.allowance.earn(text.length);
    for (const { name, value } of props) {
      this.allowance.earn(value.length);
      size += sizeOfUse(name, this.properties, PROPERTY_SLOTS);
    }
    this.allowance.spend(size, "a long name many times");
  }
}

function sizeOfUse(name: string, table: Map<string, number>, slots: number): number {
  if (name.length * ESCAPE.length <= FREE_NAME_SIZE) return 0;
  const size = table.get(name);
  if (size !== undefined) return Math.max(size - FREE_NAME_SIZE, 0);
  if (table.size < slots) table.set(name, name.replace(/\p{Cc}/gu, ESCAPE).length);
  return 0;
}

/** Finds out before any of it is made, since a small heap runs out before a string does. */
export function checkFitsOneString(entries: Iterable<NodeEntry>): void {
  let least = 0;
  for (const { node } of entries) {
    least += node.text.length + (node.format?.length ?? 0) + sizeOf(node.props);
    for (const { props } of node.charProps ?? []) least += sizeOf(props);
    if (least > MAX_STRING_LENGTH) throw tooLong();
  }
}

export function checkFewPieces(entries: Iterable<NodeEntry>): void {
  let pieces = 0;
  for (const { node } of entries) {
    const { text, runs, charProps } = node;
    if (text !== "") pieces += (runs?.length ?? 1) + (charProps?.length ?? 0) + breaksIn(text);
    if (pieces <= MAX_PIECES) continue;
    const message = `The document has over ${counted(MAX_PIECES, "line")}, cells and runs; convert a part at a time`;
    throw new TiogaError("LIMIT_EXCEEDED", message);
  }
}

function sizeOf(props: readonly Property[] = []): number {
  return props.reduce((size, { name, value }) => size + name.length + value.length, 0);
}

/** Runs an exporter, and names the failure when its output is longer than a string can be. */
export function asOneString(render: () => string): string {
  try {
    return render();
  } catch (error) {
    // Each engine has its own words for it.
    const words = /string length|string too long|allocation size|out of memory/i;
    const isForeign = error instanceof Error && !(error instanceof TiogaError);
    throw isForeign && words.test(error.message) ? tooLong(error) : error;
  }
}

function tooLong(cause?: Error): TiogaError {
  const message = "The output would be longer than a string can be; convert a part at a time";
  return new TiogaError("LIMIT_EXCEEDED", message, { cause });
}
