import { quote, type TiogaError } from "../document/error.js";
import { resolveLimits, type Limits } from "../document/limits.js";
import { advancePath, nameNode } from "../document/path.js";
import type { Range } from "../format/bytes/byte-cursor.js";
import { hex, readWord32 } from "../format/bytes/byte-arrays.js";
import { CONTROL_MARK_LENGTH, HEADER_LENGTH } from "../format/markers.js";
import { readTrailer, TRAILER_LENGTH } from "../format/trailer.js";
import { checkDocument, toProblem, type Problem } from "./check.js";
import type { Container } from "../reader/container.js";
import { NodeScan } from "../reader/damage/node-scan.js";
import { ownFaults, examineContainer, type Examination } from "./examine-container.js";
import { kindOfFile } from "../reader/file-kind.js";
import type { ReadOptions } from "../reader/read-document.js";
import { toBytes } from "../reader/sources.js";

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

const BYTES_SHOWN = 8;

/** Describes a file's parts, ops and trailer in file order, going as far as it can when damaged. */
export function* inspectDocument(
  input: Uint8Array,
  options: ReadOptions = {},
): Generator<Annotation, void, undefined> {
  const limits = resolveLimits(options);
  const file = toBytes(input);
  yield* annotate(file, checkDocument(file, options), limits);
}

/** The dump of a file whose problems `checkDocument` has found. */
export function* annotate(
  file: Uint8Array,
  problems: Problem[],
  limits: Required<Limits>,
): Generator<Annotation, void, undefined> {
  if (kindOfFile(file) === "other" && problems.every(({ severity }) => severity === "warning")) {
    yield part("plain text with no trailer", { from: 0, to: file.length });
    return yield* problems.map(problem);
  }
  const found = examineContainer(file, limits);
  const { bytes, container } = found;
  const shown = new Set<string>();
  const unshown = (all: Problem[]): Annotation[] =>
    all.map(problem).filter(({ offset, text }) => shown.size < shown.add(offset + text).size);
  const faults = (all: TiogaError[]): Annotation[] => unshown(all.map((one) => toProblem(one)));

  yield* faults(found.damage);
  if (container) {
    yield* beforeOps(bytes, container, found.guessed);
    yield* ops(found, container, limits, faults);
    yield* afterOps(bytes, container);
  }
  yield* unshown(problems);
}

function* beforeOps(
  bytes: Uint8Array,
  container: Container,
  guessed: boolean,
): Generator<Annotation> {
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
  } else {
    yield field(bytes, control.from - CONTROL_MARK_LENGTH, CONTROL_MARK_LENGTH, "end of data");
  }
  yield part("control", control);
}

function* ops(
  found: Examination,
  container: Container,
  limits: Required<Limits>,
  show: (faults: TiogaError[]) => Annotation[],
): Generator<Annotation> {
  const { bytes } = found;
  const pending: Annotation[] = [];
  const path: number[] = [];
  const scan: NodeScan = new NodeScan(bytes, container, limits, (offset, text) => {
    const { cursor, openNodes } = scan.decoder.ops;
    const length = Math.max(cursor.offset - offset, 1);
    pending.push({ ...field(bytes, offset, length, text), kind: "op", depth: openNodes });
  });
  let faultsShown = 0;
  for (const { node, depth } of scan.nodes()) {
    advancePath(path, depth);
    pending[pending.length - 1].text += `: ${quote(node.text)} (${nameNode(path)})`;
    yield* pending.splice(0);
    yield* show(scan.faults.slice(faultsShown));
    faultsShown = scan.faults.length;
  }
  yield* pending;
  const { offset, remaining } = scan.decoder.ops.cursor;
  if (scan.complete) yield { ...field(bytes, offset, 1, "end of file"), kind: "op" };
  yield* show(ownFaults(scan, found));
  if (!scan.complete && remaining > 0) {
    yield field(bytes, offset, remaining, `${remaining} bytes that can't be decoded`);
  }
}

function* afterOps(bytes: Uint8Array, container: Container): Generator<Annotation> {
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
  const shown = [...file.subarray(offset, offset + Math.min(length, BYTES_SHOWN))].map(hex);
  if (length > BYTES_SHOWN) shown[BYTES_SHOWN - 1] = "..";
  return { offset, kind: "field", bytes: shown.join(" "), depth: 0, text };
}

function problem({ offset, code, message }: Problem): Annotation {
  return { offset, kind: "problem", bytes: "", depth: 0, text: `${code}: ${message}` };
}
