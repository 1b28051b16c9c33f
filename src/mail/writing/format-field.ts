import { type Address, parseAddressList } from "../addresses/address-list.js";
import type { MailDate } from "../dates/date.js";
import { ADDRESS_FIELD, LITERAL_FIELD, PARAMETER_FIELD } from "../fields/names.js";
import { type ParameterizedValue, parseParameters } from "../mime/parameters.js";
import { addressWords } from "./address-words.js";
import { parameterWords } from "./parameter-words.js";
import { checkText, refusal } from "./refusal.js";
import { encodedWords, foldField, plainWords } from "./words.js";

/** What `formatField` can write: text, an address list, a date, or a value with parameters. */
export type FieldValue = string | readonly Address[] | Date | MailDate | ParameterizedValue;

const NAME = /^[!-9;-~]{1,997}$/;
const CONTROL = /\p{Cc}/u;
const MINUTES_IN_DAY = 24 * 60;

/**
 * One field in 7-bit ASCII, quoted, encoded and folded as needed, and ended by CRLF. Reading it
 * gives the value back, and no value can start another field.
 *
 * @throws `BAD_ARGUMENT` for a name or a value that no field can hold.
 */
export function formatField(name: string, value: FieldValue): string {
  if (typeof name !== "string" || !NAME.test(name)) {
    throw refusal("A field's name must be printable ASCII with no space or colon", name);
  }
  return foldField(name, valueWords(name, value));
}

function valueWords(name: string, value: FieldValue): string[] {
  if (typeof value === "string") return textWords(name, checkText("A field's text", value));
  if (Array.isArray(value)) return addressWords(value, name.length + 1);
  if (isDate(value)) return dateWords({ date: value, offsetMinutes: 0 });
  if (typeof value === "object" && value !== null) {
    if ("date" in value) return dateWords(value);
    if ("value" in value) return parameterWords(value);
  }
  throw refusal("A field's value must be text, addresses, a date or { value, params }", value);
}

/** In a field with a syntax of its own, text is taken to be in that syntax. */
function textWords(name: string, text: string): string[] {
  const isAddresses = ADDRESS_FIELD.test(name);
  const hasParameters = PARAMETER_FIELD.test(name);
  const hasSyntax = isAddresses || hasParameters || LITERAL_FIELD.test(name);
  const plain = hasSyntax || !text.includes("=?") ? plainWords(text) : undefined;
  if (plain) return plain;
  // What follows a newline must not become a recipient or a parameter.
  if (!CONTROL.test(text)) {
    if (isAddresses) return valueWords(name, parseAddressList(text));
    if (hasParameters) return valueWords(name, parseParameters(text));
  }
  return encodedWords(text, name.length + 1);
}

function dateWords({ date, offsetMinutes = 0 }: MailDate): string[] {
  const offset = offsetMinutes ?? 0;
  if (!Number.isInteger(offset) || Math.abs(offset) >= MINUTES_IN_DAY) {
    throw refusal("offsetMinutes must be null or a whole number of less than a day", offset);
  }
  const clock = new Date(isDate(date) ? date.getTime() + offset * 60_000 : NaN);
  const year = clock.getUTCFullYear();
  if (!(year >= 1900 && year <= 9999)) {
    throw refusal("A date must be a Date in the years 1900 to 9999", String(date));
  }
  const sign = offset < 0 || offsetMinutes === null ? "-" : "+";
  const digits = Math.trunc(Math.abs(offset) / 60) * 100 + (Math.abs(offset) % 60);
  return clock
    .toUTCString()
    .replace("GMT", sign + String(digits).padStart(4, "0"))
    .split(" ");
}

/** True also for a Date of another realm. */
function isDate(value: unknown): value is Date {
  return Object.prototype.toString.call(value) === "[object Date]";
}
