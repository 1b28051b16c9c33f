import { quote, TiogaError } from "../document/error.js";
import type { Dialect } from "../document/node.js";
import { NO_BYTES, writeWord32 } from "../format/bytes/byte-arrays.js";
import { EMPTY_MAP, encodeFileProps, type FileProps } from "../format/file-props.js";
import {
  CONTROL_ID,
  CONTROL_MARK_LENGTH,
  HEADER_LENGTH,
  SEAL_LENGTH,
  VERSION,
  VERSION_LENGTH,
} from "../format/markers.js";
import { writeSeal } from "../format/seal.js";
import {
  encodeLandmarks,
  sumsLength,
  writeSums,
  type SymbolTable,
} from "../format/symbol-table.js";
import { MAX_FILE_LENGTH, TRAILER_LENGTH, writeTrailer } from "../format/trailer.js";

/** What a file holds: how much was written to each channel, and what follows. */
export interface Contents {
  data: number;
  comments: number;
  control: number;
  props?: FileProps;
  symbols?: SymbolTable;
}

/** The sizes of a finished file. */
export interface WriteResult {
  /** Bytes in the data part, with its pad. */
  dataLength: number;
  /** Bytes in the file, not counting any that a sink keeps before them. */
  fileLength: number;
}

/** The pads, headers and trailer that go after each channel's bytes to make them a file. */
export interface Framing extends WriteResult {
  afterData: Uint8Array;
  afterComments: Uint8Array;
  afterControl: Uint8Array;
}

export function checkDialect(dialect: unknown): Dialect {
  if (dialect === "tioga2" || dialect === "classic") return dialect;
  const message = `The dialect is ${quote(dialect)}; it must be "tioga2" or "classic"`;
  throw new TiogaError("BAD_ARGUMENT", message);
}

export function fileTooLarge(): TiogaError {
  const message = "The file would reach 4 GiB, and Tioga's offsets have only 32 bits";
  return new TiogaError("FILE_TOO_LARGE", message, { offset: MAX_FILE_LENGTH });
}

export function frame(dialect: Dialect, contents: Contents): Framing {
  const framing = dialect === "classic" ? frameClassic(contents) : frameTioga2(contents);
  if (framing.fileLength > MAX_FILE_LENGTH) throw fileTooLarge();
  return framing;
}

function frameTioga2({ data, control, props, symbols }: Contents): Framing {
  const pad = data % 2;
  const dataLength = data + pad;
  const packedProps = encodeFileProps(props) ?? (symbols ? Uint8Array.of(EMPTY_MAP) : NO_BYTES);
  const landmarks = symbols ? encodeLandmarks(symbols.landmarks()) : NO_BYTES;
  const landmarksAt = VERSION_LENGTH + packedProps.length;
  const sumsAt = landmarksAt + landmarks.length;
  const trailerAt = sumsAt + (symbols ? sumsLength(symbols.sums.length) + SEAL_LENGTH : 0);
  const versionOffset = CONTROL_MARK_LENGTH + control;
  const fileLength = dataLength + versionOffset + trailerAt + TRAILER_LENGTH;

  const tail = new Uint8Array(trailerAt + TRAILER_LENGTH);
  writeWord32(tail, 0, VERSION);
  tail.set(packedProps, VERSION_LENGTH);
  tail.set(landmarks, landmarksAt);
  if (symbols) writeSums(tail, sumsAt, symbols.sums);
  writeTrailer(tail, trailerAt, {
    dialect: "tioga2",
    padded: pad === 1,
    props: versionOffset,
    dataLength,
    fileLength,
  });
  if (symbols) writeSeal(tail);

  const afterData = new Uint8Array(pad + CONTROL_MARK_LENGTH);
  return { afterData, afterComments: NO_BYTES, afterControl: tail, dataLength, fileLength };
}

function frameClassic({ data, comments, control, props }: Contents): Framing {
  if (encodeFileProps(props)) {
    throw new TiogaError(
      "INVALID_DOCUMENT",
      "A classic file can't hold file properties: write tioga2, or leave them out",
    );
  }
  const dataLength = data + (data % 2);
  const commentsLength = HEADER_LENGTH + comments + (comments % 2);
  const controlLength = HEADER_LENGTH + control + TRAILER_LENGTH;
  const fileLength = dataLength + commentsLength + controlLength;

  const afterData = new Uint8Array((data % 2) + HEADER_LENGTH);
  writeWord32(afterData, afterData.length - 4, commentsLength);
  const afterComments = new Uint8Array((comments % 2) + HEADER_LENGTH);
  afterComments.set(CONTROL_ID, comments % 2);
  writeWord32(afterComments, afterComments.length - 4, controlLength);
  const afterControl = new Uint8Array(TRAILER_LENGTH);
  writeTrailer(afterControl, 0, {
    dialect: "classic",
    padded: false,
    props: 0,
    dataLength,
    fileLength,
  });
  return { afterData, afterComments, afterControl, dataLength, fileLength };
}
