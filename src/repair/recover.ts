import { TiogaError } from "../document/error.js";
import { resolveLimits, type Limits } from "../document/limits.js";
import type { TiogaDocument } from "../document/node.js";
import { readDocument, type ReadOptions } from "../io/read-document.js";
import { writeDocument } from "../io/write-document.js";
import { plainDocument } from "../reader/plain-text.js";
import { toBytes } from "../reader/sources.js";
import { allProblems, toProblem, type Problem } from "./check.js";
import { attempt } from "./damage/attempt.js";
import { damagedText } from "./damaged-text.js";
import { examineContainer } from "./examine-container.js";
import { contentsOf, describeStray, isWhole } from "./joined/contents.js";
import { breaksOff } from "./joined/stray-text.js";
import { salvageAll } from "./salvage.js";

/** Options of {@link recoverDocument}. */
export interface RecoverOptions extends ReadOptions {
  /** Accepts only a proven repair, and otherwise throws the file's error. Default false. */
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
  /** What is lost or in doubt, in words. For a repair, any bytes beside the file but padding. */
  losses: string[];
}

/**
 * Undoes padding, swapping, CRLF conversion, a re-save as UTF-8 and, in Node, gzip. After other
 * damage it keeps the structure up to the fault and adds all the text that is left, a line to a
 * node, under the root. Of a file that holds several documents, it keeps the others as further
 * subtrees of the first. Of a log it keeps every sound segment, and gives a whole log, so
 * `unfinished` changes nothing. It never changes `input`.
 *
 * Text beside one sound document is left out, unless it breaks off in a line as a cut file's does.
 * A file or a log that is quoted in a property is no further document. So a log that was joined to
 * a file cut inside a long property may be left out, and is then listed among the losses.
 *
 * @throws {@link TiogaError} the file's own error, when there is nothing to save.
 */
export function recoverDocument(input: Uint8Array, options: RecoverOptions = {}): Recovery {
  const limits = resolveLimits(options);
  const file = toBytes(input);
  const strict = { ...options, unfinished: false };
  let refusal: TiogaError | undefined;
  const document = attempt(
    () => readDocument(file, strict),
    (fault) => (refusal = fault),
  );
  if (refusal?.code === "LIMIT_EXCEEDED" || refusal?.code === "BAD_ARGUMENT") throw refusal;

  const text = damagedText(file, options);
  if (text && options.cautious) throw text.fault;
  if (text) {
    const bytes = writeDocument(plainDocument(text));
    return salvaged(bytes, [toProblem(text.fault)], [text.loss], limits);
  }
  if (refusal) return recoverRefused(file, refusal, strict, limits);
  return { outcome: "intact", bytes: file.slice(), document: document!, problems: [], losses: [] };
}

function recoverRefused(
  file: Uint8Array,
  refusal: TiogaError,
  options: RecoverOptions,
  limits: Required<Limits>,
): Recovery {
  const found = examineContainer(file, limits);
  const problems = allProblems(found, refusal, limits);
  const { documents, strays } = contentsOf(file, found, limits);
  const [first] = documents;
  const hasCutFile = !options.cautious && strays.some(({ text }) => breaksOff(text));
  if (found.proven && documents.length === 1 && isWhole(first) && !hasCutFile) {
    const document = readDocument(first.bytes, options);
    const losses = strays.map((stray) => describeStray(stray));
    return { outcome: "repaired", bytes: first.bytes.slice(), document, problems, losses };
  }
  if (options.cautious && documents.length > 1) throw severalDocuments(documents.length, refusal);
  if (options.cautious || documents.length === 0) throw refusal;

  const { document, losses } = salvageAll({ documents, strays }, limits);
  const log = first.stretches !== undefined;
  // A name may be too long for classic, and a document that was joined to a log too deep for one.
  const bytes =
    attempt(() => writeDocument(document, { log })) ??
    writeDocument(document, { dialect: "tioga2" });
  return salvaged(bytes, problems, losses, limits);
}

function salvaged(
  bytes: Uint8Array,
  problems: Problem[],
  losses: string[],
  { maxNodes }: Limits,
): Recovery {
  const document = readDocument(bytes, { maxNodes });
  return { outcome: "salvaged", bytes, document, problems, losses };
}

function severalDocuments(count: number, cause: TiogaError): TiogaError {
  const message = `The file holds ${count} documents, and only a salvage can keep them all`;
  return new TiogaError(cause.code, message, { offset: cause.offset, cause });
}
