import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { headerBlockArbitrary } from "../../src/arbitraries/headers.js";
import * as mail from "../../src/mail/index.js";
import { hostileBytes, hostileText, syntaxSoup } from "../support/mail-arbitraries.js";
import {
  box,
  inChunks,
  led,
  MAILBOXES,
  meaning,
  readAll,
  stamped,
  withProblems,
} from "../support/mail.js";
import { takeShareOfRuns } from "../support/mail-runs.js";

takeShareOfRuns(0.4);

const newline = fc.constantFrom("\r\n", "\n", "\r");
const oneLine = hostileText.map((text) => text.replace(/[\r\n]/g, ""));
const decodedField = fc.constantFrom(
  "To",
  "Subject",
  "Date",
  "References",
  "Message-ID",
  "Content-Type",
);

describe("the header parser", () => {
  it("finds the values that a block was made from", () => {
    fc.assert(
      fc.property(headerBlockArbitrary(), fc.boolean(), ({ text, fields, expected }, asBytes) => {
        const input = asBytes ? Buffer.from(text) : text;
        const headers = mail.parseHeaders(input);
        for (const key in expected) expect(headers[key]).toEqual(expected[key]);
        expect([headers.fields, headers.problems, headers.bodyOffset]).toEqual([
          fields,
          [],
          input.length,
        ]);
      }),
    );
  });

  it("reads a field the same however it is folded", () => {
    const wellFormed = headerBlockArbitrary().map(({ fields }) => [
      fields[0].name,
      fields[0].value,
    ]);
    const field = fc.oneof(wellFormed, fc.tuple(decodedField, oneLine));
    const choices = fc.infiniteStream(fc.boolean());
    fc.assert(
      fc.property(field, newline, choices, ([name, value], end, folds) => {
        const folded = ` ${value}`.replace(/[ \t]/g, (blank) =>
          folds.next().value ? end + blank : blank,
        );
        expect(meaning(mail.parseHeaders(`${name}:${folded}${end}${end}`))).toEqual(
          meaning(mail.parseHeaders(`${name}: ${value}\n\n`)),
        );
      }),
    );
  });

  it("throws on no input, and stays inside it", () => {
    fc.assert(
      fc.property(fc.oneof(hostileText, hostileBytes), (input) => {
        const { problems, bodyOffset } = mail.parseHeaders(input);
        expect(Math.max(bodyOffset, ...problems.map(({ offset }) => offset))).toBeLessThanOrEqual(
          input.length,
        );
      }),
    );
  });

  it("throws on no value, and reports each date that it cannot read", () => {
    fc.assert(
      fc.property(hostileText, (text) => {
        for (const parse of [
          mail.parseAddressList,
          mail.parseMessageIds,
          mail.parseParameters,
          mail.decodeWords,
        ]) {
          expect(withProblems(parse, text).value).toEqual(parse(text));
        }
        const { value, codes } = withProblems(mail.parseDate, text);
        expect(value ? Number.isFinite(value.date.getTime()) : codes.includes("BAD_DATE")).toBe(
          true,
        );
      }),
    );
  });

  it("keeps the fields after any damage short of a blank line", () => {
    fc.assert(
      fc.property(decodedField, hostileText, newline, (name, damage, end) => {
        const lines = `${name}: ${damage}`.split(/[\r\n]+/).filter(Boolean);
        const text = [...lines, 'Resent-To: "Bo" <b@c>', "", ""].join(end);
        for (const input of [text, Buffer.from(text)]) {
          expect(mail.parseHeaders(input).fields.at(-1).raw).toBe('Resent-To: "Bo" <b@c>');
        }
      }),
    );
  });

  it("keeps the first recipient whatever follows", () => {
    fc.assert(
      fc.property(syntaxSoup, (rest) => {
        expect(mail.parseAddressList(`Ann <a@b.c>, ${rest}`)[0]).toEqual(box("a@b.c", "Ann"));
      }),
    );
  });

  it("reads a usual date as it does any other", () => {
    const parts = (...choices) => fc.tuple(...choices.map((each) => fc.constantFrom(...each)));
    const days = parts(
      ["", "Tue, ", "Monday "],
      ["5 ", "31-"],
      ["Apr ", "JULY-", "Sun "],
      ["83", "1983,"],
    );
    const figures = parts(["04/", "13/", "00/"], ["05/", "13/", "31/"], ["83", "05"]);
    const times = parts(
      [" 11:41", " 1:41", "  2359", " 24:00"],
      ["", ":35", ":60"],
      ["", "-PST", " -0000", " xyt (pst)"],
    );
    fc.assert(
      fc.property(fc.oneof(days, figures), times, (day, time) => {
        const text = [...day, ...time].join("");
        // A blank before it takes a date off the quick path.
        expect(withProblems(mail.parseDate, text)).toEqual(
          withProblems(mail.parseDate, ` ${text}`),
        );
      }),
    );
  });

  it("reads a plain list as the full grammar does", () => {
    const piece = fc.constantFrom(
      ...["a", "B", "at", " at ", " ", ".", "@", " @ ", "<", ">", ",", ", ", '"q"', '""', "a@b"],
      ...["(c)", " (c)", "(BUG c)", " (Sent by c)", "<a@b>", " <a>", "Jr.", "=?utf-8?Q?a", "?="],
    );
    fc.assert(
      fc.property(fc.string({ unit: piece, maxLength: 6 }), (text) => {
        // An empty entry takes a list off the quick path.
        expect(withProblems(mail.parseAddressList, text)).toEqual(
          withProblems(mail.parseAddressList, `${text},,`),
        );
      }),
    );
  });
});

