// Reading an ordinary file, which is any but a log, from memory into a tree.

import { limitExceeded, resolveLimits, type Limits } from "../document/limits.js";
import type { TiogaDocument } from "../document/node.js";
import { TreeBuilder } from "../document/tree.js";
import { LASTING_BYTES } from "../document/v8-tuning.js";
import { containerOf, pageFaults } from "./container.js";
import { kindOfFile } from "./file-kind.js";
import { checkLineEnds } from "./line-ends.js";
import { NodeDecoder } from "./node-decoder.js";
import {
  allowsText,
  mayBeText,
  noTrailer,
  readPlainText,
  type PlainTextOptions,
} from "./plain-text.js";

/** Limits on the input, and how to read plain text. */
export interface ReadOptions extends Limits, PlainTextOptions {}

/** Throws the first fault that it meets, and does not look for the cause. */
export function readOrdinaryFile(bytes: Uint8Array, options: ReadOptions = {}): TiogaDocument {
  const limits = resolveLimits(options);
  const { maxBytes, maxValueBytes } = limits;
  if (bytes.length > maxBytes) throw limitExceeded("maxBytes", maxBytes, maxBytes);
  if (kindOfFile(bytes) === "tioga") return decodeFile(bytes, limits);
  if (!allowsText(options)) throw noTrailer(bytes.length);
  if (bytes.length <= maxValueBytes) return readPlainText(bytes, options.encoding);
  if (!mayBeText(bytes)) throw noTrailer(bytes.length);
  throw limitExceeded("maxValueBytes", maxValueBytes, maxValueBytes);
}

function decodeFile(bytes: Uint8Array, limits: Required<Limits>): TiogaDocument {
  const container = containerOf(bytes);
  const faults = pageFaults(bytes, container);
  if (faults.length > 0) throw faults[0];

  const decoder = new NodeDecoder(container, limits, bytes);
  decoder.ops.isLasting = bytes.length >= LASTING_BYTES;
  const tree = new TreeBuilder();
  for (let node = decoder.next(); node; node = decoder.next()) tree.add(node, decoder.ops.depth);
  decoder.finish();

  const document: TiogaDocument = { root: tree.finish(), dialect: container.dialect };
  if (container.dialect === "classic") checkLineEnds(bytes, document.root, limits);
  if (container.props) document.props = container.props;
  return document;
}
