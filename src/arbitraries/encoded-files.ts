import fc, { type Arbitrary } from "fast-check";
import { TiogaError } from "../document/error.js";
import type { Dialect, TiogaDocument } from "../document/node.js";
import { MAX_LOG_DEPTH } from "../format/log-header.js";
import { writeDocument } from "../io/write-document.js";
import type { LogOptions } from "../log/writing/log-options.js";
import { checkChoices } from "./choices.js";
import { documentArbitrary, type DocumentArbitraryOptions } from "./documents.js";

/** A sound file, with what it holds. */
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
  if (log) return logArbitrary(documents, log === true ? {} : log, dialects);
  return fc
    .tuple(documents, fc.constantFrom(...dialects))
    .map(([document, dialect]) => encode(document, dialect));
}

function logArbitrary(
  documents: Arbitrary<TiogaDocument>,
  { segmentBytes }: LogOptions,
  dialects: readonly Dialect[],
): Arbitrary<EncodedFile> {
  if (!dialects.includes("tioga2")) {
    throw new TiogaError("BAD_ARGUMENT", 'A log is tioga2, so dialects must include "tioga2"');
  }
  const sizes = fc.noBias(fc.constantFrom(...SEGMENT_BYTES));
  return fc
    .tuple(documents, sizes)
    .map(([document, size]) => encode(document, "tioga2", { segmentBytes: segmentBytes ?? size }));
}

function encode({ root, props }: TiogaDocument, dialect: Dialect, log?: LogOptions): EncodedFile {
  const document: TiogaDocument = { root, dialect };
  if (props && dialect === "tioga2") document.props = props;
  return { document, dialect, bytes: writeDocument(document, { log }) };
}
