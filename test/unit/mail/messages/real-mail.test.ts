import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import PostalMime from "postal-mime";
import { expect, it } from "vitest";
import {
  parseDate,
  parseMessage,
  splitDigest,
  threadMessages,
} from "../../../../src/mail/index.js";
import { readAll } from "../../../support/mail.js";
import { describeWith } from "../../../support/real-files.js";

const mailIn = (folder, name) => readAll(readFileSync(join(folder, name)));

describeWith("TIOGA_MAIL", "other projects' messages", (folder) => {
  it.each(["attachment_emails", "mime_emails"])("have postal-mime's files in %s", async (kind) => {
    const path = join(folder, "mikel-mail", kind);
    const files = ({ attachments }) =>
      attachments.map(({ filename, content }) => [
        filename,
        Buffer.from(content).toString("latin1").replaceAll("\r\n", "\n").trim(),
      ]);
    for (const name of readdirSync(path)) {
      const bytes = readFileSync(join(path, name));
      const peer = await PostalMime.parse(bytes, { rfc822Attachments: true });
      expect(files(parseMessage(bytes)), name).toEqual(files(peer));
    }
  });

  it("say who bounced, and how", () => {
    const path = join(folder, "mikel-mail", "multipart_report_emails");
    for (const name of readdirSync(path)) {
      const bytes = readFileSync(join(path, name));
      const { recipients } = parseMessage(bytes).deliveryStatus;
      expect(recipients, name).toHaveLength(String(bytes).match(/^Final-Recipient:/gim).length);
      for (const { address, action, status } of recipients) {
        expect(`${address} ${action} ${status}`).toMatch(
          /^[^\s<;]+@[\w.]+ (failed|delayed) [45]\./,
        );
      }
    }
  });
});

describeWith("TIOGA_MAIL_ARCHIVES", "old mailboxes", (folder) => {
  it("have just three digests", async () => {
    const sizes = [];
    for (const name of readdirSync(folder).filter((each) => each !== "README.md")) {
      for (const stored of await mailIn(folder, name)) {
        const members = splitDigest(parseMessage(stored));
        if (members.length > 0) sizes.push(`${name} ${members.length}`);
      }
    }
    expect(sizes).toEqual(["sca.narch 23", "sca.narch 16", "sca.narch 21"]);
  });
});

describeWith("TIOGA_MAIL_THREADS", "old replies", (folder) => {
  it("all stand under the message whose date they name", async () => {
    const messages = await mailIn(folder, "ddt.bugs");
    const parents = new Map();
    const threads = threadMessages(messages);
    for (const { message, replies } of threads) {
      for (const reply of replies) parents.set(reply.message, message);
      threads.push(...replies);
    }
    const minuteOf = (found) => Math.floor(found?.date / 60_000);
    const placed = messages.flatMap((reply) => {
      const written = / of (.*) from /.exec(reply.headers.get("in-reply-to"))?.[1] ?? "";
      const minute = minuteOf(parseDate(written));
      const named = messages.filter(({ headers }) => minuteOf(headers.date) === minute);
      return named.length === 1 ? parents.get(reply) === named[0] : [];
    });
    expect(placed.length).toBeGreaterThan(50);
    expect(placed).not.toContain(false);
  });
});
