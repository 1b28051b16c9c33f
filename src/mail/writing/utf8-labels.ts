// A message that was saved as UTF-16 still states the charsets in which it was sent.

import { fromByteString } from "../byte-strings.js";
import { type MailHeaders, parseHeaders } from "../headers.js";
import type { ParameterizedValue } from "../mime/parameters.js";
import { editHeaders } from "./edit-headers.js";
import type { FieldValue } from "./format-field.js";
import { unlessRefused } from "./refusal.js";

const ENCODED = /^(?:base64|quoted-printable)\b/i;
const PLAIN_TEXT: ParameterizedValue = { value: "text/plain", params: {} };
const AFTER_BOUNDARY = /(?<=^--[^\n]{1,200}\n)/m;
const MAX_ENCLOSURES = 100;

/** The fields that say that a body, as a byte string, is UTF-8 now. Encoded text has not changed. */
export function utf8Labels(headers: MailHeaders, body: string): Record<string, FieldValue> {
  const { value, params } = headers.contentType ?? PLAIN_TEXT;
  if (!value.startsWith("text/") || isEncoded(headers)) return {};
  const isRight = params.charset ? /^utf-?8$/i.test(params.charset) : !/[\x80-\xff]/.test(body);
  return isRight ? {} : { "Content-Type": { value, params: { ...params, charset: "utf-8" } } };
}

/** The body, with such fields in each part and each message inside it. */
export function withUtf8Parts(headers: MailHeaders, body: string, depth = 0): string {
  const type = headers.contentType?.value ?? "";
  if (isEncoded(headers) || depth > MAX_ENCLOSURES) return body;
  if (type === "message/rfc822") return relabel(body, depth);
  if (!type.startsWith("multipart/")) return body;
  // The boundaries of inner multiparts cut it too, which spares a walk down the tree.
  const pieces = body.split(AFTER_BOUNDARY);
  return pieces.map((piece, index) => (index > 0 ? relabel(piece, depth) : piece)).join("");
}

function relabel(part: string, depth: number): string {
  if (part.startsWith("\n")) return part;
  const headers = parseHeaders(part, { maxHeaderBytes: Infinity });
  if (!headers.contentType) return part;
  const [header, body] = [part.slice(0, headers.bodyOffset), part.slice(headers.bodyOffset)];
  const labels = utf8Labels(
    parseHeaders(fromByteString(header), { maxHeaderBytes: Infinity }),
    body,
  );
  const edited = unlessRefused(() => editHeaders(header, labels)) ?? header;
  return edited + withUtf8Parts(headers, body, depth + 1);
}

function isEncoded(headers: MailHeaders): boolean {
  return ENCODED.test(headers.get("content-transfer-encoding") ?? "");
}
