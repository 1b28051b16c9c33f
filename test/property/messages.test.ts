import fc from "fast-check";
import PostalMime from "postal-mime";
import { describe, expect, it } from "vitest";
import { messageArbitrary } from "../../src/arbitraries/messages/message-arbitrary.js";
import { fromMail, toHtml, toMarkdown, toText } from "../../src/toolkit/convert/index.js";
import { readDocument, writeDocument } from "../../src/index.js";
import { parseMessage, splitDigest, threadMessages } from "../../src/mail/index.js";
import "../support/fast-check.js";

const latin1 = (bytes) => Buffer.from(bytes).toString("latin1");

function found({ text, html, attachments }) {
  return { text, html, attachments: attachments.map((each) => ({ ...each, part: undefined })) };
}

const SPLINTERS = [
  ...["\r", "\n", "\r\n\r\n", "\0", "\xff", "=", '"', ";", "--=_0_\r\n", "--=_0.0_--\r\n"],
  ...["Content-Type: message/rfc822\n\n", 'Content-Type: multipart/digest; boundary=""\n\n--\n'],
  ...["Content-Transfer-Encoding: base64\n", "\nbegin 644 x\nM", "\n---\nFrom: a\nTo: b\n"],
];

/** A message with some stretches replaced. */
const damaged = fc
  .tuple(
    messageArbitrary(),
    fc.array(fc.tuple(fc.nat(), fc.nat(40), fc.constantFrom("", ...SPLINTERS)), { minLength: 1 }),
  )
  .map(([{ bytes }, edits]) => {
    const edited = edits.reduce((text, [place, length, splinter]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + splinter + text.slice(at + length);
    }, latin1(bytes));
    return Buffer.from(edited, "latin1");
  });

const leavesOf = (part) =>
  part.type.startsWith("multipart/") ? part.parts.flatMap(leavesOf) : [part];

describe("a generated message", () => {
  it("is read as it was written, with no problem", () => {
    fc.assert(
      fc.property(messageArbitrary(), ({ bytes, expected, headers, deliveryStatus }) => {
        const message = parseMessage(bytes);
        expect(message.headers.toJSON()).toMatchObject(headers);
        expect(message.deliveryStatus).toEqual(deliveryStatus);
        expect(found(message)).toEqual(expected);
        expect(message.problems).toEqual([]);
        expect(splitDigest(message)).toEqual([]);
      }),
    );
  });

  it("has the same text and file names for postal-mime, if it is modern", async () => {
    await fc.assert(
      fc.asyncProperty(messageArbitrary({ historical: false }), async ({ bytes, expected }) => {
        const { text = null, html = null, attachments } = await PostalMime.parse(bytes);
        expect(html).toBe(expected.html);
        // It makes no text of HTML.
        if (html === null) expect(text).toBe(expected.text);
        const names = (list) => list.map(({ filename }) => filename);
        expect(names(attachments)).toEqual(names(expected.attachments));
      }),
    );
  });

  it("reaches every feature", () => {
    const samples = fc.sample(messageArbitrary(), { seed: 1, numRuns: 100 });
    const all = samples.map(({ bytes }) => latin1(bytes)).join("");
    const features = `7bit 8bit binary quoted-printable base64 x-uuencode koi8-r iso-2022-jp delsp
      multipart/related multipart/alternative message/rfc822 filename*1* =_0.0.0_ file0.bin ../up
      In-Reply-To cid:part delivery-status`;
    expect(features.split(/\s+/).filter((feature) => !all.includes(feature))).toEqual([]);
  });

  it("forms threads with others", () => {
    const samples = fc.sample(messageArbitrary(), { seed: 1, numRuns: 20 });
    const threads = threadMessages(samples.map(({ bytes }) => parseMessage(bytes)));
    expect(threads.some(({ message, replies }) => message && replies.length > 0)).toBe(true);
  });

  it("shrinks to one short text", () => {
    const hasBase64 = ({ bytes }) => latin1(bytes).includes("base64");
    const property = fc.property(messageArbitrary(), (sample) => !hasBase64(sample));
    const { counterexample } = fc.check(property, { seed: 1, numRuns: 100 });
    expect(counterexample[0].bytes.length).toBeLessThan(600);
  });
});

describe("a damaged message", () => {
  it("never throws, and has each leaf in its text or among its attachments", () => {
    fc.assert(
      fc.property(damaged, (bytes) => {
        const message = parseMessage(bytes);
        const attached = new Set(message.attachments.map(({ part }) => part));
        for (const leaf of leavesOf(message.root).filter((part) => !attached.has(part))) {
          // A blank alternative gives way to the other.
          if (leaf.text.trim() === "") continue;
          expect(leaf.type === "text/html" ? message.html : message.text).toContain(leaf.text);
        }
        for (const { offset } of message.problems) expect(offset).toBeGreaterThanOrEqual(0);
      }),
    );
  });

  it("makes a document that can be written and exported", () => {
    fc.assert(
      fc.property(fc.array(damaged, { maxLength: 2 }), (all) => {
        const document = fromMail(all.map((bytes) => parseMessage(bytes)));
        expect(readDocument(writeDocument(document)).root).toEqual(document.root);
        expect(toHtml(document)).not.toMatch(/<b>|<table/);
        expect(toMarkdown(document).length > 0).toBe(toText(document).length > 0);
      }),
    );
  });
});
