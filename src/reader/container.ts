// Finding the parts of a file from its trailer, and verifying their pages.

import { TiogaError, unlessRefused } from "../document/error.js";
import type { Dialect, Range } from "../document/node.js";
import { hex, readWord32 } from "../format/bytes/byte-arrays.js";
import { crc32Of, pageCount, pageRange } from "../format/bytes/checksums.js";
import { decodeFileProps, EMPTY_MAP, type FileProps } from "../format/file-props.js";
import {
  badSymbolTable,
  decodeSymbolTable,
  SUM_LENGTH,
  type SymbolTable,
} from "../format/symbol-table.js";
import {
  COMMENTS_ID,
  CONTROL_ID,
  CONTROL_MARK_LENGTH,
  hasMark,
  hasSeal,
  HEADER_LENGTH,
  isSealIntact,
  readTrailer,
  SEAL_LENGTH,
  TRAILER_LENGTH,
  VERSION,
  VERSION_LENGTH,
  type Trailer,
} from "../format/trailer.js";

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

/** Some of a file's bytes, and the file offset of the first. */
interface Window {
  bytes: Uint8Array;
  base: number;
}

/** Gives a window that takes in the range. */
type Look = (from: number, to: number) => Window;

/** Not a fault: the range must be fetched, and the reading started again. */
class NotFetched extends Error {
  constructor(readonly range: Range) {
    super("More bytes must be fetched");
  }
}

/** For a file in memory that is known to end with its trailer. */
export function containerOf(bytes: Uint8Array): Container {
  const whole = { bytes, base: 0 };
  return findParts(bytes.length, () => whole);
}

/** The same for a file that is not. It yields the few ranges that it needs, and is given their bytes. */
export function* readContainer(size: number): Generator<Range, Container, Uint8Array> {
  const fetched: Window[] = [];
  const look: Look = (from, to) => {
    const window = fetched.find(({ bytes, base }) => base <= from && to <= base + bytes.length);
    if (window) return window;
    throw new NotFetched({ from, to });
  };
  for (;;) {
    try {
      return findParts(size, look);
    } catch (error) {
      if (!(error instanceof NotFetched)) throw error;
      fetched.push({ bytes: yield error.range, base: error.range.from });
    }
  }
}

function findParts(size: number, look: Look): Container {
  const { bytes, base } = look(size - TRAILER_LENGTH, size);
  const trailer = readTrailer(bytes, size - TRAILER_LENGTH - base)!;
  return trailer.dialect === "classic" ? readClassic(trailer, look) : readTioga2(trailer, look);
}

function readClassic(trailer: Trailer, look: Look): Container {
  const { dataLength, fileLength } = trailer;
  const trailerAt = fileLength - TRAILER_LENGTH;
  const controlEnd = trailerAt - trailer.props;
  if (dataLength + 2 * HEADER_LENGTH > controlEnd) throw badTrailer(trailer);

  const controlAt = dataLength + readHeader("comments", COMMENTS_ID, dataLength, look);
  if (controlAt < dataLength + HEADER_LENGTH || controlAt + HEADER_LENGTH > controlEnd) {
    throw badHeaderLength("comments", dataLength, controlAt - dataLength);
  }
  const controlLength = readHeader("control", CONTROL_ID, controlAt, look);
  if (controlAt + controlLength !== fileLength) {
    throw badHeaderLength("control", controlAt, controlLength);
  }
  const container: Container = {
    dialect: "classic",
    data: { from: 0, to: dataLength },
    comments: { from: dataLength + HEADER_LENGTH, to: controlAt },
    control: { from: controlAt + HEADER_LENGTH, to: controlEnd },
  };
  if (trailer.props === 0) return container;
  const { bytes, base } = look(controlEnd, trailerAt);
  container.fileProps = { from: controlEnd, to: trailerAt };
  container.props = { classic: bytes.slice(controlEnd - base, trailerAt - base) };
  return container;
}

/** Gives the length that the header states. */
function readHeader(part: string, id: readonly number[], offset: number, look: Look): number {
  const { bytes, base } = look(offset, offset + HEADER_LENGTH);
  const at = offset - base;
  if (hasMark(bytes, at, id)) return readWord32(bytes, at + id.length);
  const found = `${hex(bytes[at])} ${hex(bytes[at + 1])}`;
  const message = `The ${part} part starts with ${found}, not ${id.map(hex).join(" ")}`;
  throw new TiogaError("BAD_HEADER", message, { offset });
}

