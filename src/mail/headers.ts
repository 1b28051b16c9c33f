// MailHeaders: the fields of one message, with the common ones decoded on first use.

import { parseAddressList, type Address } from "./addresses/address-list.js";
import { parseDate, type MailDate } from "./dates/date.js";
import { parseVerdicts, type AuthenticationResults } from "./fields/authentication-results.js";
import { parseListId, parseUrls, type MailingList } from "./fields/mailing-list.js";
import { parseMessageIds, parseOneId } from "./fields/message-ids.js";
import { parseReceived, type Hop } from "./fields/received.js";
import {
  messageBytes,
  movedBlock,
  readHeaderBlock,
  resolveHeaderOptions,
  type HeaderBlock,
  type HeaderField,
  type HeaderOptions,
} from "./header-block.js";
import { decodeIfUtf16 } from "./mime/charset.js";
import { decodeWords } from "./mime/encoded-words.js";
import { parseParameters, type ParameterizedValue } from "./mime/parameters.js";
import { reporter, type MailProblem, type Report, type ValueOptions } from "./problem.js";

const DECODED = [
  ...["from", "sender", "to", "cc", "bcc", "replyTo", "subject", "date", "messageId", "inReplyTo"],
  ...["references", "contentType", "received", "list", "authenticationResults"],
] as (keyof DecodedHeaders)[];
const LIST_FIELD = /^list-(?:id|help|(?:un)?subscribe|post|owner|archive)$/i;

/** The fields that `MailHeaders` decodes. */
export type DecodedHeaders = Omit<
  MailHeaders,
  "fields" | "bodyOffset" | "get" | "getAll" | "problems" | "toJSON" | "block"
>;

type Parser<T> = (text: string, options?: ValueOptions) => T;

/**
 * The header of one message, as `parseHeaders` returns it. Every field is there as text. The
 * common ones are also decoded, each on first use.
 */
export class MailHeaders {
  /** Every field, in order. */
  declare readonly fields: HeaderField[];
  /** Where the body starts in the input: in bytes, or in UTF-16 units of a string. */
  declare readonly bodyOffset: number;
  readonly #block: HeaderBlock;
  readonly #decoded: { -readonly [Key in keyof DecodedHeaders]?: DecodedHeaders[Key] } = {};
  /** The faults that decoding has found, by the index of their field. */
  #faults?: MailProblem[][];
  #problems?: MailProblem[];

  /** @internal */
  constructor(block: HeaderBlock) {
    this.fields = block.fields;
    this.bodyOffset = block.bodyOffset;
    this.#block = block;
  }

  /** @internal */
  get block(): HeaderBlock {
    return this.#block;
  }

  /** The value of the first field of this name, in any case. */
  get(name: string): string | undefined {
    return this.fields.find((field) => isSameName(field.name, name))?.value;
  }

  /** The values of all the fields of this name, in any case. */
  getAll(name: string): string[] {
    return this.fields.filter((field) => isSameName(field.name, name)).map(({ value }) => value);
  }

