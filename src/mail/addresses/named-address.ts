import { findHostMark, hostsEnd, spellAddress, withoutRoute } from "./addr-spec.js";
import { replaceEncodedWords } from "../mime/encoded-words.js";
import { isArpanetHost } from "./period-names.js";
import type { Report } from "../problem.js";
import {
  asWritten,
  commentsIn,
  type FieldToken,
  isDotted,
  isPhraseToken,
  isWord,
  joinSpaced,
  textOf,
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
const STARTS_LOWER_CASE = /^\p{Ll}/u;

/** The text of a display name or a group's name. */
export function readPhrase(tokens: FieldToken[], report: Report): string {
  // Blanks between two encoded words vanish, but a comment between them leaves a space.
  const pieces: string[] = [];
  for (let from = 0, to = 1; to <= tokens.length; to++) {
    if (to < tokens.length && !tokens[to].before.includes("(")) continue;
    pieces.push(replaceEncodedWords(joinSpaced(tokens.slice(from, to), textOf), report));
    from = to;
  }
  return pieces.join(" ");
}

/** Reads what stands between two commas: one mailbox, unless a comma was left out. */
export function readMailboxes(tokens: FieldToken[], report: Report): Mailbox[] {
  const found: Mailbox[] = [];
  let from = 0;
  for (let index = 0, open = -1; index < tokens.length; index++) {
    const { kind } = tokens[index];
    if (kind === "<") open = index;
    if (open < 0 || (kind !== ">" && index < tokens.length - 1)) continue;
    if (kind !== ">") report("BAD_ADDRESS", "A < is never closed", asWritten(tokens.slice(open)));
    if (from > 0) reportMissingComma(tokens.slice(from, index + 1), report);
    const name =
      readDisplayName(tokens.slice(from, open), report) || commentAfter(tokens[index], report);
    const inside = tokens.slice(open + 1, kind === ">" ? index : index + 1);
    if (name !== "" && inside.length === 0) report("BAD_ADDRESS", "An address is empty", name);
    for (const address of readBracketed(inside, report)) found.push({ name, address });
    from = index + 1;
    open = -1;
  }
  if (from < tokens.length) {
    readUnbracketed(from === 0 ? tokens : tokens.slice(from), found, report);
  }
  return found.length > 1 ? withoutRepeats(found) : found;
}

/** In `bo@example.org bo@example.org` the first stands for a display name. */
function withoutRepeats(found: Mailbox[]): Mailbox[] {
  const kept: Mailbox[] = [];
  for (const mailbox of found) {
    const last = kept.at(-1);
    if (last?.address.toLowerCase() === mailbox.address.toLowerCase()) last.name ||= mailbox.name;
    else kept.push(mailbox);
  }
  return kept;
}

function readDisplayName(tokens: FieldToken[], report: Report): string {
  if (tokens.every(isPhraseToken)) return readPhrase(tokens, report);
  report("BAD_DISPLAY_NAME", "A display name has specials outside quotes", asWritten(tokens));
  // In `<<ann@example.org>>` the extra bracket is no name.
  return readPhrase(tokens.slice(0, tokens.findLastIndex(({ kind }) => kind !== "<") + 1), report);
}

function commentAfter(token: FieldToken, report: Report): string {
  return token.after ? replaceEncodedWords(nameInComments(commentsIn(token.after)), report) : "";
}

/** The name that the comments after an address give, with any encoded words still in it. */
export function nameInComments(comments: string[]): string {
  let name = "";
  for (const comment of comments) {
    if (!SENDER_NOTE.test(comment)) name = name === "" ? comment : `${name} ${comment}`;
  }
  return name.trim();
}

/** The addresses between `<` and `>`. RFC 733 allows several, and `<>` is the empty address. */
function readBracketed(inside: FieldToken[], report: Report): string[] {
  const tokens = withoutRoute(inside);
  const addresses: string[] = [];
  for (let index = 0, from = 0; index <= tokens.length; index++) {
    if (index < tokens.length && tokens[index].kind !== ",") continue;
    if (index > from) addresses.push(spellAddress(tokens.slice(from, index), report));
    from = index + 1;
  }
  return addresses.length > 0 ? addresses : [""];
}

/** Adds the addresses that have no brackets to those `found` between the same two commas. */
function readUnbracketed(all: FieldToken[], found: Mailbox[], report: Report): void {
  const tokens = withoutRoute(withoutStrayBrackets(all, report));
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
    found.push({
      name: readPhrase(tokens.slice(from, user), report) || commentAfter(tokens[to - 1], report),
      address: spellAddress(tokens.slice(user, to), report),
    });
    from = to;
  }
  if (from === tokens.length) return;

  const rest = tokens.slice(from);
  const last = found.at(-1);
  if (last) {
    report("BAD_ADDRESS", "Text follows an address", asWritten(rest));
    if (rest.some(isWord)) last.name ||= readPhrase(rest, report);
  } else {
    found.push(readHostless(rest, isXns, report));
  }
}

function withoutStrayBrackets(tokens: FieldToken[], report: Report): FieldToken[] {
  const to = tokens.findLastIndex(({ kind }) => kind !== ">") + 1;
  if (to === tokens.length) return tokens;
  report("BAD_ADDRESS", "A > closes nothing", asWritten(tokens));
  return tokens.slice(0, to);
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
    const isLogin = index < mark - 1 || STARTS_LOWER_CASE.test(tokens[index].text);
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
  const commented = COMMENTED_ADDRESS.exec(name);
  if (commented) {
    return { name: readPhrase(tokens, report), address: `${commented[1]}@${commented[2]}` };
  }
  report("BAD_ADDRESS", "A name stands without an address", asWritten(tokens));
  // Encoded words are never an address, whatever they spell.
  if (tokens[0].text.startsWith("=?")) return { name: readPhrase(tokens, report), address: "" };
  return { name, address: joinSpaced(tokens) };
}

function reportMissingComma(tokens: FieldToken[], report: Report): void {
  report("BAD_ADDRESS_LIST", "No comma comes before an address", asWritten(tokens));
}
