import type { MailHeaders } from "../../headers.js";
import type { Report } from "../../problem.js";
import { decodeBase64 } from "./base64.js";
import { decodeQuotedPrintable } from "./quoted-printable.js";
import { decodeUuencode } from "./uuencode.js";

export type Decode = (bytes: Uint8Array, report: Report) => Uint8Array;

const DECODERS: [RegExp, Decode | undefined][] = [
  [/^\W*(?:[78][- ]?bits?\b|binary\b|$)/i, undefined],
  [/^\W*base[- ]?64\b/i, decodeBase64],
  [/^\W*quoted[-_ ]?printable\b/i, decodeQuotedPrintable],
  [/^\W*(?:x-)?uue(?:ncoded?)?\b/i, decodeUuencode],
];
const LEADING_COMMENT = /^\([^)]*\)/;

/** What undoes a part's transfer encoding; nothing when its bytes stand as they are. */
export function decoderFor(headers: MailHeaders, report: Report): Decode | undefined {
  const written = headers.get("content-transfer-encoding");
  if (written === undefined) return undefined;
  const name = written.replace(LEADING_COMMENT, "");
  const known = DECODERS.find(([names]) => names.test(name));
  if (!known) report("UNKNOWN_ENCODING", "The transfer encoding is unknown, and stays", written);
  return known?.[1];
}
