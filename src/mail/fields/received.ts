// Received fields, which record each hop of a message's way.

import { parseDate, type MailDate } from "../dates/date.js";
import { decodeMisplacedWords } from "../mime/encoded-words.js";
import { ignore, reporter, type ValueOptions } from "../problem.js";
import { asWritten, closingBracket, joinSpaced, tokenize, type FieldToken } from "../tokens.js";

/** One step of a message's way, from a Received field. What the field does not say is `null`. */
export interface Hop {
  /** The host that sent it, by the name that the field gives first. */
  from: string | null;
  /** The host that took it. */
  by: string | null;
  /** The network, such as `Chaosnet`. */
  via: string | null;
  /** The protocol, such as `ESMTP`. */
  with: string | null;
  /** The receiver's id for the message, without angle brackets. */
  id: string | null;
  /** The recipient, without angle brackets. */
  for: string | null;
  /** When it arrived. */
  date: MailDate | null;
}

type Keyword = Exclude<keyof Hop, "date">;

const KEYWORD = /^(?:from|by|via|with|id|for)$/i;
/** These start clauses that a hop does not keep (RFC 6710, 6729 and 8314). */
const OTHER_KEYWORD = /^(?:tls|group|state|priority)$/;
/** What follows one of these is no part of its name, as it is in `Microsoft SMTP Server`. */
const PROTOCOL = /^[\w-]*[ls]mtps?a?$/i;
const DATE_START =
  /^(?:(?:sun|mon|tue|wed|thu|fri|sat)[a-z]*,? )?(?:\d\d?[ -][a-z]{3,9}[ ,-]+\d\d|[a-z]{3} \d\d?,? \d|\d{4}-\d\d-\d\d[ t]|\d\d?\/\d\d?\/\d\d)/i;
/** Enough tokens to hold what `DATE_START` looks for. */
const DATE_START_TOKENS = 6;

/** Reads a Received field. Comments are passed over. */
export function parseReceived(text: string, options?: ValueOptions): Hop {
  const tokens = tokenize(decodeMisplacedWords(text, reporter(options)), ignore);
  const { date, from: dateFrom } = findDate(tokens);
  const dateText = date ? "" : asWritten(tokens.slice(dateFrom));
  if (dateText !== "") reporter(options)("BAD_DATE", "This is not a real date and time", dateText);

  const hop: Hop = { from: null, by: null, via: null, with: null, id: null, for: null, date };
  for (const [keyword, words] of findClauses(tokens.slice(0, dateFrom))) {
    const isPhrase = (keyword === "with" || keyword === "via") && !PROTOCOL.test(words[0] ?? "");
    const value = isPhrase ? words.join(" ") : (words[0] ?? "");
    hop[keyword] ??= (/^<([^<>]*)>/.exec(value)?.[1] ?? value.replace(/,$/, "")) || null;
  }
  return hop;
}

/** The date follows the last semicolon, but ITS and some others wrote none. */
function findDate(tokens: FieldToken[]): { date: MailDate | null; from: number } {
  const dateAt = (from: number): MailDate | null =>
    parseDate(asWritten(tokens.slice(from)) + (tokens.at(-1)?.after ?? ""));
  const afterSemicolon = tokens.findLastIndex(({ kind }) => kind === ";") + 1;
  const usual = afterSemicolon > 0 ? dateAt(afterSemicolon) : null;
  if (usual) return { date: usual, from: afterSemicolon };
  const from = tokens.findIndex((_, index) =>
    DATE_START.test(joinSpaced(tokens.slice(index, index + DATE_START_TOKENS))),
  );
  if (from >= 0) return { date: dateAt(from), from };
  return { date: null, from: afterSemicolon || tokens.length };
}

/** Each keyword with the words after it, up to a comment, a semicolon or another clause. */
function findClauses(tokens: FieldToken[]): [Keyword, string[]][] {
  const clauses: [Keyword, string[]][] = [];
  let open: string[] | undefined;
  for (let from = 0, to; from < tokens.length; from = to) {
    to = wordEnd(tokens, from);
    const word = joinSpaced(tokens.slice(from, to));
    const isBreak = word === ";" || tokens[from].before.includes("(") || OTHER_KEYWORD.test(word);
    if (KEYWORD.test(word)) clauses.push([word.toLowerCase() as Keyword, (open = [])]);
    else if (open?.length && isBreak) open = undefined;
    else if (word !== ";") open?.push(word);
  }
  return clauses;
}

/** A word is a semicolon, or tokens that touch. Blanks may stand between its angle brackets. */
function wordEnd(tokens: FieldToken[], from: number): number {
  if (tokens[from].kind === ";") return from + 1;
  let to = 1 + ((tokens[from].kind === "<" && closingBracket(tokens, from)) || from);
  while (tokens[to]?.before === "" && !";<".includes(tokens[to].kind)) to++;
  return to;
}
