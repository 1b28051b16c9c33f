import { TiogaError } from "../document/error.js";
import { resolveLimits } from "../document/limits.js";
import type { TiogaDocument } from "../document/node.js";
import { attempt } from "../reader/damage/attempt.js";
import { readDocument, type ReadOptions } from "../reader/read-document.js";
import { toBytes } from "../reader/sources.js";
import { writeDocument } from "../writer/write-document.js";
import { allProblems, type Problem } from "./check.js";
import { contentsOf, describeStray } from "./contents.js";
import { salvageAll } from "./salvage.js";
import { examineContainer } from "./examine-container.js";

/** Options of {@link recoverDocument}. */
export interface RecoverOptions extends ReadOptions {
  /** Accepts only a proven repair, and otherwise throws the file's error. Default false. */
  cautious?: boolean;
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
 * subtrees of the first. It never changes `input`.
 *
 * @throws {@link TiogaError} the file's own error, when there is nothing to save.
 */
export function recoverDocument(input: Uint8Array, options: RecoverOptions = {}): Recovery {
  const limits = resolveLimits(options);
  const file = toBytes(input);
  let refusal!: TiogaError;
  const document = attempt(
    () => readDocument(file, options),
    (fault) => (refusal = fault),
  );
  if (document) {
    return { outcome: "intact", bytes: file.slice(), document, problems: [], losses: [] };
  }

  if (refusal.code === "LIMIT_EXCEEDED" || refusal.code === "BAD_ARGUMENT") throw refusal;
  const found = examineContainer(file, limits);
  const problems = allProblems(found, refusal, limits);
  const { documents, strays } = contentsOf(found, limits);
  if (found.proven && documents.length === 1) {
    const document = readDocument(found.bytes, options);
    const losses = strays.map((stray) => describeStray(stray));
    return { outcome: "repaired", bytes: found.bytes.slice(), document, problems, losses };
  }
  if (options.cautious && documents.length > 1) throw severalDocuments(documents.length, refusal);
  if (options.cautious || documents.length === 0) throw refusal;

  const { document: merged, losses } = salvageAll({ documents, strays }, limits);
  // A name may be too long for classic, by damage or because it came from a tioga2 document.
  const bytes =
    attempt(() => writeDocument(merged)) ?? writeDocument(merged, { dialect: "tioga2" });
  const { maxNodes } = limits;
  return {
    outcome: "salvaged",
    bytes,
    document: readDocument(bytes, { maxNodes }),
    problems,
    losses,
  };
}

function severalDocuments(count: number, cause: TiogaError): TiogaError {
  const message = `The file holds ${count} documents, and only a salvage can keep them all`;
  return new TiogaError(cause.code, message, { offset: cause.offset, cause });
}
