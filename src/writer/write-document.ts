import { checkOptions } from "../document/arguments.js";
import type { Dialect, TiogaDocument } from "../document/node.js";
import { isUnicodeText } from "../document/unicode-text.js";
import { concatBytes } from "../format/bytes/byte-arrays.js";
import { encodeUtf8 } from "../format/characters/utf8.js";
import { checkDialect } from "./framing.js";
import { checkHasRoot } from "../document/validity.js";
import { NodeEncoder } from "./node-encoder.js";
import { finishFile } from "./whole-file.js";

/** How to write an ordinary file. */
export interface WriteOptions {
  /** Default: the document's dialect, else `"tioga2"`. */
  dialect?: Dialect | "plain" | undefined;
}

/** The room that was made for a file of up to this size serves the next call too. */
const SPARE_BYTES = 64 * 1024 * 1024;
/** File properties are rare, and room that was made for large ones is not worth keeping. */
const SPARE_BYTES_WITH_PROPS = 1024 * 1024;

/** The collector may take it. One that is in use, or whose call threw, is not here. */
let spare: WeakRef<NodeEncoder> | undefined;

/** `writeDocument` for any file but a log. */
export function writeOrdinaryFile(
  document: TiogaDocument,
  options: WriteOptions = {},
): Uint8Array<ArrayBuffer> {
  checkHasRoot(document);
  checkOptions(options);
  const dialect = options.dialect ?? document.dialect ?? "tioga2";
  if (dialect !== "plain") return encode(document, checkDialect(dialect));
  const text = onlyText(document);
  return text === undefined ? encode(document, "tioga2") : concatBytes([encodeUtf8(text)]);
}

function encode({ root, props }: TiogaDocument, dialect: Dialect): Uint8Array<ArrayBuffer> {
  let held = spare;
  spare = undefined;
  let encoder = held?.deref();
  if (encoder?.dialect !== dialect) {
    encoder = new NodeEncoder(dialect, encoder?.buffers);
    held = new WeakRef(encoder);
  }

  encoder.startTree(root);
  const file = finishFile(encoder, props);
  // What a weak reference has given out is not collected until the caller's task ends.
  if (file.length > (props ? SPARE_BYTES_WITH_PROPS : SPARE_BYTES)) {
    for (const buffer of Object.values(encoder.buffers)) buffer.release();
  }
  spare = held;
  return file;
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
