import { describe, expect, it } from "vitest";
import { FROM_LINE, led, MAILBOXES, meaning, readAll, stamped } from "../../../support/mail.js";

const A = "Subject: a\n\nx\n";
const B = "Subject: b\n\ny\n";
const DATED = "From: ann\nDate: 5 Apr 83 1141-PST\n\nx\n";
const PLIST = '<?xml version="1.0"?>\n<plist version="1.0"></plist>\n';
const text = (bytes) => Buffer.from(bytes).toString();

/** The format, then each message's bytes, each followed by the codes of its problems. */
async function outline(source, options?) {
  const messages = await readAll(source, options);
  const parts = messages.flatMap(({ bytes, headers }) => [
    text(bytes),
    ...meaning(headers).problems,
  ]);
  return [messages[0]?.format, ...parts];
}

describe.each(Object.entries(MAILBOXES))("a file in the format %s", (format, fileOf) => {
  const file = fileOf([A, B]);

  it.each([
    ["as it is", file, "\n"],
    ["with padding", file + "\0".repeat(3000), "\n"],
    [
      "with CRLF",
      file.replaceAll("\n", "\r\n").replace(/^(\*start\*\r)00038/gm, "$100041"),
      "\r\n",
    ],
    ["with CR", file.replaceAll("\n", "\r"), "\r"],
  ])("is read %s", async (_, source, newline) => {
    const messages = await readAll(source);
    expect(messages.map((each) => [each.format, text(each.bytes)])).toEqual(
      [A, B].map((message) => [format, message.replaceAll("\n", newline)]),
    );
  });

  it("gives places in the file", async () => {
    const { offset, headers, body } = (await readAll(file))[1];
    expect([file.substr(offset + headers.bodyOffset, 2), text(body)]).toEqual(["y\n", "y\n"]);
  });

  it("keeps only headers when bodies are skipped", async () => {
    const long = fileOf([`${A}${`${"long".repeat(20)}\n`.repeat(30_000)}`, B]);
    const messages = await readAll(long, { skipBodies: true });
    expect(messages.map(({ bytes }) => text(bytes))).toEqual(["Subject: a\n\n", "Subject: b\n\n"]);
  });

  it("can be named, or read as one message", async () => {
    expect(await outline(file, { format })).toEqual([format, A, B]);
    expect(await readAll(file, { format: "message" })).toHaveLength(1);
  });
});

