import { describe, expect, it } from "vitest";
import {
  editHeaders,
  formatField,
  parseHeaders,
  parseMessage,
  threadMessages,
} from "../../../src/mail/index.js";
import { maildirNotes, withNotes } from "../../../src/mail/mailboxes/message.js";
import { mboxEntry } from "../../../src/mail/writing/mbox-entry.js";
import { FROM_LINE, readAll } from "../../support/mail.js";
import cases from "./application-cases.json" with { type: "json" };

const bytesOf = (text) => Buffer.from(text, "latin1");
const parse = (text) => parseMessage(bytesOf(text));
const codes = ({ problems }) => problems.map(({ code }) => code);
const typed = (type, body) => `Content-Type: ${type}\n\n${body}`;
const multipart = (subtype, ...parts) =>
  typed(
    `multipart/${subtype}; boundary=${subtype}`,
    `${parts.map((part) => `--${subtype}\n${part}\n`).join("")}--${subtype}--\n`,
  );

it.each(cases)("reads $name", async ({ name, input, messages, ...expected }) => {
  const spell = (threads) =>
    threads
      .map(({ message, replies }) => message.text + (replies.length ? `(${spell(replies)})` : ""))
      .join(" ");
  const inOrder = (text, pieces) =>
    pieces
      .filter((piece) => text.includes(piece))
      .sort((a, b) => text.indexOf(a) - text.indexOf(b));
  const message = parse(input ?? "");
  const { text, html, attachments } = message;
  expect(
    {
      text,
      html,
      textHas: inOrder(text, expected.textHas ?? []),
      htmlHas: inOrder(html, expected.htmlHas ?? []),
      textLacks: text?.includes(expected.textLacks) ? undefined : expected.textLacks,
      filenames: attachments.map(({ filename }) => filename),
      flags: (await readAll(input ?? ""))[0]?.flags,
      threads: spell(threadMessages((messages ?? []).map(parse))),
    },
    name,
  ).toMatchObject(expected);
});

describe("the whole body", () => {
  const html = (markup) => typed("text/html", markup);

  it("escapes plain text in the HTML, and converts HTML in the text", () => {
    const message = parse(
      multipart("mixed", '\n<i>"a" & b', html("<h1>Tea</h1><p>c &amp; d"), "\ne"),
    );
    expect(message.text).toBe('<i>"a" & b\nTea\n\nc & d\ne');
    expect(message.html).toBe(
      "<pre>&lt;i&gt;&quot;a&quot; &amp; b</pre>\n<h1>Tea</h1><p>c &amp; d\n<pre>e</pre>",
    );
  });

  it("closes a comment that would hide the next part", () => {
    expect(parse(multipart("mixed", html("a<!-- b"), "\nc")).html).toBe("a<!-- b-->\n<pre>c</pre>");
  });

  it.each([
    ["<table><tr><th>a</th><td>b</td></tr><tr><td>c</td></tr></table>", "a\tb\nc"],
    ["<table><tr><td>Tea<td><td>25<tr><td>Jam<td>3<td></table>", "Tea\t\t25\nJam\t3"],
    ["<table><tr><td></td><td><p>a</p></td><td></td></tr></table>", "a"],
    ["<center>Order 12</center><center>34 items</center>", "Order 12\n34 items"],
    ["<dl><dt>Qty<dd>1</dd><dt>Total</dt><dd>25</dd></dl>", "Qty\n1\nTotal\n25"],
    ["<figure>1<figcaption>2</figcaption></figure><address>3</address>", "1\n2\n3"],
    ["10<sup>3</sup> $19<sup>99</sup> 1<sup>st</sup>", "10^3 $19^99 1st"],
    ["<del>10</del><ins>12</ins> 101<sub>2</sub>", "~10~12 101_2"],
    [
      '<span style="display:block">Order 12</span><span style="display: block">34</span>',
      "Order 12\n34",
    ],
    ["<head><title>t</title><style>p{}</style></head><body>a</body> b", "a b"],
    ['<a href="mailto:a@b">a@b</a> <img src="data:x" alt="map"><img src="cid:x">', "a@b map"],
    ["<blockquote>a<br>b</blockquote><ul><li>c</ul>", "> a\n> b\n\n * c"],
    [`${"word ".repeat(50)}end`, `${"word ".repeat(50)}end`],
  ])("makes text of %s", (markup, text) => {
    expect(parse(html(markup)).text).toBe(text);
  });

  it("keeps the words of HTML that is nested too deeply, and says so", () => {
    const message = parse(html("<font>a ".repeat(50_000)));
    expect([message.text.match(/a/g).length, codes(message)]).toEqual([50_000, ["DEEP_HTML"]]);
  });

  it("says where it had to cut HTML", () => {
    const message = parse(html(`a${'<b title="<">'.repeat(1000)}b`));
    expect([message.text.includes("[…]"), codes(message)]).toEqual([true, ["DEEP_HTML"]]);
  });

  it("takes the plain text where the HTML alternative is blank", () => {
    expect(parse(multipart("alternative", "\na", html(" "))).html).toBe("<pre>a</pre>");
  });

  it.each([
    ["an invitation", multipart("alternative", "\na", typed("text/calendar", "b")), "a", 1],
    ["a card after the text", multipart("mixed", "\na", typed("text/x-vcard", "b")), "a", 1],
    [
      "enriched text and a footer",
      multipart("mixed", typed("text/enriched", "a"), "\nb"),
      "a\nb",
      0,
    ],
    ["a named table", typed("text/csv; name=a.csv", "a"), null, 1],
  ])("sorts %s", (_, input, text, count) => {
    expect([parse(input).text, parse(input).attachments.length]).toEqual([text, count]);
  });

  it.each([
    ["QUJD\n-- \nThe list\n", "ABC\n-- \nThe list\n"],
    ["QUJD\nSent from home\n", "ABC\nSent from home\n"],
    ["QUI=\n\nThanks\nAnn, at home\n", "AB\nThanks\nAnn, at home\n"],
    ["QUI=\nQUJD\n____\n", "ABABC\n____\n"],
  ])("has the footer after the base64 in %j", (body, text) => {
    const message = parse(`Content-Transfer-Encoding: base64\n\n${body}`);
    expect([message.text, codes(message)]).toEqual([text, ["BAD_ENCODING"]]);
  });

  it("takes a stray character in the last line of base64 for damage, not for a footer", () => {
    expect(parse("Content-Transfer-Encoding: base64\n\nQUJD\nQU!JD\n").text).toBe("ABCABC");
  });

  it("finds words after a boundary that has a blank of its own", () => {
    const input = typed(
      'multipart/mixed; boundary="a b"',
      "--a b\tone\n\nx\n--a bc\n--a b-- end\n",
    );
    expect(parse(input).text).toBe("x\n--a bc");
  });
});