function readTioga2(trailer: Trailer, look: Look): Container {
  const { dataLength, fileLength } = trailer;
  const dataEnd = dataLength - Number(trailer.padded);
  const controlAt = dataLength + CONTROL_MARK_LENGTH;
  const versionAt = dataLength + trailer.props;
  const propsAt = versionAt + VERSION_LENGTH;
  const trailerAt = fileLength - TRAILER_LENGTH;
  if (dataEnd < 0 || versionAt < controlAt || propsAt > trailerAt) throw badTrailer(trailer);

  checkZeros(look(dataEnd, controlAt), dataEnd, controlAt);
  checkVersion(look(versionAt, propsAt), versionAt);
  const container: Container = {
    dialect: "tioga2",
    data: { from: 0, to: dataEnd },
    comments: { from: controlAt, to: controlAt },
    control: { from: controlAt, to: versionAt },
  };
  if (propsAt < trailerAt) readTail(container, fileLength, look);
  return container;
}

function checkZeros({ bytes, base }: Window, from: number, to: number): void {
  for (let offset = from; offset < to; offset++) {
    if (bytes[offset - base] === 0) continue;
    const message = `The data is followed by ${hex(bytes[offset - base])}, not by zeros`;
    throw new TiogaError("BAD_HEADER", message, { offset });
  }
}

function checkVersion({ bytes, base }: Window, offset: number): void {
  const version = readWord32(bytes, offset - base);
  if (version === VERSION) return;
  const message = `The file is of version ${version}, and only version ${VERSION} can be read`;
  throw new TiogaError("BAD_VERSION", message, { offset });
}

/** The tail runs from the version to the end of the file. */
function readTail(container: Container, fileLength: number, look: Look): void {
  const tailAt = container.control.to;
  const { bytes, base } = look(tailAt, fileLength);
  const sealed =
    hasSeal(bytes, tailAt - base, fileLength - base) &&
    !isSealInProps(container.control, fileLength, look);
  if (sealed && !isSealIntact(bytes, tailAt - base, fileLength - base)) {
    const message = "The file properties, symbol table or trailer do not match their checksum";
    throw new TiogaError("BAD_CHECKSUM", message, { offset: tailAt });
  }
  const end = fileLength - TRAILER_LENGTH - (sealed ? SEAL_LENGTH : 0);
  const propsAt = tailAt + VERSION_LENGTH;
  const { props, length } = decodeFileProps(bytes, propsAt, propsAt - base, end - base);
  const symbolsAt = propsAt + length;
  container.props = props;
  container.fileProps = { from: propsAt, to: symbolsAt };
  if (!sealed) {
    if (symbolsAt === end) return;
    throw badSymbolTable("it does not end with its seal", symbolsAt);
  }

  const pages = pageCount(container.data) + pageCount(container.control);
  container.symbols = decodeSymbolTable(bytes, symbolsAt - base, end - base, symbolsAt, pages);
  container.symbolTable = { from: symbolsAt, to: end + SEAL_LENGTH };
}

/** A file with no symbol table ends with its properties, whose last value may look like a seal. */
function isSealInProps(control: Range, fileLength: number, look: Look): boolean {
  const { bytes, base } = look(control.to, fileLength);
  const propsAt = control.to + VERSION_LENGTH - base;
  const trailerAt = fileLength - TRAILER_LENGTH - base;
  if (bytes[propsAt] === EMPTY_MAP) return false;
  const map = unlessRefused(() => decodeFileProps(bytes, propsAt, propsAt, trailerAt));
  if (map?.length !== trailerAt - propsAt) return false;
  if (control.from === control.to) return true;

  // A damaged length can take in a real symbol table, which ends with the last page's checksum.
  const { from, to } = pageRange(control, pageCount(control) - 1);
  const page = look(from, to);
  const sum = crc32Of(page.bytes, from - page.base, to - page.base);
  return readWord32(bytes, trailerAt - SEAL_LENGTH - SUM_LENGTH) !== sum;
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

// Checks the pages of a tioga2 file against the checksums in its symbol table.

/** The three stretches of a file that hold what was written to a channel. */
export type PartName = "data" | "comments" | "control";

/** The fault in a page that fails its checksum. `bytes` hold it, and start at the file offset `base`. */
export function pageFault(
  container: Container,
  part: PartName,
  page: number,
  { bytes, base }: Window,
): TiogaError | undefined {
  const { from, to } = pageRange(container[part], page);
  const sum = container.symbols?.sums[part === "data" ? page : pageCount(container.data) + page];
  if (sum === undefined || sum === crc32Of(bytes, from - base, to - base)) return undefined;
  const message = `Bytes ${from} to ${to - 1}, in the ${part} part, do not match their checksum`;
  return new TiogaError("BAD_CHECKSUM", message, { offset: from });
}

/** Every failed checksum of a file in memory. */
export function pageFaults(bytes: Uint8Array, container: Container): TiogaError[] {
  const faults: TiogaError[] = [];
  const dataPages = pageCount(container.data);
  for (let at = 0; at < (container.symbols?.sums.length ?? 0); at++) {
    const part = at < dataPages ? "data" : "control";
    const fault = pageFault(container, part, at < dataPages ? at : at - dataPages, {
      bytes,
      base: 0,
    });
    if (fault) faults.push(fault);
  }
  return faults;
}
