import { Readable } from "node:stream";
import { describe, expect, it, vi } from "vitest";
import { readMailbox } from "../../../../src/mail/index.js";
import { meaning, readAll, stamped } from "../../../support/mail.js";

const FROM = "From ann@example.org Tue Apr  5 11:41:00 1983\n";
const MBOX = `${FROM}Subject: 1\n\nFrom here on\n>From x\n\n${FROM}Subject: 2\n\nb\n`;
const outline = (messages) =>
  messages.map(({ headers, body }) => [
    headers.subject,
    Buffer.from(body).toString().replace(/\r\n?/g, "\n"),
    ...meaning(headers).problems,
  ]);

describe("readMailbox", () => {
  it.each([
    ["LF", MBOX],
    ["CRLF", MBOX.replaceAll("\n", "\r\n")],
    ["CR", MBOX.replaceAll("\n", "\r")],
    ["a mark and blank lines", `\ufeff\n\n${MBOX}`],
    ["UTF-16", Buffer.from(`\ufeff${MBOX}`, "utf16le")],
    ["a web stream", new Blob([MBOX]).stream()],
  ])("reads an mbox with %s", async (_, source) => {
    expect(outline(await readAll(source))).toEqual([
      ["1", "From here on\n>From x\n"],
      ["2", "b\n"],
    ]);
  });

  it("gives each message's place and envelope", async () => {
    const [, second] = await readAll(MBOX, { skipBodies: true });
    const envelope = FROM.slice(5, -1);
    expect(second).toMatchObject({ offset: MBOX.lastIndexOf(FROM), envelope, body: { length: 0 } });
  });

  const quoted = stamped("Subject: quoted\r\r");
  const LAUREL = stamped(`Subject: 1\r\r${quoted}x`, "DU?") + stamped("Subject: 2\r\rb\r");
  it.each([
    ["CR", LAUREL],
    ["LF", LAUREL.replaceAll("\r", "\n")],
    ["CRLF", LAUREL.replaceAll("\r", "\r\n")],
    ["blank lines at its end", `${LAUREL}\n\n`],
  ])("reads a Laurel file with %s by its lengths", async (_, source) => {
    const messages = await readAll(source);
    expect(outline(messages)).toEqual([
      ["1", `${quoted.replaceAll("\r", "\n")}x`],
      ["2", "b\n"],
    ]);
    expect(messages.map(({ laurel }) => laurel)).toEqual([
      { deleted: true, seen: false, mark: "?" },
      { deleted: false, seen: true, mark: " " },
    ]);
  });

  it.each(["00000", "00030", "99999"])(
    "finds the next stamp after the length %s",
    async (length) => {
      const file = stamped("Subject: 1\r\ra").replace(/\d{5}/, length) + stamped("Subject: 2\r\rb");
      expect(outline(await readAll(file))).toEqual([
        ["1", "a", "BAD_STAMP"],
        ["2", "b"],
      ]);
    },
  );

  it("takes other input for one message, and nothing for none", async () => {
    expect(outline(await readAll(`Subject: 1\n\n${FROM}`))).toEqual([["1", FROM]]);
    expect(await readAll("\n")).toEqual([]);
  });

  function* endless(first, rest) {
    yield first;
    for (;;) yield rest;
  }

  it("yields before the stream ends, and closes it when left", async () => {
    const stream = Readable.from(endless(MBOX, MBOX));
    for await (const { headers } of readMailbox(stream)) {
      expect(headers.subject).toBe("1");
      break;
    }
    expect(stream.destroyed).toBe(true);
  });

  it.each([
    ["has a bad format", (source) => readAll(source, { format: "pst" })],
    ["has a bad charset", (source) => readAll(source, { fallbackCharset: "martian" })],
  ])("closes the stream when it %s", async (_, leave) => {
    const stream = Readable.from(endless(MBOX, MBOX));
    const cancel = vi.fn();
    await Promise.allSettled([stream, new ReadableStream({ cancel })].map(leave));
    expect([stream.destroyed, cancel.mock.calls.length]).toEqual([true, 1]);
  });

  it("joins a surrogate pair that two chunks share", async () => {
    const [{ bytes }] = await readAll(["Subject: \ud83d", "", "\ude00\n\n\ud83d", "\ude00\ud83d"]);
    expect(String(Buffer.from(bytes))).toBe("Subject: 😀\n\n😀\ufffd");
  });

  it("refuses an endless header", async () => {
    const refusal = { code: "LIMIT_EXCEEDED", offset: MBOX.length + 2 ** 20 };
    await expect(readAll(endless(MBOX + FROM, "X: y\n".repeat(999)))).rejects.toMatchObject(
      refusal,
    );
  });

  it("refuses chunks that are not bytes", async () => {
    await expect(readAll([1])).rejects.toMatchObject({ code: "BAD_ARGUMENT" });
  });
});
