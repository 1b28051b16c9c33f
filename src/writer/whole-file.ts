// Writing a whole file in memory, in one call.

import { checkOptions } from "../document/arguments.js";
import { isUnicodeText, type Dialect, type TiogaDocument } from "../document/node.js";
import { checkDocumentFields } from "../document/validity.js";
import { concatBytes } from "../format/bytes/byte-arrays.js";
import { sumPages } from "../format/bytes/checksums.js";
import { encodeUtf8 } from "../format/characters/unicode.js";
import type { FileProps } from "../format/file-props.js";
import type { Landmarks, SymbolTable } from "../format/symbol-table.js";
import { appendFraming, checkDialect } from "./framing.js";
import { NodeEncoder, type ChannelBuffers } from "./node-encoder.js";

/** A buffer with up to this much room serves the next call too. */
const SPARE_BYTES = 64 * 1024 * 1024;
/** File properties are rare, and room that was made for large ones is not worth keeping. */
const SPARE_BYTES_WITH_PROPS = 1024 * 1024;

/** Making an encoder takes longer than writing a small file. The collector may take these. */
const spare: Partial<Record<Dialect, WeakRef<NodeEncoder>>> = {};

/** An encoder that is the caller's alone until it is released. */
export function takeEncoder(dialect: Dialect): NodeEncoder {
  const encoder = spare[dialect]?.deref();
  spare[dialect] = undefined;
  return encoder ?? new NodeEncoder(dialect);
}

export function releaseEncoder(encoder: NodeEncoder, props: FileProps | undefined): void {
  const { data, comments, control } = encoder.buffers;
  // What a weak reference has given out is not collected until the caller's task ends.
  const most = props ? SPARE_BYTES_WITH_PROPS : SPARE_BYTES;
  for (const buffer of [data, comments, control]) buffer.limitRoom(most);
  spare[encoder.dialect] = encoder.weakly ??= new WeakRef(encoder);
}

/** The file is in memory of its own. */
function encodeFile({ root, props }: TiogaDocument, dialect: Dialect): Uint8Array<ArrayBuffer> {
  const encoder = takeEncoder(dialect);
  try {
    encoder.startTree(root);
    return finishFile(encoder, props);
  } catch (error) {
    encoder.reset();
    throw error;
  } finally {
    releaseEncoder(encoder, props);
  }
}

/**
 * Ends the file that is wholly in the encoder's buffers, and resets the encoder. Returns the file
 * in memory of its own, after `roomInFront` zeros.
 */
export function finishFile(
  encoder: NodeEncoder,
  props: FileProps | undefined,
  roomInFront = 0,
): Uint8Array<ArrayBuffer> {
  const { dialect, buffers } = encoder;
  const { data, comments, control } = buffers;
  const landmarks = encoder.finish();
  const contents = {
    data: data.length,
    comments: comments.length,
    control: control.length,
    props,
    symbols: dialect === "tioga2" ? symbolsOf(buffers, landmarks) : undefined,
  };
  const { fileLength } = appendFraming(dialect, contents, buffers);

  const file = new Uint8Array(roomInFront + fileLength);
  const commentsAt = data.copyTo(file, roomInFront);
  const controlAt = comments.copyTo(file, commentsAt);
  control.copyTo(file, controlAt);
  encoder.reset();
  return file;
}

function symbolsOf({ data, control }: ChannelBuffers, landmarks: Landmarks): SymbolTable {
  const sums: number[] = [];
  sumPages(data.bytes, data.length, sums);
  sumPages(control.bytes, control.length, sums);
  return { sums, landmarks: () => landmarks };
}

/** How to write an ordinary file. */
export interface WriteOptions {
  /** Default: the document's dialect, else `"tioga2"`. */
  dialect?: Dialect | "plain" | undefined;
}

/** `writeDocument` for any file but a log. */
export function writeOrdinaryFile(
  document: TiogaDocument,
  options: WriteOptions = {},
): Uint8Array<ArrayBuffer> {
  checkDocumentFields(document);
  checkOptions(options);
  const dialect = options.dialect ?? document.dialect ?? "tioga2";
  if (dialect !== "plain") return encodeFile(document, checkDialect(dialect));
  const text = onlyText(document);
  return text === undefined ? encodeFile(document, "tioga2") : concatBytes([encodeUtf8(text)]);
}

/** The document's text, when a plain file of it would read back as the same document. */
function onlyText({ root, props }: TiogaDocument): string | undefined {
  const { text, children = [{ text: "" }], ...rest } = root;
  // Reading the text puts this mark back.
  if (rest.props?.length === 1 && isUnicodeText(root)) delete rest.props;
  if (props || text !== "" || Object.keys(rest).length > 0 || children.length !== 1) {
    return undefined;
  }
  const [child] = children;
  if (typeof child?.text !== "string" || Object.keys(child).length > 1) return undefined;
  return /^\ufeff|[\0\r\p{Cs}]/u.test(child.text) ? undefined : child.text;
}
