import { readFileSync } from "node:fs";
import { join } from "node:path";
import PostalMime from "postal-mime";
import { expect, it } from "vitest";
import { formatField, parseHeaders } from "../../../src/mail/index.js";
import { mboxEntry } from "../../../src/mail/writing/mbox-entry.js";
import { inChunks, readAll } from "../../support/mail.js";
import { describeWith } from "../../support/real-files.js";

const ARCHIVES = [
  ["bug.lispm", "its", 296],
  ["mdoc.mail", "its", 225],
  ["cadr.mail", "its", 163],
  ["sca.narch", "its", 3],
  ["kcc.xmail", "babyl", 58],
  // It has 75 leaders, but the stated length puts one inside a message that forwards it.
  ["messages_n_stuff..1", "tenex", 74],
  ["new-lisp-messages.txt.1", "tenex", 32],
  ["txssup.mai", "tymshare", 9],
];

describeWith("TIOGA_MAIL_ARCHIVES", "mail archives", (folder) => {
  const read = (name) => readAll(inChunks(readFileSync(join(folder, name)), [1, 4093]));

  it.each(ARCHIVES)("splits %s as %s, and reads each header", async (name, format, count) => {
    const messages = await read(name);
    expect(messages.map((message) => message.format)).toEqual(Array(count).fill(format));
    for (const { headers } of messages) {
      expect([headers.from.length, headers.date]).toEqual([1, expect.anything()]);
      expect(headers.received.filter(({ by, date }) => !by || !date)).toEqual([]);
      expect(parseHeaders(formatField("To", headers.to)).to).toEqual(headers.to);
    }
  });

  it.each(ARCHIVES)("makes of %s an mbox that postal-mime reads", async (name) => {
    for (const message of await read(name)) {
      const entry = mboxEntry(message);
      const [again] = await readAll(entry);
      const unescaped = String(Buffer.from(again.body)).replace(/^>(>*From )/gm, "$1");
      expect(unescaped).toBe(String(Buffer.from(message.body)).replace(/\r\n?/g, "\n"));
      expect(String(Buffer.from(mboxEntry(again)))).toBe(String(Buffer.from(entry)));
      const { from, date } = await PostalMime.parse(again.bytes);
      expect([!!from.address, date]).toEqual([true, message.headers.date.date.toISOString()]);
    }
  });
});
