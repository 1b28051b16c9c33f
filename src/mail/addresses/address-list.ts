// Address lists: cutting a field such as To into its groups and mailboxes.

import { reporter, type ValueOptions } from "../problem.js";
import {
  asWritten,
  closingBracket,
  isWord,
  joinSpaced,
  tokenize,
  type FieldToken,
} from "../tokens.js";
import {
  findHostMark,
  hidePeriodNames,
  isArpanetHost,
  readMailboxes,
  readPhrase,
  type Mailbox,
} from "./mailbox.js";

/** A named list of recipients, which may be empty. */
export interface Group {
  /** The group's name, decoded. */
  group: string;
  /** Its mailboxes, with those of any group inside it. */
  members: Mailbox[];
}

/** An entry of an address list. `"group" in entry` tells the two apart. */
export type Address = Mailbox | Group;

const GRAMMAR = { hide: hidePeriodNames };
// Relays added their name to anything: `Editors: ;@SU-SCORE`.
const HOST_ALONE = /^(?:@ ?|at )[\w.-]+$/;

/**
 * Reads the value of a field such as From or To, in the syntax of RFC 5322, 822 or 733, or of
 * Grapevine or XNS. An address that it cannot read is kept as written.
 *
 * An unquoted comma may belong to a name, as in `Roe, Ann <ann@example.org>`. But old mail has
 * recipients with no host, so `Doe, Ann Roe <ROE at MIT-MC>` and `root, Ann Roe <ann@example.org>`
 * are each two. The members of a group inside a group go to the outer one, TENEX's `LISP USERS:` is
 * an empty group, and ITS's comment `(Sent by BD)` is no name. Encoded words are never an address.
 */
export function parseAddressList(text: string, options?: ValueOptions): Address[] {
  const report = reporter(options);
  const all = tokenize(text, report, GRAMMAR);
  const isList = all.some(({ kind }) => kind === "," || kind === ";" || kind === ":");
  if (!isList) return readMailboxes(all, report);
  const list: Address[] = [];
  let members: Address[] = list;
  // RFC 733 lets groups nest. This counts the open ones that a semicolon will close.
  let depth = 0;
  let followsGroup = false;

  for (const { tokens, end, unclosed } of splitList(all)) {
    const isGroupHost = followsGroup && HOST_ALONE.test(asWritten(tokens));
    followsGroup = end === ";";
    if (end === ":") {
      if (unclosed) report("BAD_ADDRESS_LIST", "A group has no closing ;", asWritten(tokens));
      if (depth === 0) {
        const group: Group = { group: readPhrase(tokens, report), members: [] };
        list.push(group);
        members = group.members;
      }
      if (!unclosed) depth++;
      continue;
    }
    if (isGroupHost) report("BAD_ADDRESS_LIST", "A host follows a group", asWritten(tokens));
    else for (const mailbox of readMailboxes(tokens, report)) members.push(mailbox);
    if (end !== ";") continue;
    if (depth === 0) report("BAD_ADDRESS_LIST", "A ; closes no group", `${asWritten(tokens)};`);
    else if (--depth === 0) members = list;
  }
  return list;
}

/** The mailboxes of an address list in order, with each group replaced by its members. */
export function flattenAddresses(list: readonly Address[]): Mailbox[] {
  return list.flatMap((entry) => ("group" in entry ? entry.members : entry));
}

/** A stretch of an address list, named for what ends it: a comma, a group's colon, a semicolon. */
interface ListItem {
  tokens: FieldToken[];
  end: "," | ":" | ";";
  /** For a group's name: no semicolon closes the group. */
  unclosed?: boolean;
}

/** What stands between two commas or semicolons. */
interface Segment extends ListItem {
  /** The places of its colons that are outside `<>`. */
  colons: number[];
  hasBrackets: boolean;
}

// `Roe.pa` and `Editors^`, but not `Example.com`.
const GRAPEVINE_NAME = /[\^↑!]|^[^\s.]+\.(?!(?:com|org|net)$)[a-z]{2,}$/i;
const SUFFIX = /^(?:[JS]r|II|III|IV|Esq|Ph\.? ?D|M\.?D)\.?$/i;
const GIVEN_NAME = /^\p{Lu}\p{Ll}+(?: \p{Lu}\.?)?$/u;
const ONE_LOWER_CASE_WORD = /^\p{Ll}\S*$/u;
const STARTS_UPPER_CASE = /^\p{Lu}/u;

/**
 * Cuts an address list into mailboxes and group names. A colon may open a group, join the parts
 * of an XNS name or belong to a display name, and a comma may belong to a display name too.
 */
function splitList(tokens: FieldToken[]): ListItem[] {
  const items: Segment[] = [];
  let colons: number[] = [];
  let hasBrackets = false;
  for (let index = 0, from = 0; index <= tokens.length; index++) {
    const kind = index < tokens.length ? tokens[index].kind : ",";
    if (kind === "<") {
      hasBrackets = true;
      index = closingBracket(tokens, index) ?? index;
    } else if (kind === ":") {
      colons.push(index - from);
    } else if (kind === "," || kind === ";") {
      items.push({ tokens: tokens.slice(from, index), end: kind, colons, hasBrackets });
      from = index + 1;
      colons = [];
      hasBrackets = false;
    }
  }
  const cut = items.some((item) => item.colons.length > 0) ? cutAtGroups(items) : items;
  return items.some((item) => item.hasBrackets) ? rejoinNames(cut) : cut;
}

