// Generators of files, whole and damaged.

import fc, { type Arbitrary } from "fast-check";
import { badArgument } from "../document/edit/checks.js";
import type { Dialect, TiogaDocument } from "../document/node.js";
import { MAX_LOG_DEPTH } from "../format/log-header.js";
import { writeDocument } from "../io/write-document.js";
import type { LogOptions } from "../log/writing/log-options.js";
import { checkChoices } from "./choices.js";
import { documentArbitrary, type DocumentArbitraryOptions } from "./documents.js";

/** A valid file, with what it holds. */
export interface EncodedFile {
  /** Deeply equal to what `readDocument` gives for the file. */
  document: TiogaDocument;
  /** The file's container. */
  dialect: Dialect;
  /** The whole file. */
  bytes: Uint8Array;
}

/** What {@link encodedFileArbitrary} may generate. */
export interface EncodedFileArbitraryOptions extends DocumentArbitraryOptions {
  /** Default: both. */
  dialects?: readonly Dialect[] | undefined;
  /** Whether tioga2 files may have file properties. Default `true`. */
  fileProps?: boolean | undefined;
  /**
   * Makes whole logs, which are tioga2, in place of ordinary files. Unless `segmentBytes` is given,
   * their segments hold from one node to all. Default `false`.
   */
  log?: boolean | LogOptions | undefined;
}

const DIALECTS: readonly Dialect[] = ["tioga2", "classic"];
/** A log shrinks toward the first, and so to one segment. */
const SEGMENT_BYTES = [1_000_000, 1000, 200, 50, 10, 1];

/** Files that use every feature of the formats. They shrink as their documents do. */
export function encodedFileArbitrary(
  options: EncodedFileArbitraryOptions = {},
): Arbitrary<EncodedFile> {
  const dialects = checkChoices("dialects", options.dialects ?? DIALECTS, DIALECTS);
  const { log, fileProps = true } = options;
  const maxDepth =
    log && options.maxDepth ? Math.min(options.maxDepth, MAX_LOG_DEPTH) : options.maxDepth;
  const documents = documentArbitrary({ ...options, maxDepth, fileProps });
  if (log && !dialects.includes("tioga2")) {
    throw badArgument('A log is tioga2, so dialects must include "tioga2"');
  }
  const given = typeof log === "object" ? log.segmentBytes : undefined;
  const logs = fc.constantFrom(...SEGMENT_BYTES).map((size) => ({ segmentBytes: given ?? size }));
  const containers: Arbitrary<[Dialect, LogOptions?]> = log
    ? fc.tuple(fc.constant("tioga2"), fc.noBias(logs))
    : fc.tuple(fc.constantFrom(...dialects));

  return fc.tuple(documents, containers).map(([{ root, props }, [dialect, log]]) => {
    const document: TiogaDocument = { root, dialect };
    if (props && dialect === "tioga2") document.props = props;
    return { document, dialect, bytes: writeDocument(document, { log }) };
  });
}
