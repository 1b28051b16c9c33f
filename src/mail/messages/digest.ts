import { fromByteString, toByteString } from "../byte-strings.js";
import { withLineFeeds } from "./lines.js";
import type { Message } from "./message.js";
import type { MimePart } from "./mime-part.js";
import { readBytes } from "./parse-message.js";
import { asParsed, type ParsedMessage } from "./parsed-message.js";
import { splitTextDigest } from "./text-digest.js";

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
  const members = digests.flatMap((digest) => digest.members);
  if (members.length === 0) return { members };
  const texts = digests.map(({ ownText }, index) => ownText ?? sorted.text[index].text);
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
