import type { TiogaError } from "../document/error.js";
import { limitExceeded, resolveLimits, type Limits } from "../document/limits.js";
import type { TiogaDocument } from "../document/node.js";
import { TreeBuilder } from "../document/tree-builder.js";
import { decodeFileProps, type FileProps } from "../format/file-props.js";
import { VERSION_LENGTH } from "../format/markers.js";
import { writeDocument } from "../writer/write-document.js";
import { allFaults, toProblem, type Problem } from "./check.js";
import type { Container } from "../reader/container.js";
import { attempt } from "../reader/damage/attempt.js";
import { leftoverNodes } from "./leftover-text.js";
import { NodeScan } from "../reader/damage/node-scan.js";
import { survey } from "./survey.js";
import { readDocument, type ReadOptions } from "../reader/read-document.js";
import { toBytes } from "../reader/sources.js";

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
  /** For a salvage, what is lost or in doubt, in words. */
  losses: string[];
}

/**
 * Undoes padding, swapping, CRLF conversion, a re-save as UTF-8 and, in Node, gzip. After other
 * damage it keeps the structure up to the fault and adds all the text that is left, a line to a
 * node, under the root. It never changes `input`.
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

  if (refusal.code === "LIMIT_EXCEEDED") throw refusal;
  const problems = allFaults(file, refusal, limits).map((fault) => toProblem(fault));
  const { bytes, proven, container } = survey(file, limits);
  if (proven) {
    const document = readDocument(bytes, options);
    return { outcome: "repaired", bytes: bytes.slice(), document, problems, losses: [] };
  }
  if (options.cautious || !container) throw refusal;

  const salvaged = salvage(bytes, container, limits);
  if (problems.some(({ code }) => code !== "TRUNCATED")) {
    salvaged.losses.push("What was kept is not proven: text, formats or looks may have changed");
  }
  return { outcome: "salvaged", ...salvaged, problems };
}

function salvage(
  bytes: Uint8Array,
  container: Container,
  limits: Required<Limits>,
): Pick<Recovery, "bytes" | "document" | "losses"> {
  const scan = new NodeScan(bytes, container, limits);
  const tree = new TreeBuilder();
  let kept = 0;
  for (const { node, depth } of scan.nodes()) {
    tree.add(node, depth);
    kept++;
  }
  if (kept === 0) tree.add({ text: "" }, 0);
  let lines = 0;
  for (const node of leftoverNodes(bytes, scan)) {
    if (kept + ++lines > limits.maxNodes) throw limitExceeded("maxNodes", limits.maxNodes);
    tree.add(node, 1);
  }

  const losses: string[] = [];
  if (!scan.complete) losses.push(`The tree, formats and looks are lost after ${kept} nodes`);
  if (lines > 0) losses.push(`${lines} lines of text have no structure, and were put at the end`);
  const { comments, control } = container;
  if (control.from >= bytes.length) {
    const part = comments.from >= bytes.length ? "text and comments" : "comments";
    losses.push(`Any ${part} past the cut are lost`);
  } else if (container.dialect === "tioga2" && !scan.complete) {
    losses.push("Comments among the lost ops may be missing");
  }
  const found =
    container.dialect === "classic" ? { props: undefined } : findFileProps(bytes, container, scan);
  if (!found) losses.push("The file properties, if there were any, are lost");

  const document = { root: tree.root!, props: found?.props };
  // Damage can leave a name too long for classic.
  const file =
    attempt(() => writeDocument(document, { dialect: container.dialect })) ??
    writeDocument(document);
  return { bytes: file, document: readDocument(file), losses };
}

/** With no trailer to point to them, the properties are found behind the last op. */
function findFileProps(
  bytes: Uint8Array,
  container: Container,
  scan: NodeScan,
): { props?: FileProps } | undefined {
  if (!container.fileProps && !scan.complete) return undefined;
  const at = container.fileProps?.from ?? scan.unread.control.from + VERSION_LENGTH;
  return attempt(() => decodeFileProps(bytes.subarray(at), at));
}
