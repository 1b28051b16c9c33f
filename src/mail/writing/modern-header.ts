// An old header as today's mail programs want it, with every old value still in it.

import { TiogaError } from "../../document/error.js";
import { type Address, parseAddressList } from "../addresses/address-list.js";
import type { Mailbox } from "../addresses/named-address.js";
import { type MailDate, parseDate } from "../dates/date.js";
import { ADDRESS_FIELD, DATE_FIELD, RECIPIENT_FIELD } from "../fields/names.js";
import { decodeWords } from "../mime/encoded-words.js";
import { reporter } from "../problem.js";
import { joinTight, tokenize } from "../tokens.js";
import { isModernAddress, modernAddress } from "./address-words.js";
import { type FieldValue, formatField } from "./format-field.js";

/** A line of a header. One that is no field has the name `""`. */
export interface StoredField {
  name: string;
  /** As `parseHeaders` gives it. */
  value: string;
  /** All that follows the colon, as a byte string in which each new line is LF and an indent. */
  written: string;
  /** Whether its bytes are in a charset that no reader would guess. */
  isRecoded: boolean;
}

const MODERN_DATE =
  /^(?:[A-Z][a-z]{2}, +)?\d\d? +[A-Z][a-z]{2} +\d{4} +\d\d:\d\d(?::\d\d)? +[+-]\d{4}(?: +\([^()]*\))?$/;
/** Today an address needs a host. RFC 2606 reserves this domain for names that lead nowhere. */
const NO_HOST = "unknown.invalid";
/** A source route, or an empty entry. */
const OBSOLETE_LIST = /<[@,]|^,|,,|,$/;

/** The fields as lines with LF. `date` stands in for a Date that cannot be read. */
export function modernHeader(fields: StoredField[], date: MailDate | null): string {
  const byName = new Map<string, StoredField[]>();
  for (const field of fields) {
    const key = field.name.toLowerCase();
    if (byName.get(key)?.push(field) === undefined) byName.set(key, [field]);
  }

  let header = "";
  for (const field of fields) {
    const namesakes = byName.get(field.name.toLowerCase()) ?? [];
    // Old mailers wrote a To line for every few recipients. Today there is one.
    const merged = RECIPIENT_FIELD.test(field.name) && namesakes.length > 1 ? namesakes : [field];
    if (merged[0] === field) header += rewrite(merged, date);
  }
  const supply = (name: string, value: FieldValue | null | undefined): void => {
    if (value && !byName.has(name.toLowerCase())) header += tryFormat(name, value) ?? "";
  };
  supply("Date", date);
  const sender = byName.get("sender")?.[0].value;
  supply("From", sender && parseAddressList(sender).map(modernEntry));
  // ITS mail readers showed the subject under this name.
  supply("Subject", byName.get("re")?.[0].value);
  return header;
}

/** One field, or several of one name that are to become one. */
function rewrite(fields: StoredField[], fallbackDate: MailDate | null): string {
  const { name } = fields[0];
  const lines = (nameOf: (name: string) => string): string =>
    fields.map((field) => `${nameOf(field.name)}:${field.written}\n`).join("");
  const originals = lines((each) => `X-Original-${each.replaceAll(" ", "-") || "Line"}`);
  if (name === "" || name.includes(" ")) return originals;
  const value = modernValue(fields, fallbackDate);
  const modern = value && tryFormat(name, value);
  const unchanged = lines(String);
  return modern && modern !== unchanged ? modern + originals : unchanged;
}

/** Nothing when the field is modern already, or cannot be read. */
function modernValue(fields: StoredField[], fallbackDate: MailDate | null): FieldValue | null {
  const { name, value, isRecoded } = fields[0];
  let isSound = !isRecoded && fields.length === 1;
  const options = { onProblem: () => (isSound = false) };
  if (DATE_FIELD.test(name)) {
    const date = parseDate(value, options) ?? (/^date$/i.test(name) ? fallbackDate : null);
    return isSound && MODERN_DATE.test(value) ? null : date;
  }
  if (ADDRESS_FIELD.test(name)) {
    const list = fields.flatMap((field) => parseAddressList(field.value, options));
    return list.length === 0 || (isSound && isModernList(value, list))
      ? null
      : list.map(modernEntry);
  }
  return isRecoded && !name.startsWith("X-Original-") ? decodeWords(value) : null;
}

/** Whether each address stands in the text just as it was read, and each group is closed. */
function isModernList(text: string, list: Address[]): boolean {
  const tokens = tokenize(text, reporter());
  const tight = joinTight(tokens);
  const groups = list.filter((entry) => "group" in entry).length;
  const count = (kind: string): number => tokens.filter((token) => token.kind === kind).length;
  if (count(":") !== groups || count(";") !== groups || OBSOLETE_LIST.test(tight)) return false;
  const mailboxes = list.flatMap((entry) => ("group" in entry ? entry.members : entry));
  const standsIn = (written: string): boolean => {
    let at = 0;
    return mailboxes.every(({ address }) => (at = written.indexOf(address, at)) >= 0);
  };
  const areModern = mailboxes.every(({ address }) => isModernAddress(address));
  return areModern && count("@") === mailboxes.length && standsIn(text) && standsIn(tight);
}

function modernEntry(entry: Address): Address {
  if ("group" in entry) return { ...entry, members: entry.members.map(modernMailbox) };
  return modernMailbox(entry);
}

function modernMailbox({ name, address }: Mailbox): Mailbox {
  const modern = modernAddress(address);
  return {
    name,
    address: modern === "" || isModernAddress(modern) ? modern : `${modern}@${NO_HOST}`,
  };
}

/** Undefined for a value that 7-bit mail cannot hold, such as a user's name in Japanese. */
function tryFormat(name: string, value: FieldValue): string | undefined {
  try {
    return formatField(name, value).replaceAll("\r\n", "\n");
  } catch (error) {
    if (error instanceof TiogaError) return undefined;
    throw error;
  }
}
