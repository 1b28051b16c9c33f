// Mail as a document: each message is a heading, with its text and its replies under it.

import { checkOptions } from "../../../document/arguments.js";
import { badArgument, quote, TiogaError, wrongValue } from "../../../document/error.js";
import { LITERAL_DISPLAY } from "../../../document/known-properties.js";
import { resolveLimits, type Limits } from "../../../document/limits.js";
import type { TiogaDocument, TiogaNode } from "../../../document/node.js";
import { crc32 } from "../../../format/bytes/checksums.js";
import { encodeUtf8 } from "../../../format/characters/unicode.js";
import { flattenAddresses } from "../../../mail/addresses/address-list.js";
import type { MailHeaders } from "../../../mail/headers.js";
import { withLineFeeds } from "../../../mail/lines.js";
import type { MailMessage } from "../../../mail/mailboxes/message.js";
import { openDigest } from "../../../mail/messages/digest.js";
import type { Attachment, Message } from "../../../mail/messages/message.js";
import { isStored, parseMessage } from "../../../mail/messages/parse-message.js";
import { asParsed, type ParsedMessage } from "../../../mail/messages/parsed-message.js";
import { decodeUnstated } from "../../../mail/mime/charset.js";
import { threadMessages, type Thread } from "../../../mail/threads/thread-messages.js";
import { NO_HOST } from "../../../mail/writing/addresses.js";
import { InputMeter } from "../input.js";
import { headingOf, itemOf, nodesOf, placeholderFor, type Origin } from "./message-nodes.js";

/** Options for `fromMail`. `maxBytes` bounds all the messages together. */
export interface FromMailOptions extends Limits {
  /** The document's title. Default: it has none. */
  title?: string | undefined;
  /** Nests replies under their parents. If false, messages stay in their order. Default true. */
  threads?: boolean | undefined;
  /** The name of the mailbox, for the messages that have no `file` of their own. */
  file?: string | undefined;
  /** @internal Gets each attachment, by the node that lists it. */
  attachments?: Map<TiogaNode, Attachment> | undefined;
}

interface ShownMessage extends Pick<OpenedMessage, "headers" | "arrival"> {
  /** With the message's own nodes under it. */
  heading: TiogaNode;
  /** The messages inside it. */
  held: Thread<ShownMessage>[];
}

/** Each digest in a digest is a copy of most of the text, so deeper ones stay as text. */
const MAX_DIGEST_LEVEL = 8;

/**
 * Makes a document of mail. Each message is a `head` node with its subject, sender and date. Under
 * it stand its addresses, its text, its attachments' names, where it came from, the messages that
 * it holds, and its replies. The heading has the properties `Subject`, `From`, `Sender`,
 * `Date`, `Day` and `Anchor`, a name that does not depend on the message's place.
 *
 * Every exporter shows the text as it was written. The text is the message's `text`, so of HTML
 * the words and the links' addresses are kept. An attachment's bytes are not.
 *
 * @throws `LIMIT_EXCEEDED` if the messages or the document pass one of the limits.
 */
export function fromMail(
  messages: Iterable<(MailMessage | Message) & { file?: string | undefined }>,
  options: FromMailOptions = {},
): TiogaDocument {
  checkArguments(messages, options);
  const { title, threads = true } = options;
  const anchorUses = new Map<string, number>();
  const meter = new InputMeter(resolveLimits(options));
  let bytes = 0;
  const arrange = (list: ShownMessage[]): Thread<ShownMessage>[] =>
    threads ? threadMessages(list) : list.map((message) => ({ message, replies: [] }));

  // What it returns holds no bytes of the message, so those can be freed.
  function show(item: MailMessage | Message, outer: Origin, level: number): ShownMessage {
    if (level === 0) bytes += isStored(item) ? item.bytes.length : asParsed(item).size;
    meter.check("maxBytes", bytes);
    const opened = openMessage(item, level < MAX_DIGEST_LEVEL);
    const { headers, arrival, files } = opened;
    const origin = { file: outer.file, offset: opened.offset ?? outer.offset };
    const heading = headingOf(headers, anchorOf(opened, anchorUses));
    const items = files.map(itemOf);
    for (const [index, node] of items.entries()) options.attachments?.set(node, files[index]);
    const nodes = nodesOf(opened, items, origin);
    if (nodes.length > 0) heading.children = nodes;
    // Counting now, at no depth yet, spares a refusal the wait for all the other messages.
    for (const node of [heading, ...nodes]) meter.count(node, 0);
    const held = arrange(opened.inner.map((inner) => show(inner, origin, level + 1)));
    return { headers, arrival, heading, held };
  }

  const root = meter.count({ text: "", props: [{ ...LITERAL_DISPLAY }] }, 0);
  if (title) root.children = [meter.count({ text: title.toWellFormed(), format: "title" }, 1)];
  const shown = Array.from(messages, (item) => show(item, { file: item?.file ?? options.file }, 0));
  // Threads may be too deep to recurse on, so the list grows as it is read.
  const waiting = arrange(shown).map((thread) => ({ thread, parent: root, depth: 1 }));
  for (const { thread, parent, depth } of waiting) {
    const { message, replies } = thread;
    const node = message?.heading ?? meter.count(placeholderFor(replies[0].message!.headers), 0);
    meter.check("maxDepth", node.children ? depth + 1 : depth);
    (parent.children ??= []).push(node);
    for (const each of [...(message?.held ?? []), ...replies]) {
      waiting.push({ thread: each, parent: node, depth: depth + 1 });
    }
  }
  return { root };
}

