import { LITERAL_DISPLAY } from "../../../document/known-properties.js";
import { checkOptions } from "../../../document/arguments.js";
import { quote, TiogaError } from "../../../document/error.js";
import { DEFAULT_LIMITS } from "../../../document/limits.js";
import type { TiogaDocument } from "../../../document/node.js";
import { TreeBuilder } from "../../../document/tree.js";
import type { MailMessage } from "../../../mail/mailboxes/message.js";
import type { Message } from "../../../mail/messages/message.js";
import { threadMessages, type Thread } from "../../../mail/messages/threads/thread-messages.js";
import { Anchors } from "./anchors.js";
import { fieldsOf, headingOf, originOf, standInFor, type Origin } from "./message-nodes.js";
import { openMessage, type OpenedMessage } from "./open-message.js";

/** Options for `fromMail`. */
export interface FromMailOptions {
  /** The document's title. Default: it has none. */
  title?: string | undefined;
  /** Nests replies under their parents. If false, messages stay in their order. Default true. */
  threads?: boolean | undefined;
  /** The name of the mailbox, for the messages that have no `file` of their own. */
  file?: string | undefined;
}

interface ShownMessage extends OpenedMessage {
  anchor: string;
  origin: Origin;
  /** The messages inside it. */
  held: Thread<ShownMessage>[];
}

/** Each digest in a digest is a copy of most of the text, so deeper ones stay as text. */
const MAX_DIGEST_LEVEL = 8;

/**
 * Makes a document of mail. Each message is a `head` node with its subject, sender and date. Under
 * it stand its addresses, its text, its attachments' names, where it came from, the messages that
 * it holds, and its replies. The heading has the properties `Subject`, `From`, `Date` and `Anchor`,
 * a name that does not depend on the message's place.
 *
 * Every exporter shows the text as it was written. Of a message that has only HTML, the words are
 * kept. An attachment's bytes are not.
 */
export function fromMail(
  messages: Iterable<(MailMessage | Message) & { file?: string | undefined }>,
  options: FromMailOptions = {},
): TiogaDocument {
  checkArguments(messages, options);
  const { title, threads = true } = options;
  const anchors = new Anchors();
  const arrange = (list: ShownMessage[]): Thread<ShownMessage>[] =>
    threads ? threadMessages(list) : list.map((message) => ({ message, replies: [] }));

  function show(item: MailMessage | Message, outer: Origin, level: number): ShownMessage {
    const opened = openMessage(item, level < MAX_DIGEST_LEVEL);
    const origin = { file: outer.file, offset: opened.offset ?? outer.offset };
    const anchor = anchors.nameOf(opened);
    const held = arrange(opened.inner.map((inner) => show(inner, origin, level + 1)));
    // Without `inner`, the bytes of the attachments can be freed.
    return { ...opened, inner: [], anchor, origin, held };
  }

  const tree = new TreeBuilder();
  tree.add({ text: "", props: [{ ...LITERAL_DISPLAY }] }, 0);
  if (title) tree.add({ text: title.toWellFormed(), format: "title" }, 1);
  const shown = Array.from(messages, (item) => show(item, { file: item?.file ?? options.file }, 0));
  addThreads(tree, arrange(shown));
  return { root: tree.finish() };
}

function checkArguments(messages: Iterable<unknown>, options: FromMailOptions): void {
  checkOptions(options);
  if (typeof messages?.[Symbol.iterator] !== "function") {
    const text = `The messages are ${quote(messages)}; gather those of readMailbox in a list first`;
    throw new TiogaError("BAD_ARGUMENT", text);
  }
  for (const name of ["title", "file"] as const) {
    if (options[name] === undefined || typeof options[name] === "string") continue;
    throw new TiogaError("BAD_ARGUMENT", `${name} is ${quote(options[name])}; it must be a string`);
  }
}

function addThreads(tree: TreeBuilder, threads: Thread<ShownMessage>[]): void {
  const waiting = threads.map((thread) => ({ thread, depth: 1 })).reverse();
  for (let next; (next = waiting.pop());) {
    const { thread, depth } = next;
    const { message, replies } = thread;
    if (message) {
      const { headers, anchor, nodes, origin } = message;
      tree.add(headingOf(headers, anchor), depth);
      for (const node of [...fieldsOf(headers), ...nodes, ...originOf(origin)]) {
        tree.add(node, depth + 1);
      }
    } else {
      tree.add(standInFor(replies[0].message!.headers), depth);
    }
    const below = Math.min(depth + 1, DEFAULT_LIMITS.maxDepth - 1);
    for (const each of [...(message?.held ?? []), ...replies].reverse()) {
      waiting.push({ thread: each, depth: below });
    }
  }
}
