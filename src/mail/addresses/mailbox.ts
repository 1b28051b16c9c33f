// One entry of an address list: a display name and an address, in any syntax since RFC 733.

import { replaceEncodedWords } from "../mime/encoded-words.js";
import type { Report } from "../problem.js";
import {
  asWritten,
  commentsIn,
  isDotted,
  isWord,
  joinSpaced,
  joinTight,
  textOf,
  type FieldToken,
} from "../tokens.js";

/** One recipient or sender. */
export interface Mailbox {
  /** The display name, decoded; without one, the trailing comment; else `""`. */
  name: string;
  /** The address without comments or route, with `@` for `at`. It may have no host. */
  address: string;
}

const COMMENTED_ADDRESS = /^([^\s@]+)(?: ?@ ?| at )([\w.-]+)$/;
// ITS named who was logged in, when that was not the author.
const SENDER_NOTE = /^[ \t]*Sent by \S+(?: (?:at|@) \S+)?[ \t]*$/;
const LOGIN = /^\p{Ll}|\./u;

/** The text of a display name or a group's name. */
export function readPhrase(tokens: FieldToken[], report: Report): string {
  // Blanks between two encoded words vanish, but a comment between them leaves a space.
  let phrase = "";
  let run = "";
  for (const token of tokens) {
    if (token !== tokens[0] && token.before.length > 1 && token.before.includes("(")) {
      phrase += `${replaceEncodedWords(run, report)} `;
      run = "";
    }
    run += run !== "" && token.before ? ` ${textOf(token)}` : textOf(token);
  }
  return phrase + replaceEncodedWords(run, report);
}

/** Reads what stands between two commas: one mailbox, unless a comma was left out. */
export function readMailboxes(tokens: FieldToken[], report: Report): Mailbox[] {
  const plain = plainAddress(tokens);
  if (plain) return [{ name: commentAfter(tokens[tokens.length - 1], report), address: plain }];
  const found: Mailbox[] = [];
  let from = 0;
  for (let index = 0, open = -1; index < tokens.length; index++) {
    const { kind } = tokens[index];
    if (kind === "<") open = index;
    if (open < 0 || (kind !== ">" && index < tokens.length - 1)) continue;
    if (kind !== ">") report("BAD_ADDRESS", "A < is never closed", asWritten(tokens.slice(open)));
    if (from > 0) reportMissingComma(tokens.slice(from, index + 1), report);
    const phrase = tokens.slice(from, open);
    if (!phrase.every(({ kind }) => kind === "atom" || kind === "quoted" || kind === ".")) {
      report("BAD_DISPLAY_NAME", "A display name has specials outside quotes", asWritten(phrase));
    }
    const name = readPhrase(phrase, report) || commentAfter(tokens[index], report);
    const inside = tokens.slice(open + 1, kind === ">" ? index : index + 1);
    if (name !== "" && inside.length === 0) report("BAD_ADDRESS", "An address is empty", name);
    for (const address of readBracketed(inside, report)) found.push({ name, address });
    from = index + 1;
    open = -1;
  }
  if (from < tokens.length) readUnbracketed(tokens.slice(from), found, report);
  return found;
}

/** The name that the comments after an address give. */
function commentAfter({ after }: FieldToken, report: Report): string {
  if (after.length < "()".length) return "";
  const name = commentsIn(after)
    .filter((comment) => !SENDER_NOTE.test(comment))
    .join(" ");
  return replaceEncodedWords(name.trim(), report);
}

/** The addresses between `<` and `>`. RFC 733 allows several, and `<>` is the empty address. */
function readBracketed(inside: FieldToken[], report: Report): string[] {
  const plain = plainAddress(inside);
  if (plain) return [plain];
  const tokens = withoutRoute(inside);
  const addresses: string[] = [];
  for (let index = 0, from = 0; index <= tokens.length; index++) {
    if (index < tokens.length && tokens[index].kind !== ",") continue;
    if (index > from) addresses.push(spellAddress(tokens.slice(from, index), report));
    from = index + 1;
  }
  return addresses.length > 0 ? addresses : [""];
}