  /** The authors. */
  get from(): Address[] {
    return (this.#decoded.from ??= this.#every("From", parseAddressList));
  }

  /** Who sent the message for its authors. */
  get sender(): Address[] {
    return (this.#decoded.sender ??= this.#every("Sender", parseAddressList));
  }

  /** The recipients in every To field. */
  get to(): Address[] {
    return (this.#decoded.to ??= this.#every("To", parseAddressList));
  }

  /** The recipients in every Cc field. */
  get cc(): Address[] {
    return (this.#decoded.cc ??= this.#every("Cc", parseAddressList));
  }

  /** The recipients in every Bcc field. */
  get bcc(): Address[] {
    return (this.#decoded.bcc ??= this.#every("Bcc", parseAddressList));
  }

  /** Where replies should go. */
  get replyTo(): Address[] {
    return (this.#decoded.replyTo ??= this.#every("Reply-To", parseAddressList));
  }

  /** The subject with its encoded words decoded; `null` when there is none. */
  get subject(): string | null {
    return (this.#decoded.subject ??= this.#first("Subject", decodeWords));
  }

  /** When the message was written; `null` when the field is missing or unreadable. */
  get date(): MailDate | null {
    return (this.#decoded.date ??= this.#first("Date", parseDate));
  }

  /** The id without its angle brackets; `null` when the field is missing or unreadable. */
  get messageId(): string | null {
    return (this.#decoded.messageId ??= this.#first("Message-ID", parseOneId));
  }

  /** The ids of the messages that this one answers. */
  get inReplyTo(): string[] {
    return (this.#decoded.inReplyTo ??= this.#every("In-Reply-To", parseMessageIds));
  }

  /** The ids of the earlier messages in the thread. */
  get references(): string[] {
    return (this.#decoded.references ??= this.#every("References", parseMessageIds));
  }

  /** The media type and its parameters; `null` when the field is missing. */
  get contentType(): ParameterizedValue | null {
    return (this.#decoded.contentType ??= this.#first("Content-Type", parseContentType));
  }

  /** A hop for each Received field, in their order: the latest first. */
  get received(): Hop[] {
    return (this.#decoded.received ??= this.#every("Received", parseReceived));
  }

  /** The mailing list that sent the message; `null` when no List- field names one. */
  get list(): MailingList | null {
    if (!this.fields.some(({ name }) => LIST_FIELD.test(name))) return null;
    return (this.#decoded.list ??= {
      ...(this.#first("List-Id", parseListId) ?? { id: null, name: "" }),
      help: this.#every("List-Help", parseUrls),
      subscribe: this.#every("List-Subscribe", parseUrls),
      unsubscribe: this.#every("List-Unsubscribe", parseUrls),
      post: this.#every("List-Post", parseUrls),
      owner: this.#every("List-Owner", parseUrls),
      archive: this.#every("List-Archive", parseUrls),
    });
  }

  /** The verdicts in each Authentication-Results field, the top one first. */
  get authenticationResults(): AuthenticationResults[] {
    return (this.#decoded.authenticationResults ??= this.#every(
      "Authentication-Results",
      parseVerdicts,
    ));
  }

  /** What is malformed, in the order of the input. Asking decodes all the common fields. */
  get problems(): MailProblem[] {
    if (this.#problems) return this.#problems;
    for (const key of DECODED) void this[key];
    const all = [this.#block.problems, ...(this.#faults ?? [])].flatMap((each) => each ?? []);
    return (this.#problems = all.sort((a, b) => a.offset! - b.offset!));
  }

  /** The decoded fields, the fields as text and the problems, as plain data. */
  toJSON(): DecodedHeaders & Pick<MailHeaders, "fields" | "problems"> {
    const decoded = Object.fromEntries(DECODED.map((key) => [key, this[key]])) as DecodedHeaders;
    return { ...decoded, fields: this.fields, problems: this.problems };
  }

  /** Decodes the entries of all the fields of one name. */
  #every<T>(name: string, parse: Parser<T | T[]>): T[] {
    let all: T[] | undefined;
    for (let index = 0; index < this.fields.length; index++) {
      if (!isSameName(this.fields[index].name, name)) continue;
      const entries = parse(this.fields[index].value, this.#reporting(index));
      const list = Array.isArray(entries) ? entries : [entries];
      if (all) for (const entry of list) all.push(entry);
      else all = list;
    }
    return all ?? [];
  }

  /** Decodes a field that should occur once. */
  #first<T>(name: string, parse: Parser<T>): T | null {
    let value: T | undefined;
    for (let index = 0; index < this.fields.length; index++) {
      if (!isSameName(this.fields[index].name, name)) continue;
      const text = this.fields[index].value;
      const options = this.#reporting(index);
      if (value === undefined) value = parse(text, options);
      else options.report("DUPLICATE_FIELD", "The field occurs again; the first one counts", text);
    }
    return value ?? null;
  }

  #reporting(index: number): { report: Report } {
    // A field that gave `null` is decoded again, and must not list its faults twice.
    if (this.#faults?.[index]) this.#faults[index] = [];
    const report: Report = (code, message, text) => {
      const place = { field: this.fields[index].name, offset: this.#block.offsets[index] };
      ((this.#faults ??= [])[index] ??= []).push({ code, message, text, ...place });
    };
    return { report };
  }
}

/**
 * Reads the header at the start of a message. Malformed mail never throws: see `problems`.
 *
 * A byte-order mark, blank lines, an mbox `From ` line or a Laurel stamp may come first. Bytes may
 * be UTF-16 with a mark; otherwise each field is UTF-8 if valid, and else in the fallback charset.
 *
 * Only unfolded To, Cc and Bcc lines follow the one-line header of ITS, and the body comes next with
 * no blank line. Other fields may precede it, such as a bulletin's `MSG:`.
 *
 * @throws `LIMIT_EXCEEDED` if the header block is larger than `maxHeaderBytes`.
 */
export function parseHeaders(
  message: string | Uint8Array | ArrayBuffer,
  options: HeaderOptions = {},
): MailHeaders {
  const settings = resolveHeaderOptions(options);
  const input = typeof message === "string" ? message : messageBytes(message);
  const text = typeof input === "string" ? undefined : decodeIfUtf16(input);
  const block = readHeaderBlock(text ?? input, settings);
  // Each unit of the text was two bytes of the input.
  return new MailHeaders(text ? movedBlock(block, (at) => 2 * at, 2 * block.bodyOffset) : block);
}

function parseContentType(text: string, options?: ValueOptions): ParameterizedValue {
  const type = parseParameters(text, options);
  const isValid = /^[^/ ]+\/[^/ ]+$/.test(type.value);
  if (!isValid) reporter(options)("BAD_MEDIA_TYPE", "This is not a type and a subtype", text);
  return type;
}

/** Changing the case is slow, so the length and the first letter, in either case, are tried first. */
function isSameName(a: string, b: string): boolean {
  if (a.length !== b.length || (a.charCodeAt(0) | 0x20) !== (b.charCodeAt(0) | 0x20)) return false;
  return a === b || a.toLowerCase() === b.toLowerCase();
}
