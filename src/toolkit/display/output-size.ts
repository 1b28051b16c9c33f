// The cap on the size of an output. A file can refer to one string many times where other formats
// spell it out, so a small document can ask for more than a string, or the heap, can hold.

import { TiogaError } from "../../document/error.js";
import type { Property } from "../../document/node.js";
import type { NodeEntry } from "../../document/tree.js";

/** In characters. It is the longest string of V8, whose limit is the least of the engines'. */
const MAX_SIZE = 2 ** 29 - 24;

/** Estimates an output before it is made, since a small heap runs out before a string does. */
export class OutputCap {
  private left = MAX_SIZE;

  /** About the bytes that a node takes, and each piece of it (a line, a cell or a run). */
  constructor(private readonly sizes = { node: 0, piece: 0 }) {}

  /** Pays for all the nodes before any is converted, so that a refusal takes little time or memory. */
  admit(nodes: Iterable<NodeEntry>, most = Infinity): NodeEntry[] {
    const admitted: NodeEntry[] = [];
    for (const entry of nodes) {
      const { text, format = "", runs = [], props, charProps = [] } = entry.node;
      const pieces = Math.max(runs.length, text ? 1 : 0) + charProps.length + countBreaks(text);
      this.spend(this.sizes.node + pieces * this.sizes.piece);
      this.spend(text.length + format.length + sizeOf(props));
      let at = 0;
      for (const { length, props } of charProps) {
        // Each line and cell of a link spells its address again.
        this.spend(sizeOf(props) * (1 + countBreaks(text.slice(at, (at += length)))));
      }
      if (admitted.push(entry) === most) break;
    }
    return admitted;
  }

  spend(size: number): void {
    if ((this.left -= size) < 0) throw tooLong();
  }
}

function countBreaks(text: string): number {
  let breaks = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) breaks++;
  for (let at = text.indexOf("\t"); at >= 0; at = text.indexOf("\t", at + 1)) breaks++;
  return breaks;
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
  const message =
    "The output would be too large to hold in memory; convert a part of the document at a time";
  return new TiogaError("LIMIT_EXCEEDED", message, { cause });
}
