import { type Address, parseAddressList } from "./addresses/address-list.js";
import { type MailDate, parseDate } from "./dates/date.js";
import { decodeWords } from "./mime/encoded-words.js";
import type { HeaderField } from "./header-block.js";
import { type MailingList, readMailingList } from "./fields/mailing-list.js";
import { parseMessageIds } from "./fields/message-ids.js";
import { type Hop, parseReceived } from "./fields/received.js";
import { type ParameterizedValue, parseParameters } from "./mime/parameters.js";
import { reporter, type ValueOptions } from "./problem.js";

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
  /** A hop for each Received field, in their order: the latest first. */
  readonly received: Hop[];
  /** The mailing list that sent the message; `null` when no List- field names one. */
  readonly list: MailingList | null;
}

/** Says where the faults of a field should go. */
export type Reporting = (field: HeaderField) => ValueOptions;

type Decoder<T> = (fields: HeaderField[], reporting?: Reporting) => T;
type Parse<T> = (text: string, options?: ValueOptions) => T;

const MEDIA_TYPE = /^[^/ ]+\/[^/ ]+$/;

export const DECODERS: { [Key in keyof DecodedHeaders]: Decoder<DecodedHeaders[Key]> } = {
  from: every("from", parseAddressList),
  sender: every("sender", parseAddressList),
  to: every("to", parseAddressList),
  cc: every("cc", parseAddressList),
  bcc: every("bcc", parseAddressList),
  replyTo: every("reply-to", parseAddressList),
  subject: first("subject", decodeWords),
  date: first("date", parseDate),
  messageId: first("message-id", parseOneId),
  inReplyTo: every("in-reply-to", parseMessageIds),
  references: every("references", parseMessageIds),
  contentType: first("content-type", parseMediaType),
  received: every("received", (text, options) => [parseReceived(text, options)]),
  list: (fields) => readMailingList((name) => fieldsNamed(fields, name).map(({ value }) => value)),
};

export function fieldsNamed(fields: HeaderField[], lowerCaseName: string): HeaderField[] {
  return fields.filter((field) => hasName(field, lowerCaseName));
}

/** Spares each name a change of case, which costs more than the comparison. */
function hasName({ name }: HeaderField, lowerCaseName: string): boolean {
  if (name.length !== lowerCaseName.length) return false;
  for (let i = 0; i < name.length; i++) {
    const code = name.charCodeAt(i);
    const lower = code >= 0x41 && code <= 0x5a ? code + 0x20 : code;
    if (lower !== lowerCaseName.charCodeAt(i)) return false;
  }
  return true;
}

/** Decodes the entries of all the fields of one name. */
function every<T>(name: string, parse: Parse<T[]>): Decoder<T[]> {
  return (fields, reporting) => {
    let all: T[] | undefined;
    for (const field of fields) {
      if (!hasName(field, name)) continue;
      const entries = parse(field.value, reporting?.(field));
      if (all) for (const entry of entries) all.push(entry);
      else all = entries;
    }
    return all ?? [];
  };
}

/** Decodes a field that should occur once. */
function first<T>(name: string, parse: Parse<T>): Decoder<T | null> {
  return (fields, reporting) => {
    let found: HeaderField | undefined;
    for (const field of fields) {
      if (!hasName(field, name)) continue;
      found ??= field;
      if (field === found) continue;
      const report = reporter(reporting?.(field));
      report("DUPLICATE_FIELD", "The field occurs again; the first one counts", field.value);
    }
    return found ? parse(found.value, reporting?.(found)) : null;
  };
}

function parseOneId(text: string, options?: ValueOptions): string | null {
  const ids = parseMessageIds(text, options);
  if (ids.length !== 1) reporter(options)("BAD_MESSAGE_ID", "There is not exactly one id", text);
  return ids[0] ?? null;
}

function parseMediaType(text: string, options?: ValueOptions): ParameterizedValue {
  const type = parseParameters(text, options);
  if (!MEDIA_TYPE.test(type.value)) {
    reporter(options)("BAD_MEDIA_TYPE", "This is not a type and a subtype", text);
  }
  return type;
}
