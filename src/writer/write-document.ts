import { checkOptions } from "../document/arguments.js";
import type { Dialect, TiogaDocument } from "../document/node.js";
import { isUnicodeText } from "../document/unicode-text.js";
import { concatBytes } from "../format/bytes/byte-arrays.js";
import { encodeUtf8 } from "../format/characters/utf8.js";
import { checkDialect } from "./framing.js";
import { checkHasRoot } from "../document/validity.js";
import { encodeFile } from "./whole-file.js";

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
  checkHasRoot(document);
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