describe("charsets", () => {
  it.each([
    [
      "text/html",
      '<meta http-equiv="Content-Type" content="text/html; charset=koi8-r">\xe4\xc1',
      "Да",
      [],
    ],
    ["text/html; charset=koi8-r", "<meta charset=latin1>\xe4\xc1", "Да", []],
    ["text/html", "<meta charset=utf-16>a", "a", []],
    ["text/plain; charset=windows-1251", "\xd0\x94\xd0\xb0", "Да", ["WRONG_CHARSET"]],
    ["text/plain; charset=gbk", "\xc3\xa9", "茅", []],
  ])("reads %s with %j", (type, body, text, problems) => {
    const message = parse(typed(type, body));
    expect([message.text, codes(message)]).toEqual([text, problems]);
  });

  it.each([
    ["=?iso-8859-1?Q?Gr=C3=BC=C3=9Fe?=", "Grüße"],
    ["\xe6\x97\xa5\xe6\x9c.pdf", "日\ufffd.pdf"],
    ["caf\xe9", "café"],
  ])("reads the subject %j", (written, subject) => {
    expect(parseHeaders(bytesOf(`Subject: ${written}\n\n`)).subject).toBe(subject);
  });
});

describe("a message's state", () => {
  const stored = async (fields) => (await readAll(`${FROM_LINE}${fields}\nTo: a@b\n\nx\n`))[0];

  it.each([
    ["Status: RO\nX-Status: ADFT", ["answered", "deleted", "draft", "flagged", "seen"], undefined],
    ["Status: O", [], undefined],
    ["Status: DRAFT\nX-Status: DONE", undefined, undefined],
    ["X-Mozilla-Status: 1006", ["answered", "flagged", "forwarded"], undefined],
    ["X-Mozilla-Status: 0000\nX-Mozilla-Status2: 00200000", ["deleted"], undefined],
    ["X-Keywords: work $Forwarded  late   ", ["forwarded"], ["work", "late"]],
    ["X-Keywords: to do, late", undefined, ["to do", "late"]],
    ['X-Gmail-Labels: Trash,"a, b",=?utf-8?Q?Caf=C3=A9?=', ["deleted"], ["Trash", "a, b", "Café"]],
  ])("is read from %j", async (fields, flags, labels) => {
    const message = await stored(fields);
    expect([message.flags, message.labels]).toEqual([flags, labels]);
    expect(message.arrival).toEqual(new Date("1983-04-05T11:41:00Z"));
    expect(String(Buffer.from(mboxEntry(message)))).toBe(
      `${FROM_LINE}${fields}\nTo: a@b\nDate: Tue, 05 Apr 1983 11:41:00 -0000\n\nx\n\n`,
    );
  });

  it.each([[["to do"]], [["a", "café noir"]], [undefined]])(
    "reads back from an mbox with the labels %j",
    async (labels) => {
      const [alone] = await readAll("Date: 5 Apr 83 11:41 PST\nX-Status: A\n\nx\n");
      const message = withNotes({ ...alone, labels }, maildirNotes("1700000000.x:2,DFPST"));
      const [again] = await readAll(mboxEntry(message));
      expect([again.flags, again.labels, again.arrival]).toEqual([
        message.flags.toSorted(),
        labels,
        new Date(17e11),
      ]);
    },
  );
});

