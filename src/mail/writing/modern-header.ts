// An old header as today's mail programs want it, with every old value still in it.

import { unlessRefused } from "../../document/error.js";
import { flattenAddresses, parseAddressList, type Address } from "../addresses/address-list.js";
import type { Mailbox } from "../addresses/mailbox.js";
import { parseDate, type MailDate } from "../dates/date.js";
import { parseMessageIds } from "../fields/message-ids.js";
import { RECIPIENT_FIELD, syntaxOf } from "../fields/syntax.js";
import { ignore } from "../problem.js";
import { tokenize } from "../tokens.js";
import { isModernAddress, isModernId, modernAddress, modernId, NO_HOST } from "./addresses.js";
import { formatField, reformatField, type FieldValue } from "./format-field.js";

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
const TRAILING_COMMENT = /\s*\([^()]*\)$/;

/**
 * The fields as lines with LF. `date` replaces a Date that is missing or cannot be read, and
 * each of the `changes` takes the place of the fields of its name, or is added.
 */
export function modernHeader(
  fields: StoredField[],
  date: MailDate | null,
  changes: Record<string, FieldValue>,
): string {
  const byName = new Map<string, StoredField[]>();
  for (const field of fields) {
    const key = field.name.toLowerCase();
    if (byName.get(key)?.push(field) === undefined) byName.set(key, [field]);
  }
  const changed = new Map(Object.entries(changes).map(([name, to]) => [name.toLowerCase(), to]));

  let header = "";
  for (const field of fields) {
    const key = field.name.toLowerCase();
    // Old mailers wrote a To line for every few recipients. Today there is one.
    const merged = RECIPIENT_FIELD.test(key) || changed.has(key) ? byName.get(key)! : [field];
    if (merged[0] === field) {
      header += rewrite(merged, changed.get(key) ?? modernValue(merged, date));
    }
  }
  const supply = (name: string, value: FieldValue | null | undefined): void => {
    if (value && !byName.has(name.toLowerCase())) header += withLf(() => formatField(name, value));
  };
  supply("Date", date);
  const sender = byName.get("sender")?.[0].value;
  supply("From", sender && modernList(parseAddressList(sender)));
  // ITS mail readers showed the subject under this name.
  const subject = byName.has("subject") ? undefined : byName.get("re")?.[0].value;
  if (subject) header += withLf(() => reformatField("Subject", subject));
  for (const [name, value] of Object.entries(changes)) supply(name, value);
  return header;
}

/** One field, or several of one name that are to become one. `null` stands for no new value. */
function rewrite(fields: StoredField[], value: FieldValue | null): string {
  const { name, isRecoded } = fields[0];
  const lines = (nameOf: (name: string) => string): string =>
    fields.map((field) => `${nameOf(field.name)}:${field.written}\n`).join("");
  const originals = lines((each) => `X-Original-${each.replaceAll(" ", "-") || "Line"}`);
  const isEmptyId = syntaxOf(name) === "id" && Array.isArray(value) && value.length === 0;
  if (name === "" || name.includes(" ") || isEmptyId) return originals;
  const unchanged = lines(String);
  let modern = "";
  if (value !== null) modern = withLf(() => formatField(name, value));
  else if (isRecoded && !name.startsWith("X-Original-")) {
    modern = withLf(() => reformatField(name, fields[0].value));
  }
  return modern && modern !== unchanged ? modern + originals : unchanged;
}

/** Nothing when the field is modern already, or cannot be read. */
function modernValue(fields: StoredField[], fallbackDate: MailDate | null): FieldValue | null {
  const { name, value, isRecoded } = fields[0];
  let isValid = !isRecoded && fields.length === 1;
  const options = { onProblem: () => (isValid = false) };
  switch (syntaxOf(name)) {
    case "date": {
      const date = parseDate(value, options) ?? (/^date$/i.test(name) ? fallbackDate : null);
      return isValid && MODERN_DATE.test(value) ? null : date;
    }
    case "addresses": {
      const list = fields.flatMap((field) => parseAddressList(field.value, options));
      return list.length === 0 || (isValid && isModernList(value)) ? null : modernList(list);
    }
    case "id":
      // The body refers to a Content-ID by its old spelling.
      return /^content-id$/i.test(name) ? null : modernOneId(value);
    case "ids": {
      const ids = parseMessageIds(value, options);
      const isModern = (id: string): boolean => isModernId(id) && value.includes(`<${id}>`);
      return ids.every(isModern) ? null : ids.map(modernId);
    }
    default:
      return null;
  }
}

/** Replies cite what a mailer wrote there, even if that is no id. */
function modernOneId(value: string): string[] | null {
  const id = parseMessageIds(value).at(0) ?? value.replace(/[<>]/g, "").trim();
  if (isModernId(id) && value.replace(TRAILING_COMMENT, "") === `<${id}>`) return null;
  return id === "" ? [] : [modernId(id)];
}

/** `""` for a value that 7-bit mail cannot hold, such as a user's name in Japanese. */
function withLf(format: () => string): string {
  return unlessRefused(format)?.replaceAll("\r\n", "\n") ?? "";
}

// RFC 5322's address list without its obsolete forms, over one letter for each token: `a` for an
// atom, `d` for atoms with dots between them, `q` for a quoted string and `l` for a domain literal.
const MAILBOX = "(?:[adq]@[adl]|[aq]*<[adq]@[adl]>)";
const ADDRESS = `(?:${MAILBOX}|[aq]+:(?:${MAILBOX}(?:,${MAILBOX})*)?;)`;
const MODERN_LIST = new RegExp(`^${ADDRESS}(?:,${ADDRESS})*$`);

function isModernList(text: string): boolean {
  const letters = tokenize(text, ignore).map(({ kind, text, before, after }) => {
    // Python's parser fails on a comment after a group.
    if (kind === "@" ? before || after : kind === ";" && after.includes("(")) return "?";
    return kind === "atom" && text.includes(".") ? "d" : kind[0];
  });
  return MODERN_LIST.test(letters.join(""));
}

/** The list in today's syntax, in which a name with no address can only be an empty group. */
function modernList(list: Address[]): Address[] {
  return list.flatMap((entry): Address[] => {
    if ("group" in entry) return [{ ...entry, members: entry.members.map(modernMailbox) }];
    if (entry.address !== "" || entry.name === "") return [modernMailbox(entry)];
    // Some mailers encode a whole field, which leaves its addresses inside what reads as a name.
    const inside = flattenAddresses(parseAddressList(entry.name));
    const areModern = inside.length > 0 && inside.every(({ address }) => isModernAddress(address));
    return areModern ? inside : [{ group: entry.name, members: [] }];
  });
}

function modernMailbox({ name, address }: Mailbox): Mailbox {
  const modern = modernAddress(address);
  return {
    name,
    address: modern === "" || isModernAddress(modern) ? modern : `${modern}@${NO_HOST}`,
  };
}
