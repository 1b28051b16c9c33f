import { DATED_ID, parseMessageIds } from "../fields/message-ids.js";
import { NO_HOST } from "./address-words.js";
import { percentEncoded } from "./ascii.js";
import { checkText, refusal } from "./refusal.js";
import { MAX_LINE_LENGTH, PRINTABLE } from "./words.js";

const ATOM_CHARACTER = "\\w!#$%&'*+/=?^`{|}~-";
const DOT_ATOM = `[${ATOM_CHARACTER}]+(?:\\.[${ATOM_CHARACTER}]+)*`;
const LITERAL = String.raw`\[[!-Z^-~]*\]`;
const MODERN_ID = new RegExp(`^${DOT_ATOM}@(?:${DOT_ATOM}|${LITERAL})$`);
const NOT_IN_DOT_ATOM = new RegExp(String.raw`[^.${ATOM_CHARACTER}]+|^\.|\.(?=\.|$)`, "g");
const ID_AND_HOST = /^(.+)(?:@| at )([^@]+)$/i;
const ONE_ID = /^[^\s<>(),]+(?: (?:at|@) [\w.-]+)?$/i;

/** Each id in its angle brackets. `null`, the id of a message that has none, is left out. */
export function idWords(ids: readonly unknown[]): string[] {
  const given = ids.filter((id) => id !== null).map((id) => checkText("A message id", id));
  const bare = given.map((id) => /^<([^<>]*)>$/.exec(id)?.[1] ?? id);
  const unfit = bare.find((id) => !PRINTABLE.test(id) || id.length > MAX_LINE_LENGTH - 3);
  if (unfit !== undefined) {
    throw refusal("A message id must be printable ASCII that fits on a line", unfit);
  }
  const words = bare.map((id) => `<${id}>`);
  const read = parseMessageIds(words.join(" "));
  const misread = bare.find((id, index) => id !== read[index]);
  if (misread !== undefined) throw refusal("A message id must read back as itself", misread);
  return words;
}

/** The ids in a text that is just ids with no brackets, as `parseHeaders` gives them. */
export function bareIds(text: string, isSingle: boolean): string[] | undefined {
  if (text === "" || /[<>]/.test(text) || text.startsWith("=?")) return undefined;
  const ids = parseMessageIds(text);
  if (ids.length > 0) return ids;
  const isDated = DATED_ID.test(text) && /@[\w.-]+$/.test(text) && !/\bfrom\b/i.test(text);
  return isSingle || isDated || ONE_ID.test(text) ? [text] : undefined;
}

export function isModernId(id: string): boolean {
  return MODERN_ID.test(id);
}

/**
 * The id in today's syntax. It depends on nothing else, so a reply still names its parent, and no
 * character is dropped but idle blanks, so different ids stay different.
 */
export function modernId(id: string): string {
  if (isModernId(id)) return id;
  const text = id.replace(/\s+/g, " ").trim();
  const [, left = text, host = NO_HOST] = ID_AND_HOST.exec(text) ?? [];
  const escape = (part: string): string => part.trim().replace(NOT_IN_DOT_ATOM, percentEncoded);
  return `${escape(left)}@${isModernId(`x@${host}`) ? host : escape(host)}`;
}
