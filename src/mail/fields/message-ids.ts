// Message ids, and telling them from the prose and the addresses that old replies put around them.

import { isArpanetHost } from "../addresses/mailbox.js";
import { unfold } from "../lines.js";
import { decodeOutsideBrackets } from "../mime/encoded-words.js";
import { reporter, type Report, type ValueOptions } from "../problem.js";
import {
  asWritten,
  closingBracket,
  isDotted,
  joinSpaced,
  joinTight,
  textOf,
  tokenize,
  type FieldToken,
} from "../tokens.js";

const BARE_ID = /^[^@"<>]+@[^@"<>]+$/;
// After `from`, these are no author.
const STARTS_DATE =
  /^(?:\d|(?:(?:mon|tues|wednes|thurs|fri|satur|sun|yester|to)day|last|this|earlier)\b|[a-z]{3,9}(?:[,.] ?| )\d)/i;
// CMU's ids start with a date, and have blanks of their own.
export const DATED_ID = /^\d\d? ?[a-z]{3} ?\d\d\b/i;
const ENDS_AUTHOR = /^(?:of|on|dated)$/i;
// A time, or a day in figures or with its month's name. No person's name holds one.
const HOLDS_DATE =
  /\d:\d\d|\d[-/.]\d\d?[-/.]\d|\d(?:st|nd|rd|th)?[ -]*(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\b|\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}[ .,-]+\d/i;
const ADDRESS_IN_PROSE = /[^\s"'(]{1,200}@[\w.-]*\w/g;

/**
 * Reads the ids in a Message-ID, In-Reply-To or References field, without their angle brackets.
 * Prose around them, such as `Your message of 5 Apr 83`, is passed over, and so is the address in
 * `Msg of 5 Apr 83 from Ann <ABR at MIT-MC>`. An id that was folded or encoded is put back together;
 * only in ids of the ARPANET do blanks count.
 */
export function parseMessageIds(text: string, options?: ValueOptions): string[] {
  const report = reporter(options);
  let tokens = tokenize(decodeOutsideBrackets(unfold(text), report), report);
  // Xerox's gateways put quotes around the brackets.
  if (tokens.length === 1 && tokens[0].text.startsWith('"<')) {
    tokens = tokenize(textOf(tokens[0]), report);
  }
  return tokens.some(({ kind }) => kind === "<")
    ? readBracketedIds(tokens, report)
    : readBareIds(tokens, report);
}

/** Reads a field that should hold exactly one id. */
export function parseOneId(text: string, options?: ValueOptions): string | null {
  const ids = parseMessageIds(text, options);
  if (ids.length !== 1) reporter(options)("BAD_MESSAGE_ID", "There is not exactly one id", text);
  return ids[0] ?? null;
}

function readBracketedIds(tokens: FieldToken[], report: Report): string[] {
  const ids: string[] = [];
  // Where the words after `from` start, while they may be an author's name.
  let author: number | undefined;
  for (let index = 0; index < tokens.length; index++) {
    const { kind, text } = tokens[index];
    if (kind === "atom" && ENDS_AUTHOR.test(text)) author = undefined;
    else if (kind === "atom" && text.toLowerCase() === "from") author = index + 1;
    if (kind !== "<") continue;
    const close = closingBracket(tokens, index);
    if (close === undefined) {
      report("BAD_MESSAGE_ID", "A < is never closed", `<${tokens[index + 1]?.text ?? ""}`);
      continue;
    }
    const id = spellId(tokens.slice(index + 1, close));
    const isAddress =
      tokens[close + 1]?.text === "'s" ||
      (author !== undefined && namesOwnerOf(id, asWritten(tokens.slice(author, index + 1))));
    if (id === "") report("BAD_MESSAGE_ID", "A message id is empty", "<>");
    else if (!isAddress) ids.push(id);
    author = undefined;
    index = close;
  }
  return ids;
}

/**
 * In `Msg of 5 Apr 83 from Ann <ABR at MIT-MC>` the brackets hold an address. They do not once the
 * words after `from` have gone on to a date, or have given another address.
 */
function namesOwnerOf(address: string, words: string): boolean {
  if (STARTS_DATE.test(words) || HOLDS_DATE.test(words.replace(ADDRESS_IN_PROSE, ""))) return false;
  const stated = words.match(ADDRESS_IN_PROSE) ?? [address];
  return stated.some((each) => each.toLowerCase() === address.toLowerCase());
}

/** An id loses its comments, and the blanks that folding left. In the ARPANET's, blanks count. */
function spellId(tokens: FieldToken[]): string {
  const at = tokens.findIndex(({ kind }) => kind === "@");
  const written = asWritten(tokens);
  if (at < 1) return written;
  const wellFormed = isDotted(tokens, 0, at) && isDotted(tokens, at + 1);
  const isOld = isArpanetHost(tokens, at) || DATED_ID.test(written);
  return wellFormed || !isOld ? joinTight(tokens) : written;
}

function readBareIds(tokens: FieldToken[], report: Report): string[] {
  const ids = joinSpaced(tokens).match(/[^\s,]+/g) ?? [];
  if (!ids.every((id) => BARE_ID.test(id))) return [];
  for (const id of ids) report("BAD_MESSAGE_ID", "A message id has no < and >", id);
  return ids;
}
