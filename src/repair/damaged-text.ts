// One bad character is no reason to read all the others in another encoding.

import { TiogaError } from "../document/error.js";
import { REPLACEMENT } from "../format/characters/xerox.js";
import { kindOfFile } from "../reader/file-kind.js";
import {
  CUT_CHARACTER,
  decodePlainText,
  type PlainText,
  type PlainTextOptions,
} from "../reader/plain-text.js";
import { decodeAs } from "../reader/strict-text.js";
import { attempt } from "./damage/attempt.js";

/** A few bytes that hold a control character may be valid UTF-8 by chance. */
const CONVINCING_BYTES = 64;
const CONTROL = /[^\P{Cc}\t\n\f\r]/u;

/** Text in a known encoding, as far as it is valid. */
export interface DamagedText extends PlainText {
  fault: TiogaError;
  loss: string;
}

/** Undefined for sound text, for text in an encoding of single bytes, and for what is no text. */
export function damagedText(
  bytes: Uint8Array,
  { encoding }: PlainTextOptions,
): DamagedText | undefined {
  if (kindOfFile(bytes) !== "other") return undefined;
  const plain = attempt(() => decodePlainText(bytes, { encoding }));
  if (plain?.isCut) {
    const fault = new TiogaError("TRUNCATED", CUT_CHARACTER, { offset: bytes.length });
    return { text: plain.text, fault, loss: "The last character and any text after it are lost" };
  }
  const wasReadAsAsked = plain !== undefined && encoding !== undefined;
  if (wasReadAsAsked || bytes.includes(0) || decodeAs("utf-8", bytes)) return undefined;
  const text = mostlyUtf8(bytes);
  if (text === undefined || (CONTROL.test(text) && bytes.length < CONVINCING_BYTES)) {
    return undefined;
  }
  const fault = new TiogaError("BAD_TEXT", "The text is UTF-8 but for a few bytes", { offset: 0 });
  return { text, fault, loss: "The bytes that are not UTF-8 were replaced by U+FFFD" };
}

/** The text, if no fewer of the characters beyond ASCII are valid UTF-8 than are not. */
export function mostlyUtf8(bytes: Uint8Array): string | undefined {
  const text = new TextDecoder().decode(bytes, { stream: true });
  let [good, bad] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    if (text[at] === REPLACEMENT) bad++;
    else if (text.charCodeAt(at) > 0x7f) good++;
  }
  return good >= Math.max(bad, 1) ? text : undefined;
}
