// Digests: messages that hold other messages, as MIME parts or between lines of hyphens.

import { fromByteString, toByteString } from "../byte-strings.js";
import { startsWholeHeader } from "../header-lines.js";
import { withLineFeeds } from "../lines.js";
import { baseSubject } from "../threads/subjects.js";
import type { Message } from "./message.js";
import type { MimePart } from "./mime-part.js";
import { readBytes } from "./parse-message.js";
import { asParsed, type ParsedMessage } from "./parsed-message.js";

export interface Digest {
  members: Message[];
  /** Of a text digest, the text that is in no member. */
  ownText?: string;
}

/**
 * The messages inside a multipart/digest or a text digest: those of RFC 1153 and RFC 934, and
 * looser ones that have a list of topics and then messages between lines of hyphens. Any other
 * message gives none. A line of hyphens ends a message only if a header or the digest's end follows.
 *
 * @throws `LIMIT_EXCEEDED` as `parseMessage` does, for a message in a text digest.
 */
export function splitDigest(message: Message): Message[] {
  return openDigest(asParsed(message)).members;
}

export function openDigest({ root, sorted, headers }: ParsedMessage): Digest {
  const parts = mimeMembers(root);
  if (parts.length > 0) return { members: parts };
  const digests: Digest[] = sorted.text.map((part) =>
    part.type === "text/html" ? { members: [] } : openText(part, headers.subject ?? ""),
  );
  const members = digests.flatMap((digest) => digest.members);
  if (members.length === 0) return { members };
  const texts = digests.map(({ ownText }, index) => ownText ?? sorted.text[index].asText);
  return { members, ownText: texts.join("\n") };
}

function mimeMembers({ type, parts }: MimePart): Message[] {
  const isDigest = type === "multipart/digest";
  return parts.flatMap((part) => (isDigest && part.message) || mimeMembers(part));
}

/** Splits bytes and not characters, since each message may have a charset of its own. */
function openText(part: MimePart, subject: string): Digest {
  const digest = splitTextDigest(withLineFeeds(toByteString(part.content)), subject);
  if (!digest) return { members: [] };
  return {
    members: digest.members.map((text) => readBytes(fromByteString(text), part.contentSettings)),
    ownText: part.charactersOf(fromByteString(digest.ownText)),
  };
}

interface TextDigest {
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
// What Mailman puts between the last message and the closing line.
const FOOTER = /Subject: Digest Footer\n|_{20,}\n/y;
const STUFFING = /(?<![^\n])- (?=-)/g;

/** Cuts up a text with LF line ends, if it is a digest. */
function splitTextDigest(text: string, subject: string): TextDigest | undefined {
  const rules = findRules(text);
  const openers = rules.filter(({ to }, at) =>
    startsWholeHeader(text.slice(to, rules[at + 1]?.from)),
  );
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
