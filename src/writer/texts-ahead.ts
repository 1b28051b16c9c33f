// Writing tioga2's texts, which beyond ASCII goes a batch at a time. One call to an encoder for a
// hundred nodes of Russian takes a third of the time of a call for each. For ASCII it saves nothing.

import { writeLongUtf8 } from "#platform";
import type { TiogaNode } from "../document/node.js";
import { unitCount } from "../document/v8-tuning.js";
import { checkString } from "../document/validity.js";
import { LF } from "../format/bytes/byte-arrays.js";
import type { ByteBuffer } from "../format/bytes/byte-buffer.js";
import { MAX_BYTES_PER_UNIT, passUnits } from "../format/characters/unicode.js";

/** In UTF-16 units. A smaller batch is not worth the call, and a larger one leaves the cache. */
const MIN_BATCH = 512;
const MAX_BATCH = 16 * 1024;
/** Gathering recurses, so it stops this far down. */
const MAX_LEVELS = 16;

/**
 * The texts that are expected next in tioga2's data, whose bytes lie just past the buffer's end.
 * It is only a guess at what comes, made from nodes that have not been checked yet.
 */
export class TextsAhead {
  /** One for each node. A comment's text goes elsewhere, and is undefined here. */
  private readonly texts: (string | undefined)[] = [];
  private next = 0;
  private count = 0;
  private joined = "";
  /** How many more bytes than units the texts that are left have. -1 if they were not written. */
  private surplus = -1;
  /** The units in the latest texts, as far back as none of them was ASCII. */
  private streak = 0;

  constructor(private readonly out: ByteBuffer) {}

  /** Once the last batch is used up, writes another that starts with `nodes[from]`. */
  fill(nodes: readonly TiogaNode[], from: number): void {
    const { out } = this;
    if (this.next < this.count || this.streak < MIN_BATCH) return;
    this.next = this.count = 0;
    this.gather(nodes, from, MAX_LEVELS);
    const { joined } = this;
    this.joined = "";
    this.surplus = -1;
    if (joined.length < MIN_BATCH) return;
    out.reserve(joined.length * MAX_BYTES_PER_UNIT);
    const length = writeLongUtf8(joined, out.bytes, out.length);
    if (length !== undefined) this.surplus = length - joined.length;
  }

  /** Writes a node's text to `out`, and returns how many more bytes than units it has. */
  write(node: TiogaNode, out: ByteBuffer): number {
    const from = out.length;
    const wasAhead = this.next < this.count && this.take(node);
    if (!wasAhead) out.utf8(node.text);
    const units = unitCount(node.text);
    const surplus = out.length - from - units;
    if (surplus > 0 && !wasAhead) checkString("text", node.text);
    this.streak = surplus > 0 ? this.streak + units : 0;
    return surplus;
  }

  /** If the node's text has been written ahead, and so is well-formed, makes it part of the buffer. */
  private take({ text, comment }: TiogaNode): boolean {
    if (this.texts[this.next++] !== (comment ? undefined : text)) this.forget();
    if (this.surplus < 0 || comment) return false;
    const { out } = this;
    const from = out.length;
    const units = unitCount(text);
    if (this.surplus === 0) out.length += units;
    else if (text.includes("\n")) out.length = passUnits(out.words, from, units);
    else out.length = out.bytes.indexOf(LF, from + units);
    this.surplus -= out.length - from - units;
    return true;
  }

  forget(): void {
    if (this.texts.length > 0) this.texts.length = 0;
    this.next = this.count = this.streak = 0;
    this.surplus = -1;
  }

  /** False when it stopped short of the end. */
  private gather(nodes: readonly TiogaNode[], from: number, levels: number): boolean {
    for (let at = from; at < nodes.length; at++) {
      const { text, comment, children } = nodes[at] ?? {};
      if (typeof text !== "string" || this.count === MAX_BATCH) return false;
      if (this.joined.length + unitCount(text) > MAX_BATCH) return false;
      this.texts[this.count++] = comment ? undefined : text;
      if (!comment) this.joined += text + "\n";
      if (children === undefined) continue;
      if (levels === 0 || !Array.isArray(children)) return false;
      if (!this.gather(children, 0, levels - 1)) return false;
    }
    return true;
  }
}