/** The address, if the tokens are just `user`, `user@host` or `user at host` and need no repair. */
function plainAddress(tokens: FieldToken[]): string | undefined {
  const { length } = tokens;
  if (length === 0 || length > 3 || tokens[length - 1].kind !== "atom") return undefined;
  const { kind, text, before } = tokens[0];
  if (kind !== "atom" || text.startsWith("=?")) return undefined;
  if (length === 1) return text;
  // On ITS the user may be in parentheses, where the lexer takes it for a comment.
  if (isHostMark(tokens, 0)) return length === 2 ? `${before.trim()}@${tokens[1].text}` : undefined;
  return length === 3 && isHostMark(tokens, 1) ? `${text}@${tokens[2].text}` : undefined;
}

/** Adds the addresses that have no brackets to those `found` between the same two commas. */
function readUnbracketed(all: FieldToken[], found: Mailbox[], report: Report): void {
  // RFC 822's own example has a `>` that closes nothing.
  const hasStray = all.length > 1 && all[all.length - 1].kind === ">";
  if (hasStray) report("BAD_ADDRESS", "A > closes nothing", asWritten(all));
  const tokens = withoutRoute(hasStray ? all.slice(0, -1) : all);
  const isXns = tokens.some(({ kind }) => kind === ":");
  let from = 0;
  for (let mark = findHostMark(tokens); mark >= 0; mark = findHostMark(tokens, from)) {
    const to = isXns ? tokens.length : hostsEnd(tokens, mark);
    if (found.length > 0) reportMissingComma(tokens.slice(from, to), report);
    const user = isXns ? from : userStart(tokens, from, mark);
    if (user > from) {
      const text = asWritten(tokens.slice(from, to));
      report("BAD_ADDRESS", "An address after a display name has no < and >", text);
    }
    const name =
      readPhrase(tokens.slice(from, user), report) || commentAfter(tokens[to - 1], report);
    found.push({ name, address: spellAddress(tokens.slice(user, to), report) });
    from = to;
  }
  if (from === tokens.length) return;

  const rest = tokens.slice(from);
  const last = found.at(-1);
  if (!last) return void found.push(readHostless(rest, isXns, report));
  report("BAD_ADDRESS", "Text follows an address", asWritten(rest));
  if (rest.some(isWord)) last.name ||= readPhrase(rest, report);
}

/**
 * Where the user's name starts, among the words before `mark`. They all belong to it in RFC 733's
 * `Al Neuman at BBN`; in `Ann Roe ann@example.org`, known by its lower case or a dot, only the last does.
 */
function userStart(tokens: FieldToken[], from: number, mark: number): number {
  if (mark === from + 1 || isArpanetHost(tokens, mark)) return from;
  for (let index = mark - 1; index > from; index--) {
    const previous = tokens[index - 1];
    if (!tokens[index].before || !isWord(tokens[index]) || !isWord(previous)) continue;
    const isLogin = index < mark - 1 || LOGIN.test(tokens[index].text);
    return isLogin || previous.kind === "quoted" ? index : from;
  }
  return from;
}

/** A local, Grapevine, XNS or UUCP name, or a person's name with no address. */
function readHostless(tokens: FieldToken[], isXns: boolean, report: Report): Mailbox {
  const name = commentAfter(tokens[tokens.length - 1], report);
  const isPhrase = tokens.some(
    ({ kind, text, before }, index) =>
      kind === "quoted" || text.startsWith("=?") || (index > 0 && before !== ""),
  );
  const isQuotedGrapevine = tokens.length > 1 && tokens[0].kind === "quoted" && isDotted(tokens);
  if (isXns || isQuotedGrapevine || !isPhrase) {
    return { name, address: spellAddress(tokens, report) };
  }

  // SAIL wrote `Ann Roe (ABR @ SU-AI)`.
  const [, user, host] = COMMENTED_ADDRESS.exec(name) ?? [];
  if (host) return { name: readPhrase(tokens, report), address: `${user}@${host}` };
  report("BAD_ADDRESS", "A name stands without an address", asWritten(tokens));
  // Encoded words are never an address, whatever they spell.
  if (tokens[0].text.startsWith("=?")) return { name: readPhrase(tokens, report), address: "" };
  return { name, address: joinSpaced(tokens) };
}

function reportMissingComma(tokens: FieldToken[], report: Report): void {
  report("BAD_ADDRESS_LIST", "No comma comes before an address", asWritten(tokens));
}

/**
 * Whether the token at `index` stands between a user and a host: `@`, or RFC 733's word `at`.
 * Before the word must come a user, which on ITS can be in parentheses: `(BUG LISP) at MIT-AI`.
 */
