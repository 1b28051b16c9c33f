import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { mailboxArbitrary } from "../../src/arbitraries/mailboxes/mailbox-arbitrary.js";
import { flattenAddresses, parseMessage } from "../../src/mail/index.js";
import { mboxEntry } from "../../src/mail/writing/mbox-entry.js";
import { inChunks, readAll } from "../support/mail.js";
import { takeShareOfRuns } from "../support/mail-runs.js";

takeShareOfRuns(0.5);

const latin1 = (bytes) => Buffer.from(bytes).toString("latin1");
const sizes = fc.array(fc.integer({ min: 30, max: 900 }), { minLength: 1 });

/** An attached message is lines of text, whose ends an mbox makes LF. */
function contents({ text, html, attachments }) {
  const files = attachments.map(({ filename, type, content }) => [
    filename,
    type,
    /^message|rfc822/.test(type) ? latin1(content).replace(/\r\n?/g, "\n") : latin1(content),
  ]);
  return { text, html, files };
}

/** Without the quotes, the host and the `%` that today's syntax asks for. */
function said({ from, date, subject }) {
  const senders = flattenAddresses(from).map(({ name, address }) => [
    name,
    address.replace(/"|@unknown.invalid$/g, "").replaceAll("%", "@"),
  ]);
  return { senders, time: date.date.getTime(), subject };
}

describe("any mailbox", () => {
  it("is read as the messages that it was made from", async () => {
    await fc.assert(
      fc.asyncProperty(mailboxArbitrary(), sizes, async ({ bytes, format, messages }, lengths) => {
        const found = await readAll(inChunks(bytes, lengths));
        expect(found.map((each) => [each.format, latin1(each.bytes)])).toEqual(
          messages.map((each) => [format, latin1(each.bytes)]),
        );
      }),
    );
  });

  it("has the same messages after it is made an mbox", async () => {
    await fc.assert(
      fc.asyncProperty(mailboxArbitrary(), async ({ bytes, messages }) => {
        const before = await readAll(bytes);
        const file = Buffer.concat(before.map(mboxEntry));
        const after = await readAll(file);
        expect(after.map((each) => contents(parseMessage(each)))).toEqual(
          messages.map(({ expected }) => contents(expected)),
        );
        expect(after.map(({ headers }) => said(headers))).toEqual(
          before.map(({ headers }) => said(headers)),
        );
        expect(latin1(Buffer.concat(after.map(mboxEntry)))).toBe(latin1(file));
      }),
    );
  });

  const between = fc.constantFrom("", "\n", "\0".repeat(600), "\x1a", "\xef\xbb\xbf", "\f\n");
  const joined = (first, gap, second) =>
    readAll(Buffer.concat([first.bytes, Buffer.from(gap, "latin1"), second.bytes]));

  it("that is an mbox can be joined to another", async () => {
    const mbox = mailboxArbitrary({ formats: ["mbox"] });
    await fc.assert(
      fc.asyncProperty(mbox, between, mbox, async (first, gap, second) => {
        const trimmed = ({ bytes }) => latin1(bytes).replace(/[\0\x1a\f\r\n]+$/, ""); // eslint-disable-line no-control-regex
        expect((await joined(first, gap, second)).map(trimmed)).toEqual(
          [...first.messages, ...second.messages].map(trimmed),
        );
      }),
    );
  });

  it("refuses a format that there is not", () => {
    expect(() => mailboxArbitrary({ formats: ["pst"] })).toThrow(/"pst".*"mbox"/);
  });
});
