// Recovery: making a file that reads out of one that does not.

import { TiogaError } from "../document/error.js";
import { resolveLimits } from "../document/limits.js";
import type { TiogaDocument } from "../document/node.js";
import { encodeLog } from "../log/log-encoder.js";
import { kindOfFile } from "../reader/file-kind.js";
import { readPlainText } from "../reader/plain-text.js";
import { toBytes } from "../reader/sources.js";
import { writeOrdinaryFile } from "../writer/whole-file.js";
import { problemsBehind, readOrFault, type Problem, type ReadOptions } from "./check.js";
import { Contents } from "./contents.js";
import { causeOf, isDamage } from "./diagnose.js";
import { attempt } from "./node-scan.js";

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
  if (!(read instanceof TiogaError)) {
    return { outcome: "intact", bytes: file.slice(), document: read, problems: [], losses: [] };
  }
  if (!isDamage(read)) throw read;
  const problems = problemsBehind(read, file, strict);
  const result =
    problems[0].code === "BAD_TEXT" && kindOfFile(file) === "other"
      ? recoverText(file, options)
      : recoverContents(new Contents(file, limits));
  if (!result) throw causeOf(read, file, limits);
  const { outcome, bytes, losses } = result;
  if (options.cautious && losses.length > 0) throw refusal(causeOf(read, file, limits), losses[0]);
  const document =
    result.document ?? readOrFault(bytes, { maxNodes: limits.maxNodes, plainText: true });
  if (document instanceof TiogaError) throw document;
  return { outcome, bytes, document, problems, losses };
}

/** `document` is left out when the bytes are new, and must be read back. */
type Result = Pick<Recovery, "outcome" | "bytes" | "losses"> & { document?: TiogaDocument };

function recoverText(file: Uint8Array, { encoding }: RecoverOptions): Result {
  const bytes = writeOrdinaryFile(readPlainText(file, encoding, false));
  const loss = `${file.length} bytes at offset 0: U+FFFD stands for those that are not valid in the text's encoding`;
  return { outcome: "salvaged", bytes, losses: [loss] };
}

function recoverContents(contents: Contents): Result | undefined {
  const { documents, texts, losses, proven } = contents;
  if (documents.length === 0) return undefined;
  const [{ bytes, document }] = documents;
  if (bytes && proven && documents.length + texts.length === 1) {
    return { outcome: "repaired", bytes: bytes.slice(), document, losses };
  }
  const notes = joinToFirst(contents);
  return { outcome: "salvaged", bytes: encode(document), losses: [...notes, ...losses] };
}

/** Makes the other documents, and then the texts, the last subtrees of the first. Says what that cost. */
function joinToFirst({ documents, texts }: Contents): string[] {
  const [{ root }, ...others] = documents.map(({ document }) => document);
  root.children = [...(root.children ?? []), ...others.map((other) => other.root), ...texts];
  if (others.length === 0) return [];
  return [
    `The file held ${documents.length} documents, and all but the first are now subtrees at its end`,
    ...others.flatMap(({ props = {} }, index) => {
      const names = Object.keys(props).join(", ");
      return names ? `The file properties of document ${index + 2} are lost: ${names}` : [];
    }),
  ];
}

/** A name may be too long for classic, and a document that was joined to a log too deep for one. */
function encode(document: TiogaDocument): Uint8Array {
  return (
    attempt(() => (document.log ? encodeLog(document) : writeOrdinaryFile(document))) ??
    writeOrdinaryFile(document, { dialect: "tioga2" })
  );
}

function refusal(cause: TiogaError, loss: string): TiogaError {
  const message = `${cause.message}. A recovery would lose something, which the option cautious (--cautious) forbids. ${loss}`;
  return new TiogaError(cause.code, message, { offset: cause.offset, cause });
}
