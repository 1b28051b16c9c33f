import type { Address } from "./addresses/address-list.js";
import type { MailDate } from "./dates/date.js";
import { type DecodedHeaders, DECODERS, fieldsNamed, type Reporting } from "./decoded-headers.js";
import type { MailingList } from "./fields/mailing-list.js";
import type { Hop } from "./fields/received.js";
import {
  type HeaderBlock,
  type HeaderField,
  type HeaderOptions,
  readHeaderBlock,
  resolveHeaderOptions,
} from "./header-block.js";
import type { ParameterizedValue } from "./mime/parameters.js";
import type { MailProblem } from "./problem.js";

const KEYS = Object.keys(DECODERS) as (keyof DecodedHeaders)[];

type Decoded = { -readonly [Key in keyof DecodedHeaders]?: DecodedHeaders[Key] };

/**
 * The header of one message, as `parseHeaders` returns it. Every field is there as text. The
 * common ones are also decoded, each on first use.
 */
export class MailHeaders implements DecodedHeaders {
  /** Every field, in order. */
  readonly fields: HeaderField[];
  /** Where the body starts in the input: in bytes, or in UTF-16 units of a string. */
  readonly bodyOffset: number;
  readonly #block: HeaderBlock;
  readonly #decoded: Decoded = {};
  #problems?: MailProblem[];

  /** @internal */
  constructor(block: HeaderBlock) {
    this.fields = block.fields;
    this.bodyOffset = block.bodyOffset;
    this.#block = block;
  }

  /** @internal The `fallbackCharset` that it was read with, which holds for the body too. */
  get fallback(): HeaderBlock["fallback"] {
    return this.#block.fallback;
  }

  /** The value of the first field of this name, in any case. */
  get(name: string): string | undefined {
    return this.getAll(name)[0];
  }

  /** The values of all the fields of this name, in any case. */
  getAll(name: string): string[] {
    return fieldsNamed(this.fields, name.toLowerCase()).map(({ value }) => value);
  }

  get from(): Address[] {
    return (this.#decoded.from ??= DECODERS.from(this.fields));
  }

  get sender(): Address[] {
    return (this.#decoded.sender ??= DECODERS.sender(this.fields));
  }

  get to(): Address[] {
    return (this.#decoded.to ??= DECODERS.to(this.fields));
  }

  get cc(): Address[] {
    return (this.#decoded.cc ??= DECODERS.cc(this.fields));
  }

  get bcc(): Address[] {
    return (this.#decoded.bcc ??= DECODERS.bcc(this.fields));
  }

  get replyTo(): Address[] {
    return (this.#decoded.replyTo ??= DECODERS.replyTo(this.fields));
  }

  get subject(): string | null {
    return (this.#decoded.subject ??= DECODERS.subject(this.fields));
  }

  get date(): MailDate | null {
    return (this.#decoded.date ??= DECODERS.date(this.fields));
  }

  get messageId(): string | null {
    return (this.#decoded.messageId ??= DECODERS.messageId(this.fields));
  }

  get inReplyTo(): string[] {
    return (this.#decoded.inReplyTo ??= DECODERS.inReplyTo(this.fields));
  }

  get references(): string[] {
    return (this.#decoded.references ??= DECODERS.references(this.fields));
  }

  get contentType(): ParameterizedValue | null {
    return (this.#decoded.contentType ??= DECODERS.contentType(this.fields));
  }

  get received(): Hop[] {
    return (this.#decoded.received ??= DECODERS.received(this.fields));
  }

  get list(): MailingList | null {
    return (this.#decoded.list ??= DECODERS.list(this.fields));
  }

  /** What is malformed, in the order of the input. Asking decodes all the common fields. */
  get problems(): MailProblem[] {
    return (this.#problems ??= this.#decodeAll());
  }

  /** The decoded fields, the fields as text and the problems, as plain data. */
  toJSON(): DecodedHeaders & Pick<MailHeaders, "fields" | "problems"> {
    const { problems, fields } = this;
    const decoded = KEYS.map((key) => [key, this[key]]);
    return { ...(Object.fromEntries(decoded) as DecodedHeaders), fields, problems };
  }

  #decodeAll(): MailProblem[] {
    const problems = [...this.#block.problems];
    const offsets = new Map(this.fields.map((field, index) => [field, this.#block.offsets[index]]));
    const reporting: Reporting = (field) => ({
      onProblem: (found) =>
        problems.push({ ...found, field: field.name, offset: offsets.get(field) }),
    });
    for (const key of KEYS) {
      const value = DECODERS[key](this.fields, reporting);
      (this.#decoded as Record<string, unknown>)[key] ??= value;
    }
    return problems.sort((a, b) => (a.offset ?? 0) - (b.offset ?? 0));
  }
}

/**
 * Reads the header at the start of a message. Malformed mail never throws: see `problems`.
 *
 * A byte-order mark, blank lines, an mbox `From ` line or a Laurel stamp may come first. Bytes may
 * be UTF-16; otherwise each field is UTF-8 if valid, and else in the fallback charset.
 *
 * Only unfolded To, Cc and Bcc lines follow the one-line header of ITS, and the body comes next with
 * no blank line. Other fields may precede it, such as a bulletin's `MSG:`.
 *
 * @throws `LIMIT_EXCEEDED` if the header block is larger than `maxHeaderBytes`.
 */
export function parseHeaders(
  message: string | Uint8Array,
  options: HeaderOptions = {},
): MailHeaders {
  return new MailHeaders(readHeaderBlock(message, resolveHeaderOptions(options)));
}
