// The guard against a classic file whose CRs were all changed to LF. That keeps the file's length
// and its trailer. But it turns every length of 13 into 10 and format 11 into format 8, and classic
// has no checksum to tell.

import { TiogaError } from "../document/error.js";
import type { Limits } from "../document/limits.js";
import type { TiogaNode } from "../document/node.js";
import { CR, LF } from "../format/bytes/byte-arrays.js";
import { classicNewline } from "../format/names.js";
import { START_FORMAT } from "../format/ops.js";
import { containerOf } from "./container.js";
import { NodeDecoder } from "./node-decoder.js";

export function crChangedToLf(offset: number, cause?: TiogaError): TiogaError {
  const message = "Each CR in the file was changed to LF, as by a transfer in text mode";
  return new TiogaError("LINE_ENDS_CONVERTED", message, { offset, cause });
}

/** Whether a new decoder's file must hold CRs: it is classic, and declares no other newline. */
export function callsForCr(decoder: NodeDecoder): boolean {
  if (decoder.ops.dialect !== "classic") return false;
  decoder.skip();
  return classicNewline({ text: "", props: decoder.ops.props }) === CR;
}

/**
 * The verdict on a file that {@link callsForCr} and holds none, by the same decoder. Other writers
 * end each text with LF and don't declare it, so that alone is no fault. It is one when decoding
 * ended in `fault`, or a node starts with an LF that would have done as well as a CR.
 */
export function lostCrs(decoder: NodeDecoder, fault?: TiogaError): TiogaError | undefined {
  const { ops } = decoder;
  if (fault) return crChangedToLf((decoder.textPart() ?? ops.cursor).offset - 1, fault);
  for (; decoder.nextDepth() >= 0; decoder.skip()) {
    const couldBeCr = ops.cursor.peek() === LF && ops.tables.formats.length > CR - START_FORMAT;
    if (couldBeCr) return crChangedToLf(ops.cursor.offset);
  }
  return undefined;
}

/** For a classic file in memory that decodes. */
export function checkLineEnds(bytes: Uint8Array, root: TiogaNode, limits: Required<Limits>): void {
  if (classicNewline(root) !== CR || bytes.includes(CR)) return;
  const cause = lostCrs(new NodeDecoder(containerOf(bytes), limits, bytes));
  if (cause) throw cause;
}
