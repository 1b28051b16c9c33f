import { type Address, parseAddressList } from "./address-list.js";
import { type MailDate, parseDate } from "./date.js";
import { decodeWords } from "./encoded-words.js";
import {
  type HeaderBlock,
  type HeaderField,
  type HeaderOptions,
  readHeaderBlock,
  resolveHeaderOptions,
} from "./header-block.js";
import { parseMessageIds } from "./message-ids.js";
import { type ParameterizedValue, parseParameters } from "./parameters.js";
import { type MailProblem, reporter, type ValueOptions } from "./problem.js";

type Parse<T> = (text: string, options: ValueOptions) => T;

const MEDIA_TYPE = /^[^/]+\/[^/]+$/;

/** The fields that `MailHeaders` decodes. */
export interface DecodedHeaders {
  /** The authors. */
  readonly from: Address[];
  /** Who sent the message for its authors. */
  readonly sender: Address[];
  /** The recipients in every To field. */
  readonly to: Address[];
  /** The recipients in every Cc field. */
  readonly cc: Address[];
  /** The recipients in every Bcc field. */
  readonly bcc: Address[];
  /** Where replies should go. */
  readonly replyTo: Address[];
  /** The subject with its encoded words decoded; `null` when there is none. */
  readonly subject: string | null;
  /** When the message was written; `null` when the field is missing or unreadable. */
  readonly date: MailDate | null;
  /** The id without its angle brackets; `null` when the field is missing or unreadable. */
  readonly messageId: string | null;
  /** The ids of the messages that this one answers. */
  readonly inReplyTo: string[];
  /** The ids of the earlier messages in the thread. */
  readonly references: string[];
  /** The media type and its parameters; `null` when the field is missing. */
  readonly contentType: ParameterizedValue | null;
}

/**
 * The header of one message, as `parseHeaders` returns it. Every field is there as text. The
 * common ones are also decoded, each on first use.
 */
export class MailHeaders implements DecodedHeaders {
  /** Every field, in order. */
  readonly fields: HeaderField[];
  /** Where the body starts in the input: in bytes, or in UTF-16 units of a string. */
  readonly bodyOffset: number;
  readonly #offsets: number[];
  readonly #problems: MailProblem[];
  readonly #decoded = new Map<string, unknown>();

  /** @internal */
  constructor(block: HeaderBlock) {
    this.fields = block.fields;
    this.bodyOffset = block.bodyOffset;
    this.#offsets = block.offsets;
    this.#problems = block.problems;
  }

  /** The value of the first field of this name, in any case. */
  get(name: string): string | undefined {
    return this.getAll(name)[0];
  }

  /** The values of all the fields of this name, in any case. */
  getAll(name: string): string[] {
    return this.#indexesOf(name.toLowerCase()).map((index) => this.fields[index].value);
  }

  get from(): Address[] {
    return this.#list("from", parseAddressList);
  }

  get sender(): Address[] {
    return this.#list("sender", parseAddressList);
  }

  get to(): Address[] {
    return this.#list("to", parseAddressList);
  }

  get cc(): Address[] {
    return this.#list("cc", parseAddressList);
  }

  get bcc(): Address[] {
    return this.#list("bcc", parseAddressList);
  }

  get replyTo(): Address[] {
    return this.#list("reply-to", parseAddressList);
  }

  get subject(): string | null {
    return this.#single("subject", decodeWords);
  }

  get date(): MailDate | null {
    return this.#single("date", parseDate);
  }

  get messageId(): string | null {
    return this.#single("message-id", parseOneId);
  }

  get inReplyTo(): string[] {
    return this.#list("in-reply-to", parseMessageIds);
  }

  get references(): string[] {
    return this.#list("references", parseMessageIds);
  }

  get contentType(): ParameterizedValue | null {
    return this.#single("content-type", parseMediaType);
  }

  /** What is malformed, in the order of the input. Asking decodes all the common fields. */
  get problems(): MailProblem[] {
    this.#decodeAll();
    return this.#problems.sort((a, b) => (a.offset ?? 0) - (b.offset ?? 0));
  }

  /** The decoded fields, the fields as text and the problems, as plain data. */
  toJSON(): DecodedHeaders & Pick<MailHeaders, "fields" | "problems"> {
    return { ...this.#decodeAll(), fields: this.fields, problems: this.problems };
  }

  #decodeAll(): DecodedHeaders {
    const { from, sender, to, cc, bcc, replyTo, subject, date } = this;
    const { messageId, inReplyTo, references, contentType } = this;
    return {
      ...{ from, sender, to, cc, bcc, replyTo, subject, date },
      ...{ messageId, inReplyTo, references, contentType },
    };
  }

  /** The entries of all the fields of one name. */
  #list<T>(name: string, parse: Parse<T[]>): T[] {
    if (!this.#decoded.has(name)) {
      const lists = this.#indexesOf(name).map((index) => this.#parse(index, parse));
      this.#decoded.set(name, lists.length === 1 ? lists[0] : lists.flat());
    }
    return this.#decoded.get(name) as T[];
  }

  /** The first field of a name that should occur once. */
  #single<T>(name: string, parse: Parse<T>): T | null {
    if (!this.#decoded.has(name)) {
      const indexes = this.#indexesOf(name);
      this.#decoded.set(name, indexes.length > 0 ? this.#parse(indexes[0], parse) : null);
      for (const index of indexes.slice(1)) this.#parse(index, reportDuplicate);
    }
    return this.#decoded.get(name) as T | null;
  }

  #parse<T>(index: number, parse: Parse<T>): T {
    const { name: field, value } = this.fields[index];
    const offset = this.#offsets[index];
    return parse(value, { onProblem: (found) => this.#problems.push({ ...found, field, offset }) });
  }

  #indexesOf(lowerCaseName: string): number[] {
    const indexes: number[] = [];
    for (let index = 0; index < this.fields.length; index++) {
      const { name } = this.fields[index];
      if (name.length === lowerCaseName.length && name.toLowerCase() === lowerCaseName) {
        indexes.push(index);
      }
    }
    return indexes;
  }
}

/**
 * Reads the header at the start of a message. Malformed mail never throws: see `problems`.
 *
 * A byte-order mark, blank lines, an mbox `From ` line or a Laurel stamp may come first. Bytes may
 * be UTF-16; otherwise each field is UTF-8 if valid, and else in the fallback charset.
 *
 * @throws `LIMIT_EXCEEDED` if the header block is larger than `maxHeaderBytes`.
 */
export function parseHeaders(
  message: string | Uint8Array,
  options: HeaderOptions = {},
): MailHeaders {
  return new MailHeaders(readHeaderBlock(message, resolveHeaderOptions(options)));
}

function parseOneId(text: string, options: ValueOptions): string | null {
  const ids = parseMessageIds(text, options);
  if (ids.length !== 1) reporter(options)("BAD_MESSAGE_ID", "There is not exactly one id", text);
  return ids[0] ?? null;
}

function parseMediaType(text: string, options: ValueOptions): ParameterizedValue {
  const type = parseParameters(text, options);
  if (!MEDIA_TYPE.test(type.value)) {
    reporter(options)("BAD_MEDIA_TYPE", "This is not a type and a subtype", text);
  }
  return type;
}

function reportDuplicate(text: string, options: ValueOptions): void {
  reporter(options)("DUPLICATE_FIELD", "The field occurs again; the first one counts", text);
}
