// What is left of one file, or of one segment of a log.

import type { TiogaError } from "../document/error.js";
import { limitExceeded, type Limits } from "../document/limits.js";
import type { TiogaDocument, TiogaNode } from "../document/node.js";
import type { NodeEntry } from "../document/tree.js";
import { decodeFileProps, type FileProps } from "../format/file-props.js";
import { VERSION_LENGTH } from "../format/trailer.js";
import type { Container } from "../reader/container.js";
import { attempt } from "./damage/attempt.js";
import { NodeScan } from "./damage/node-scan.js";
import { leftoverNodes } from "./leftover-text.js";

export interface Salvage {
  document: TiogaDocument;
  losses: string[];
}

/** A file, and where its parts are thought to be. */
export interface Parts {
  bytes: Uint8Array;
  container: Container;
  /** The container is not the file's own account of itself. */
  guessed: boolean;
  isCut: boolean;
}

export interface Remains {
  scan: NodeScan;
  /** The nodes up to the first fault that ends the scan. */
  entries: NodeEntry[];
  /** The text after that. */
  lines: TiogaNode[];
  /** Undefined when the file properties can't be found. */
  tail: { props?: FileProps } | undefined;
  faults: TiogaError[];
}

export function salvageNodes(parts: Parts, limits: Required<Limits>): Remains {
  const scan = new NodeScan(parts.bytes, parts.container, limits);
  const entries = [...scan.nodes()];
  const lines: TiogaNode[] = [];
  for (const line of leftoverNodes(parts.bytes, scan)) {
    const count = entries.length + lines.push(line);
    if (count > limits.maxNodes) throw limitExceeded("maxNodes", limits.maxNodes);
  }
  return { scan, entries, lines, tail: findFileProps(parts, scan), faults: ownFaults(scan, parts) };
}

/** The faults of a scan, less a last one that only says that a guessed part ends elsewhere. */
export function ownFaults({ faults, complete }: NodeScan, { guessed, isCut }: Parts): TiogaError[] {
  const isEcho = guessed && (complete || isCut) && faults.at(-1)?.code === "BAD_LENGTH";
  return isEcho ? faults.slice(0, -1) : faults;
}

/** With no trailer to point to them, the properties are found behind the last op. */
function findFileProps({ bytes, container, guessed }: Parts, scan: NodeScan): Remains["tail"] {
  if (container.dialect === "classic") return {};
  if (!guessed) return { props: container.props };
  if (!scan.complete) return undefined;
  const at = scan.unread.control.from + VERSION_LENGTH;
  return attempt(() => decodeFileProps(bytes.subarray(at), at));
}
