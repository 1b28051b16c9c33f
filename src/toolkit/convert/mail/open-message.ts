import { TiogaError } from "../../../document/error.js";
import type { TiogaNode } from "../../../document/node.js";
import type { MailHeaders } from "../../../mail/headers.js";
import type { MailMessage } from "../../../mail/mailboxes/message.js";
import { openDigest } from "../../../mail/messages/digest.js";
import { withLineFeeds } from "../../../mail/messages/lines.js";
import type { Message } from "../../../mail/messages/message.js";
import { parseMessage } from "../../../mail/messages/parse-message.js";
import { asParsed, type ParsedMessage } from "../../../mail/messages/parsed-message.js";
import { decodeUnstated } from "../../../mail/mime/charset.js";
import { textOfHtml } from "./html-text.js";
import { itemOf, noteOf, textOf } from "./message-nodes.js";

/** What there is to show of a message. */
export interface OpenedMessage {
  headers: MailHeaders;
  /** What its mailbox knows. */
  offset?: number | undefined;
  arrival?: Date | undefined;
  text: string;
  /** Its text, and the list of its attachments. */
  nodes: TiogaNode[];
  /** The messages of a digest, and those that are attached. */
  inner: Message[];
}

/** One message past the parser's limits should not cost the whole mailbox, so it is shown raw. */
export function openMessage(item: MailMessage | Message, opensDigest: boolean): OpenedMessage {
  try {
    return open(asParsed(isStored(item) ? parseMessage(item) : item), opensDigest);
  } catch (error) {
    if (!(error instanceof TiogaError) || error.code !== "LIMIT_EXCEEDED") throw error;
    const text = withLineFeeds(decodeUnstated(isStored(item) ? item.body : item.root.content));
    const nodes = [noteOf(`${error.message}, so it is shown as it is stored.`), ...textOf(text)];
    return { headers: item.headers, offset: (item as MailMessage).offset, text, nodes, inner: [] };
  }
}

function isStored(item: MailMessage | Message): item is MailMessage {
  return typeof item === "object" && item !== null && "body" in item;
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
  return { headers, offset, arrival, text, nodes: [...textOf(text), ...files.map(itemOf)], inner };
}

/** The plain text, less the digits of uuencoded files, and what only the HTML says. */
function readableText(message: ParsedMessage): string {
  const whole = message.text ?? "";
  let text = "";
  let kept = 0;
  for (const { from, to } of message.uuencodedFiles) {
    text += whole.slice(kept, whole.indexOf("\n", from) + 1);
    kept = to;
  }
  text += whole.slice(kept);
  const { html, htmlAlone } = message.sorted;
  const fromHtml = (text.trim() === "" ? html : htmlAlone).map((part) => textOfHtml(part.text));
  return [text, ...fromHtml].join("\n");
}
