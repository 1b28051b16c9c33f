import { splitFieldLines } from "../header-block.js";
import { baseSubject } from "./threads/base-subject.js";

export interface TextDigest {
  members: string[];
  /** What stands before the first of them and after the last. */
  ownText: string;
}

/** A line of hyphens, with the blank lines after it. */
interface Rule {
  from: number;
  to: number;
}

// MH labels its lines. Other labels, such as `Original Message`, mark what a reply quotes.
const RULE =
  /(?<![^\n])-{3,}(?: ?(?:message \d+|next message|forwarded messages|end of [^\n]{1,80}?)[ -]*|[ \t]*)(?:\n|$)/gi;
const BLANK_LINES = /\s*\n/y;
const END_LINE = /(?<![^\n])[ *]{0,40}end of [^\n]{0,80}digest\b/gi;
const TOPICS =
  /\btoday'?s topics\b|\btopics(?: [a-z]+){0,4}:|\bin this (?:issue|digest)\b|^ *contents:/im;
const TELLING_FIELDS = ["from", "date", "subject", "to"];
// What Mailman puts between the last message and the closing line.
const FOOTER = /Subject: Digest Footer\n|_{20,}\n/y;
const STUFFING = /(?<![^\n])- (?=-)/g;

/** Cuts up a text with LF line ends, if it is a digest. */
export function splitTextDigest(text: string, subject: string): TextDigest | undefined {
  const rules = findRules(text);
  const openers = rules.filter(({ to }, at) => startsMessage(text.slice(to, rules[at + 1]?.from)));
  if (openers.length === 0) return undefined;
  const opening = text.slice(0, openers[0].from);
  const lastOpener = openers[openers.length - 1];
  END_LINE.lastIndex = lastOpener.to;
  const endLine = END_LINE.exec(text)?.index;
  const lastRules = rules.filter(({ from }) => from > lastOpener.from);
  const footer = lastRules.findLast(({ to }) => to < (endLine ?? 0) && startsFooter(text, to));
  const end = (footer ?? closingRule(lastRules, endLine ?? text.length))?.from ?? endLine;

  // People forward and quote messages between hyphens too, so it takes more than that.
  const isNamed = endLine !== undefined || TOPICS.test(opening) || namesDigest(subject);
  const signs = [isNamed, end !== undefined, openers.length > 1].filter(Boolean).length;
  if (signs < 2) return undefined;
  const members = openers.map(({ to }, at) =>
    unstuffed(text.slice(to, openers[at + 1]?.from ?? end)),
  );
  return { members, ownText: opening + text.slice(end ?? text.length) };
}

function findRules(text: string): Rule[] {
  return Array.from(text.matchAll(RULE), ({ index: from, 0: line }) => {
    BLANK_LINES.lastIndex = from + line.length;
    return { from, to: BLANK_LINES.test(text) ? BLANK_LINES.lastIndex : from + line.length };
  });
}

function startsMessage(text: string): boolean {
  const { lines } = splitFieldLines(text);
  if (!lines[0]?.name) return false;
  const names = new Set(lines.map(({ name }) => name.toLowerCase()));
  const telling = TELLING_FIELDS.filter((name) => names.has(name));
  return telling.length >= 2 && (names.has("from") || names.has("date"));
}

function startsFooter(text: string, at: number): boolean {
  FOOTER.lastIndex = at;
  return FOOTER.test(text);
}

function namesDigest(subject: string): boolean {
  return /digest\b/i.test(subject) && !baseSubject(subject).isReply;
}

/** The rule after the last message, if one stands just before `end`. */
function closingRule(rules: Rule[], end: number): Rule | undefined {
  const endingAt = (at: number): Rule | undefined => rules.find(({ to }) => to === at);
  const last = endingAt(end);
  // TOPS-20's mailer put a rule of its own after the digest's.
  return last && (endingAt(last.from) ?? last);
}

/** RFC 934 puts `- ` before a line that starts with a hyphen. */
function unstuffed(text: string): string {
  let end = text.length;
  while (text[end - 1] === "\n" && text[end - 2] === "\n") end--;
  return text.slice(0, end).replace(STUFFING, "");
}
