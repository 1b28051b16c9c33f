import { splitFieldLines } from "../split-header.js";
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
const NAMES_DIGEST = /digest\b|\btopics\b|\bin this issue\b|\bcontents:/i;
const TELLING_FIELDS = ["from", "date", "subject", "to"];
const STUFFING = /(?<![^\n])- (?=-)/g;

/** Cuts up a text with LF line ends, if it is a digest. */
export function splitTextDigest(text: string, subject: string): TextDigest | undefined {
  const rules = findRules(text);
  const openers = rules.filter(({ to }, at) => startsMessage(text.slice(to, rules[at + 1]?.from)));
  if (openers.length === 0) return undefined;
  const opening = text.slice(0, openers[0].from);
  const end = findEnd(text, openers[openers.length - 1], rules);

  // People forward and quote messages between hyphens too, so it takes more than that.
  const isNamed = !baseSubject(subject).isReply && NAMES_DIGEST.test(`${subject}\n${opening}`);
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

/** Where the last message stops: at `End of … Digest`, or at a last rule that closes the text. */
function findEnd(text: string, lastOpener: Rule, rules: Rule[]): number | undefined {
  END_LINE.lastIndex = lastOpener.to;
  const endLine = END_LINE.exec(text)?.index;
  const later = rules.filter(({ from }) => from > lastOpener.from);
  const closing = later.findLast(({ to }) => to === (endLine ?? text.length));
  if (!closing) return endLine;
  // TOPS-20's mailer put a rule of its own after the digest's.
  return (later.find(({ to }) => to === closing.from) ?? closing).from;
}

/** RFC 934 puts `- ` before a line that starts with a hyphen. */
function unstuffed(text: string): string {
  let end = text.length;
  while (text[end - 1] === "\n" && text[end - 2] === "\n") end--;
  return text.slice(0, end).replace(STUFFING, "");
}
