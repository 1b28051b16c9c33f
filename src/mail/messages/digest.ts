// Digests: messages that hold other messages, as MIME parts or between lines of hyphens.

import type { Range } from "../../document/node.js";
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
  const digests = sorted.text.map((part) => openText(part, headers.subject ?? ""));
  const members = digests.flatMap((digest) => digest?.members ?? []);
  if (members.length === 0) return { members };
  const texts = digests.map((digest, index) => digest?.ownText ?? sorted.text[index].asText);
  return { members, ownText: texts.join("\n") };
}

function mimeMembers({ type, parts }: MimePart): Message[] {
  const isDigest = type === "multipart/digest";
  return parts.flatMap((part) => (isDigest && part.message) || mimeMembers(part));
}

// A line of hyphens, with the blank lines after it.
// MH labels its lines. Other labels, such as `Original Message`, mark what a reply quotes.
const RULE =
  /(?<![^\n])-{3,}(?: ?(?:message \d+|next message|forwarded messages|end of [^\n]{1,80}?)[ -]*|[ \t]*)(?:\n(?:\s*\n)?|$)/gi;
const END_LINE = /(?<![^\n])[ *]{0,40}end of [^\n]{0,80}digest\b/gi;
const TOPICS =
  /\btoday'?s topics\b|\btopics(?: [a-z]+){0,4}:|\bin this (?:issue|digest)\b|^ *contents:/im;
// What Mailman puts between the last message and the closing line.
const FOOTER = /^(?:Subject: Digest Footer|_{20,})\n/;
const LAST_NEWLINES = /(?<!\n)\n+$/;
// RFC 934 puts `- ` before a line that starts with a hyphen.
const STUFFING = /(?<![^\n])- (?=-)/g;

/** Splits bytes and not characters, since each message may have a charset of its own. */
function openText(part: MimePart, subject: string): Digest | undefined {
  if (part.type === "text/html") return undefined;
  const text = withLineFeeds(toByteString(part.content));
  const rules = Array.from(text.matchAll(RULE), ({ index, 0: rule }): Range => {
    return { from: index, to: index + rule.length };
  });
  const openers = rules.filter(({ to }, at) =>
    startsWholeHeader(text.slice(to, rules[at + 1]?.from), "from", "date"),
  );
  if (openers.length === 0) return undefined;
  const opening = text.slice(0, openers[0].from);
  const lastOpener = openers[openers.length - 1];
  END_LINE.lastIndex = lastOpener.to;
  const endLine = END_LINE.exec(text)?.index;
  const lastRules = rules.filter(({ from }) => from > lastOpener.from);
  const footer = lastRules.findLast(({ to }) => to < (endLine ?? 0) && FOOTER.test(text.slice(to)));
  const end = (footer ?? closingRule(lastRules, endLine ?? text.length))?.from ?? endLine;

  // People forward and quote messages between hyphens too, so it takes more than that.
  const namesDigest = /digest\b/i.test(subject) && !baseSubject(subject).isReply;
  const isNamed = endLine !== undefined || TOPICS.test(opening) || namesDigest;
  const signs = [isNamed, end !== undefined, openers.length > 1].filter(Boolean).length;
  if (signs < 2) return undefined;
  const members = openers.map(({ to }, at) => {
    const member = text.slice(to, openers[at + 1]?.from ?? end).replace(LAST_NEWLINES, "\n");
    return readBytes(fromByteString(member.replace(STUFFING, "")), part.contentSettings);
  });
  const ownText = opening + text.slice(end ?? text.length);
  return { members, ownText: part.charactersOf(fromByteString(ownText)) };
}

/** The rule after the last message, if one stands just before `end`. */
function closingRule(rules: Range[], end: number): Range | undefined {
  const endingAt = (at: number): Range | undefined => rules.find(({ to }) => to === at);
  const last = endingAt(end);
  // TOPS-20's mailer put a rule of its own after the digest's.
  return last && (endingAt(last.from) ?? last);
}
