// Writing addresses and message ids, as given or in today's syntax.

import { refusal } from "../../document/error.js";
import { parseAddressList, type Address, type Group } from "../addresses/address-list.js";
import type { Mailbox } from "../addresses/mailbox.js";
import { DATED_ID, parseMessageIds } from "../fields/message-ids.js";
import { findEncodedWords } from "../mime/encoded-words.js";
import {
  asciiHost,
  checkText,
  encodedWords,
  MAX_LINE_LENGTH,
  percentEncoded,
  plainWords,
  PRINTABLE,
  quoted,
} from "./words.js";

const ASCII_ATOM = "\\w!#$%&'*+/=?^`{|}~\\-";
const ATOM = `[${ASCII_ATOM}\\u0080-\\uffff]+`;
const DOT_ATOM = `${ATOM}(?:\\.${ATOM})*`;
const PHRASE = new RegExp(`^${ATOM}(?: ${ATOM})*$`);
const USER = new RegExp(String.raw`^(?:${DOT_ATOM}|"(?:[^"\\]|\\.)*")$`);
const LITERAL = String.raw`\[[^[\]\\]*\]`;
const HOST = new RegExp(`^(?:${DOT_ATOM}|${LITERAL})$`);
/** Today an address needs a host. RFC 2606 reserves this domain for names that lead nowhere. */
export const NO_HOST = "unknown.invalid";

/** The words of an address list that starts on a line after `column`. */
export function addressWords(list: readonly Address[], column = 0): string[] {
  return list.flatMap((entry, index) => {
    if (typeof entry !== "object" || entry === null) {
      throw refusal("An address must be { name, address } or { group, members }", entry);
    }
    const start = index === 0 ? column : 0;
    const words = "group" in entry ? groupWords(entry, start) : mailboxWords(entry, start);
    return index < list.length - 1 ? endedBy(words, ",") : words;
  });
}

/** Whether the address is `user@host` as RFC 5322 and 6532 have it. */
export function isModernAddress(address: string): boolean {
  const { user, host } = splitAddress(address);
  return host !== undefined && USER.test(user);
}

/** The same address in today's syntax: `ROE%OZ@MC` for a chain of hosts, and quotes where needed. */
export function modernAddress(address: string): string {
  if (address === "") return address;
  const { user, host } = splitAddress(address);
  const relayed = USER.test(user) || host === undefined ? user : user.replaceAll("@", "%");
  const legal = USER.test(relayed) ? relayed : quoted(relayed.replace(/"([^"\\]*)"/g, "$1"));
  return host === undefined ? legal : `${legal}@${host}`;
}

function splitAddress(address: string): { user: string; host?: string } {
  const at = address.lastIndexOf("@");
  const host = address.slice(at + 1);
  return at > 0 && HOST.test(host) ? { user: address.slice(0, at), host } : { user: address };
}

function groupWords({ group, members }: Group, column: number): string[] {
  if (!Array.isArray(members) || members.some((member) => "group" in Object(member))) {
    throw refusal("A group's members must be an array of { name, address }", members);
  }
  const phrase = phraseWords(checkText("A group's name", group), column);
  // An encoded word must have a blank after it.
  const opening = phrase.at(-1)?.endsWith("?=") ? [...phrase, ":"] : endedBy(phrase, ":");
  return endedBy([...opening, ...addressWords(members)], ";");
}

function mailboxWords({ name = "", address }: Mailbox, column: number): string[] {
  const written = writableAddress(checkText("An address", address));
  if (name === "") {
    // Without brackets, a quoted user would pass for a display name with many readers.
    return [isModernAddress(written) && !/^"|=\?/.test(written) ? written : `<${written}>`];
  }
  return [...phraseWords(checkText("A display name", name), column), `<${written}>`];
}

export function phraseWords(text: string, column: number): string[] {
  const isPlain = findEncodedWords(text).length === 0;
  const words =
    isPlain && plainWords(PHRASE.test(text) && !text.includes("=?") ? text : quoted(text));
  return words || encodedWords(text, column);
}

/** A period form stays as it is given, so long as it reads back. */
function writableAddress(address: string): string {
  const ascii = withAsciiHost(address);
  const written = [ascii, modernAddress(ascii)].find((text) => fitsLine(text) && readsBack(text));
  if (written !== undefined) return written;
  throw refusal("An address must fit on a line, and be printable ASCII but for its host", address);
}

/** It leaves room for brackets and punctuation. */
function fitsLine(text: string): boolean {
  return PRINTABLE.test(text) && text.length <= MAX_LINE_LENGTH - 8;
}

export function withAsciiHost(address: string): string {
  const { user, host } = splitAddress(address);
  return host === undefined ? address : `${user}@${asciiHost(host)}`;
}

/** An unmatched quote or bracket would read back only until another address closed it. */
function readsBack(address: string): boolean {
  let isMatched = true;
  const [first, second] = parseAddressList(`<${address}>`, {
    onProblem: ({ code, text }) => (isMatched &&= code !== "BAD_TOKEN" && !/[<>]/.test(text)),
  });
  return isMatched && !second && !!first && "address" in first && first.address === address;
}

function endedBy(words: string[], punctuation: string): string[] {
  return words.with(-1, words[words.length - 1] + punctuation);
}

const MODERN_ID = new RegExp(String.raw`^(?=[!-~]+$)${DOT_ATOM}@(?:${DOT_ATOM}|${LITERAL})$`);
const NOT_IN_DOT_ATOM = new RegExp(String.raw`[^.${ASCII_ATOM}]+|^\.|\.(?=\.|$)`, "g");
const ID_AND_HOST = /^(.+)(?:@| at )([^@]+)$/i;
const ONE_ID = /^[^\s<>(),]+(?: (?:at|@) [\w.-]+)?$/i;

/** Each id in its angle brackets. `null`, the id of a message that has none, is left out. */
export function idWords(ids: readonly unknown[]): string[] {
  const given = ids.filter((id) => id !== null).map((id) => checkText("A message id", id));
  const bare = given.map((id) => /^<([^<>]*)>$/.exec(id)?.[1] ?? id);
  const words = bare.map((id) => `<${id}>`);
  const read = parseMessageIds(words.join(" "));
  const unfit = bare.find((id, index) => !fitsLine(id) || id !== read[index]);
  if (unfit !== undefined) {
    throw refusal("A message id must be printable ASCII that fits on a line and reads back", unfit);
  }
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