function checkArguments(messages: Iterable<unknown>, options: FromMailOptions): void {
  checkOptions(options);
  if (typeof messages?.[Symbol.iterator] !== "function") {
    const text = `The messages are ${quote(messages)}; gather those of readMailbox in a list first`;
    throw badArgument(text);
  }
  for (const name of ["title", "file"] as const) {
    if (options[name] === undefined || typeof options[name] === "string") continue;
    throw wrongValue(name, options[name], "a string");
  }
}

/** What there is to show of a message. */
interface OpenedMessage {
  headers: MailHeaders;
  /** What its mailbox knows. */
  offset?: number | undefined;
  arrival?: Date | undefined;
  text: string;
  /** What a reader should know about the text. */
  note?: string;
  files: Attachment[];
  /** The messages of a digest, and those that are attached. */
  inner: Message[];
}

/** One message past the parser's limits should not cost the whole mailbox, so it is shown raw. */
function openMessage(item: MailMessage | Message, opensDigest: boolean): OpenedMessage {
  try {
    return open(asParsed(isStored(item) ? parseMessage(item) : item), opensDigest);
  } catch (error) {
    if (!(error instanceof TiogaError) || error.code !== "LIMIT_EXCEEDED") throw error;
    const text = withLineFeeds(decodeUnstated(isStored(item) ? item.body : item.root.content));
    const note = `${error.message}, so it is shown as it is stored.`;
    const { headers, offset } = item as MailMessage;
    return { headers, offset, text, note, files: [], inner: [] };
  }
}

function open(message: ParsedMessage, opensDigest: boolean): OpenedMessage {
  const { headers, offset, arrival, attachments } = message;
  const digest = opensDigest ? openDigest(message) : undefined;
  const members = new Set(digest?.members);
  const listed = attachments.filter(({ part }) => !part.message || !members.has(part.message));
  const text = digest?.ownText ?? readableText(message);
  const inner = [...members, ...listed.flatMap(({ part }) => part.message ?? [])];
  // A file that is uuencoded in a digest is listed with the message that holds it.
  const files =
    digest?.ownText === undefined ? listed : listed.filter(({ part }) => part !== message.root);
  return { headers, offset, arrival, text, files, inner };
}

/** The text, less the digits of uuencoded files. */
function readableText({ text, uuencodedFiles: files }: ParsedMessage): string {
  const whole = text ?? "";
  const parts = files.map(({ from }, at) =>
    whole.slice(files[at - 1]?.to, whole.indexOf("\n", from) + 1),
  );
  return parts.join("") + whole.slice(files.at(-1)?.to);
}

/**
 * Names each message by its day and a hash of what it is, such as `m-19830405-1c291ca3`. So a link
 * lasts when the mailbox grows, is sorted, or is converted to another format.
 */
function anchorOf({ headers, text }: OpenedMessage, uses: Map<string, number>): string {
  const { date, subject, messageId, from } = headers;
  const time = date?.date.toISOString() ?? "";
  const authors = flattenAddresses(from).map(({ name, address }) => address || name);
  const identity = messageId ? [gistOf(messageId)] : [...authors.map(gistOf), text.trim()];
  const hash = crc32(encodeUtf8([time, subject, ...identity].join("\n")));
  const day = time.slice(0, 10).replace(/\D/g, "") || "0";
  const name = `m-${day}-${hash.toString(16).padStart(8, "0")}`;
  // Copies of a message are told apart by their order.
  const use = (uses.get(name) ?? 0) + 1;
  uses.set(name, use);
  return use === 1 ? name : `${name}-${use}`;
}

/** An old id or address, without what it gains when it is rewritten by today's rules. */
function gistOf(name: string): string {
  return name
    .replace(`@${NO_HOST}`, "")
    .replace(/%([\dA-F]{2})/g, (_, digits: string) => String.fromCharCode(parseInt(digits, 16)))
    .replace(/[\s"\\]/g, "");
}
