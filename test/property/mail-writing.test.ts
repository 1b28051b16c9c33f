import fc from "fast-check";
import PostalMime from "postal-mime";
import { describe, expect, it } from "vitest";
import { headerBlockArbitrary } from "../../src/arbitraries/headers.js";
import { editHeaders, formatField, parseHeaders } from "../../src/mail/index.js";
import { FIELDS } from "../../src/mail/fields/syntax.js";
import { mboxEntry } from "../../src/mail/writing/mbox-entry.js";
import { hostileBytes, hostileText } from "../support/mail-arbitraries.js";
import { expectSameWhenWritten, faultsOfForm } from "../support/mail-fields.js";
import { box, group, readAll } from "../support/mail.js";
import { takeShareOfRuns } from "../support/mail-runs.js";

takeShareOfRuns(0.4);

const piece = fc.oneof(
  fc.constantFrom(" ", " ", "  ", "\t", "\r\n", "\nBcc: x@y", "=?utf-8?Q?a?=", " at ", "é", "😀"),
  fc.constantFrom(...'"\\()<>,;:@.', "word", "x".repeat(70), "y".repeat(1000)),
  fc.string({ unit: "grapheme", maxLength: 5 }),
);
const text = fc.string({ unit: piece });
const anyText = fc.oneof(text, hostileText).map((each) => each.toWellFormed());
const addressList = (name) => {
  const mailbox = fc.tuple(fc.emailAddress(), name).map((parts) => box(...parts));
  const members = fc.array(mailbox, { maxLength: 3 });
  const named = fc.tuple(name.filter(Boolean), members).map(([title, all]) => group(title, ...all));
  return fc.array(fc.oneof(mailbox, named), { maxLength: 5 });
};
const mailDate = fc.record({
  date: fc.integer({ min: -2e9, max: 2e9 }).map((seconds) => new Date(seconds * 1000)),
  offsetMinutes: fc.option(fc.integer({ min: -1439, max: 1439 })),
});
const parameterized = (value) =>
  fc.record({
    value: fc.constant("application/pdf"),
    params: fc.dictionary(fc.constantFrom("name", "x-size", "boundary"), value),
  });

/** Reads one field back, having checked its form. */
function readBack(name, value) {
  const field = formatField(name, value);
  expect(faultsOfForm(field)).toEqual([]);
  const headers = parseHeaders(`${field}\r\n`);
  expect([headers.fields.length, headers.problems]).toEqual([1, []]);
  return headers;
}

describe("formatField", () => {
  it("writes what we read back", () => {
    const values = fc.tuple(anyText, addressList(anyText), mailDate, parameterized(anyText));
    fc.assert(
      fc.property(values, ([subject, to, date, type]) => {
        expect(readBack("Subject", subject).subject).toBe(subject);
        expect(readBack("To", to).to).toEqual(to);
        expect(readBack("Date", date).date).toEqual(date);
        expect(readBack("Content-Type", type).contentType).toEqual(type);
      }),
    );
  });

  it("writes what postal-mime reads back", async () => {
    // It makes a space of each newline, and trims names.
    const line = text.map((each) => each.replace(/[\r\n]/g, ""));
    const name = line.map((each) => each.trim());
    const ours = (entry) =>
      entry.group ? group(entry.name, ...entry.group.map(ours)) : box(entry.address, entry.name);
    // It decodes a file name twice.
    const fileName = name.filter((each) => each !== "" && !each.includes("=?"));
    const values = fc.tuple(line, addressList(name), mailDate, fileName);
    await fc.assert(
      fc.asyncProperty(values, async ([subject, to, date, filename]) => {
        const message = editHeaders("Content-Type: application/pdf\r\n\r\nx", {
          Subject: subject,
          To: to,
          Date: date,
          "Content-Disposition": { value: "attachment", params: { filename } },
        });
        const theirs = await PostalMime.parse(message);
        expect(theirs.subject ?? "").toBe(subject);
        expect((theirs.to ?? []).map(ours)).toEqual(to);
        expect(theirs.date).toBe(date.date.toISOString());
        expect(theirs.attachments[0].filename).toBe(filename);
      }),
    );
  });

  it("folds at 78 unless one word is longer", () => {
    fc.assert(
      fc.property(text, addressList(text), (subject, to) => {
        const lines = (formatField("Subject", subject) + formatField("To", to)).split("\r\n");
        for (const line of lines.filter(({ length }) => length > 78)) {
          expect(line.replace(/^\w+:/, "").slice(1)).not.toMatch(/\S \S|=\?utf-8\?.\?.*\?=$/);
        }
      }),
    );
  });

  it("lets no name or value add a field or a recipient", () => {
    const name = fc.oneof(fc.constantFrom("To", "Content-Type", "Message-ID", "X-A"), anyText);
    const value = fc.oneof(
      anyText,
      anyText.map((address) => [box(address)]),
      anyText.map((key) => ({ value: key, params: {} })),
      anyText.map((key) => ({ value: "a/b", params: { [key]: "" } })),
    );
    fc.assert(
      fc.property(name, value, (name, value) => {
        let field;
        try {
          field = formatField(name, value);
        } catch (error) {
          return void expect(error.code).toBe("BAD_ARGUMENT");
        }
        const headers = parseHeaders(`${field}X-Last: 1\r\n\r\n`);
        expect(headers.fields.map((each) => each.name)).toEqual([name, "X-Last"]);
        if (name === "To" && Array.isArray(value)) expect(headers.to).toHaveLength(1);
      }),
    );
  });
});