describe("deliveryStatus", () => {
  const report = (fields, ...more) =>
    multipart(
      "report",
      "\nSorry",
      typed("message/delivery-status", `Reporting-MTA: dns; a\n\n${fields}`),
      ...more,
    );
  const FAILED =
    "Final-Recipient: RFC822; <ann@x.org>\nAction: Failed (for good)\nStatus: 5.1.1 (no user)\n";

  it("gives each recipient, with or without blank lines between them", () => {
    const fields = `${FAILED}Diagnostic-Code: smtp; 550 No\n    such user\nAction: delayed\nOriginal-Recipient: utf-8; zo\\x{EB}@x.org\n`;
    expect(
      parse(report(fields, typed("text/rfc822-headers", "Message-ID: <1@x>"))).deliveryStatus,
    ).toEqual({
      messageId: "1@x",
      recipients: [
        { address: "ann@x.org", action: "failed", status: "5.1.1", diagnostic: "550 No such user" },
        { address: "zoë@x.org", action: "delayed", status: null, diagnostic: null },
      ],
    });
  });

  it("reads recipients that a filter has encoded", () => {
    const input = report(btoa(FAILED)).replace("dns; a", "$&\nContent-Transfer-Encoding: base64");
    expect(parse(input).deliveryStatus.recipients).toMatchObject([{ address: "ann@x.org" }]);
  });

  it.each([
    [report(FAILED, typed("message/rfc822", "Message-ID: <1@x>\n\nHi")), "1@x"],
    [`In-Reply-To: <2@x>\n${report(FAILED)}`, "2@x"],
    [`Message-ID: <3@x>\n${report(FAILED)}`, null],
  ])("finds the id of the message that bounced", (input, id) => {
    expect(parse(input).deliveryStatus.messageId).toBe(id);
  });

  it.each(["To: a@b\n\nHi", typed("message/rfc822", report(FAILED))])(
    "is null for other mail",
    (input) => {
      expect(parse(input).deliveryStatus).toBeNull();
    },
  );
});

describe("authenticationResults", () => {
  const result = (method, result, properties = {}, reason = null) => ({
    method,
    result,
    reason,
    properties,
  });

  it.each([
    ["a.org 1; none", "a.org", []],
    [
      "a.org; SPF=Pass (x; dkim=pass) smtp.mailfrom=b+c=d@e.org;",
      "a.org",
      [result("spf", "pass", { "smtp.mailfrom": "b+c=d@e.org" })],
    ],
    [
      '"a b"; dkim / 1 = fail reason="bad; sig" header . d = e header.b=a/b+==',
      "a b",
      [result("dkim", "fail", { "header.d": "e", "header.b": "a/b+==" }, "bad; sig")],
    ],
    [
      "dkim=none header.d= header.s=;dmarc=pass action=none",
      "",
      [
        result("dkim", "none", { "header.d": "", "header.s": "" }),
        result("dmarc", "pass", { action: "none" }),
      ],
    ],
    [
      'a.org; auth=pass smtp.auth="a b"@c.org',
      "a.org",
      [result("auth", "pass", { "smtp.auth": '"a b"@c.org' })],
    ],
  ])("reads %s", (value, server, results) => {
    const headers = parseHeaders(`Authentication-Results: ${value}\n\n`);
    expect([headers.authenticationResults, headers.problems]).toEqual([[{ server, results }], []]);
  });

  it("gives the top field first, and reports what it cannot read", () => {
    const headers = parseHeaders("Authentication-Results: a; junk\nAuthentication-Results: b\n\n");
    expect(headers.authenticationResults.map(({ server }) => server)).toEqual(["a", "b"]);
    expect(codes(headers)).toEqual(["BAD_AUTHENTICATION_RESULT"]);
  });
});

