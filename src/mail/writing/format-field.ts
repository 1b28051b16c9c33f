import { limitExceeded } from "../../document/limits.js";
import type { Address } from "../addresses/address-list.js";
import type { MailDate } from "../dates/date.js";
import type { MailingList } from "../fields/mailing-list.js";
import type { Hop } from "../fields/received.js";
import { syntaxOf } from "../fields/syntax.js";
import { trimBlanks, unfold } from "../folding.js";
import type { ParameterizedValue } from "../mime/parameters.js";
import { bareIds, idWords } from "./id-words.js";
import { checkText, refusal } from "./refusal.js";
import { valueWords } from "./value-words.js";
import { foldField, textWords } from "./words.js";
import { writtenWords } from "./written-words.js";

/**
 * What `formatField` can write: text, a `Date`, or what `parseHeaders` gives for a field. An array
 * of strings holds message ids or URLs, and a `null` among ids is left out.
 */
export type FieldValue =
  | string
  | readonly Address[]
  | readonly (string | null)[]
  | Date
  | MailDate
  | ParameterizedValue
  | Hop
  | readonly Hop[]
  | Pick<MailingList, "id" | "name">
  | MailingList;

const NAME = /^[!-9;-~]{1,997}$/;
const MAX_VALUE_SIZE = 1 << 22;

/**
 * One field in 7-bit ASCII, quoted, encoded and folded as needed, and ended by CRLF. Reading it
 * gives the value back, and no value can start another field. An array of hops gives a Received
 * field for each.
 *
 * A date is written to the second: a `Date` with `+0000`, and an offset of `null` as `-0000`. A
 * parameter that is long or not ASCII takes the form of RFC 2231. An address in a period form stays
 * so, and one that would not read back has its user quoted.
 *
 * @throws `BAD_ARGUMENT` for what no field can hold: a name with a space or a colon, a lone
 * surrogate, a newline in a structured field, an id or a user that is not ASCII, a group inside a
 * group, or a year outside 1900 to 9999.
 * @throws `LIMIT_EXCEEDED` for a value of more than 4,194,304 characters in all.
 */
export function formatField(name: string, value: FieldValue): string {
  checkField(name, value);
  if (typeof value === "string") return foldField(name, stringWords(name, value));
  const values: readonly unknown[] =
    syntaxOf(name) === "trace" && Array.isArray(value) ? value : [value];
  return values.map((each) => foldField(name, valueWords(name, each))).join("");
}

/** Like `formatField`, for a field's `value` as it was read, in which encoded words are such. */
export function reformatField(name: string, value: string): string {
  checkField(name, value);
  return foldField(name, writtenWords(name, value));
}

function stringWords(name: string, text: string): string[] {
  const syntax = syntaxOf(name);
  if (syntax === "text") return textWords(text, name.length + 1);
  const holdsIds = syntax === "id" || syntax === "ids";
  const ids = holdsIds && bareIds(trimBlanks(unfold(text)), syntax === "id");
  return ids ? idWords(ids) : writtenWords(name, text);
}

function checkField(name: string, value: unknown): void {
  if (typeof name !== "string" || !NAME.test(name)) {
    throw refusal("A field's name must be printable ASCII with no space or colon", name);
  }
  let size = 0;
  for (const pending = [value]; pending.length > 0;) {
    const part = pending.pop();
    const isObject = typeof part === "object" && part !== null;
    const inside: unknown[] = Array.isArray(part) ? part : isObject ? Object.values(part) : [];
    size += typeof part === "string" ? part.length : inside.length;
    if (size > MAX_VALUE_SIZE) throw limitExceeded("on a value to write", MAX_VALUE_SIZE);
    for (const each of inside) pending.push(each);
  }
  if (typeof value === "string") checkText("A field's text", value);
}
