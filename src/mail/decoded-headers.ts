import type { Address } from "./addresses/address-list.js";
import type { MailDate } from "./dates/date.js";
import type { MailingList } from "./fields/mailing-list.js";
import { type Meaning, READERS } from "./fields/readers.js";
import type { Hop } from "./fields/received.js";
import { FIELDS, type KnownField } from "./fields/syntax.js";
import type { HeaderField } from "./header-block.js";
import type { ParameterizedValue } from "./mime/parameters.js";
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
type Value<Name extends KnownField> = Meaning<(typeof FIELDS)[Name]>;
type Entry<T> = T extends (infer Item)[] ? Item : T;

const MEDIA_TYPE = /^[^/ ]+\/[^/ ]+$/;
const LIST_FIELD = /^list-(?:id|help|(?:un)?subscribe|post|owner|archive)$/i;

export const DECODERS: { [Key in keyof DecodedHeaders]: Decoder<DecodedHeaders[Key]> } = {
  from: every("from"),
  sender: every("sender"),
  to: every("to"),
  cc: every("cc"),
  bcc: every("bcc"),
  replyTo: every("reply-to"),
  subject: first("subject"),
  date: first("date"),
  messageId: first("message-id"),
  inReplyTo: every("in-reply-to"),
  references: every("references"),
  contentType: first("content-type", checkMediaType),
  received: every("received"),
  list: decodeList,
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

function readerOf<Name extends KnownField>(
  name: Name,
): (text: string, options?: ValueOptions) => Value<Name> {
  return READERS[FIELDS[name]] as (text: string) => Value<Name>;
}

/** Decodes the entries of all the fields of one name. */
function every<Name extends KnownField>(name: Name): Decoder<Entry<Value<Name>>[]> {
  const read = readerOf(name);
  return (fields, reporting) => {
    let all: Entry<Value<Name>>[] | undefined;
    for (const field of fields) {
      if (!hasName(field, name)) continue;
      const value = read(field.value, reporting?.(field));
      const entries = (Array.isArray(value) ? value : [value]) as Entry<Value<Name>>[];
      if (all) for (const entry of entries) all.push(entry);
      else all = entries;
    }
    return all ?? [];
  };
}

/** Decodes a field that should occur once. */
function first<Name extends KnownField>(
  name: Name,
  check?: (value: Value<Name>, text: string, options: ValueOptions) => void,
): Decoder<Value<Name> | null> {
  const read = readerOf(name);
  return (fields, reporting) => {
    let found: HeaderField | undefined;
    for (const field of fields) {
      if (!hasName(field, name)) continue;
      found ??= field;
      if (field === found) continue;
      const report = reporter(reporting?.(field));
      report("DUPLICATE_FIELD", "The field occurs again; the first one counts", field.value);
    }
    if (!found) return null;
    const options = reporting?.(found);
    const value = read(found.value, options);
    if (options) check?.(value, found.value, options);
    return value;
  };
}

function checkMediaType({ value }: ParameterizedValue, text: string, options: ValueOptions): void {
  if (MEDIA_TYPE.test(value)) return;
  reporter(options)("BAD_MEDIA_TYPE", "This is not a type and a subtype", text);
}

function decodeList(all: HeaderField[], reporting?: Reporting): MailingList | null {
  const fields = all.filter(({ name }) => name[4] === "-" && LIST_FIELD.test(name));
  if (fields.length === 0) return null;
  return {
    ...(first("list-id")(fields, reporting) ?? { id: null, name: "" }),
    help: every("list-help")(fields),
    subscribe: every("list-subscribe")(fields),
    unsubscribe: every("list-unsubscribe")(fields),
    post: every("list-post")(fields),
    owner: every("list-owner")(fields),
    archive: every("list-archive")(fields),
  };
}
