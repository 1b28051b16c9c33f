import { TiogaError } from "../document/error.js";
import type { Dialect } from "../document/node.js";
import type { Range } from "../format/bytes/byte-cursor.js";
import { hex, readWord32 } from "../format/bytes/byte-arrays.js";
import { pageCount } from "../format/bytes/checksums.js";
import { decodeFileProps, type FileProps } from "../format/file-props.js";
import {
  COMMENTS_ID,
  CONTROL_ID,
  CONTROL_MARK_LENGTH,
  hasMark,
  HEADER_LENGTH,
  SEAL_LENGTH,
  VERSION,
  VERSION_LENGTH,
} from "../format/markers.js";
import { hasSeal, isSealIntact } from "../format/seal.js";
import { badSymbolTable, decodeSymbolTable, type SymbolTable } from "../format/symbol-table.js";
import { readTrailer, TRAILER_LENGTH, type Trailer } from "../format/trailer.js";

/** Where a file keeps what. The ranges leave out headers and marks. */
export interface Container {
  dialect: Dialect;
  /** In classic, with any pad. */
  data: Range;
  /** Empty in tioga2. */
  comments: Range;
  control: Range;
  fileProps?: Range;
  symbolTable?: Range;
  props?: FileProps;
  symbols?: SymbolTable;
}

/** Yields each range that it needs and is given the bytes, so it serves with or without I/O. */
export type ContainerReader = Generator<Range, Container, Uint8Array>;

/** For a file that is known to end with its trailer. */
export function* readContainer(size: number): ContainerReader {
  const trailer = readTrailer(yield { from: size - TRAILER_LENGTH, to: size }, 0)!;
  return yield* trailer.dialect === "classic" ? readClassic(trailer) : readTioga2(trailer);
}

export function containerOf(bytes: Uint8Array): Container {
  const reader = readContainer(bytes.length);
  let step = reader.next();
  while (!step.done) step = reader.next(bytes.subarray(step.value.from, step.value.to));
  return step.value;
}

function* readClassic(trailer: Trailer): ContainerReader {
  const { dataLength, fileLength } = trailer;
  const trailerAt = fileLength - TRAILER_LENGTH;
  const controlEnd = trailerAt - trailer.props;
  if (dataLength + 2 * HEADER_LENGTH > controlEnd) throw badTrailer(trailer);

  const controlAt = dataLength + (yield* readHeader("comments", COMMENTS_ID, dataLength));
  if (controlAt < dataLength + HEADER_LENGTH || controlAt + HEADER_LENGTH > controlEnd) {
    throw badHeaderLength("comments", dataLength, controlAt - dataLength);
  }
  const controlLength = yield* readHeader("control", CONTROL_ID, controlAt);
  if (controlAt + controlLength !== fileLength) {
    throw badHeaderLength("control", controlAt, controlLength);
  }
  return {
    dialect: "classic",
    data: { from: 0, to: dataLength },
    comments: { from: dataLength + HEADER_LENGTH, to: controlAt },
    control: { from: controlAt + HEADER_LENGTH, to: controlEnd },
    fileProps: trailer.props > 0 ? { from: controlEnd, to: trailerAt } : undefined,
  };
}

/** Gives the length that the header states. */
function* readHeader(
  part: string,
  id: readonly number[],
  offset: number,
): Generator<Range, number, Uint8Array> {
  const header = yield { from: offset, to: offset + HEADER_LENGTH };
  if (hasMark(header, 0, id)) return readWord32(header, id.length);
  const found = `${hex(header[0])} ${hex(header[1])}`;
  const message = `The ${part} part starts with ${found}, not ${id.map(hex).join(" ")}`;
  throw new TiogaError("BAD_HEADER", message, { offset });
}

function* readTioga2(trailer: Trailer): ContainerReader {
  const dataEnd = trailer.dataLength - Number(trailer.padded);
  const controlAt = trailer.dataLength + CONTROL_MARK_LENGTH;
  const versionAt = trailer.dataLength + trailer.props;
  const propsAt = versionAt + VERSION_LENGTH;
  const trailerAt = trailer.fileLength - TRAILER_LENGTH;
  if (dataEnd < 0 || versionAt < controlAt || propsAt > trailerAt) throw badTrailer(trailer);

  const zeros = yield { from: dataEnd, to: controlAt };
  const nonZero = zeros.findIndex((byte) => byte !== 0);
  if (nonZero >= 0) {
    const message = `The data is followed by ${hex(zeros[nonZero])}, not by zeros`;
    throw new TiogaError("BAD_HEADER", message, { offset: dataEnd + nonZero });
  }
  const version = readWord32(yield { from: versionAt, to: propsAt }, 0);
  if (version !== VERSION) {
    const message = `The file is of version ${version}, and only version ${VERSION} can be read`;
    throw new TiogaError("BAD_VERSION", message, { offset: versionAt });
  }

  const container: Container = {
    dialect: "tioga2",
    data: { from: 0, to: dataEnd },
    comments: { from: controlAt, to: controlAt },
    control: { from: controlAt, to: versionAt },
  };
  if (propsAt < trailerAt) readTail(yield { from: versionAt, to: trailer.fileLength }, container);
  return container;
}

/** `tail` runs from the version to the end of the file. */
function readTail(tail: Uint8Array, container: Container): void {
  const tailAt = container.control.to;
  const sealed = hasSeal(tail);
  if (sealed && !isSealIntact(tail)) {
    const message = "The file properties, symbol table or trailer do not match their checksum";
    throw new TiogaError("BAD_CHECKSUM", message, { offset: tailAt });
  }
  const end = tail.length - TRAILER_LENGTH - (sealed ? SEAL_LENGTH : 0);
  const propsAt = tailAt + VERSION_LENGTH;
  const { props, length } = decodeFileProps(tail.subarray(VERSION_LENGTH, end), propsAt);
  const symbolsAt = propsAt + length;
  container.props = props;
  container.fileProps = { from: propsAt, to: symbolsAt };
  if (!sealed) {
    if (symbolsAt === tailAt + end) return;
    throw badSymbolTable("it does not end with its seal", symbolsAt);
  }

  const pages = pageCount(container.data) + pageCount(container.control);
  container.symbols = decodeSymbolTable(tail.subarray(symbolsAt - tailAt, end), symbolsAt, pages);
  container.symbolTable = { from: symbolsAt, to: tailAt + end + SEAL_LENGTH };
}

function badTrailer({ dataLength, props, fileLength }: Trailer): TiogaError {
  return new TiogaError(
    "BAD_TRAILER",
    `The trailer's fields ${props} and ${dataLength} do not fit a file of ${fileLength} bytes`,
    { offset: fileLength - TRAILER_LENGTH },
  );
}

function badHeaderLength(part: string, offset: number, length: number): TiogaError {
  const message = `The ${part} part states a length of ${length}, which does not fit the file`;
  return new TiogaError("BAD_LENGTH", message, { offset: offset + 2 });
}
