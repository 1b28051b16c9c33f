// Threads: arranging messages under those that they answer.

import { quote, TiogaError } from "../../document/error.js";
import type { MailHeaders } from "../headers.js";
import { linkByNamedDates, linkByReferences, type Slot } from "./links.js";

/** A message with the replies to it. */
export interface Thread<T> {
  /** `null` stands for a missing parent. Only the top of a thread can be one. */
  message: T | null;
  /** In order of date. */
  replies: Thread<T>[];
}

interface HasHeaders {
  headers: MailHeaders;
  arrival?: unknown;
}

/** Earlier than any date, for a message that has none. */
const NO_DATE = -Number.MAX_SAFE_INTEGER;

/**
 * Arranges messages in threads, in order of date, by the REFERENCES algorithm of RFC 5256. Before
 * subjects are compared, a reply that names its parent by date, as in `In-Reply-To: Your message of
 * 5 Apr 83 11:41 PST`, goes under the message of that minute, as an instant or as written. The
 * seconds and the sender that it names settle a tie.
 *
 * Every item appears once. One with no date counts from its `arrival`, or else comes first. A
 * thread may be as deep as there are items, so walk it with a stack of your own.
 */
export function threadMessages<
  T extends {
    /** All that threading looks at, beside `arrival`. */
    headers: MailHeaders;
  },
>(items: Iterable<T>): Thread<T>[] {
  const messages = checkedList(items);
  const slots = linkByReferences(messages.map(({ headers }) => headers));
  linkByNamedDates(slots);

  const threads = messages.map((message): Thread<T> => ({ message, replies: [] }));
  // The sort is stable, so the order of the items settles a tie.
  const inOrder = threads
    .map((thread, index) => ({ thread, slot: slots[index], time: timeOf(messages[index]) }))
    .sort((a, b) => a.time - b.time);
  const ranks = new Map(inOrder.map(({ thread }, rank) => [thread, rank]));
  const rankOf = (thread: Thread<T>): number => ranks.get(thread) ?? rankOf(thread.replies[0]);
  const byDate = (a: Thread<T>, b: Thread<T>): number => rankOf(a) - rankOf(b);

  const tops = mergeBySubject(prune(new Map(inOrder.map(({ slot, thread }) => [slot, thread]))));
  for (const { replies } of tops) replies.sort(byDate);
  return tops.sort(byDate);
}

function checkedList<T extends HasHeaders>(items: Iterable<T>): T[] {
  const list = typeof items?.[Symbol.iterator] === "function" ? [...items] : undefined;
  if (list?.every((item) => item?.headers?.fields)) return list;
  const message = `The messages are ${quote(items)}; they must be a list, each with its headers`;
  throw new TiogaError("BAD_ARGUMENT", message);
}

function timeOf({ headers, arrival }: HasHeaders): number {
  const date = headers.date?.date ?? arrival;
  return date instanceof Date ? date.getTime() : NO_DATE;
}

/**
 * Steps 2 to 4: nests the threads, which come in order of date, and returns the top ones. A missing
 * message stays only at the top, and only if it joins several.
 */
function prune<T>(threads: Map<Slot, Thread<T>>): Thread<T>[] {
  const tops: Thread<T>[] = [];
  const placeholders = new Map<Slot, Thread<T>>();
  const parentThread = (parent: Slot): Thread<T> => {
    const passed: Slot[] = [];
    let found: Thread<T> | undefined;
    for (let slot: Slot | undefined = parent; slot && !found; slot = slot.parent) {
      found = threads.get(slot) ?? placeholders.get(slot);
      if (!found) passed.push(slot);
    }
    if (!found) tops.push((found = { message: null, replies: [] }));
    for (const slot of passed) placeholders.set(slot, found);
    return found;
  };
  for (const [{ parent }, thread] of threads) {
    (parent ? parentThread(parent).replies : tops).push(thread);
  }
  return tops.map((top) =>
    top.message === null && top.replies.length === 1 ? top.replies[0] : top,
  );
}

/** Step 5: joins the threads that have one base subject. */
function mergeBySubject<T extends HasHeaders>(tops: Thread<T>[]): Thread<T>[] {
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

export interface BaseSubject {
  /** In one case and one normal form, for comparing. */
  key: string;
  /** Whether it was marked as a reply or a forward. */
  isReply: boolean;
}

const BLOB = String.raw`\[[^[\]]*\] ?`;
const LEADER = new RegExp(`^(?: |(${BLOB})|((?:RE|FWD?) ?(?:${BLOB})?:))`);
const FORWARD_TRAILER = "(FWD)";
const FORWARD_OPENER = "[FWD:";

/** The base subject of RFC 5256, section 2.1. */
export function baseSubject(subject: string): BaseSubject {
  let key = subject
    .normalize("NFKD")
    .toUpperCase()
    .replace(/[ \t\r\n]+/g, " ");
  let isReply = false;
  for (;;) {
    for (key = key.trimEnd(); key.endsWith(FORWARD_TRAILER); isReply = true) {
      key = key.slice(0, -FORWARD_TRAILER.length).trimEnd();
    }
    for (let found; (found = LEADER.exec(key));) {
      const [leader, blob, mark] = found;
      if (blob === key) break;
      isReply ||= mark !== undefined;
      key = key.slice(leader.length);
    }
    if (!key.startsWith(FORWARD_OPENER) || !key.endsWith("]")) return { key, isReply };
    key = key.slice(FORWARD_OPENER.length, -1);
    isReply = true;
  }
}
