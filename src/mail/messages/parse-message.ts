import { checkOptions } from "../../document/arguments.js";
import { quote, TiogaError } from "../../document/error.js";
import { concatBytes, plainView } from "../../format/bytes/byte-arrays.js";
import { encodeUtf8 } from "../../format/characters/unicode.js";
import { isNewline } from "../../lex822/characters.js";
import { toByteString } from "../byte-strings.js";
import { readHeaderBlock, resolveHeaderOptions, type HeaderOptions } from "../header-block.js";
import { MailHeaders } from "../headers.js";
import type { MailMessage } from "../mailboxes/message.js";
import { detectUtf16 } from "../mime/charset.js";
import type { Message } from "./message.js";
import type { MessageSettings } from "./mime-part.js";
import type { ParsedMessage } from "./parsed-message.js";
import { PartReader } from "./part-reader.js";

const QUOTE_MARK = 0x3e;

/**
 * Reads a whole message: its header, its text and its attachments. Malformed mail never throws:
 * see `problems`. The result reads from the input's bytes, so leave them unchanged.
 *
 * Pass bytes where you have them. The characters of a string are taken as decoded already, and
 * stand for their UTF-8 in an attachment. Text that names no charset is UTF-8 if valid, and else in
 * the fallback charset. A message from an mbox loses the `>` that escaped each `From ` line.
 *
 * @throws `LIMIT_EXCEEDED` for more than 256 levels of nesting, more than 100,000 parts, or a header
 * larger than `maxHeaderBytes`.
 */
export function parseMessage(
  input: string | Uint8Array | MailMessage,
  options: HeaderOptions = {},
): Message {
  checkOptions(options);
  const settings = resolveHeaderOptions(options);
  if (typeof input === "string") return readString(input, settings);
  if (ArrayBuffer.isView(input)) return readBytes(plainView(input), settings);
  if (ArrayBuffer.isView(input?.body)) return readStored(input, settings);
  const expected = "a string, a Uint8Array or a message from readMailbox";
  throw new TiogaError("BAD_ARGUMENT", `A message must be ${expected}, not ${quote(input)}`);
}

export function readBytes(bytes: Uint8Array, settings: MessageSettings): ParsedMessage {
  const utf16 = detectUtf16(bytes);
  if (utf16) return readString(new TextDecoder(utf16).decode(bytes), settings);
  const headers = new MailHeaders(readHeaderBlock(bytes, settings));
  return new PartReader(bytes, settings).readMessage(headers, headers.bodyOffset);
}

function readString(text: string, settings: MessageSettings): ParsedMessage {
  const headers = new MailHeaders(readHeaderBlock(text, settings));
  const bodyFrom = encodeUtf8(text.slice(0, headers.bodyOffset)).length;
  const reader = new PartReader(encodeUtf8(text), { ...settings, isDecoded: true });
  return reader.readMessage(headers, bodyFrom);
}

function readStored(stored: MailMessage, given: MessageSettings): ParsedMessage {
  const { headers, body, format, offset, arrival, transcoded } = stored;
  const fallback = given.fallback ?? headers.fallback;
  const settings = { ...given, fallback, isDecoded: transcoded };
  const bodyFrom = stored.bytes.length - body.length;
  const bytes = format === "mbox" ? unescaped(stored.bytes, bodyFrom) : stored.bytes;
  const message = detectUtf16(bytes)
    ? readBytes(bytes, settings)
    : new PartReader(bytes, settings).readMessage(headers, bodyFrom);
  return Object.assign(message, { offset, arrival });
}

/** Takes one `>` from each line that starts with some and then `From `. */
function unescaped(bytes: Uint8Array, bodyFrom: number): Uint8Array {
  const pieces: Uint8Array[] = [];
  let kept = 0;
  for (let at = bodyFrom; (at = bytes.indexOf(QUOTE_MARK, at)) >= 0;) {
    const first = at;
    while (bytes[at] === QUOTE_MARK) at++;
    const startsLine = first === bodyFrom || isNewline(bytes[first - 1]);
    if (!startsLine || toByteString(bytes.subarray(at, at + 5)) !== "From ") continue;
    pieces.push(bytes.subarray(kept, first));
    kept = first + 1;
  }
  return kept === 0 ? bytes : concatBytes([...pieces, bytes.subarray(kept)]);
}
