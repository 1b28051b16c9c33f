// An annotated dump of a file: its parts, ops and trailer, and what is wrong with them.

import { quote } from "../document/error.js";
import { resolveLimits, type Limits } from "../document/limits.js";
import type { Range } from "../document/node.js";
import { advancePath, nameNode } from "../document/path.js";
import { hex, readWord32 } from "../format/bytes/byte-arrays.js";
import { headerLength } from "../format/log-header.js";
import {
  CONTROL_MARK_LENGTH,
  HEADER_LENGTH,
  readTrailer,
  TRAILER_LENGTH,
} from "../format/trailer.js";
import { pathBefore } from "../log/reading/log-reader.js";
import { kindOfFile } from "../reader/file-kind.js";
import { toBytes } from "../reader/sources.js";
import { checkDocument, examine, type Problem } from "./check.js";
import type { ReadOptions } from "./diagnose.js";
import type { Parts } from "./guess-container.js";
import { isRaw, NodeScan } from "./node-scan.js";

/** One line of an annotated dump. */
export interface Annotation {
  /** Bytes into the file. After damage that can be undone, into the file as it was before. */
  offset: number;
  /** A part's heading, a field or an op in it, or something wrong. */
  kind: "part" | "field" | "op" | "problem";
  /** The first few bytes of a field or an op, in hexadecimal. */
  bytes: string;
  /** For an op, the depth of its node. */
  depth: number;
  /** What is there, for people to read. It holds no control characters. */
  text: string;
}

type Path = readonly number[];

const BYTES_SHOWN = 8;
const HEX = /* @__PURE__ */ Array.from({ length: 256 }, (_, byte) => hex(byte));

/**
 * Describes a file's parts, ops and trailer in file order, going as far as it can when damaged. Of
 * a log it describes each segment so, after a `"part"` whose text starts with `segment`.
 */
export function* inspectDocument(
  input: Uint8Array,
  options: ReadOptions = {},
): Generator<Annotation, void, undefined> {
  yield* annotate(toBytes(input), checkDocument(input, options), resolveLimits(options));
}

/** The dump of a file whose problems `checkDocument` has found. */
export function* annotate(
  file: Uint8Array,
  problems: Problem[],
  limits: Required<Limits>,
): Generator<Annotation, void, undefined> {
  const waiting = problems.toSorted((a, b) => a.offset - b.offset).reverse();
  const isText = kindOfFile(file) === "other" && problems.length === 0;
  if (isText) return yield part("plain text with no trailer", { from: 0, to: file.length });
  for (const annotation of annotateBytes(file, limits)) {
    while (waiting.at(-1) && waiting.at(-1)!.offset < annotation.offset) {
      yield problem(waiting.pop()!);
    }
    yield annotation;
  }
  yield* waiting.reverse().map(problem);
}

function* annotateBytes(file: Uint8Array, limits: Required<Limits>): Generator<Annotation> {
  const { bytes, parts, stretches = [] } = examine(file, limits);
  if (parts) yield* annotateFile(parts, limits, []);
  for (const stretch of stretches) {
    const { from, to, header, body } = stretch;
    if (header) {
      const { number, closes, path, offset, bodyLength, previous, jump } = header;
      yield part(`segment ${number}${closes ? ", closing" : ""}, from ${nameNode(path)}`, stretch);
      const links = number > 0 ? `, earlier headers at ${previous.offset} and ${jump.offset}` : "";
      const text = `header, offset ${offset}, body length ${bodyLength}${links}`;
      yield field(bytes, from, headerLength(path.length), text);
    } else if (from < to) {
      yield part(body ? "segment with a damaged header" : "no segment", stretch);
    }
    if (!body || body.bytes.length === 0) continue;
    const path = header?.path ?? Array<number>(body.placeholders).fill(NaN);
    for (const line of annotateFile(body, limits, path)) {
      yield { ...line, offset: body.at + line.offset };
    }
  }
}

/** `first` is the path of the first node that is no placeholder. */
function* annotateFile(parts: Parts, limits: Required<Limits>, first: Path): Generator<Annotation> {
  yield* beforeOps(parts);
  if (!isRaw(parts.container)) yield* ops(parts, limits, first);
  yield* afterOps(parts);
}

