import { TiogaError } from "../../document/error.js";
import type { Limits } from "../../document/limits.js";
import type { TiogaNode } from "../../document/node.js";
import type { NodeEntry } from "../../document/tree.js";
import { hex, LF } from "../../format/bytes/byte-arrays.js";
import type { Range } from "../../format/bytes/byte-cursor.js";
import { classicNewline } from "../../format/names.js";
import { containerOf, type Container } from "../../reader/container.js";
import { NodeDecoder } from "../../reader/node-decoder.js";
import type { OpListener } from "../../reader/op-decoder.js";
import { pageFaults, type PartName } from "../../reader/verify-pages.js";
import { attempt } from "./attempt.js";

/** After this many, the ops are taken to be out of step and not worth following. */
const MAX_FAULTS = 1000;

/**
 * A wary pass over the nodes of a file that may be damaged. It collects faults instead of throwing
 * them and goes on where it can. Unlike a reader it watches the newline after each text, since
 * that is the first sign that ops and text are out of step.
 */
export class NodeScan {
  readonly faults: TiogaError[] = [];
  /** What has not been used for a sound node, in each part. */
  readonly unread: Record<PartName, Range>;
  /** The byte after the first text. */
  newline: number | undefined;
  /** The byte that the root calls for. */
  declaredNewline = LF;
  /** Where the ops of the last sound node start. */
  lastNodeAt: number;
  /** Whether `endOfFile` was reached. */
  complete = false;
  readonly decoder: NodeDecoder;

  constructor(
    private readonly bytes: Uint8Array,
    container: Container,
    limits: Required<Limits>,
    listener?: OpListener,
  ) {
    const { data, comments, control } = container;
    this.unread = { data: { ...data }, comments: { ...comments }, control: { ...control } };
    this.lastNodeAt = control.from;
    this.decoder = new NodeDecoder(container, limits, bytes);
    this.decoder.ops.listener = listener;
    this.decoder.ops.onFault = (fault) => {
      if (this.faults.length >= MAX_FAULTS) throw fault;
      this.faults.push(fault);
    };
  }

  *nodes(): Generator<NodeEntry, void, undefined> {
    const { ops, data, comments } = this.decoder;
    const note = (fault: TiogaError): unknown => this.faults.push(fault);
    for (let node; (node = attempt(() => this.next(), note));) {
      this.lastNodeAt = this.unread.control.from;
      this.unread.data.from = data.offset;
      this.unread.comments.from = comments.offset;
      this.unread.control.from = ops.cursor.offset;
      yield { node, depth: ops.depth };
    }
  }

  /** Scans to the end or to a fault, for the sake of the fields alone. */
  run(): this {
    const nodes = this.nodes();
    while (!nodes.next().done);
    return this;
  }

  private next(): TiogaNode | undefined {
    const { decoder } = this;
    const node = decoder.next();
    if (!node) {
      this.complete = true;
      this.unread.control.from = decoder.ops.cursor.offset + 1;
      decoder.finish();
      return undefined;
    }
    if (decoder.ops.depth === 0 && decoder.ops.dialect === "classic") {
      this.declaredNewline = classicNewline(node);
    }
    const part = decoder.textPart();
    if (!part) return node;
    const found = this.bytes[part.offset - 1];
    this.newline ??= found;
    if (found === this.newline) return node;
    const message = `A node's text is followed by ${hex(found)}, not by the newline ${hex(this.newline)}`;
    throw new TiogaError("BAD_LENGTH", message, { offset: part.offset - 1 });
  }
}

/** Whether a file that ends with its trailer has every length and checksum right. */
export function isSound(bytes: Uint8Array, limits: Required<Limits>, byNewlines: boolean): boolean {
  const container = containerOf(bytes);
  if (pageFaults(bytes, container).length > 0) return false;
  const { faults, newline, declaredNewline } = new NodeScan(bytes, container, limits).run();
  return faults.length === 0 && (!byNewlines || (newline ?? declaredNewline) === declaredNewline);
}
