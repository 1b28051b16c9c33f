// writeDocument: a whole document as bytes, in one synchronous call.

import type { TiogaDocument } from "../document/node.js";
import { encodeLog } from "../log/log-encoder.js";
import { resolveLog, type LogOptions } from "../log/log-output.js";
import { writeOrdinaryFile, type WriteOptions as FileWriteOptions } from "../writer/whole-file.js";

/** Options of {@link writeDocument}. */
export interface WriteOptions extends FileWriteOptions {
  /**
   * Whether to write a log, which can't be classic. By default a document that says `log: true` is
   * written as one, unless another dialect is asked for.
   */
  log?: boolean | LogOptions | undefined;
}

/**
 * Encodes a document as the bytes of a file, which are the caller's to keep. A document read from
 * plain text is written as UTF-8 text for as long as it holds nothing else, and then as tioga2.
 *
 * @throws {@link TiogaError} `INVALID_DOCUMENT`, with the node's path, for what would not read back.
 */
export function writeDocument(
  document: TiogaDocument,
  options?: WriteOptions,
): Uint8Array<ArrayBuffer> {
  const staysLog = document?.log && (options?.dialect ?? document.dialect ?? "tioga2") === "tioga2";
  const log = resolveLog(options?.log ?? staysLog, options?.dialect);
  return log ? encodeLog(document, log.segmentBytes) : writeOrdinaryFile(document, options);
}