/** Makes the name of each group an item of its own. */
function cutAtGroups(items: Segment[]): ListItem[] {
  const groupColons = findGroupColons(items);
  const cut: ListItem[] = [];
  for (const { tokens, end, colons } of items) {
    let from = 0;
    let isBareName = false;
    for (const colon of colons) {
      const closed = groupColons.get(tokens[colon]);
      if (closed === undefined) continue;
      // TENEX gave the name of a list alone, with a colon: `LISP USERS:`.
      isBareName = !closed && colon > from && colon === tokens.length - 1;
      cut.push({ tokens: tokens.slice(from, colon), end: ":", unclosed: !closed && !isBareName });
      from = colon + 1;
    }
    cut.push({ tokens: tokens.slice(from), end: isBareName ? ";" : end });
  }
  return cut;
}

/** The colons that open a group, each with whether a semicolon closes that group. */
function findGroupColons(items: Segment[]): Map<FieldToken, boolean> {
  const groups = new Map<FieldToken, boolean>();
  const open: FieldToken[] = [];
  // `Roe:Lab` is an XNS name, unless a semicolon turns up that nothing else explains.
  let doubtful: FieldToken | undefined;
  for (const { tokens, end, colons: all, hasBrackets } of items) {
    const colons = all.filter((colon) => canOpenGroup(tokens, colon));
    const xnsColons = hasBrackets ? 0 : countXnsColons(tokens, colons);
    if (xnsColons === 1) doubtful ??= tokens[colons.at(-1)!];
    for (const colon of colons.slice(0, colons.length - xnsColons)) {
      open.push(tokens[colon]);
      // Left unclosed before `<`, it is part of a display name.
      if (!hasBrackets) groups.set(tokens[colon], false);
    }
    if (end !== ";") continue;
    const colon = open.pop() ?? doubtful;
    if (colon) groups.set(colon, true);
    doubtful = undefined;
  }
  return groups;
}

/** Rules out a route's colon and DECnet's `NODE::USER`. */
function canOpenGroup(tokens: FieldToken[], colon: number): boolean {
  if (tokens[0].kind === "@") return false;
  const isDoubled = (index: number): boolean =>
    tokens[index]?.kind === ":" && tokens[index].after === "" && tokens[index + 1]?.kind === ":";
  return !isDoubled(colon) && !isDoubled(colon - 1);
}

/** How many of an item's last colons, up to two, are inside a name such as `Roe:Lab:Example`. */
function countXnsColons(tokens: FieldToken[], colons: number[]): number {
  const isTight = (colon: number | undefined): colon is number =>
    colon !== undefined && tokens[colon].after === "" && isWord(tokens[colon + 1]);
  const last = colons.at(-1);
  if (!isTight(last)) return 0;
  if (isTight(colons.at(-2))) return 2;
  // Berknet wrote `CSVAX:roe at Berkeley`, but `Crew:ann@example.org` is a group.
  const mark = findHostMark(tokens, last + 1);
  return mark < 0 || isArpanetHost(tokens, mark) ? 1 : 0;
}

/** Puts `Roe, Ann <ann@example.org>` back together, unless the list has local recipients. */
function rejoinNames(items: ListItem[]): ListItem[] {
  const joined: ListItem[] = [];
  let loose = 0;
  let hasLocalNames = false;
  for (const item of items) {
    const { tokens } = item;
    const isHostless = tokens.length > 0 && item.end !== ":" && findHostMark(tokens) < 0;
    const mayStartName = isHostless && item.end === "," && canStartName(tokens);
    if (!mayStartName) {
      const count: number = loose > 0 ? countNameParts(item, joined, hasLocalNames ? 0 : loose) : 0;
      if (count > 0) item.tokens = withCommas([...joined.splice(-count), item]);
      hasLocalNames ||= count < loose || isHostless;
    }
    loose = mayStartName ? loose + 1 : 0;
    joined.push(item);
  }
  return joined;
}

function withCommas(items: ListItem[]): FieldToken[] {
  const comma: FieldToken = { kind: ",", text: ",", before: "", after: "" };
  return items.flatMap(({ tokens }) => [comma, ...tokens]).slice(1);
}

function canStartName(tokens: FieldToken[]): boolean {
  const isPlain = ({ kind, after }: FieldToken): boolean =>
    kind !== "<" && (kind !== ":" || after !== "");
  return tokens.every(isPlain) && !GRAPEVINE_NAME.test(joinSpaced(tokens));
}

/** How many of the items before this one start its display name. `doubtful` of them may. */
function countNameParts({ tokens, end }: ListItem, before: ListItem[], doubtful: number): number {
  const open = tokens.findIndex(({ kind }) => kind === "<");
  // Whoever quoted this name would have put the rest of it inside the quotes.
  if (end === ":" || open < 1 || tokens[0].kind === "quoted") return 0;
  const name = joinSpaced(tokens.slice(0, open));
  const previous = joinSpaced(before[before.length - 1].tokens);
  const mark = findHostMark(tokens, open);
  // Where recipients often had no host, `Doe, Ann Roe <ROE at MIT-MC>` is two of them.
  const isOld = mark < 0 || isArpanetHost(tokens, mark);
  if (SUFFIX.test(name)) return isOld ? 1 : Math.max(1, doubtful);
  if (isOld) return mark >= 0 && doubtful === 1 && GIVEN_NAME.test(name) ? 1 : 0;
  // So is `root, Ann Roe <ann@example.org>`.
  return ONE_LOWER_CASE_WORD.test(previous) && STARTS_UPPER_CASE.test(name) ? 0 : doubtful;
}