function* beforeOps({ bytes, container, guessed }: Parts): Generator<Annotation> {
  const { dialect, data, comments, control } = container;
  yield part(`data of a ${dialect} file${guessed ? " (its parts are guessed)" : ""}`, data);
  const header = (name: string, { from }: Range): Annotation[] => {
    const at = from - HEADER_LENGTH;
    if (at < data.to) return [];
    return [field(bytes, at, HEADER_LENGTH, `${name} header, length ${readWord32(bytes, at + 2)}`)];
  };
  if (dialect === "classic") {
    yield* header("comments", comments);
    yield part("comments", comments);
    yield* header("control", control);
  } else if (control.from > data.to) {
    yield field(bytes, control.from - CONTROL_MARK_LENGTH, CONTROL_MARK_LENGTH, "end of data");
  }
  yield part("control", control);
}

function* ops(
  { bytes, container }: Parts,
  limits: Required<Limits>,
  first: Path,
): Generator<Annotation> {
  const pending: Annotation[] = [];
  const path = pathBefore(first);
  let placeholders = first.length;
  const scan = new NodeScan(bytes, container, limits);
  scan.decoder.ops.listener = (offset, text) => {
    const { cursor, openNodes } = scan.decoder.ops;
    const shown = inHex(bytes, offset, Math.max(cursor.offset - offset, 1));
    pending.push({ offset, kind: "op", bytes: shown, depth: openNodes, text });
  };
  for (let node; (node = scan.next());) {
    const isPlaceholder = placeholders-- > 0;
    if (!isPlaceholder) advancePath(path, scan.decoder.ops.depth);
    const name = isPlaceholder ? "a placeholder" : nameNode(path).replaceAll("NaN", "?");
    pending[pending.length - 1].text += `: ${quote(node.text)} (${name})`;
    for (const op of pending.splice(0)) yield op;
  }
  yield* pending;
  const { offset, remaining } = scan.decoder.ops.cursor;
  if (scan.complete) yield { ...field(bytes, offset, 1, "end of file"), kind: "op" };
  else if (remaining > 0) {
    yield field(bytes, offset, remaining, `${remaining} bytes that can't be decoded`);
  }
}

function* afterOps({ bytes, container }: Parts): Generator<Annotation> {
  const { control, fileProps, symbolTable, symbols, props } = container;
  const at = bytes.length - TRAILER_LENGTH;
  const trailer = readTrailer(bytes, at);
  if (container.dialect === "tioga2" && control.to < at) {
    yield field(bytes, control.to, 4, `version ${readWord32(bytes, control.to)}`);
  }
  if (fileProps) yield part(`file properties (${Object.keys(props ?? {}).length})`, fileProps);
  if (symbolTable && symbols) {
    yield part(`symbol table with ${symbols.sums.length} page checksums`, symbolTable);
  }
  if (!trailer) return;
  const isClassic = trailer.dialect === "classic";
  yield part("trailer", { from: at, to: bytes.length });
  yield field(bytes, at, 2, `${trailer.dialect}${trailer.padded ? ", data padded" : ""}`);
  yield field(bytes, at + 2, 4, `props ${isClassic ? "length" : "offset"} ${trailer.props}`);
  yield field(bytes, at + 6, 4, `data length ${trailer.dataLength}`);
  yield field(bytes, at + 10, 4, `file length ${trailer.fileLength}`);
}

function part(name: string, { from, to }: Range): Annotation {
  return { offset: from, kind: "part", bytes: "", depth: 0, text: `${name}, ${to - from} bytes` };
}

function field(file: Uint8Array, offset: number, length: number, text: string): Annotation {
  return { offset, kind: "field", bytes: inHex(file, offset, length), depth: 0, text };
}

function inHex(file: Uint8Array, offset: number, length: number): string {
  const end = Math.min(offset + (length > BYTES_SHOWN ? BYTES_SHOWN - 1 : length), file.length);
  let shown = HEX[file[offset]] ?? "";
  for (let at = offset + 1; at < end; at++) shown += ` ${HEX[file[at]]}`;
  return length > BYTES_SHOWN ? `${shown} ..` : shown;
}

function problem({ offset, code, message }: Problem): Annotation {
  return { offset, kind: "problem", bytes: "", depth: 0, text: `${code}: ${message}` };
}
