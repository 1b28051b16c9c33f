// Framing: the pads, headers and trailer that make the bytes of the channels a file.

import { TiogaError, wrongValue } from "../document/error.js";
import type { Dialect } from "../document/node.js";
import type { ByteBuffer } from "../format/bytes/byte-buffer.js";
import {
  EMPTY_MAP,
  encodeClassicProps,
  encodeFileProps,
  type FileProps,
} from "../format/file-props.js";
import { writeSymbolTable, type SymbolTable } from "../format/symbol-table.js";
import {
  COMMENTS_ID,
  CONTROL_ID,
  CONTROL_MARK_LENGTH,
  HEADER_LENGTH,
  MAX_FILE_LENGTH,
  SEAL_LENGTH,
  TRAILER_LENGTH,
  VERSION,
  writeSeal,
  writeTrailer,
} from "../format/trailer.js";
import type { ChannelBuffers } from "./node-encoder.js";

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

export function checkDialect(dialect: unknown): Dialect {
  if (dialect === "tioga2" || dialect === "classic") return dialect;
  throw wrongValue("The dialect", dialect, '"tioga2" or "classic"');
}

export function fileTooLarge(): TiogaError {
  const message = "The file would reach 4 GiB, and Tioga's offsets have only 32 bits";
  return new TiogaError("FILE_TOO_LARGE", message, { offset: MAX_FILE_LENGTH });
}

/** Adds to each buffer what goes after that channel's bytes. */
export function appendFraming(
  dialect: Dialect,
  contents: Contents,
  out: ChannelBuffers,
): WriteResult {
  const sizes = dialect === "classic" ? frameClassic(contents, out) : frameTioga2(contents, out);
  if (sizes.fileLength > MAX_FILE_LENGTH) throw fileTooLarge();
  return sizes;
}

function frameTioga2(
  { data, control, props, symbols }: Contents,
  out: ChannelBuffers,
): WriteResult {
  const dataLength = pad(data, out.data);
  out.data.bigEndian(0, CONTROL_MARK_LENGTH);

  const tail = out.control;
  const tailAt = tail.length;
  const packedProps = encodeFileProps(props);
  tail.word32(VERSION);
  if (packedProps) tail.append(packedProps);
  else if (symbols) tail.byte(EMPTY_MAP);
  if (symbols) {
    writeSymbolTable(symbols, tail);
    tail.claim(SEAL_LENGTH);
  }
  const trailerAt = tail.claim(TRAILER_LENGTH);

  const versionOffset = CONTROL_MARK_LENGTH + control;
  const fileLength = dataLength + versionOffset + tail.length - tailAt;
  writeTrailer(tail.bytes, trailerAt, {
    dialect: "tioga2",
    padded: dataLength > data,
    props: versionOffset,
    dataLength,
    fileLength,
  });
  if (symbols) writeSeal(tail.bytes, tailAt, tail.length);
  return { dataLength, fileLength };
}

function frameClassic(
  { data, comments, control, props }: Contents,
  out: ChannelBuffers,
): WriteResult {
  const ownProps = encodeClassicProps(props);
  const dataLength = pad(data, out.data);
  const commentsLength = HEADER_LENGTH + pad(comments, out.comments);
  const controlLength = HEADER_LENGTH + control + ownProps.length + TRAILER_LENGTH;
  const fileLength = dataLength + commentsLength + controlLength;

  writeHeader(COMMENTS_ID, commentsLength, out.data);
  writeHeader(CONTROL_ID, controlLength, out.comments);
  out.control.append(ownProps);
  const trailerAt = out.control.claim(TRAILER_LENGTH);
  writeTrailer(out.control.bytes, trailerAt, {
    dialect: "classic",
    padded: false,
    props: ownProps.length,
    dataLength,
    fileLength,
  });
  return { dataLength, fileLength };
}

/** Makes a part's length even, and returns it. */
function pad(length: number, out: ByteBuffer): number {
  if (length % 2 === 0) return length;
  out.byte(0);
  return length + 1;
}

function writeHeader(id: readonly number[], length: number, out: ByteBuffer): void {
  for (const byte of id) out.byte(byte);
  out.word32(length);
}
