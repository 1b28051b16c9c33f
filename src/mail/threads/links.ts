// Finding a reply's parent: by the ids that it cites, or by the date that it names, as in
// `Your message of 5 Apr 83 11:41:35 PST`.

import { unquote } from "../../lex822/lexer.js";
import { flattenAddresses } from "../addresses/address-list.js";
import { MINUTE, parseDate, type MailDate } from "../dates/date.js";
import type { MailHeaders } from "../headers.js";

/** A message's place in a thread. With no `headers` it is one that others refer to. */
export class Slot {
  headers?: MailHeaders;
  parent?: Slot;
  #children?: Set<Slot>;

  /** Moves it under `parent`, unless that would make a loop. Says whether it did. */
  attachTo(parent: Slot): boolean {
    // The way up from one of its descendants is no longer than it has descendants. Counting them
    // in step keeps a long thread from taking quadratic time.
    const descendants = this.#subtree();
    for (let above: Slot | undefined = parent; above && !descendants.next().done;) {
      if (above === this) return false;
      above = above.parent;
    }
    this.detach();
    this.parent = parent;
    (parent.#children ??= new Set()).add(this);
    return true;
  }

  detach(): void {
    if (this.parent) this.parent.#children?.delete(this);
    this.parent = undefined;
  }

  *#subtree(): Generator<Slot, void> {
    yield this;
    const found: Slot[] = [this];
    for (const slot of found) {
      for (const child of slot.#children ?? []) yield (found[found.length] = child);
    }
  }
}

const QUOTED_START = /^"(?:[^"\\]|\\.){0,1000}"/;

/** Gives the one slot for each id. */
function slotsById(): (id: string) => Slot {
  const slots = new Map<string, Slot>();
  return (written) => {
    const id = written.startsWith('"') ? written.replace(QUOTED_START, unquote) : written;
    let slot = slots.get(id);
    if (!slot) slots.set(id, (slot = new Slot()));
    return slot;
  };
}

/** Of the messages that share an id, the first has it. */
function ownSlot(headers: MailHeaders, slotFor: (id: string) => Slot): Slot {
  const named = headers.messageId === null ? undefined : slotFor(headers.messageId);
  const own = named && !named.headers ? named : new Slot();
  own.headers = headers;
  return own;
}

/** The ids of a message's ancestors, the oldest first. */
function ancestorIds({ references, inReplyTo }: MailHeaders): string[] {
  return references.length > 0 ? references : inReplyTo.slice(0, 1);
}

/** Links by ids, the surest links first. Returns a slot for each message, in order. */
export function linkByIds(messages: MailHeaders[]): Slot[] {
  const slotFor = slotsById();
  const slots = messages.map((headers) => ownSlot(headers, slotFor));
  for (const slot of slots) {
    slot.headers!.inReplyTo.map(slotFor).some((parent) => parent.headers && slot.attachTo(parent));
  }
  for (const slot of slots) {
    const ancestors = ancestorIds(slot.headers!).map(slotFor);
    if (!slot.parent) ancestors.findLast((parent) => slot.attachTo(parent));
  }
  // Only a message that is missing takes its parent from the first References that give one.
  const placed = new Set<Slot>();
  for (const headers of messages) {
    const [oldest, ...others] = ancestorIds(headers).map(slotFor);
    for (const [index, slot] of others.entries()) {
      if (!slot.headers && !placed.has(slot)) slot.attachTo(others[index - 1] ?? oldest);
      placed.add(slot);
    }
  }
  return slots;
}

/** Step 1 of RFC 5256's REFERENCES. Returns a slot for each message, in order. */
export function linkByReferences(messages: MailHeaders[]): Slot[] {
  const slotFor = slotsById();
  return messages.map((headers) => {
    const ancestors = ancestorIds(headers).map(slotFor);
    for (const [index, slot] of ancestors.entries()) {
      if (index > 0 && !slot.parent) slot.attachTo(ancestors[index - 1]);
    }
    const own = ownSlot(headers, slotFor);
    own.detach();
    if (ancestors.length > 0) own.attachTo(ancestors.at(-1)!);
    return own;
  });
}

