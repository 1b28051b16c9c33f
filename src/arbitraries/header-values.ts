// Generators of the values of header fields, each with one way to write it.

import fc, { type Arbitrary } from "fast-check";
import type { Address } from "../mail/addresses/address-list.js";
import type { Mailbox } from "../mail/addresses/mailbox.js";
import { MINUTE, type MailDate } from "../mail/dates/date.js";
import type { ParameterizedValue } from "../mail/mime/parameters.js";
import { percentEncoded, quoted } from "../mail/writing/words.js";
import { printable } from "./characters.js";
import { mostly } from "./choices.js";

/** A value with one way to write it. The text may be folded at any space. */
export interface Written<T> {
  text: string;
  value: T;
}

const ZONES = Object.entries({ GMT: 0, EST: -300, EDT: -240, CST: -360, PST: -480, PDT: -420 });

const letter = fc.nat(25).map((index) => String.fromCharCode(0x61 + index));
// In old mail `at` is not a word but an @.
export const word = fc
  .string({ unit: letter, minLength: 1, maxLength: 6 })
  .filter((text) => text !== "at");
const dotted = words(".");
const addrSpec = fc.tuple(dotted, dotted).map((parts) => parts.join("@"));

/** Printable ASCII that neither starts nor ends with a blank, and holds no encoded word. */
export const plainText = fc
  .string({ unit: printable, maxLength: 30 })
  .map((text) => text.replaceAll("=?", "=").replace(/ +/g, " ").trim())
  .filter((text) => !text.includes("=?"));
const anyText = fc.string({
  unit: mostly(printable, 2, fc.constantFrom(..."éßñ€Ωя日本😀")),
  minLength: 1,
  maxLength: 12,
});

/** Text as UTF-8 in one or more encoded words, each of whole characters. */
const encodedWords: Arbitrary<Written<string>> = fc
  .array(fc.tuple(anyText, fc.boolean()), { minLength: 1, maxLength: 3 })
  .map((pieces) => ({
    text: pieces.map(([text, base64]) => encodeWord(text, base64)).join(" "),
    value: pieces.map(([text]) => text).join(""),
  }));

export const subject = mostly(
  plainText.map(itself),
  2,
  encodedWords,
  words(" ").map((text) => itself(`${text} naïve 日本`)),
);

export const messageId = addrSpec.map((id) => ({ text: `<${id}>`, value: id }));

export const messageIds = fc
  .array(messageId, { minLength: 1, maxLength: 3 })
  .map((ids) => join(ids, " "));

export const contentType: Arbitrary<Written<ParameterizedValue>> = fc
  .tuple(
    fc.constantFrom("text/plain", "application/octet-stream"),
    fc.uniqueArray(word.chain(parameter), { maxLength: 3, selector: ({ value }) => value[0] }),
  )
  .map(([type, params]) => ({
    text: [type, ...params.map(({ text }) => text)].join("; "),
    value: { value: type, params: Object.fromEntries(params.map(({ value }) => value)) },
  }));

export function mailboxList(historical: boolean): Arbitrary<Written<Mailbox[]>> {
  return fc.array(mailbox(historical), { minLength: 1, maxLength: 3 }).map((all) => join(all));
}

export function addressList(historical: boolean): Arbitrary<Written<Address[]>> {
  const group = fc
    .tuple(words(" "), fc.array(mailbox(historical), { maxLength: 3 }))
    .map(([name, all]) => {
      const { text, value: members } = join(all);
      return { text: `${name}:${text && " "}${text};`, value: { group: name, members } };
    });
  const address = mostly<Written<Address>>(mailbox(historical), 4, group);
  return fc.array(address, { minLength: 1, maxLength: 4 }).map((all) => join(all));
}

export function date(historical: boolean): Arbitrary<Written<MailDate>> {
  // Two-digit years reach 2049.
  const clock = fc.date({ min: new Date(0), max: new Date("2049-12-31"), noInvalidDate: true });
  const modern = fc.tuple(clock, fc.integer({ min: -48, max: 56 })).map(([shown, quarters]) => {
    const size = Math.abs(quarters) * 15;
    const zone = `${quarters < 0 ? "-" : "+"}${pad(Math.floor(size / 60))}${pad(size % 60)}`;
    const text = shown.toUTCString().replace("GMT", zone);
    return { text, value: moment(shown, 1000, quarters * 15) };
  });
  const old = fc
    .tuple(clock, fc.constantFrom(...ZONES), fc.nat(4))
    .map(([shown, [zone, offset], form]) => ({
      text: oldDateForms(shown, zone)[form],
      value: moment(shown, MINUTE, offset),
    }));
  return historical ? mostly(modern, 1, old) : modern;
}

