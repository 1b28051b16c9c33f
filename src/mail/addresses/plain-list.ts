// The few shapes that nearly all addresses have, read with no tokens, which is several times faster.

import { replaceEncodedWords } from "../mime/encoded-words.js";
import type { Report } from "../problem.js";
import { MAX_TOKENS, SUSPECT_WORD } from "../tokens.js";
import { type Mailbox, nameInComments } from "./named-address.js";

const NOT_IN_ATOM = String.raw`\0- \x7f()<>@,;:\\"[\]`;
const WORD = `[^${NOT_IN_ATOM}]+`;
const ATOM = `[^${NOT_IN_ATOM}.?]+`;
const DOTTED = String.raw`${ATOM}(?:\.${ATOM}){0,20}`;
const HOST = `(?:(?:@| at | @ )(${DOTTED}))?`;
const COMMENT_TEXT = String.raw`[^()\\\r\n]*`;

/** `ann@example.org`, `ABR at MIT-MC`, `(BUG LISP) at MIT-AI` or `Roe.pa`. */
const BARE = String.raw`(${DOTTED}|\(${COMMENT_TEXT}\)(?= at ))${HOST}`;
/** `Ann Roe <ann@example.org>` or `"Roe, Ann" <ABR at MIT-MC>`. */
const BRACKETED = String.raw`(?:(${WORD}(?: ${WORD}){0,20}) ?|"([^"\\\r\n]*)" ?)?<(${DOTTED})${HOST}>`;
const ENTRY = new RegExp(
  String.raw`[ \t]*(?:${BARE}|${BRACKETED})(?: {1,8}\((${COMMENT_TEXT})\))? ?(?:,|$)`,
  "y",
);

/** Any other list gives `undefined` and is left to the full grammar, which agrees on these. */
export function readPlainList(text: string, report: Report): Mailbox[] | undefined {
  const hasEncodedWords = text.includes("=?");
  if (hasEncodedWords && SUSPECT_WORD.test(text)) return undefined;
  const list: Mailbox[] = [];
  let hasHostless = false;
  for (ENTRY.lastIndex = 0; ENTRY.lastIndex < text.length;) {
    const found = ENTRY.exec(text);
    if (!found || list.length === MAX_TOKENS) return undefined;
    const {
      1: bareUser,
      2: bareHost,
      3: phrase,
      4: quoted,
      5: user = bareUser,
      7: comment,
    } = found;
    const host = found[6] ?? bareHost;
    // In `Roe, Ann <ann@example.org>` the first word is no recipient.
    if (hasHostless && bareUser === undefined) return undefined;
    hasHostless ||= host === undefined;
    const name = phrase || quoted || (comment ? nameInComments([comment]) : "");
    list.push({ name, address: host === undefined ? user : `${user}@${host}` });
  }
  // Names are decoded last, so that a list which is given up has reported nothing.
  if (hasEncodedWords) {
    for (const entry of list) entry.name = replaceEncodedWords(entry.name, report);
  }
  return list;
}