/** No such phrase comes near this length, which bounds the work on one. */
const MAX_PHRASE = 400;
const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*";
const DATE_START = new RegExp(String.raw`\b${MONTH}\.? +\d|(?<![\d:/.-])\d`, "gi");
const DATE_END = /\s(?:from|by|to|about|re)\b|[<>"[;]|\.(?:\s+[^\d\s]|\s*$)|$/i;
const WORD = /[\p{L}\p{N}]+(?:[.-][\p{L}\p{N}]+)*/gu;
/** Of the messages of one minute, only this many are considered. */
const MAX_IN_MINUTE = 25;

/** Puts each reply that has no parent among the messages under the one whose date it names. */
export function linkByNamedDates(slots: Slot[]): void {
  let minutes: Map<number, Slot[]> | undefined;
  for (const reply of slots) {
    if (reply.parent?.headers) continue;
    const phrase = reply.headers!.get("in-reply-to")?.slice(0, MAX_PHRASE);
    const named = phrase && findDate(phrase);
    if (!named) continue;
    minutes ??= indexByMinute(slots);
    const candidates = [...new Set(minuteKeys(named).flatMap((key) => minutes?.get(key) ?? []))]
      // A message with some other id is not the one whose id the reply gives.
      .filter(({ headers }) => !reply.parent || headers!.messageId === null);
    if (candidates.length > 1) sortByFit(candidates, named, phrase, reply.headers!);
    candidates.some((slot) => reply.attachTo(slot));
  }
}

function findDate(phrase: string): MailDate | undefined {
  const prose = phrase.replace(/<[^<>]*>/g, "<>");
  for (const { index } of prose.matchAll(DATE_START)) {
    const rest = prose.slice(index);
    const written = rest.slice(0, rest.search(DATE_END));
    // The date may stand in a comment, or have one of its own.
    const date = parseDate(written.split(/[()]/, 1)[0]) ?? parseDate(written);
    if (date) return date;
  }
  return undefined;
}

/** The minute as an instant, if the zone is known, and as written: an even number and an odd one. */
function minuteKeys({ date, offsetMinutes }: MailDate): number[] {
  const minute = Math.floor(date.getTime() / MINUTE);
  const written = 2 * (minute + (offsetMinutes ?? 0)) + 1;
  return offsetMinutes === null ? [written] : [2 * minute, written];
}

function indexByMinute(slots: Slot[]): Map<number, Slot[]> {
  const minutes = new Map<number, Slot[]>();
  for (const slot of slots) {
    const { date } = slot.headers!;
    for (const key of date ? minuteKeys(date) : []) {
      const others = minutes.get(key) ?? [];
      if (others.length < MAX_IN_MINUTE) minutes.set(key, [...others, slot]);
    }
  }
  return minutes;
}

/** Settles a tie between messages of one minute: by the seconds, then the user, then the surname. */
function sortByFit(slots: Slot[], named: MailDate, phrase: string, reply: MailHeaders): void {
  // `Your message` is that of someone whom the reply goes to.
  const recipients = /\byour\b/i.test(phrase) ? flattenAddresses(reply.to).slice(0, 10) : [];
  const names = [...wordsOf(phrase), ...recipients.map(({ address }) => wordsOf(address)[0])];
  const second = /:\d\d:\d\d/.test(phrase) ? named.date.getUTCSeconds() : undefined;
  const fitOf = ({ headers }: Slot): number => {
    const author = flattenAddresses(headers!.from).at(0);
    const [user = ""] = wordsOf(author?.address ?? "");
    const surname = wordsOf(author?.name ?? "").at(-1) ?? user.split(".")[0];
    const bySender = names.includes(user) ? 2 : Number(names.includes(surname));
    return (headers!.date!.date.getUTCSeconds() === second ? 4 : 0) + bySender;
  };
  const fits = new Map(slots.map((slot) => [slot, fitOf(slot)]));
  slots.sort((a, b) => fits.get(b)! - fits.get(a)!);
}

function wordsOf(text: string): string[] {
  return text.toLowerCase().match(WORD) ?? [];
}
