import { TiogaError } from "../document/error.js";
import { limitExceeded, resolveLimits, type Limits } from "../document/limits.js";
import type { TiogaDocument } from "../document/node.js";
import { plainView } from "../format/bytes.js";
import { hasTrailer } from "../format/trailer.js";
import { decodeFile } from "./decode-file.js";
import { decodePlainText, plainDocument, type PlainTextOptions } from "./plain-text.js";

/** Limits on the input, and how to read plain text. */
export interface ReadOptions extends Limits, PlainTextOptions {}

export function readDocument(input: Uint8Array, options: ReadOptions = {}): TiogaDocument {
  const limits = resolveLimits(options);
  const bytes = plainView(input);
  if (bytes.length > limits.maxBytes) throw limitExceeded("maxBytes", limits.maxBytes, 0);
  if (hasTrailer(bytes)) return decodeFile(bytes, limits);
  const text = decodePlainText(bytes, options);
  if (text !== undefined) return plainDocument(text);
  throw new TiogaError("NOT_TEXT", "The file holds NUL bytes and has no trailer", {
    offset: bytes.indexOf(0),
  });
}
