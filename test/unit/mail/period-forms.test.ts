import { describe, expect, it } from "vitest";
import { decodeWords, parseAddressList, parseHeaders } from "../../../src/mail/index.js";
import { box, group, meaning, withProblems } from "../../support/mail.js";

const latin1 = (text) => Buffer.from(text, "latin1");
const ITS_FIELDS = { From: "ABR@MIT-AI", Date: "04/05/78 11:41:35" };
const ITS_LINE = "ABR@MIT-AI 04/05/78 11:41:35\n";

describe("period headers", () => {
  it.each([
    [`${ITS_LINE}To: BD,\nCC: EF\n`, "\tBD, see you\n", { ...ITS_FIELDS, To: "BD,", CC: "EF" }],
    [ITS_LINE, " indented\n", ITS_FIELDS],
    [
      `MSG: *MSG 12\nDISTRIB: *AI\n${ITS_LINE}`,
      "Note: x\n",
      { MSG: "*MSG 12", DISTRIB: "*AI", ...ITS_FIELDS },
    ],
    [
      "ABR (Sent by ___002) 4/5/78 11:41-EST Re: a: b\r\n",
      "Hi",
      { From: "ABR", Sender: "___002", Date: "4/5/78 11:41-EST", Subject: "a: b" },
    ],
    [
      "Mail from SU-AI rcvd at 5-Apr-78 11:41-PST\nTo: LISP USERS:\n\n",
      "Hi",
      { "Mail-from": "SU-AI rcvd at 5-Apr-78 11:41-PST", To: "LISP USERS:" },
    ],
    ["5-Apr-83 11:41:35-PST,9;000000000001\nA: 1\r\r\n 2\r\r\n\r\r\n", "Hi", { A: "1 2" }],
    ["A: 1\rB: 2\r\r\n", "Hi", { A: "1", B: "2" }],
  ])("reads %j with no problem", (header, body, fields) => {
    const headers = parseHeaders(header + body);
    expect(meaning(headers)).toMatchObject({ fields: Object.entries(fields), problems: [] });
    expect(headers.bodyOffset).toBe(header.length);
  });

  it.each([
    ['"Ann Roe".pa', [box('"Ann Roe".pa')]],
    ["LISP USERS:, Roe, Staff:", [group("LISP USERS"), box("Roe"), group("Staff")]],
    ["ABR at MIT-AI (Ann Roe) (Sent by BD)", [box("ABR@MIT-AI", "Ann Roe")]],
  ])("reads the addresses %j with no problem", (text, value) => {
    expect(withProblems(parseAddressList, text)).toEqual({ value, codes: [] });
  });

  it("starts the body at prose that follows the fields", () => {
    const headers = parseHeaders("To: a@b\nMeet at 10:30\nor see http://example.org\n\nBye");
    expect([headers.bodyOffset, meaning(headers).problems]).toEqual([8, ["NO_BLANK_LINE"]]);
  });
});

describe("charsets in fields", () => {
  it("decodes raw ISO-2022-JP, whose bytes may be specials", () => {
    const text = 'Subject: Re: \x1b$B2q5D\x1b(B\nTo: \x1b$B;3ED$"\x1b(B <a@b.c>\n\n';
    for (const input of [text, latin1(text)]) {
      const expected = { subject: "Re: 会議", to: [box("a@b.c", "山田あ")], problems: [] };
      expect(meaning(parseHeaders(input))).toMatchObject(expected);
    }
  });

  it.each([
    ["koi8-r", undefined, "Да"],
    ["koi8-r", "latin1", "äÁ"],
    ["utf-8", undefined, "äÁ"],
    ["utf-16", undefined, "äÁ"],
    ["martian", undefined, "äÁ"],
  ])("reads 8-bit bytes in a %s message with the fallback %s", (charset, fallbackCharset, text) => {
    const message = latin1(`Subject: \xe4\xc1\nContent-Type: text/plain; charset=${charset}\n\n`);
    expect(parseHeaders(message, { fallbackCharset }).subject).toBe(text);
  });

  it.each(["a\xff\x26\x61 \x62\xff\x00b", "a\xff\xff\x00\x26\x61\x00 \x26\x62\xff\x00b"])(
    "follows the character sets of Xerox in %j",
    (text) => {
      const headers = parseHeaders(latin1(`Subject: ${text}\n\n`), { fallbackCharset: "xerox" });
      expect(headers.subject).toBe("aα βb");
    },
  );

  it.each([
    ["=?utf-8?B?QUJDR?=", "=?utf-8?B?QUJDR?=", ["BAD_ENCODING"]],
    ["=?utf-8?B?QU?= =?UTF8?B?JDRA==?=", "ABCD", []],
    ["=?utf-8?B?QQ?= =?utf-8?B?Qg?=", "AB", []],
    ["=?utf-16?B?//5BAA==?= =?utf-16?B?/v8AQg==?=", "AB", []],
  ])("decodes %j", (text, value, codes) => {
    expect(withProblems(decodeWords, text)).toEqual({ value, codes });
  });
});

describe("a parameter with no indent", () => {
  it.each([";", ""])("joins the Content-Type that ends in %j", (end) => {
    const headers = parseHeaders(`Content-Type: multipart/mixed${end}\nboundary="a:b"\nX: 1\n\n`);
    expect(headers.contentType.params).toEqual({ boundary: "a:b" });
    expect(meaning(headers).problems).toContain("BAD_FOLDING");
  });

  it("is no field elsewhere", () => {
    const { fields, problems } = meaning(parseHeaders('X: 1\nboundary="a:b"\nY: 2\n\n'));
    expect([fields.length, problems]).toEqual([2, ["NOT_A_FIELD"]]);
  });
});
