// Changing each CR to LF keeps a file's length and its trailer. But it turns every length of 13
// into 10 and format 11 into format 8, and classic has no checksum to tell.

import { TiogaError } from "../document/error.js";
import type { Limits } from "../document/limits.js";
import type { TiogaNode } from "../document/node.js";
import { CR, LF } from "../format/bytes/byte-arrays.js";
import { classicNewline } from "../format/names.js";
import { START_FORMAT } from "../format/ops.js";
import { HEADER_LENGTH, readTrailer, TRAILER_LENGTH } from "../format/trailer.js";
import { attempt } from "../repair/damage/attempt.js";
import { guessContainer } from "../repair/damage/guess-container.js";
import { NodeScan } from "../repair/damage/node-scan.js";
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

/** Names the conversion when it explains `fault`: no CR is left, and an LF lies at the fault. */
export function lineEndsBehind(
  fault: TiogaError,
  bytes: Uint8Array,
  limits: Required<Limits>,
): TiogaError | undefined {
  if (fault.code === "LIMIT_EXCEEDED" || bytes.includes(CR)) return undefined;
  const lfWithin = (from: number, length: number): TiogaError | undefined => {
    const at = bytes.subarray(from, from + length).indexOf(LF);
    return at < 0 ? undefined : crChangedToLf(from + at, fault);
  };
  const trailerAt = bytes.length - TRAILER_LENGTH;
  const container = attempt(() => containerOf(bytes));
  if (!container) {
    const inTrailer = lfWithin(trailerAt, TRAILER_LENGTH - 4);
    if (fault.code === "BAD_VERSION") return lfWithin(fault.offset! + 1, 1) ?? inTrailer;
    if (readTrailer(bytes, trailerAt)!.dialect === "tioga2") return inTrailer;
    const { comments, control } = guessContainer(bytes)!;
    const inHeader = (end: number): TiogaError | undefined =>
      lfWithin(end - HEADER_LENGTH, HEADER_LENGTH);
    return inTrailer ?? inHeader(comments.from) ?? inHeader(control.from);
  }
  const decoder = new NodeDecoder(container, limits, bytes);
  if (attempt(() => callsForCr(decoder))) return lostCrs(decoder, fault);
  const scan = new NodeScan(bytes, container, limits);
  scan.decoder.ops.onFault = undefined;
  const { lastNodeAt } = scan.run();
  return lfWithin(lastNodeAt, scan.decoder.ops.cursor.offset - lastNodeAt);
}
