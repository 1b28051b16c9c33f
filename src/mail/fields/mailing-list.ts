// The List- fields, by which a mailing list describes itself.

import { CharStream } from "../../lex822/char-stream.js";
import { whiteSpaceEnd } from "../../lex822/scan.js";
import { readPhrase } from "../addresses/mailbox.js";
import { decodeOutsideBrackets, replaceEncodedWords } from "../mime/encoded-words.js";
import { ignore, reporter, type ValueOptions } from "../problem.js";
import { closingBracket, joinTight, tokenize } from "../tokens.js";

/** What the List- fields of RFC 2369 and 2919 say. Each list holds URLs, the preferred one first. */
export interface MailingList {
  /** The identifier in List-Id, without its angle brackets; `null` when there is none. */
  id: string | null;
  /** The description before that identifier, decoded; else `""`. */
  name: string;
  /** Where to get help. */
  help: string[];
  /** Where to join. */
  subscribe: string[];
  /** Where to leave. */
  unsubscribe: string[];
  /** Where to post; empty also when the field says `NO`. */
  post: string[];
  /** Where to reach whoever runs the list. */
  owner: string[];
  /** Where old messages are kept. */
  archive: string[];
}

export type ListId = Pick<MailingList, "id" | "name">;

const BARE_ID = /^[^\s<>]+$/;
// A URL may hold commas and parentheses, so the lexer would cut it. Some lack their brackets.
const URL_OR_WORD = /<([^<>]*)>|((?:mailto:|https?:\/\/)[^\s,<>]+)|\w+|[^]/iy;

/** Reads a List-Id field. Some mailers encode or quote the id along with the description. */
export function parseListId(text: string, options?: ValueOptions): ListId {
  const report = reporter(options);
  const tokens = tokenize(text, ignore);
  const open = tokens.findLastIndex(({ kind }) => kind === "<");
  const close = open < 0 ? undefined : closingBracket(tokens, open);
  const name = readPhrase(close ? tokens.slice(0, open) : tokens, report);
  if (close) {
    const id = replaceEncodedWords(joinTight(tokens, open + 1, close), report);
    if (id) return { id, name };
  } else {
    const [, words, id] = /^([^]*)<([^<>]+)>[^<>]*$/.exec(name) ?? [];
    if (id) return { id: id.replace(/\s/g, "") || null, name: words.trim() };
    if (BARE_ID.test(name)) return { id: name, name: "" };
  }
  report("BAD_LIST_ID", "There is no id between < and >", text);
  return { id: null, name };
}

/** Reads a field such as List-Help. Comments are passed over, with any URL in them. */
export function parseUrls(written: string): string[] {
  const text = decodeOutsideBrackets(written, ignore);
  const urls: string[] = [];
  const stream = new CharStream(text);
  // After one comment that is not closed, looking for the end of each would take quadratic time.
  let hasComments = true;
  for (let at = 0; at < text.length; at = URL_OR_WORD.lastIndex) {
    if (hasComments) at = whiteSpaceEnd(stream, at);
    if (text[at] === "(") hasComments = false;
    URL_OR_WORD.lastIndex = at;
    const found = URL_OR_WORD.exec(text);
    if (!found) break;
    const url = found[1]?.replace(/\s/g, "") ?? found[2];
    if (url) urls.push(url);
  }
  return urls;
}
