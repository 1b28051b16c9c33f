import { TiogaError } from "../document/error.js";
import { limitExceeded, resolveLimits, type Limits } from "../document/limits.js";
import type { TiogaDocument } from "../document/node.js";
import { TreeBuilder } from "../document/tree.js";
import { LASTING_BYTES } from "../document/v8-tuning.js";
import { diagnose, showsDamage } from "../repair/damage/diagnose.js";
import type { Rope } from "../rope/rope.js";
import { containerOf } from "./container.js";
import { kindOfFile } from "./file-kind.js";
import { checkLineEnds, lineEndsBehind } from "./line-ends.js";
import { NodeDecoder } from "./node-decoder.js";
import { readPlainText, type PlainTextOptions } from "./plain-text.js";
import { toBytes } from "./sources.js";
import { pageFaults } from "./verify-pages.js";

/** Limits on the input, and how to read plain text. */
export interface ReadOptions extends Limits, PlainTextOptions {}

/** `readDocument` for any file but a log. */
export function readOrdinaryFile(
  input: Uint8Array | ArrayBuffer | Rope,
  options: ReadOptions = {},
): TiogaDocument {
  const limits = resolveLimits(options);
  const bytes = toBytes(input);
  if (bytes.length > limits.maxBytes) {
    throw limitExceeded("maxBytes", limits.maxBytes, limits.maxBytes);
  }
  if (kindOfFile(bytes) !== "tioga") return readPlain(bytes, options, limits);

  let document: TiogaDocument;
  try {
    document = decodeFile(bytes, limits);
  } catch (error) {
    throw (error instanceof TiogaError && lineEndsBehind(error, bytes, limits)) || error;
  }
  if (document.dialect === "classic") checkLineEnds(bytes, document.root, limits);
  return document;
}

/** Decodes a whole file that ends with its trailer, and throws at the first fault. */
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
  if (container.props) document.props = container.props;
  return document;
}

function readPlain(
  bytes: Uint8Array,
  options: PlainTextOptions,
  limits: Required<Limits>,
): TiogaDocument {
  const { maxValueBytes } = limits;
  if (bytes.length > maxValueBytes && !bytes.includes(0)) {
    throw limitExceeded("maxValueBytes", maxValueBytes, maxValueBytes);
  }
  const mayBeText = bytes.length <= maxValueBytes && !showsDamage(bytes);
  const document = mayBeText ? readPlainText(bytes, options) : undefined;
  if (!document) throw diagnose(bytes, limits).damage[0];
  return document;
}
