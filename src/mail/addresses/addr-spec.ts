import type { Report } from "../problem.js";
import { asWritten, type FieldToken, isDotted, isWord, joinSpaced, joinTight } from "../tokens.js";

/**
 * Whether the token at `index` stands between a user and a host: `@`, or RFC 733's word `at`.
 * Before the word must come a user, which on ITS can be in parentheses: `(BUG LISP) at MIT-AI`.
 */
export function isHostMark(tokens: FieldToken[], index: number): boolean {
  const { kind, text, before, after } = tokens[index];
  if (kind === "@") return true;
  if (kind !== "atom" || text.length !== 2 || !before || !after) return false;
  if (text.toLowerCase() !== "at" || !isWord(tokens[index + 1])) return false;
  return index === 0 ? before.includes("(") : tokens[index - 1].kind !== "@";
}

export function findHostMark(tokens: FieldToken[], from = 0): number {
  for (let index = from; index < tokens.length; index++) {
    if (isHostMark(tokens, index)) return index;
  }
  return -1;
}

/** The index after the hosts that follow the mark at `mark`. RFC 733 allows a chain of them. */
export function hostsEnd(tokens: FieldToken[], mark: number): number {
  let index = mark + 1;
  for (; index < tokens.length; index++) {
    const token = tokens[index];
    const startsNewWord = isWord(token) && token.before !== "" && isWord(tokens[index - 1]);
    if (startsNewWord && !isHostMark(tokens, index) && !isHostMark(tokens, index - 1)) break;
  }
  return index;
}

/** Drops a source route, `@relay,@relay:`, from the front of an address. */
export function withoutRoute(tokens: FieldToken[]): FieldToken[] {
  if (tokens[0]?.kind !== "@" && tokens[0]?.kind !== ",") return tokens;
  let from = 0;
  for (let index = 0; index < tokens.length; index++) {
    if (tokens[index].kind !== ":") continue;
    from = index + 1;
    // Some relays put a colon after each hop.
    if (tokens[from]?.kind !== "@") break;
  }
  return from < tokens.length ? tokens.slice(from) : tokens;
}

/** One address without its comments and idle blanks, and with `@` for each `at`. */
export function spellAddress(tokens: FieldToken[], report: Report): string {
  let address = "";
  let wellFormed = true;
  let from = 0;
  for (let index = 0; index <= tokens.length; index++) {
    const isMark = index < tokens.length && isHostMark(tokens, index);
    if (index < tokens.length && !isMark) continue;
    const part = tokens.slice(from, index);
    if (isDotted(part)) {
      address += joinTight(part);
    } else if (index === 0 && isMark && tokens[0].before.includes("(")) {
      address += tokens[0].before.trim();
    } else {
      address += joinSpaced(part);
      wellFormed &&= from === 0 ? isPeriodName(part) : isXnsTail(part);
    }
    if (isMark) address += "@";
    from = index + 1;
  }
  if (!wellFormed) report("BAD_ADDRESS", "An address is malformed", asWritten(tokens));
  return address;
}

/** A user that only older mail allows: `Al Neuman`, `Ann B. Roe:Lab:Example`, `NODE::ROE`. */
function isPeriodName(tokens: FieldToken[]): boolean {
  if (!isWord(tokens[0])) return false;
  const allowed = tokens.every(
    (token) => isWord(token) || token.kind === "." || token.kind === ":",
  );
  return allowed && tokens.some((token, i) => token.kind === ":" || (i > 0 && token.before !== ""));
}

/** What follows the `@` when a gateway has made an XNS name: `ann@lab.example:org:Xerox`. */
function isXnsTail(tokens: FieldToken[]): boolean {
  return isPeriodName(tokens) && tokens.some((token) => token.kind === ":");
}
