import { describe, expect, it } from "vitest";
import { parseMessage } from "../../../../src/mail/index.js";
import { mboxEntry } from "../../../../src/mail/writing/mbox-entry.js";
import { FROM_LINE, led, MAILBOXES, readAll, stamped } from "../../../support/mail.js";

const DATE = "Date: Tue, 05 Apr 1983 11:41:35 -0800";

async function converted(file) {
  const entries = (await readAll(Buffer.from(file, "latin1"))).map(mboxEntry);
  return Buffer.concat(entries).toString("latin1");
}

const headerLines = async (file) => (await converted(file)).split("\n\n")[0].split("\n").slice(1);

describe("an mbox entry", () => {
  it("has a From line, fields and an escaped body with LFs", async () => {
    const its = "ABR@MIT-AI 04/05/78 11:41:35 Re: lunch\r\nTo: BD at MC\r\n Hi\r\nFrom me\r\n>From";
    expect((await converted(`${its} you\x1f`)).split("\n")).toEqual([
      "From ABR@MIT-AI Wed Apr  5 11:41:35 1978",
      "From: ABR@MIT-AI",
      "Date: Wed, 05 Apr 1978 11:41:35 -0000",
      "X-Original-Date: 04/05/78 11:41:35",
      "Subject: lunch",
      "To: BD@MC",
      "X-Original-To: BD at MC",
      ...["", " Hi", ">From me", ">>From you", "", ""],
    ]);
  });

  it("leaves a modern mbox as it is", async () => {
    const header = `${DATE} (PST)\nFrom: a@b.c (Ann)\nTo: Crew: "B, C" <b@c.d>,\n\te@f.g;\nSubject: \xc3\xa9`;
    const file = `${FROM_LINE}${header}\nContent-Length: 9\n\n>From me\n\n`;
    expect(await converted(file)).toBe(file);
  });

  it.each([
    ["To: Ann Roe at CMU-10A", 'To: <"Ann Roe"@CMU-10A>'],
    ["To: ROE@MIT-OZ@MIT-MC", "To: ROE%MIT-OZ@MIT-MC"],
    ["To: Ann <@relay:a@b.c>", "To: Ann <a@b.c>"],
    ["To: Ann Roe (ABR@SU-AI)", "To: Ann Roe <ABR@SU-AI>"],
    [
      "Cc: Roe:Lab:Example, Doe.pa",
      'Cc: <"Roe:Lab:Example"@unknown.invalid>, Doe.pa@unknown.invalid',
    ],
    ["Message-ID: <[MIT-MC].12.ABR>", "Message-ID: <%5BMIT-MC%5D.12.ABR@unknown.invalid>"],
    ["In-Reply-To: Msg <[MIT-MC].12.ABR>", "In-Reply-To: <%5BMIT-MC%5D.12.ABR@unknown.invalid>"],
    ["Message-ID: <4231.XY-What at Other-Host>", "Message-ID: <4231.XY-What@Other-Host>"],
    ["References: <a@b> <5 Apr 83 A..B.@CMU>", "References: <a@b> <5%20Apr%2083%20A%2E.B%2E@CMU>"],
    ["Message-ID: 12", "Message-ID: <12@unknown.invalid>"],
    ["From: =?utf-8?B?Wm/DqyA8ekBiLmM+?=", "From: =?utf-8?Q?Zo=C3=AB?= <z@b.c>"],
    ["From: Mail System <>", "From: Mail System:;"],
    ["Date: 1999/01/31", "Date: Sun, 31 Jan 1999 00:00:00 -0000"],
    ["To: Ann B. Roe <a@b.c>", 'To: "Ann B. Roe" <a@b.c>'],
    ["Cc: LISP USERS:", "Cc: LISP USERS:;"],
    ["Date: Mon, 05 Apr 1983 11:41:35 -0800", DATE],
    ["Subject: caf\xe9", "Subject: =?utf-8?B?Y2Fmw6k=?="],
  ])("rewrites %j and keeps it", async (old, modern) => {
    expect(await headerLines(`${old}\n\n`)).toEqual([modern, `X-Original-${old}`]);
  });

  it.each([
    ["To: a@b\nTo: c@d\n", ["To: a@b, c@d", "X-Original-To: a@b", "X-Original-To: c@d"]],
    ["RCPT To: a\njunk\nX: 1\n", ["X-Original-RCPT-To: a", "X-Original-Line: junk", "X: 1"]],
    ["Date: soon\nTo: \xc3\xa9 at B\n", ["Date: soon", "To: \xc3\xa9 at B"]],
    ["From - Thu Jan  1 00:00:00 1970\nX: 1\n", ["X: 1"]],
    [led("Date: soon\n"), [DATE, "X-Original-Date: soon", "Status: RO"]],
    ["Received: by B; 5 Apr 83 11:41:35 PST\n", ["Received: by B; 5 Apr 83 11:41:35 PST", DATE]],
    ["Sender: a@b\nRe: tea\n", ["Sender: a@b", "Re: tea", "From: a@b", "Subject: tea"]],
    ["Content-Length: 3\r\n\r\nx\r\n", ["X-Original-Content-Length: 3"]],
    [stamped("X: 1\r\r", "DS?"), ["X: 1", "Status: RO", "X-Status: D", "X-Keywords: ?"]],
  ])("turns %j into %j", async (file, lines) => {
    expect(await headerLines(file)).toEqual(lines);
  });

  const emlx = (keys) => `6\nX: 1\n\n<?xml version="1.0"?><plist><dict>${keys}</dict></plist>`;
  it.each([
    [" 5-Apr-83 11:41:35-PST,6;000000000017\nX: 1\n", ["Status: RO", "X-Status: AFD"]],
    ["BABYL OPTIONS:\n\x1f\f\n0, unseen, deleted,,\nX: 1\n\n\x1f", ["X-Status: D"]],
    ["BABYL OPTIONS:\n\x1f\f\n1, answered,,\nStatus: O\n\n\x1f", ["Status: RO", "X-Status: A"]],
    [emlx("<key>flags</key>\n<integer>8590195797</integer>"), ["Status: RO", "X-Status: AFT"]],
  ])("keeps the flags of %j", async (file, lines) => {
    expect((await headerLines(file)).filter((line) => /^(X-)?Status/.test(line))).toEqual(lines);
  });

  const TIME = "Tue Apr  5 11:41:00 1983";
  it.each([
    [`From: a"b@CMU\nDate: ${TIME}\n`, "MAILER-DAEMON"],
    [`From: ROE\\\nDate: ${TIME}\n`, "MAILER-DAEMON"],
    [`From z\xc3\xab\x1b ${TIME}\nFrom: a@b\n`, "a@b"],
    [`From "a b"@c ${TIME} remote from d\nDate: 1999/01/31\n`, "MAILER-DAEMON"],
    [`From - Thu Jan  1 00:00:00 1970\nDate: ${TIME}\n`, "-"],
    [emlx("<key>date-received</key><real>418390860.5</real>"), "MAILER-DAEMON"],
  ])("writes a sound From line for %j", async (file, sender) => {
    expect((await converted(file)).split("\n")[0]).toBe(`From ${sender} ${TIME}`);
  });

  it("says that each text of a UTF-16 file is UTF-8 now, unless it is encoded", async () => {
    const part = (encoding, text) =>
      `--b\nContent-Type: text/plain; charset=l1\nContent-Transfer-Encoding: ${encoding}\n\n${text}\n`;
    const messages = [
      "Content-Type: text/html; charset=utf-16\n\né\n",
      `Content-Type: multipart/mixed; boundary=b\n\n${part("8bit", "é")}${part("base64", "6Q==")}--b--\n`,
    ];
    const file = Buffer.from(`\ufeff${MAILBOXES.mbox(messages)}`, "utf16le").toString("latin1");
    const again = await readAll(Buffer.from(await converted(file), "latin1"));
    expect(again.map((each) => parseMessage(each)).map(({ html, text }) => html ?? text)).toEqual([
      "é\n",
      "é\né",
    ]);
  });

  it("keeps the whole of a note, and the CRs of a binary part", async () => {
    expect(await converted("A note\nNote: x\n")).toContain("header\n\nA note\nNote: x\n\n");
    const part = "Content-Transfer-Encoding: binary\r\n\r\n\r1";
    const multipart = `Content-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n${part}\r\n--b--\r\n`;
    expect(await converted(multipart)).toContain(part);
    expect(await converted(part)).toMatch(/Encoding: base64\n.*\n\nDTE=\n\n$/);
  });
});
