// Changing each CR to LF keeps a file's length and its trailer. But it turns every length of 13
// into 10 and format 11 into format 8, and classic has no checksum to tell.

import { TiogaError } from "../../document/error.js";
import type { Limits } from "../../document/limits.js";
import type { TiogaNode } from "../../document/node.js";
import { CR, LF } from "../../format/bytes/byte-arrays.js";
import { HEADER_LENGTH } from "../../format/markers.js";
import { classicNewline } from "../../format/classic-newline.js";
import { START_FORMAT } from "../../format/ops.js";
import { readTrailer, TRAILER_LENGTH } from "../../format/trailer.js";
import { containerOf } from "../container.js";
import type { OpDecoder } from "../op-decoder.js";
import { attempt } from "./attempt.js";
import { guessContainer } from "./guess-container.js";
import { NodeScan } from "./node-scan.js";

export function crChangedToLf(offset: number, cause?: TiogaError): TiogaError {
  const message = "Each CR in the file was changed to LF, as by a transfer in text mode";
  return new TiogaError("LINE_ENDS_CONVERTED", message, { offset, cause });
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
    const guess = guessContainer(bytes)!;
    const inTrailer = lfWithin(trailerAt, TRAILER_LENGTH - 4);
    if (readTrailer(bytes, trailerAt)!.dialect === "tioga2") {
      return fault.code === "BAD_VERSION"
        ? (lfWithin(fault.offset! + 1, 1) ?? inTrailer)
        : inTrailer;
    }
    const inHeader = (part: "comments" | "control"): TiogaError | undefined =>
      lfWithin(guess[part].from - HEADER_LENGTH, HEADER_LENGTH);
    return inTrailer ?? inHeader("comments") ?? inHeader("control");
  }
  const { lastNodeAt, decoder, newline, declaredNewline } = scanToFirstFault(
    bytes,
    container,
    limits,
  );
  if (newline === LF && declaredNewline === CR) return crChangedToLf(bytes.indexOf(LF), fault);
  return lfWithin(lastNodeAt, decoder.ops.cursor.offset - lastNodeAt);
}

function scanToFirstFault(...parameters: ConstructorParameters<typeof NodeScan>): NodeScan {
  const scan = new NodeScan(...parameters);
  scan.decoder.ops.onFault = undefined;
  return scan.run();
}

/**
 * For a classic file that decodes. Other writers end each text with LF and don't declare it, so
 * that alone is no fault. It is one when no CR is left and a node's format could be either.
 */
export function checkLineEnds(bytes: Uint8Array, root: TiogaNode, limits: Required<Limits>): void {
  if (classicNewline(root) !== CR || bytes.includes(CR)) return;
  let doubtful: number | undefined;
  const scan: NodeScan = new NodeScan(bytes, containerOf(bytes), limits, (offset) => {
    if (couldBeCr(bytes[offset], scan.decoder.ops)) doubtful ??= offset;
  });
  if (scan.run().newline === LF && doubtful !== undefined) throw crChangedToLf(doubtful);
}

/** Whether an op is an LF that would have been as good a start of a node had it been a CR. */
export function couldBeCr(op: number, { tables }: OpDecoder): boolean {
  return op === LF && tables.formats.length > CR - START_FORMAT;
}