it("gives JSON with the text and without the attachments' bytes", () => {
  const message = parse(
    multipart("mixed", "\nHi", typed("image/gif; name=a.gif", "x".repeat(9000))),
  );
  const json = JSON.stringify(message);
  expect(json.length).toBeLessThan(1000);
  expect(JSON.parse(json)).toMatchObject({
    text: "Hi",
    html: null,
    problems: [],
    attachments: [{ filename: "a.gif", type: "image/gif", size: 9000 }],
  });
});

it("takes an ArrayBuffer wherever it takes bytes", async () => {
  const { buffer } = new TextEncoder().encode("Subject: a\n\nb");
  const edited = editHeaders(buffer, { Subject: "c" });
  expect([
    parseMessage(buffer).text,
    parseHeaders(buffer).subject,
    (await readAll(buffer)).length,
    parseHeaders(edited).subject,
  ]).toEqual(["b", "a", 1, "c"]);
});

it.each([
  ["\r\nYes.", "Subject: x\r\n\r\nYes."],
  ["\n\n  Yes.", "Subject: x\n\n\n  Yes."],
  ["\ufeff\nYes.", "\ufeffSubject: x\n\nYes."],
  ["\n", "Subject: x\n\n"],
  [`${FROM_LINE}\nYes.`, `${FROM_LINE}Subject: x\n\nYes.`],
])("adds a field to the empty header of %j", (message, edited) => {
  expect(editHeaders(message, { Subject: "x" })).toBe(edited);
  expect(String(Buffer.from(editHeaders(Buffer.from(message), { Subject: "x" })))).toBe(edited);
});

describe("formatField", () => {
  it.each([
    [["a@b.org", "Roe, Zoë <c@d.org>"], "a@b.org, =?utf-8?B?Um9lLCBab8Or?= <c@d.org>"],
    [{ name: "Ann", address: "a@b.org" }, "Ann <a@b.org>"],
    [{ group: "Cooks", members: [] }, "Cooks:;"],
  ])("writes %j", (value, written) => {
    expect(formatField("To", value)).toBe(`To: ${written}\r\n`);
  });

  it.each(["a@b.org, c@d.org", "a@b.org\nBcc: c@d.org", ""])(
    "refuses %j as one address",
    (text) => {
      expect(() => formatField("To", [text])).toThrow(/must be one address/);
    },
  );
});

it.each([
  ["X-Mozilla-Draft-Info: internal/draft; vcard=0", ["draft"], undefined],
  ["X-Unsent: 1", ["draft"], undefined],
  ["X-Unsent: 0", undefined, undefined],
  ["X-Gmail-Labels: Opened,Starred", ["flagged", "seen"], ["Opened", "Starred"]],
  ["X-Mozilla-Keys: work $label1     ", undefined, ["work", "$label1"]],
])("reads the state in %s", async (field, flags, labels) => {
  const [message] = await readAll(`${FROM_LINE}\n${field}\n\nHi\n`);
  expect([message.flags, message.labels]).toEqual([flags, labels]);
});

it("gives a bounce's original address where it differs, in JSON too", () => {
  const report = (original) =>
    parse(
      typed(
        "message/delivery-status",
        `Original-Recipient: rfc822;${original}\nFinal-Recipient: rfc822; root@b\nAction: failed\n`,
      ),
    );
  expect(JSON.parse(JSON.stringify(report("sales@a"))).deliveryStatus.recipients).toMatchObject([
    { address: "root@b", originalAddress: "sales@a" },
  ]);
  expect(report("Root@B").deliveryStatus.recipients[0]).not.toHaveProperty("originalAddress");
});

it("finds a delimiter wherever it falls in a long part", () => {
  for (let length = 2000; length < 2100; length++) {
    const long = "a-".repeat(length).slice(0, length);
    expect(parse(multipart("mixed", `\n${long}`, "\nb")).text).toBe(`${long}\nb`);
  }
});
