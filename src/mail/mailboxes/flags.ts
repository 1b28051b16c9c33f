// What each format records about a message's state, in one vocabulary.

import type { LaurelFlags } from "./leaders.js";
import type { MessageNotes } from "./message.js";

export type Flags = NonNullable<MessageNotes["flags"]>;

/** By their bits, from the lowest. */
const TENEX_BITS = ["seen", "deleted", "flagged", "answered"] as const;
const EMLX_BITS = [
  "seen",
  "deleted",
  "answered",
  "",
  "flagged",
  "",
  "draft",
  "",
  "forwarded",
] as const;
const MAILDIR_LETTERS = {
  D: "draft",
  F: "flagged",
  P: "forwarded",
  R: "answered",
  S: "seen",
  T: "deleted",
} as const;
const BABYL_LABELS = ["answered", "deleted", "flagged", "forwarded"] as const;
// Where a file's name may hold no colon, programs use another character.
const MAILDIR_INFO = /[:;!]2,([A-Za-z]*)$/;
const MAILDIR_TIME = /^\d{9,10}(?=[._])/;

export function laurelFlags({ seen, deleted }: LaurelFlags): Flags {
  return [...(seen ? ["seen" as const] : []), ...(deleted ? ["deleted" as const] : [])];
}

export function babylFlags(labels: string[]): Flags {
  const names = labels.map((label) => label.toLowerCase());
  const flags = BABYL_LABELS.filter((label) => names.includes(label));
  return names.includes("unseen") ? flags : ["seen", ...flags];
}

export function tenexFlags(octal: string): Flags {
  return flagsIn(parseInt(octal.slice(-2), 8), TENEX_BITS);
}

/** What the plist of an .emlx file says. */
export function emlxNotes(plist: string): MessageNotes {
  const numberUnder = (key: string): number =>
    Number(new RegExp(`<key>${key}</key>\\s*<(?:integer|real)>([\\d.]{1,20})<`).exec(plist)?.[1]);
  const bits = numberUnder("flags");
  return {
    ...(bits >= 0 && { flags: flagsIn(bits, EMLX_BITS) }),
    ...arrivalAt(numberUnder("date-received") || numberUnder("date-sent")),
  };
}

/** What the name of a file in a maildir says: `1700000000.M1P2.host:2,RS`. */
export function maildirNotes(fileName: string): MessageNotes {
  const letters = MAILDIR_INFO.exec(fileName)?.[1];
  const set = Object.entries(MAILDIR_LETTERS).filter(([letter]) => letters?.includes(letter));
  return {
    ...(letters !== undefined && { flags: set.map(([, flag]) => flag) }),
    ...arrivalAt(Number(MAILDIR_TIME.exec(fileName)?.[0])),
  };
}

function flagsIn(bits: number, names: readonly (Flags[number] | "")[]): Flags {
  return names.filter(
    (name, bit): name is Flags[number] => name !== "" && ((bits >> bit) & 1) === 1,
  );
}

function arrivalAt(seconds: number): MessageNotes {
  return seconds > 0 && seconds < 1e10 ? { arrival: new Date(Math.floor(seconds) * 1000) } : {};
}
