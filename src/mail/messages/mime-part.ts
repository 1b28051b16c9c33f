// One part of a message: what its fields mean, and its content as bytes and as text.

import { NO_BYTES } from "../../format/bytes/byte-arrays.js";
import { decodeUtf8 } from "../../format/characters/unicode.js";
import { toByteString } from "../byte-strings.js";
import type { HeaderSettings } from "../header-block.js";
import type { MailHeaders } from "../headers.js";
import { withLineFeeds } from "../lines.js";
import { decodeLabelled, decodeUnstated, findCharset, type Charset } from "../mime/charset.js";
import { parseParameters, type ParameterizedValue } from "../mime/parameters.js";
import type { MailProblem, Report } from "../problem.js";
import { htmlOfText, textOfHtml } from "./html.js";
import type { Message, Part } from "./message.js";
import { decoderFor, type Decode } from "./transfer-encodings.js";

export interface MessageSettings extends HeaderSettings {
  /** The bytes are the UTF-8 of a string or a UTF-16 file, whatever charset their fields name. */
  isDecoded?: boolean;
}

// The type is all that can be read in `text/html, charset=utf-8`.
const MEDIA_TYPE = /^["']?([\w!#$&^.+-]+\/[\w!#$&^.+-]+)/;
/** A type is compared many times, and V8 compares constants fastest. */
const COMMON_TYPES = ["text/plain", "text/html", "multipart/mixed", "multipart/alternative"];
const ID_IN_BRACKETS = /^[^<]*<([^>]*)>/;
const META_CHARSET = /<meta\s[^<>]{0,200}?charset\s*=\s*["']?\s*([\w.:-]+)/i;
const META_REACH = 1 << 13;
export const BINARY = "application/octet-stream";

/** A part with what its fields mean. Whoever finds where it ends sets `body`. */
export class MimePart implements Part {
  declare type: string;
  readonly parts: MimePart[] = [];
  declare message?: Message;
  /** As it stands in the message. */
  body = NO_BYTES;
  /** The faults of the body that have come to light so far. */
  readonly faults: MailProblem[] = [];
  readonly #decode: Decode | undefined;
  #content?: Uint8Array;
  #text?: string;
  #plainText?: string;
  #footer = "";
  #disposition?: ParameterizedValue;

  constructor(
    readonly headers: MailHeaders,
    /** Where the body starts in the bytes that the part was found in. */
    readonly bodyFrom: number,
    defaultType: string,
    readonly settings: MessageSettings,
  ) {
    const stated = headers.contentType?.value;
    this.type = stated ? this.#typeFor(stated) : defaultType;
    this.#decode = decoderFor(headers, this.report);
  }

  get isEncoded(): boolean {
    return this.#decode !== undefined;
  }

  get content(): Uint8Array {
    this.#content ??= this.#decode?.(this.body, this.report, (text) => (this.#footer = text));
    return this.#content ?? this.body;
  }

  /** How to read a message that lies in the content. */
  get contentSettings(): MessageSettings {
    const fallback = this.#statedCharset ?? this.settings.fallback;
    return { ...this.settings, fallback, isDecoded: this.settings.isDecoded && !this.isEncoded };
  }

  /** The content as characters, with LF line ends. */
  get text(): string {
    if (this.#text !== undefined) return this.#text;
    const decoded = this.charactersOf(this.content);
    const text = withLineFeeds(decoded.startsWith("\ufeff") ? decoded.slice(1) : decoded);
    const isFlowed = this.type === "text/plain" && this.#says("format", "flowed");
    return (this.#text = isFlowed ? unwrapFlowed(text, this.#says("delsp", "yes")) : text);
  }

  /** What it adds to a message's `text`. */
  get asText(): string {
    const { text } = this;
    this.#plainText ??= this.type === "text/html" ? textOfHtml(text, this.report) : text;
    if (this.#footer === "") return this.#plainText;
    return `${this.#plainText.replace(/\n$/, "")}\n${withLineFeeds(this.#footer)}`;
  }

  /** What it adds to a message's `html`. */
  get asHtml(): string {
    if (this.type !== "text/html") return htmlOfText(this.asText);
    return this.text + htmlOfText(withLineFeeds(this.#footer));
  }

  get disposition(): ParameterizedValue {
    if (this.#disposition) return this.#disposition;
    const written = this.headers.get("Content-Disposition");
    return (this.#disposition = written
      ? parseParameters(written, { report: this.report })
      : { value: "", params: {} });
  }

  get filename(): string | null {
    return this.disposition.params.filename || this.parameter("name") || null;
  }

  get contentId(): string | null {
    return withoutBrackets(this.headers.get("Content-ID") ?? "") || null;
  }

  parameter(name: string): string | undefined {
    return this.headers.contentType?.params[name];
  }

  readonly report: Report = (code, message, text) => {
    this.faults.push({ code, message, text });
  };

  #typeFor(stated: string): string {
    const type = COMMON_TYPES.find((each) => each === stated) ?? MEDIA_TYPE.exec(stated)?.[1];
    if (type) return type;
    if (stated.startsWith("multipart")) return "multipart/mixed";
    return !stated.startsWith("text") && this.filename !== null ? BINARY : "text/plain";
  }

  #says(name: string, value: string): boolean {
    return this.parameter(name)?.toLowerCase() === value;
  }

  /** That of its label, or else of its HTML. ASCII counts as none, as it often is not true. */
  get #statedCharset(): Charset | undefined {
    const charset = findCharset(this.parameter("charset") ?? "");
    if (charset && charset.name !== "ascii") return charset;
    if (this.type !== "text/html") return undefined;
    const label = META_CHARSET.exec(toByteString(this.content.subarray(0, META_REACH)))?.[1];
    const own = label === undefined ? undefined : findCharset(label);
    // A tag that could be read as ASCII is not in UTF-16, whatever it says.
    return /^(?:ascii|utf-?16)/.test(own?.name ?? "") ? undefined : own;
  }

  /** Decodes some of the content. */
  charactersOf(content: Uint8Array): string {
    const label = this.parameter("charset") ?? "";
    if (!findCharset(label)) this.report("UNKNOWN_CHARSET", "A text's charset is unknown", label);
    const stated = this.#statedCharset;
    const charset = stated ?? this.settings.fallback;
    if (!charset) return decodeUnstated(content);
    if (!stated || (this.settings.isDecoded && !this.isEncoded)) {
      const utf8 = decodeUtf8(content);
      // ASCII may yet be ISO-2022-JP or UTF-7.
      if (utf8 !== undefined && (!stated || utf8.length < content.length)) return utf8;
    }
    const { text, isLossy } = decodeLabelled(charset, content, this.report);
    if (isLossy) this.report("BAD_TEXT", "Some bytes mean nothing in the charset", charset.name);
    return text;
  }
}

export function withoutBrackets(id: string): string {
  return (ID_IN_BRACKETS.exec(id)?.[1] ?? id).trim();
}

/** Joins the lines of each paragraph of `format=flowed` text (RFC 3676), which has LF line ends. */
function unwrapFlowed(text: string, deletesSpace: boolean): string {
  // Only a blank at the start or the end of a line means anything.
  if (!/^ | $/m.test(text)) return text;
  const paragraphs: string[] = [];
  /** The quote marks of the last line, if it goes on in this one. */
  let openMarks: string | undefined;
  const lines = text.split("\n");
  for (const [index, line] of lines.entries()) {
    const marks = line.startsWith(">") ? line.slice(0, line.search(/[^>]|$/)) : "";
    const isStuffed = line[marks.length] === " ";
    let words = line.slice(marks.length + Number(isStuffed));
    const isSignature = words === "-- ";
    const flows = words.endsWith(" ") && !isSignature;
    if (flows && deletesSpace) words = words.slice(0, -1);
    const isAfterEnd = line === "" && index === lines.length - 1;
    const continues = marks === openMarks && !isSignature && !isAfterEnd;
    if (continues) paragraphs[paragraphs.length - 1] += words;
    else paragraphs.push(marks !== "" && isStuffed ? `${marks} ${words}` : marks + words);
    openMarks = flows ? marks : undefined;
  }
  return paragraphs.join("\n");
}