describe("the quick ways to read a field", () => {
  it("agree with the full grammars, which a comment calls for", () => {
    const parts = (...all) => fc.array(fc.constantFrom(...all)).map((each) => each.join(""));
    const ids = parts("<a@b>", "<a.@b..c>", "<1.x@MC>", "<5apr83.@b>", " ", "\t", "from", "a", ",");
    const type = parts("; a=b", ';B="c; d"', ";", " ", "; constructor=1", "/x", '; e=""', "=");
    fc.assert(
      fc.property(ids, type, (idsText, typeText) => {
        expect(mail.parseMessageIds(idsText)).toEqual(mail.parseMessageIds(`()${idsText}`));
        expect(mail.parseParameters(`a${typeText}`)).toEqual(
          mail.parseParameters(`()a${typeText}`),
        );
      }),
    );
  });
});

describe("readMailbox", () => {
  const FROM = "From ann Tue Apr  5 11:41:00 1983\n";
  const padding = fc.nat(700).map((length) => "x".repeat(length));
  const message = fc.tuple(headerBlockArbitrary(), padding);
  const sizes = fc.array(
    fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 900 })),
    { minLength: 1 },
  );

  it("finds the messages that a file was made from", async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.array(message, { maxLength: 4 }),
        fc.constantFrom(...Object.keys(MAILBOXES)),
        sizes,
        async (all, format, lengths) => {
          const stored = all.map(([{ text }, body]) =>
            Buffer.from(`${text}${body}.\n`).toString("latin1"),
          );
          const file = MAILBOXES[format](stored);
          const messages = await readAll(inChunks(Buffer.from(file, "latin1"), lengths));
          expect(
            messages.map(({ headers, body }) => [
              headers.fields,
              headers.problems,
              Buffer.from(body).toString(),
            ]),
          ).toEqual(all.map(([{ fields }, body]) => [fields, [], `${body}.\n`]));
        },
      ),
    );
  });

  it("reads any file the same however it is cut into chunks", async () => {
    const separator = fc.constantFrom(
      FROM,
      `\n${FROM}`,
      "\rFrom x\rTo: y\r",
      "*start*\r\n00030 00024 US \r\n",
      "\n\n",
      "\n\x1f\n",
      "\x1fTo: y\n",
      "\n\x04",
      "\0\0\0",
      "\x01\x01\x01\x01\n",
      "BABYL OPTIONS:\n\x1f",
      "\x1f\f\n1,,\nTo: y\n",
      "\n*** EOOH ***\n",
      "12\nTo: y\n\n",
      "<?xml <plist",
      led("To: y\n"),
    );
    const part = fc.oneof(
      separator,
      syntaxSoup,
      syntaxSoup.map((text) => stamped(text)),
      padding,
    );
    const file = fc
      .tuple(separator, fc.array(part), fc.constantFrom("utf8", "latin1", "utf16le"))
      .map(([first, parts, encoding]) => Buffer.from(first + parts.join(""), encoding));
    const plain = (messages) =>
      messages.map((each) => ({ ...each, headers: each.headers.toJSON() }));
    await fc.assert(
      fc.asyncProperty(fc.oneof(file, file, hostileBytes), sizes, async (bytes, lengths) => {
        expect(plain(await readAll(inChunks(bytes, lengths)))).toEqual(plain(await readAll(bytes)));
      }),
    );
  });
});
