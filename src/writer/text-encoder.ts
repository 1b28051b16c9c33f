// A node's text in each dialect.

import { SHORT_TEXT, writeLongUtf8 } from "#platform";
import { getProp, type Property, type TiogaNode } from "../document/node.js";
import { unitAt, unitCount } from "../document/v8-tuning.js";
import { checkString } from "../document/validity.js";
import type { ByteBuffer } from "../format/bytes/byte-buffer.js";
import { MAX_BYTES_PER_UNIT, nextLineFeed, passUnits } from "../format/characters/unicode.js";
import { REPLACEMENT_CODE, unicodeToXerox, type CharSetRun } from "../format/characters/xerox.js";
import { UNICODE } from "../format/names.js";

/** In UTF-16 units. A smaller batch is not worth the call, and a larger one leaves the cache. */
const MIN_BATCH = 512;
const MAX_BATCH = 16 * 1024;
/** Gathering recurses, so it stops this far down. */
const MAX_LEVELS = 16;
/** In bytes. A long text that is not ASCII earns three times its length in batches, after a start. */
const CREDIT = { leastText: 100, perByte: 3, after: 2048 };

/**
 * Writes tioga2's texts. Prose that is not ASCII takes a third of the time when a hundred texts are
 * encoded in one call, so it is written ahead, just past the end of the data buffer. A batch is only
 * a guess at what comes, since its nodes have not been checked yet.
 */
export class Utf8TextWriter {
  /** The texts of the batch, less those of comments, which go elsewhere. */
  private texts: string[] = [];
  private next = 0;
  private units = 0;
  private nodesLeft = 0;
  /** How many more bytes than units the texts that are left have. -1 if they were not written. */
  private surplus = -1;
  /** The offset in the data part up to which batches are worth making. */
  private creditTo = -CREDIT.after;
  /** A program that has changed one text on its way is likely to change more. */
  private hasGuessedWrong = false;

  constructor(private readonly data: ByteBuffer) {}

  /** Whether the data buffer has texts past its end, which moving its bytes would lose. */
  get isAhead(): boolean {
    return this.nodesLeft > 0;
  }

  get wantsBatch(): boolean {
    return this.data.offset < this.creditTo;
  }

  /** `out` is the data buffer, unless the node is a comment. */
  write(text: string, out: ByteBuffer): void {
    const from = out.length;
    const wasAhead = this.isAhead && this.take(text, out !== this.data);
    const length = wasAhead ? out.length - from : out.utf8(text);
    if (length === unitCount(text)) return;
    if (!wasAhead) checkString("text", text);
    if (length >= CREDIT.leastText && out === this.data) this.earnCredit(length);
  }

  private earnCredit(length: number): void {
    const { offset } = this.data;
    const before = Math.max(this.creditTo, offset - length - CREDIT.after);
    this.creditTo = Math.min(before + CREDIT.perByte * length, offset + MAX_BATCH);
  }

  /** Once the last batch is used up, writes another that starts with `nodes[from]`. */
  writeAhead(nodes: readonly TiogaNode[], from: number): void {
    if (this.isAhead || this.hasGuessedWrong) return;
    this.texts = [];
    this.next = this.units = 0;
    this.surplus = -1;
    this.gather(nodes, from, MAX_LEVELS);
    if (this.units < MIN_BATCH) return;
    const out = this.data;
    const joined = [...this.texts, ""].join("\n");
    out.reserve((joined.length + 1) * MAX_BYTES_PER_UNIT);
    const length = writeLongUtf8(joined, out.bytes, out.length);
    if (length !== undefined) this.surplus = length - joined.length;
  }

  /** If the node's text has been written ahead, and so is well-formed, makes it part of the buffer. */
  private take(text: string, comment: boolean): boolean {
    this.nodesLeft--;
    if (!comment && this.texts[this.next++] !== text) {
      this.forget();
      this.hasGuessedWrong = true;
    }
    if (comment || this.surplus < 0) return false;
    const out = this.data;
    const from = out.length;
    const units = unitCount(text);
    if (this.surplus === 0) out.length += units;
    else if (text.includes("\n")) out.length = passUnits(out.words, from, units);
    else out.length = nextLineFeed(out.words, from + units);
    this.surplus -= out.length - from - units;
    return true;
  }

  forget(): void {
    if (this.texts.length > 0) this.texts = [];
    this.nodesLeft = 0;
    this.creditTo = -CREDIT.after;
    this.hasGuessedWrong = false;
    this.surplus = -1;
  }

  /** False when it stopped short of the end. */
  private gather(nodes: readonly TiogaNode[], from: number, levels: number): boolean {
    for (let at = from; at < nodes.length; at++) {
      const { text, comment, children } = nodes[at] ?? {};
      if (typeof text !== "string" || this.units + unitCount(text) >= MAX_BATCH) return false;
      this.units += unitCount(text) + 1;
      this.nodesLeft++;
      if (!comment) this.texts.push(text);
      if (children === undefined) continue;
      if (levels === 0 || !Array.isArray(children)) return false;
      if (!this.gather(children, 0, levels - 1)) return false;
    }
    return true;
  }
}

/** What a classic file needs for characters outside set 0. */
export interface XeroxProps {
  charSets: CharSetRun[];
  /** What each replacement character stands for. */
  unicode: string | undefined;
}

export function writeXeroxText(
  text: string,
  props: Property[] | undefined,
  out: ByteBuffer,
): XeroxProps | undefined {
  const length = unitCount(text);
  const from = out.length;
  // A long text is most often ASCII, and then its UTF-8 will do.
  if (length >= SHORT_TEXT && out.utf8(text) === length) return undefined;
  out.length = from;
  out.reserve(length);
  const { bytes } = out;
  let others: OtherSets | undefined;
  let to = from;
  for (let at = 0; at < length; at++) {
    let code = unitAt(text, at);
    if (code >= 0x80) {
      const codePoint = text.codePointAt(at)!;
      if (codePoint > 0xffff) at++;
      code = unicodeToXerox(codePoint) ?? REPLACEMENT_CODE;
      if (code > 0xff) (others ??= new OtherSets()).add(to - from, code, codePoint);
    }
    bytes[to++] = code;
  }
  out.length = to;
  // All of set 0 is well-formed, and has a unit for each byte.
  if (!others) return undefined;
  checkString("text", text);
  return others.finish(props, to - from);
}

/** Gathers the characters of a text that are not in set 0. */
class OtherSets {
  private readonly charSets: CharSetRun[] = [];
  private covered = 0;
  private unicode = "";

  add(index: number, code: number, codePoint: number): void {
    if (code === REPLACEMENT_CODE) this.unicode += String.fromCodePoint(codePoint);
    this.cover(index, 0);
    this.cover(index + 1, code >> 8);
  }

  finish(props: Property[] | undefined, length: number): XeroxProps {
    this.cover(length, 0);
    const { charSets, unicode } = this;
    // The reader takes the first property of this name as ours, so the node's own must come second.
    const isNeeded = /[^\ufffd]/.test(unicode) || getProp({ props }, UNICODE) !== undefined;
    return { charSets, unicode: isNeeded && unicode !== "" ? unicode : undefined };
  }

  private cover(to: number, set: number): void {
    const length = to - this.covered;
    const last = this.charSets.at(-1);
    if (last?.set === set) last.length += length;
    else if (length > 0) this.charSets.push({ length, set });
    this.covered = to;
  }
}
