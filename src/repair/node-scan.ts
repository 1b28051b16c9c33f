// A wary pass over the nodes of a file that may be damaged.

import { TiogaError, unlessRefused } from "../document/error.js";
import type { Limits } from "../document/limits.js";
import type { Range, TiogaNode } from "../document/node.js";
import { hex, LF } from "../format/bytes/byte-arrays.js";
import { classicNewline } from "../format/names.js";
import { containerOf, pageFaults, type Container, type PartName } from "../reader/container.js";
import { NodeDecoder } from "../reader/node-decoder.js";

/** After this many, the ops are taken to be out of step and not worth following. */
const MAX_FAULTS = 1000;

/**
 * Collects faults instead of throwing them, and goes on where it can. Unlike a reader it watches
 * the newline after each text, since that is the first sign that ops and text are out of step.
 */
export class NodeScan {
  readonly faults: TiogaError[] = [];
  /** What no valid node has used, in each part. */
  readonly unread: Record<PartName, Range>;
  /** The byte after the first text. */
  newline: number | undefined;
  /** The byte that the root calls for. */
  declaredNewline = LF;
  /** Where the ops of the last valid node start. */
  lastNodeAt: number;
  /** Whether `endOfFile` was reached. */
  complete = false;
  readonly decoder: NodeDecoder;

  constructor(
    private readonly bytes: Uint8Array,
    container: Container,
    limits: Required<Limits>,
  ) {
    const { data, comments, control } = container;
    this.unread = { data: { ...data }, comments: { ...comments }, control: { ...control } };
    this.lastNodeAt = control.from;
    this.decoder = new NodeDecoder(container, limits, bytes);
    this.decoder.ops.onFault = (fault) => {
      if (this.faults.length >= MAX_FAULTS) throw fault;
      this.faults.push(fault);
    };
  }

  /** The next node, at `decoder.ops.depth`. Undefined at the end, or at a fault that ends the scan. */
  next(): TiogaNode | undefined {
    const { decoder, unread } = this;
    const { ops } = decoder;
    try {
      const node = decoder.next();
      if (!node) {
        this.complete = true;
        unread.control.from = ops.cursor.offset + 1;
        return void decoder.finish();
      }
      if (ops.depth === 0 && ops.dialect === "classic") this.declaredNewline = classicNewline(node);
      const part = decoder.textPart();
      if (part) this.checkNewline(part.offset - 1);
      this.lastNodeAt = unread.control.from;
      unread.data.from = decoder.data.offset;
      unread.comments.from = decoder.comments.offset;
      unread.control.from = ops.cursor.offset;
      return node;
    } catch (error) {
      if (!(error instanceof TiogaError)) throw error;
      return void this.faults.push(error);
    }
  }

  /** Scans all the nodes, and keeps none. */
  run(): this {
    while (this.next());
    return this;
  }

  private checkNewline(offset: number): void {
    const found = this.bytes[offset];
    if (found === (this.newline ??= found)) return;
    const message = `A node's text is followed by ${hex(found)}, not by the newline ${hex(this.newline)}`;
    throw new TiogaError("BAD_LENGTH", message, { offset });
  }
}

/** Whether a file says that it holds a `FileWriter`'s own records, and no nodes. */
export function isRaw({ symbols }: Container): boolean {
  return unlessRefused(() => symbols?.landmarks().raw) === true;
}

/**
 * Whether a file that ends with its trailer has every length and checksum right. Lengths can't tell
 * CR from LF, or text from the same text shifted: `byNewlines` asks for the declared newline too.
 */
export function isValid(bytes: Uint8Array, limits: Required<Limits>, byNewlines: boolean): boolean {
  const container = unlessRefused(() => containerOf(bytes));
  if (!container || pageFaults(bytes, container).length > 0) return false;
  const { faults, newline, declaredNewline } = new NodeScan(bytes, container, limits).run();
  if (faults.length > 0) return isRaw(container);
  return !byNewlines || (newline ?? declaredNewline) === declaredNewline;
}
