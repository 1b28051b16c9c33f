// Recovery: making a file that reads out of one that does not.

import { orThrow, TiogaError, unlessRefused } from "../document/error.js";
import { resolveLimits, STREAMING_LIMITS } from "../document/limits.js";
import type { TiogaDocument } from "../document/node.js";
import { encodeLog } from "../log/log-encoder.js";
import { kindOfFile } from "../reader/file-kind.js";
import { readPlainText } from "../reader/plain-text.js";
import { toBytes } from "../reader/sources.js";
import { writeOrdinaryFile } from "../writer/whole-file.js";
import { checkDocument, faultsBehind, toProblem, type Problem } from "./check.js";
import { Contents } from "./contents.js";
import { isDamage, readOrFault, type ReadOptions } from "./diagnose.js";

/** Options of {@link recoverDocument}. */
export interface RecoverOptions extends ReadOptions {
  /** Throws the file's error unless the damage can be undone with no loss at all. Default false. */
  cautious?: boolean | undefined;
}

/** What came of a recovery. */
export interface Recovery {
  /**
   * `"intact"`: nothing was wrong. `"repaired"`: the damage was undone, as the file's own lengths
   * prove. `"salvaged"`: a new file was made of what is left.
   */
  outcome: "intact" | "repaired" | "salvaged";
  /** A file that reads without error. */
  bytes: Uint8Array;
  /** What `bytes` holds. */
  document: TiogaDocument;
  /** What was wrong. */
  problems: Problem[];
  /**
   * What is lost or in doubt, in words, with its offset and length. It is empty only if `bytes` is
   * the original file, and nothing but padding was left out.
   */
  losses: string[];
}

/**
 * Undoes padding, swapping, CRLF conversion, a re-save as UTF-8 and gzip. After other damage it
 * keeps the structure up to the fault, and adds the text that is left, a line to a node. Of a log it
 * keeps every valid segment and gives a whole log, so `unfinished` changes nothing. Of several
 * files that were joined, it keeps the others as further subtrees of the first. It never changes
 * `input`.
 *
 * @throws {@link TiogaError} the file's own error, when there is nothing to save.
 */
export function recoverDocument(input: Uint8Array, options: RecoverOptions = {}): Recovery {
  const limits = resolveLimits(options);
  const file = toBytes(input);
  const strict = { ...options, unfinished: false };
  const read = readOrFault(file, strict);
  if (!(read instanceof TiogaError)) return keptAsItIs(file, read, strict);
  if (!isDamage(read)) throw read;
  const faults = faultsBehind(read, file, strict);
  const [cause] = faults;
  const isText = cause.code === "BAD_TEXT" && kindOfFile(file) === "other";
  const result = isText ? recoverText(file, options) : recoverContents(new Contents(file, limits));
  if (!result) throw cause;
  if (options.cautious && result.losses.length > 0) throw tooRisky(cause, result.losses[0]);
  const document = orThrow(
    readOrFault(result.bytes, { ...STREAMING_LIMITS, maxNodes: limits.maxNodes, plainText: true }),
  );
  return { ...result, document, problems: faults.map(toProblem) };
}

/** Classic has no checksums, so a file can read although some of its text was written over. */
function keptAsItIs(file: Uint8Array, document: TiogaDocument, options: RecoverOptions): Recovery {
  const doubts = document.dialect === "classic" ? checkDocument(file, options) : [];
  const problems = doubts.filter(({ code }) => code === "BAD_LENGTH");
  const losses = problems.map(
    ({ offset }) => `At offset ${offset}: the text may have been written over`,
  );
  if (options.cautious && problems.length > 0) throw tooRisky(problems[0], losses[0]);
  const outcome = problems.length > 0 ? "salvaged" : "intact";
  return { outcome, bytes: file.slice(), document, problems, losses };
}

function tooRisky(cause: Problem | TiogaError, loss: string): TiogaError {
  const message = `${cause.message}. A recovery would lose something, which the option cautious (--cautious) forbids. ${loss}`;
  return new TiogaError(cause.code, message, { offset: cause.offset, cause });
}

type Result = Pick<Recovery, "outcome" | "bytes" | "losses">;

function recoverText(file: Uint8Array, { encoding }: RecoverOptions): Result {
  const bytes = writeOrdinaryFile(readPlainText(file, encoding, false));
  const loss = `${file.length} bytes at offset 0: U+FFFD stands for those that are not valid in the text's encoding`;
  return { outcome: "salvaged", bytes, losses: [loss] };
}

/** The other documents, and then the texts, become the last subtrees of the first. */
function recoverContents({ documents, texts, losses, proven }: Contents): Result | undefined {
  if (documents.length === 0) return undefined;
  const [{ bytes, document }, ...others] = documents;
  if (bytes && proven && others.length + texts.length === 0) {
    return { outcome: "repaired", bytes: bytes.slice(), losses };
  }
  const { root } = document;
  root.children = [...(root.children ?? []), ...others.map((one) => one.document.root), ...texts];
  const notes = others.flatMap(({ document: { props = {} } }, index) => {
    const names = Object.keys(props).join(", ");
    return names ? `The file properties of document ${index + 2} are lost: ${names}` : [];
  });
  const joined = `The file held ${documents.length} documents, and all but the first are now subtrees at its end`;
  if (others.length > 0) notes.unshift(joined);
  return { outcome: "salvaged", bytes: encode(document), losses: [...notes, ...losses] };
}

/** A name may be too long for classic, and a document that was joined to a log too deep for one. */
function encode(document: TiogaDocument): Uint8Array {
  return (
    unlessRefused(() => (document.log ? encodeLog(document) : writeOrdinaryFile(document))) ??
    writeOrdinaryFile(document, { dialect: "tioga2" })
  );
}
