// Replies that name their parent by its date: `Your message of 5 Apr 83 11:41:35 PST`.

import { MINUTE } from "../../dates/calendar.js";
import { type MailDate, parseDate } from "../../dates/date.js";
import type { MailHeaders } from "../../headers.js";
import { flattenAddresses } from "../flatten-addresses.js";
import type { Slot } from "./references.js";

/** No such phrase comes near this length, which bounds the work on one. */
const MAX_PHRASE = 400;
const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*";
const DATE_START = new RegExp(String.raw`\b${MONTH}\.? +\d|(?<![\d:/.-])\d`, "gi");
const DATE_END = /\s(?:from|by|to|about|re)\b|[<>"[;]|\.(?:\s+[^\d\s]|\s*$)|$/i;
const WORD = /[\p{L}\p{N}]+(?:[.-][\p{L}\p{N}]+)*/gu;
/** Of messages that nothing tells apart, only the first few are tried. */
const MAX_ALIKE = 3;

/** Puts each reply that has no parent among the messages under the one whose date it names. */
export function linkByNamedDates(slots: Slot[]): void {
  let minutes: Map<number, Minute> | undefined;
  for (const slot of slots) {
    if (slot.parent?.headers) continue;
    const phrase = slot.headers!.get("in-reply-to")?.slice(0, MAX_PHRASE);
    const named = phrase && findDate(phrase);
    if (!named) continue;
    minutes ??= indexByMinute(slots);
    const found = minuteKeys(named)
      .map((key) => minutes?.get(key))
      .filter((minute) => minute !== undefined);
    if (found.length === 0) continue;
    const first = found[0].slots[0];
    const isAlone = found.every(({ slots }) => slots.length === 1 && slots[0] === first);
    attachToFirst(
      slot,
      isAlone ? [first] : candidatesIn(found, cluesOf(named, phrase, slot.headers!)),
    );
  }
}

/** The likeliest first. */
function* candidatesIn(minutes: Minute[], clues: string[]): Generator<Slot, void> {
  for (const clue of clues) {
    for (const minute of minutes) {
      const fitting = minute.fitting(clue);
      if (fitting) yield* fitting;
    }
  }
}

function attachToFirst(reply: Slot, candidates: Iterable<Slot>): void {
  const missing = reply.parent;
  if (missing) reply.detach();
  for (const candidate of candidates) {
    // A message with some other id is not the one whose id the reply gives.
    if (missing && candidate.headers!.messageId !== null) continue;
    if (reply.attachTo(candidate)) return;
  }
  if (missing) reply.attachTo(missing);
}

function findDate(phrase: string): MailDate | undefined {
  const prose = phrase.replace(/<[^<>]*>/g, "<>");
  DATE_START.lastIndex = 0;
  for (let start; (start = DATE_START.exec(prose));) {
    const rest = prose.slice(start.index);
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

function indexByMinute(slots: Slot[]): Map<number, Minute> {
  const minutes = new Map<number, Minute>();
  for (const slot of slots) {
    const { date } = slot.headers!;
    for (const key of date ? minuteKeys(date) : []) {
      const minute = minutes.get(key);
      if (minute) minute.slots.push(slot);
      else minutes.set(key, new Minute([slot]));
    }
  }
  return minutes;
}

/** What may tell the parent from others of its minute, the surest first. */
function cluesOf({ date }: MailDate, phrase: string, reply: MailHeaders): string[] {
  // `Your message` is that of someone whom the reply goes to.
  const recipients = /\byour\b/i.test(phrase) ? flattenAddresses(reply.to).slice(0, 10) : [];
  const names = [...wordsOf(phrase), ...recipients.map(({ address }) => wordsOf(address)[0])];
  const senders = [...names.map((name) => `user ${name}`), ...names.map((name) => `name ${name}`)];
  const second = /:\d\d:\d\d/.test(phrase) ? `${date.getUTCSeconds()} ` : undefined;
  const exact = second ? [...senders.map((sender) => second + sender), second] : [];
  return [...exact, ...senders, ""];
}

/** The clues that fit a message. */
function marksOf({ date, from }: MailHeaders): string[] {
  const [author] = flattenAddresses(from);
  const user = wordsOf(author?.address ?? "").at(0);
  const surname = wordsOf(author?.name ?? "").at(-1) ?? user?.split(".")[0];
  const senders = [`user ${user}`, `name ${surname}`, ""];
  return [...senders, ...senders.map((sender) => `${date!.date.getUTCSeconds()} ${sender}`)];
}

function wordsOf(text: string): string[] {
  return text.toLowerCase().match(WORD) ?? [];
}

/** The messages of one minute. */
class Minute {
  #byMark?: Map<string, Slot[]>;

  constructor(readonly slots: Slot[]) {}

  fitting(clue: string): Slot[] | undefined {
    return (this.#byMark ??= this.#index()).get(clue);
  }

  #index(): Map<string, Slot[]> {
    const byMark = new Map<string, Slot[]>();
    for (const slot of this.slots) {
      for (const mark of marksOf(slot.headers!)) {
        const alike = byMark.get(mark) ?? [];
        if (alike.length < MAX_ALIKE) byMark.set(mark, [...alike, slot]);
      }
    }
    return byMark;
  }
}
