import type { TiogaDocument } from "../document/node.js";
import { checkHasRoot } from "../document/validity.js";
import { concatBytes } from "../format/bytes/byte-arrays.js";
import { LogEncoder } from "../log/writing/log-encoder.js";
import { resolveLog, type LogOptions } from "../log/writing/log-options.js";
import { writeOrdinaryFile, type WriteOptions as FileWriteOptions } from "../writer/whole-file.js";

/** Options of {@link writeDocument}. */
export interface WriteOptions extends FileWriteOptions {
  /** Writes a log, whatever the document was read from. Not with classic. Default false. */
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
  const log = resolveLog(options?.log, options?.dialect);
  if (!log) return writeOrdinaryFile(document, options);
  checkHasRoot(document);
  const segments: Uint8Array[] = [];
  const encoder = new LogEncoder(log.segmentBytes, (segment) => segments.push(segment));
  encoder.startTree(document.root);
  encoder.close(document.props);
  return concatBytes(segments);
}
