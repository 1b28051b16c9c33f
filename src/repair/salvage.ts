// Makes one document of what is left, and says what that cost.

import { limitExceeded, type Limits } from "../document/limits.js";
import type { TiogaDocument } from "../document/node.js";
import { TreeBuilder } from "../document/tree-builder.js";
import { decodeFileProps, type FileProps } from "../format/file-props.js";
import { VERSION_LENGTH } from "../format/markers.js";
import type { Container } from "../reader/container.js";
import { attempt } from "../reader/damage/attempt.js";
import { NodeScan } from "../reader/damage/node-scan.js";
import { readDocument } from "../reader/read-document.js";
import { describeStray, isText, type Contents } from "./contents.js";
import { leftoverNodes, linesOf } from "./leftover-text.js";
import { ownFaults, type Examination } from "./examine-container.js";

export interface Salvage {
  document: TiogaDocument;
  losses: string[];
}

/** The first document, with each other and then each stray text as a further subtree. */
export function salvageAll({ documents, strays }: Contents, limits: Required<Limits>): Salvage {
  const { document, losses } =
    documents.length === 1 ? salvage(documents[0], limits) : join(documents, limits);
  for (const stray of strays) {
    if (isText(stray.bytes)) {
      const children = Array.from(linesOf(stray.bytes, true), (text) => ({ text }));
      (document.root.children ??= []).push({ text: "", children });
      losses.push(describeStray(stray, "were put at the end as lines of text"));
    } else {
      losses.push(describeStray(stray));
    }
  }
  return { document, losses };
}

function join(documents: readonly Examination[], limits: Required<Limits>): Salvage {
  const all = documents.map((found) => readWhole(found, limits) ?? salvage(found, limits));
  const [{ document }, ...others] = all;
  const { root } = document;
  root.children = [...(root.children ?? []), ...others.map((other) => other.document.root)];

  for (const { document, losses } of others) {
    const names = Object.keys(document.props ?? {});
    if (names.length > 0) losses.push(`Its file properties are lost: ${names.join(", ")}`);
  }
  const losses = [
    `The file held ${all.length} documents, and all but the first are now subtrees at its end`,
    ...all.flatMap(({ losses }, index) => losses.map((loss) => `Document ${index + 1}: ${loss}`)),
  ];
  return { document, losses };
}

function readWhole(found: Examination, limits: Required<Limits>): Salvage | undefined {
  if (found.damage.length > 0 && !found.proven) return undefined;
  const document = attempt(
    () => readDocument(found.bytes, limits),
    (fault) => {
      if (fault.code === "LIMIT_EXCEEDED") throw fault;
    },
  );
  return document && { document, losses: [] };
}

function salvage(found: Examination, limits: Required<Limits>): Salvage {
  const { bytes } = found;
  const container = found.container!;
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
  const { dialect, comments, control } = container;
  if (control.from >= bytes.length) {
    const part = comments.from >= bytes.length ? "text and comments" : "comments";
    losses.push(`Any ${part} past the cut are lost`);
  } else if (dialect === "tioga2" && !scan.complete) {
    losses.push("Comments among the lost ops may be missing");
  }
  const unread = scan.unread.control;
  if (unread.from < unread.to) {
    losses.push(`${unread.to - unread.from} bytes after the last sound op were left out`);
  }
  const tail = dialect === "classic" ? { props: undefined } : findFileProps(bytes, container, scan);
  if (!tail) losses.push("The file properties, if there were any, are lost");

  const faults = [...found.damage, ...found.faults, ...ownFaults(scan, found)];
  if (faults.length === 0 || faults.some(({ code }) => code !== "TRUNCATED")) {
    losses.push("What was kept is not proven: text, formats or looks may have changed");
  }
  return { document: { root: tree.finish(), dialect, props: tail?.props }, losses };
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