function isHostMark(tokens: FieldToken[], index: number): boolean {
  const { kind, text, before, after } = tokens[index];
  if (kind === "@") return true;
  if (kind !== "atom" || text.length !== 2 || !before || !after) return false;
  if ((text !== "at" && text.toLowerCase() !== "at") || !isWord(tokens[index + 1])) return false;
  return index === 0 ? before.includes("(") : tokens[index - 1].kind !== "@";
}

export function findHostMark(tokens: FieldToken[], from = 0): number {
  for (let index = from; index < tokens.length; index++) {
    if (isHostMark(tokens, index)) return index;
  }
  return -1;
}

/** The index after the hosts that follow the mark at `mark`. RFC 733 allows a chain of them. */
function hostsEnd(tokens: FieldToken[], mark: number): number {
  let index = mark + 1;
  for (; index < tokens.length; index++) {
    const token = tokens[index];
    const startsNewWord = isWord(token) && token.before !== "" && isWord(tokens[index - 1]);
    if (startsNewWord && !isHostMark(tokens, index) && !isHostMark(tokens, index - 1)) break;
  }
  return index;
}

/** Drops a source route, `@relay,@relay:`, from the front of an address. */
function withoutRoute(tokens: FieldToken[]): FieldToken[] {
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
function spellAddress(tokens: FieldToken[], report: Report): string {
  let address = "";
  let wellFormed = true;
  let from = 0;
  for (let index = 0; index <= tokens.length; index++) {
    const isMark = index < tokens.length && isHostMark(tokens, index);
    if (index < tokens.length && !isMark) continue;
    if (isDotted(tokens, from, index)) {
      address += joinTight(tokens, from, index);
    } else if (index === 0 && isMark && tokens[0].before.includes("(")) {
      address += tokens[0].before.trim();
    } else {
      const part = tokens.slice(from, index);
      address += joinSpaced(part);
      // A gateway may have made an XNS name of the host: `ann@lab.example:org:Xerox`.
      wellFormed &&= isPeriodName(part) && (from === 0 || part.some(({ kind }) => kind === ":"));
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
  const allowed = tokens.every((each) => isWord(each) || each.kind === "." || each.kind === ":");
  return allowed && tokens.some((token, i) => token.kind === ":" || (i > 0 && token.before !== ""));
}

// Recipients of the 1970s and 80s that look like other syntax.
// A TENEX or TOPS-20 file: `PS:<ROE>LIST.TXT`, `[SRI-KL]<ROE>LIST.TXT`
const TENEX_FILE = /(?:\b\w{1,10}:|\[[\w-]{1,40}\])?<[\w.-]{1,80}>(?=\w)/g;
// A local list or file on ITS: `(BUG LISP)`
const ITS_LIST = /\((?<=(?:^|,) {0,20}\()(?:BUG|@?FILE) [^()"\\]{1,80}\)(?= {0,20}(?:,|$))/g;
const RFC_733_KEYWORD = /:(?<=(?:^|[\s,:;]):)(?:[Ii]nclude|[Pp]ostal|INCLUDE|POSTAL):/g;
const OLD_DOMAIN = /^[^.]*\.(?:arpa|uucp)(?:\.|$)/i;

/** A text of the same length, in which each such name is one atom for the lexer. */
export function hidePeriodNames(text: string): string {
  // A search for one character rules most texts out, far sooner than a pattern can.
  const close = text.indexOf(">");
  const mayHoldFile = close >= 0 && close < text.length - 1 && />\w/.test(text);
  let shown = mayHoldFile ? hide(text, TENEX_FILE) : text;
  if (shown.includes(":")) shown = hide(shown, RFC_733_KEYWORD);
  return shown.includes("(") ? hide(shown, ITS_LIST) : shown;
}

function hide(text: string, names: RegExp): string {
  return names.test(text) ? text.replace(names, (name) => "x".repeat(name.length)) : text;
}

/**
 * Whether the host after `mark` is written as on the ARPANET: `at mit-mc`, `@Berkeley` or
 * `@SU-AI.ARPA`, but not `@localhost` or `@example.org`.
 */
export function isArpanetHost(tokens: FieldToken[], mark: number): boolean {
  if (tokens[mark].kind !== "@" || tokens[mark].before) return true;
  const host = tokens[mark + 1]?.text ?? "";
  return host.includes(".") ? OLD_DOMAIN.test(host) : /[A-Z]/.test(host);
}