describe("readMailbox", () => {
  const quoting = `${A}${FROM_LINE}${B}${led(B)}`;
  const ownXml = `${A}<?xml version="1.0"?><a/>\n`;
  const multipart = `Content-Type: multipart/mixed; boundary=b\n\n--b\n\n${FROM_LINE}${DATED}\x1f\n--b--\n`;
  it.each([
    ["ITS filler", `\x1f\n${A}\x1f \n\0\f\x1f${B}\x1f\x03\x03`, ["its", A, B]],
    ["an ITS note", `${A}\x1f\nA note\n\x1f\n${B}`, ["its", A, "A note\n", "NO_BLANK_LINE", B]],
    ["1F in mid-line", `${A}type \x1f now\x1f\n${B}`, ["its", `${A}type \x1f now`, B]],
    [
      "ITS mail that quotes others",
      `${quoting}\x04\n\x1f\n${B}\x1f`,
      ["its", `${quoting}\x04\n`, B],
    ],
    ["a tape's last word", `${A}\x04\r\n\0\0\0\x06ab1=`, ["tymshare", A]],
    ["Laurel mail that holds 1F", stamped(`${A}\x1f\n${B}`), ["laurel", `${A}\x1f\n${B}`]],
    ["a quoted TENEX leader", led(`${A}${led(B)}z\n`) + led(B), ["tenex", `${A}${led(B)}z\n`, B]],
    ["TENEX lengths with LF as one", led(A + led(B), 67) + led(B, 14), ["tenex", A + led(B), B]],
    [
      "a wrong TENEX length",
      `${led(A, 5)}\0\0${led(B, 999)}`,
      ["tenex", A, "BAD_LENGTH", B, "BAD_LENGTH"],
    ],
    ["TENEX dates in figures", `04/05/83 11:41:35,17;000000000000\n${A}`, ["tenex", A]],
    ["a From line in MMDF", MAILBOXES.mmdf([FROM_LINE + A, "", B]), ["mmdf", A, B]],
    [".emlx", `${ownXml.length}   \n${ownXml}${PLIST}`, ["emlx", ownXml]],
    ["a large .emlx count", `999\n${ownXml}${PLIST}`, ["emlx", ownXml, "BAD_LENGTH"]],
    [".emlx with no plist", `${ownXml.length}\n${ownXml}`, ["emlx", ownXml]],
    ["an mbox with no blank lines", FROM_LINE + A + FROM_LINE + B, ["mbox", A, B]],
    [
      "a long From line",
      `${FROM_LINE}${A}From ${"a".repeat(9000)}${FROM_LINE.slice(5)}${B}`,
      ["mbox", A, B],
    ],
    [
      "prose in an mbox",
      `${FROM_LINE}${A}From Wikipedia:\n${B}`,
      ["mbox", `${A}From Wikipedia:\n${B}`],
    ],
    ["separators in a multipart", multipart, ["message", multipart]],
    [
      "an mbox that starts with a multipart",
      `${multipart}\n${FROM_LINE}${B}`,
      ["mbox", multipart, B],
    ],
    ["a padded message", `${A}\0\0`, ["message", A]],
    [
      "a binary body",
      "Content-Type: a/b\n\n\x1f\nz\0",
      ["message", "Content-Type: a/b\n\n\x1f\nz\0"],
    ],
  ])("reads %s", async (_, file, expected) => {
    expect(await outline(file)).toEqual(expected);
  });

  it.each([
    ["the original header", "1,,\nSubject: a\n\n*** EOOH ***\nRe: a\n\nx\n"],
    ["an original with no blank line", "1,,\nSubject: a\n*** EOOH ***\nRe: a\n\nx\n"],
    ["no displayed header", "1,,\nSubject: a\n\n*** EOOH ***\n\nx\n"],
    ["a body right after the displayed header", "1,,\nSubject: a\n\n*** EOOH ***\nRe: a\nx\n"],
    ["a summary line alone", `0,,\nSummary-line: 5-Apr\n*** EOOH ***\n${A}`],
    ["a message not yet read", A],
  ])("reads Babyl with %s", async (_, piece) => {
    expect(await outline(`Babyl Options:\n\x1f\f\n${piece}\x1f`)).toEqual(["babyl", A]);
  });

  it("gives what the mailbox notes about a message", async () => {
    const first = async (file) => (await readAll(file))[0];
    const babyl = await first(`\f\n1, answered,, user label,\n*** EOOH ***\n${A}\x1f`);
    expect(babyl.labels).toEqual(["answered", "user label"]);
    expect((await first(led(A))).envelope).toBe("5-Apr-83 11:41:35-PST");
    expect((await first(`From zoë@voilà\n${A}`)).envelope).toBe("zoë@voilà");
  });

  it.each([
    ["messages end to end", `${DATED}\n${DATED}`, {}],
    ["one-line headers", "ABR 04/05/76 11:41:35\nHi\nBD 04/05/76 11:42:00\nHi\n", {}],
    ["leaders after a title", `Old mail\n\n${led(A)}${led(B)}`, {}],
    ["the wrong format named", MAILBOXES.its([DATED, DATED]), { format: "mbox" }],
  ])("says that there seems to be more in %s", async (_, file, options) => {
    expect((await outline(file, options)).slice(2)).toContain("MORE_MESSAGES");
  });

  it("sees no more in a forwarded message", async () => {
    const file = `${DATED}----- Forwarded message -----\n${DATED}`;
    expect(await outline(file)).toEqual(["message", file]);
  });

  it("refuses an unknown format", async () => {
    await expect(readAll(A, { format: "pst" })).rejects.toMatchObject({ code: "BAD_ARGUMENT" });
  });
});