function oldDateForms(shown: Date, zone: string): string[] {
  const [weekday, date, month, year, hours, minute] = shown.toUTCString().split(/[ ,:]+/);
  const [day, hour, shortYear] = [Number(date), Number(hours), year.slice(2)];
  return [
    `${day} ${month} ${shortYear} ${hours}:${minute} ${zone}`,
    `${day} ${month.toUpperCase()} ${year} ${hours}${minute}-${zone}`,
    `${day}-${month}-${shortYear} ${hour}:${minute}:00 ${zone} (${weekday})`,
    `${month} ${day}, ${year} ${hour % 12 || 12}:${minute}${hour < 12 ? "AM" : "PM"}-${zone}`,
    `${weekday} ${month} ${day} ${hours}:${minute}:00 ${zone} ${year}`,
  ];
}

/** The moment at which a clock in that zone shows that time, cut to a whole `unit`. */
function moment(shown: Date, unit: number, offsetMinutes: number): MailDate {
  const time = shown.getTime() - (shown.getTime() % unit);
  return { date: new Date(time - offsetMinutes * MINUTE), offsetMinutes };
}

export function mailbox(historical: boolean): Arbitrary<Written<Mailbox>> {
  const quotedName = plainText.map((name) => ({ text: quoted(name), value: name }));
  const displayName = mostly(words(" ").map(itself), 1, quotedName, encodedWords);
  const modern = addrSpec.map(itself);
  const address = historical ? mostly(modern, 2, oldAddress()) : modern;
  const bare = address.map(({ text, value }) => ({ text, value: { name: "", address: value } }));
  const named = fc.tuple(displayName, address).map(([name, { text, value }]) => ({
    text: `${name.text} <${text}>`,
    value: { name: name.value, address: value },
  }));
  const commented = fc.tuple(words(" "), address).map(([name, { text, value }]) => ({
    text: `${text} (${name})`,
    value: { name, address: value },
  }));
  return mostly(bare, 1, named, commented);
}

/** ARPANET, Grapevine, XNS and UUCP. */
function oldAddress(): Arbitrary<Written<string>> {
  return fc.tuple(word, word, fc.nat(6)).map(([user, place, form]) => {
    const host = place.toUpperCase();
    return [
      { text: `${user} at ${host}`, value: `${user}@${host}` },
      { text: `Al ${user} at ${host}`, value: `Al ${user}@${host}` },
      itself(`${user}@${host}@MIT-MC`),
      itself(`${user}.pa`),
      itself(`${user}^.pa`),
      itself(`${user}:${host}:Xerox`),
      itself(`${place}!${user}`),
    ][form];
  });
}

function parameter(name: string): Arbitrary<Written<[string, string]>> {
  const written = (text: string, value: string): Written<[string, string]> => ({
    text: name + text,
    value: [name, value],
  });
  return mostly(
    word.map((value) => written(`=${value}`, value)),
    1,
    plainText.map((value) => written(`=${quoted(value)}`, value)),
    anyText.map((value) => written(`*=utf-8''${escaped(value)}`, value)),
  );
}

function words(separator: string): Arbitrary<string> {
  return fc.array(word, { minLength: 1, maxLength: 3 }).map((all) => all.join(separator));
}

function itself(text: string): Written<string> {
  return { text, value: text };
}

function join<T>(all: Written<T>[], separator = ", "): Written<T[]> {
  return {
    text: all.map(({ text }) => text).join(separator),
    value: all.map(({ value }) => value),
  };
}

function encodeWord(text: string, base64: boolean): string {
  if (!base64) return `=?utf-8?Q?${escaped(text).replaceAll("%", "=")}?=`;
  return `=?UTF-8?B?${btoa(String.fromCharCode(...new TextEncoder().encode(text)))}?=`;
}

function escaped(text: string): string {
  return text.replace(/[^a-z0-9]+/gi, percentEncoded);
}

function pad(number: number): string {
  return String(number).padStart(2, "0");
}
