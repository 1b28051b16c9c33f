// Threads: arranging messages under those that they answer.

import { checkOptions } from "../../document/arguments.js";
import { badArgument, quote, wrongValue } from "../../document/error.js";
import { DAY } from "../dates/date.js";
import type { Message } from "../messages/message.js";
import { linkByIds, linkByNamedDates, linkByReferences, type Slot } from "./links.js";
import { baseSubject, subjectOf } from "./subjects.js";

/** A message with the replies to it. */
export interface Thread<T> {
  /** `null` stands for a missing parent. Only the top of a thread can be one. */
  message: T | null;
  /** In order of date. */
  replies: Thread<T>[];
}

/** Options for `threadMessages`. */
export interface ThreadOptions {
  /**
   * `"rfc5256"` gives exactly that RFC's REFERENCES, which an IMAP server must. It joins all the
   * messages of one subject, however far apart. By default only replies are joined by subject.
   */
  algorithm?: "rfc5256" | undefined;
}

type Item = Pick<Message, "headers"> & { arrival?: unknown };

interface DatedSlot {
  slot: Slot;
  time: number;
}

/** Earlier than any date, for a message that has none. */
const NO_DATE = -Number.MAX_SAFE_INTEGER;
/** A subject that has rested this long starts another conversation. */
const SUBJECT_LIFETIME = 90 * DAY;

/**
 * Arranges messages in threads, in order of date. A reply's parent is, by the first that applies:
 *
 * 1. The message that In-Reply-To names, or else the last in References, if it is there.
 * 2. The message of the minute that the reply names, as in `Your message of 5 Apr 83 11:41 PST`.
 *    The seconds and the sender that it names settle a tie.
 * 3. The nearest earlier one in References.
 * 4. If its subject starts with `Re:`, `AW:`, `SV:` or the like, an earlier message with that
 *    subject from the last 90 days. Mail from before 1990 that has no id needs no such mark.
 *
 * Every item appears once. One with no date counts from its `arrival`, or else comes first. A
 * thread may be as deep as there are items, so walk it with a stack of your own.
 */
export function threadMessages<T extends Pick<Message, "headers">>(
  items: Iterable<T>,
  options: ThreadOptions = {},
): Thread<T>[] {
  checkOptions(options);
  const isRfc = options.algorithm === "rfc5256";
  if (!isRfc && options.algorithm !== undefined) {
    throw wrongValue("algorithm", options.algorithm, '"rfc5256" or be left out');
  }
  const messages = typeof items?.[Symbol.iterator] === "function" ? [...items] : undefined;
  if (!messages?.every((item) => item?.headers?.fields)) {
    const message = `The messages are ${quote(items)}; they must be a list, each with its headers`;
    throw badArgument(message);
  }
  const slots = (isRfc ? linkByReferences : linkByIds)(messages.map(({ headers }) => headers));
  if (!isRfc) linkByNamedDates(slots);

  // The sort is stable, so the order of the items settles a tie.
  const inOrder = messages
    .map((message, index) => ({ message, slot: slots[index], time: timeOf(message) }))
    .sort((a, b) => a.time - b.time);
  if (!isRfc) linkBySubject(inOrder);
  const tops = prune<T>(
    new Map(inOrder.map(({ slot, message }) => [slot, { message, replies: [] }])),
  );
  if (!isRfc) return tops;

  const ranks = new Map<T | null, number>(inOrder.map(({ message }, rank) => [message, rank]));
  const rankOf = (thread: Thread<T>): number =>
    ranks.get(thread.message) ?? rankOf(thread.replies[0]);
  const byDate = (a: Thread<T>, b: Thread<T>): number => rankOf(a) - rankOf(b);
  const merged = mergeBySubject(tops);
  for (const { replies } of merged) replies.sort(byDate);
  return merged.sort(byDate);
}

function timeOf({ headers, arrival }: Item): number {
  const date = headers.date?.date ?? arrival;
  return date instanceof Date ? date.getTime() : NO_DATE;
}

/** Gives the nearest message at or above a slot, or the top slot if all those are missing. */
function nearestFinder(): (from: Slot) => Slot {
  const known = new Map<Slot, Slot>();
  return (from) => {
    const passed: Slot[] = [];
    let slot = from;
    for (; !slot.headers && slot.parent; slot = known.get(slot) ?? slot.parent) passed.push(slot);
    for (const each of passed) known.set(each, slot);
    return slot;
  };
}

/** Puts each reply whose ids lead nowhere under an earlier message. They come in order of date. */
function linkBySubject(messages: DatedSlot[]): void {
  const nearest = nearestFinder();
  // For each subject, the message that opened its conversation, and the latest one.
  const conversations = new Map<string, { opener: DatedSlot; latest: DatedSlot }>();
  for (const message of messages) {
    const { slot, time } = message;
    const { key, isReply } = subjectOf(slot.headers!);
    if (key === "") continue;
    const { opener, latest } = conversations.get(key) ?? {};
    const earlier = [opener, latest].find((each) => each && time - each.time <= SUBJECT_LIFETIME);
    const top = slot.parent && nearest(slot.parent);
    // Replies to one missing message move together.
    if (isReply && earlier && !top?.headers) (top ?? slot).attachTo(earlier.slot);
    const continues = earlier && earlier === opener && (isReply || top?.headers);
    conversations.set(key, { opener: continues ? earlier : message, latest: message });
  }
}

/**
 * Nests the threads, which come in order of date, and returns the top ones. A missing message stays
 * only at the top, and only if it joins several. These are steps 2 to 4 of RFC 5256.
 */
function prune<T>(threads: Map<Slot, Thread<T>>): Thread<T>[] {
  const tops: Thread<T>[] = [];
  const nearest = nearestFinder();
  for (const [slot, thread] of [...threads]) {
    const above = slot.parent && nearest(slot.parent);
    if (above && !threads.has(above)) {
      threads.set(above, { message: null, replies: [] });
      tops.push(threads.get(above)!);
    }
    (above ? threads.get(above)!.replies : tops).push(thread);
  }
  return tops.map((top) => (top.message || top.replies.length > 1 ? top : top.replies[0]));
}

/** Step 5 of RFC 5256: joins the threads that have one base subject. */
function mergeBySubject<T extends Item>(tops: Thread<T>[]): Thread<T>[] {
  const groups = new Map<string | Thread<T>, { top: Thread<T>; isReply: boolean }[]>();
  for (const top of tops) {
    const { headers } = top.message ?? top.replies[0].message!;
    const { key, isReply } = baseSubject(headers.subject ?? "");
    const group = groups.get(key || top);
    if (group) group.push({ top, isReply });
    else groups.set(key || top, [{ top, isReply }]);
  }
  return Array.from(groups.values(), (group) => {
    const leader =
      group.find(({ top }) => top.message === null) ??
      group.find(({ isReply }) => !isReply) ??
      group[0];
    let merged = leader.top;
    for (const { top, isReply } of group) {
      if (top === leader.top) continue;
      const takesIt = merged.message === null || (isReply && !leader.isReply);
      if (!takesIt) merged = { message: null, replies: [merged] };
      for (const reply of top.message === null ? top.replies : [top]) merged.replies.push(reply);
    }
    return merged;
  });
}