describe("a field that is read, written and read again", () => {
  it("means the same if it is well formed", () => {
    fc.assert(
      fc.property(headerBlockArbitrary(), ({ fields }) => {
        expect(fields.filter((field) => !expectSameWhenWritten(field))).toEqual([]);
      }),
    );
  });

  it("means the same, or is refused, whatever it holds", () => {
    const word = fc.constantFrom(
      ...["a@b.c", "<a@b.c>", "Zoë", "(é)", "(a (b))", '"é, b"', " ", " ", "\t", ",", ";", "a/b"],
      ...["n=é", 'n="a b"', "<https://b.c/?a,b>", "from", "by", "with", "5 Apr 83 11:41 PST"],
      ...["=?utf-8?Q?a=2C?=", `=?utf-8?Q?${"a".repeat(80)}?=`, "(", '"', "<", ">", ":", "\\", "\0"],
    );
    const name = fc.constantFrom(...FIELDS.keys(), "X-Other");
    fc.assert(
      fc.property(name, fc.array(word, { minLength: 1 }), (name, words) => {
        expectSameWhenWritten(parseHeaders(`${name}: ${words.join("")}\n\n`).fields[0]);
      }),
    );
  });
});

describe("editHeaders", () => {
  it("changes the named fields and nothing else", () => {
    const name = fc.constantFrom("SUBJECT", "comments", "X-a", "X-New");
    const changes = fc.dictionary(name, fc.option(anyText));
    fc.assert(
      fc.property(headerBlockArbitrary(), changes, ({ text, fields }, changes) => {
        const body = "Subject: in the body\r\né\n";
        const edited = editHeaders(text + body, { "X-Kept": "1", ...changes });
        const after = parseHeaders(edited);
        const changed = ["x-kept", ...Object.keys(changes).map((key) => key.toLowerCase())];
        const others = (all) => all.filter((field) => !changed.includes(field.name.toLowerCase()));
        expect(others(after.fields)).toEqual(others(fields));
        expect(edited.slice(after.bodyOffset)).toBe(body);
        for (const [key, value] of Object.entries(changes)) {
          const written = value === null ? [] : parseHeaders(formatField(key, value)).getAll(key);
          expect(after.getAll(key)).toEqual(written);
        }
        const asBytes = editHeaders(Buffer.from(text + body), { "X-Kept": "1", ...changes });
        expect(Buffer.from(asBytes).toString()).toBe(edited);
      }),
    );
  });
});

describe("mboxEntry", () => {
  it("makes of any message one that a reader finds again", async () => {
    await fc.assert(
      fc.asyncProperty(fc.oneof(hostileText, hostileBytes), async (input) => {
        const entries = (await readAll(input)).flatMap((message) => [
          mboxEntry(message),
          mboxEntry(message),
        ]);
        const file = Buffer.concat(entries);
        expect(file.toString("latin1").match(/^From /gm) ?? []).toHaveLength(entries.length);
        expect(await readAll(file)).toHaveLength(entries.length);
      }),
    );
  });
});
