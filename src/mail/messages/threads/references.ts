import { unquote } from "../../../lex822/unquote.js";
import type { MailHeaders } from "../../headers.js";
import { TreeNode } from "./tree-node.js";

/** A message's place in a thread. With no `headers` it is one that others refer to. */
export class Slot extends TreeNode {
  headers?: MailHeaders;
}

const QUOTED_START = /^"(?:[^"\\]|\\.){0,1000}"/;

/** Step 1 of RFC 5256's REFERENCES. Returns a slot for each message, in order. */
export function linkByReferences(messages: MailHeaders[]): Slot[] {
  const slots = new Map<string, Slot>();
  const slotFor = (written: string): Slot => {
    const id = written.startsWith('"') ? written.replace(QUOTED_START, unquote) : written;
    let slot = slots.get(id);
    if (!slot) slots.set(id, (slot = new Slot()));
    return slot;
  };

  return messages.map((headers) => {
    const { messageId, references } = headers;
    let last: Slot | undefined;
    for (const id of references.length > 0 ? references : headers.inReplyTo.slice(0, 1)) {
      const slot = slotFor(id);
      if (last && !slot.parent) slot.attachTo(last);
      last = slot;
    }
    // Of the messages that share an id, the first has it.
    const named = messageId === null ? undefined : slotFor(messageId);
    const own = named && !named.headers ? named : new Slot();
    own.headers = headers;
    if (own.parent) own.detach();
    if (last) own.attachTo(last);
    return own;
  });
}
