import { describe, expect, it } from "vitest";
import { parseDate, parseHeaders, parseMessageIds } from "../../../../src/mail/index.js";
import { meaning } from "../../../support/mail.js";

const NOTHING = { from: null, by: null, via: null, with: null, id: null, for: null, date: null };
const date = { date: new Date("1983-04-05T19:41:00Z"), offsetMinutes: -480 };

describe("received", () => {
  it.each([
    [
      "from a.example (b [10.0.0.1]; with x)\n by c.example (Postfix) with ESMTP id 4F.1\n for <ann@example.org>; Tue, 5 Apr 1983 11:41:00 -0800 (PST)",
      {
        from: "a.example",
        by: "c.example",
        with: "ESMTP",
        id: "4F.1",
        for: "ann@example.org",
        date,
      },
    ],
    ["From A by B via Chaosnet; 5 Apr 83 11:41-PST", { from: "A", by: "B", via: "Chaosnet", date }],
    ["from A (CHAOS 3130) by B  5 Apr 83 11:41:00 PST", { from: "A", by: "B", date }],
    ["by B with TCP, Tue 5-Apr-83 11:41:00-PST", { by: "B", with: "TCP", date }],
    ["by B (4.12) id AA12; Tue Apr  5 11:41:00 1983 (PST)", { by: "B", id: "AA12", date }],
    [
      "from [10.0.0.1] by B with Some SMTP Server id <1@B>",
      { from: "[10.0.0.1]", by: "B", with: "Some SMTP Server", id: "1@B" },
    ],
    ["from A.ms by B.ms ; 05 APR 83 11:41:00 PST", { from: "A.ms", by: "B.ms", date }],
    ["(qmail 12 invoked by uid 0); 5 Apr 1983 11:41:00 -0800", { date }],
    [
      "from a by b with esmtpsa (TLS1.3) tls TLS_AES_256 id 1a; 5 Apr 83 11:41 PST",
      { from: "a", by: "b", with: "esmtpsa", id: "1a", date },
    ],
    ["by b with esmtps tls TLS_AES_256 group x25519", { by: "b", with: "esmtps" }],
    ["by b with ESMTPS cipher AES id 1", { by: "b", with: "ESMTPS", id: "1" }],
    ["by b with (a) local (Exim 4) and more via X", { by: "b", with: "local", via: "X" }],
    ["", {}],
  ])("reads %j", (value, hop) => {
    const headers = parseHeaders(`Received: ${value}\n\n`);
    expect([headers.received, headers.problems]).toEqual([[{ ...NOTHING, ...hop }], []]);
  });

  it("keeps the order, and reports a date that it cannot read", () => {
    const headers = parseHeaders("Received: by B; soon\nReceived: by A\n\n");
    expect(headers.received.map(({ by }) => by)).toEqual(["B", "A"]);
    expect(meaning(headers).problems).toEqual(["BAD_DATE"]);
  });
});

describe("list", () => {
  it("reads the id and the addresses", () => {
    const { list } = parseHeaders(`List-Id: "Lunch <club>" =?utf-8?Q?=C3=A9?= <lunch.example.org>
List-Unsubscribe: (by mail) <mailto:l@example.org?subject=a,b>,
 <https://example.org/un(1)
 ?x=1>
List-Post: NO (see <mailto:no@example.org>)
List-Help: https://example.org/help
`);
    expect(list).toEqual({
      id: "lunch.example.org",
      name: "Lunch <club> é",
      unsubscribe: ["mailto:l@example.org?subject=a,b", "https://example.org/un(1)?x=1"],
      help: ["https://example.org/help"],
      ...{ post: [], subscribe: [], owner: [], archive: [] },
    });
  });

  it.each([
    ["=?us-ascii?Q?Lunch_<lunch.exam?= =?us-ascii?Q?ple.org>?=", "Lunch"],
    ["=?utf-8?B?THVuY2ggPGx1bmNoLmV4YW1wbGUub3JnPg==?= (list)", "Lunch"],
    ["Lunch =?utf-8?Q?=3Clunch.example.org=3E?=", "Lunch"],
    ["=?utf-8?Q?<a>?= <=?utf-8?Q?lunch.example.org?=>", "<a>"],
    ["(<a>) Lunch <lunch(b).example.org> (was <c>)", "Lunch"],
    ['"Lunch <lunch.example.org>"', "Lunch"],
    ["lunch.example.org (Lunch)", ""],
  ])("finds the id in %s", (value, name) => {
    expect(parseHeaders(`List-Id: ${value}\n`).list).toMatchObject({
      id: "lunch.example.org",
      name,
    });
  });

  it.each(["Lunch club", "Lunch <>", "", "Lunch <a.b"])("reports that %j has no id", (value) => {
    const headers = parseHeaders(`List-Id: ${value}\n`);
    expect([headers.list.id, meaning(headers).problems]).toEqual([null, ["BAD_LIST_ID"]]);
  });

  it.each([
    "(a (b) <mailto:no@b.c>) <mailto:a@b.c>",
    "(help) =?utf-8?Q?<mailto:a@?= =?utf-8?Q?b.c>?=",
    "(open <mailto:a@b.c>",
  ])("finds the URL in %s", (value) => {
    expect(parseHeaders(`List-Help: ${value}\n`).list.help).toEqual(["mailto:a@b.c"]);
  });

  it("is null for other mail", () => {
    expect(parseHeaders("Subject: a\n\n").list).toBeNull();
  });
});

describe("message ids", () => {
  it.each([
    ["Your mail from 5 Apr 83 <a@b.c>", ["a@b.c"]],
    ['from bo@example.org at "Feb 2, 2002" <b2@example.org>', ["b2@example.org"]],
    ['<a@b.c> from "Bo Roe" at Feb 2, 2002 <b2@b.c>', ["a@b.c", "b2@b.c"]],
    ["Message from Bo, 2002-02-02 <b2@b.c>", ["b2@b.c"]],
    ["Message from Bo (2 February) <b2@b.c>", ["b2@b.c"]],
    ["from bo@b.c <b2@b.c>", ["b2@b.c"]],
    ["from bo@b.c <BO@b.c>", []],
    ['from Bo <bo@b.c> "Sat, 10:00" <b2@b.c>', ["b2@b.c"]],
    ["Note from April Roe <april@b.c>", []],
    ["<a@b.c> =?utf-8?Q?=3Cd=40e.f=3E?=", ["a@b.c", "d@e.f"]],
    ["<=?utf-8?Q?a?=@b.c>", ["=?utf-8?Q?a?=@b.c"]],
    ["<a\n b@exam\n ple.org>", ["ab@example.org"]],
    ["<05Apr83 114100 AR12@A.CS.EXAMPLE.EDU>", ["05Apr83 114100 AR12@A.CS.EXAMPLE.EDU"]],
  ])("reads %j", (text, ids) => {
    expect(parseMessageIds(text)).toEqual(ids);
  });
});

it.each([
  ["Date: =?utf-8?Q?5_Apr_83_11:41_PST?=", { date }],
  ["Received: =?utf-8?Q?by_B;_5_Apr_83_11:41_PST?=", { received: [{ by: "B", date }] }],
  ["Content-Type: =?utf-8?Q?a/b;_c=3Dd?=", { contentType: { value: "a/b", params: { c: "d" } } }],
])("reads and reports a field that is encoded whole: %s", (field, decoded) => {
  expect(meaning(parseHeaders(field))).toMatchObject({ ...decoded, problems: ["BAD_ENCODING"] });
});

it.each([
  ["ABR@MIT-AI 04/05/78 11:41:35 ~WORD", "~WORD", null],
  ["ABR 04/05/78 11:41 ~WORD Re: lunch", "~WORD", "lunch"],
  ["ABR 04/05/78 11:41 second try Re: lunch", "second try", "lunch"],
  ["ABR 04/05/78 11:41:35-EST (sent twice)", "(sent twice)", null],
])("reads the line of ITS %j", (line, comments, subject) => {
  const headers = parseHeaders(`${line}\nHi\n`);
  expect([headers.from.length, headers.date.date.getUTCFullYear()]).toEqual([1, 1978]);
  expect([headers.get("comments"), headers.subject]).toEqual([comments, subject]);
});

it("takes no sentence for the line of ITS", () => {
  expect(parseHeaders("Lunch 04/05/78 11:41 in the lounge\n").fields).toEqual([]);
});

it("refuses a value that would exhaust the memory", () => {
  const refusal = expect.objectContaining({ code: "LIMIT_EXCEEDED" });
  expect(() => parseMessageIds("a.".repeat(6e6))).toThrow(refusal);
  expect(() => parseDate("1 ".repeat(6e6))).toThrow(refusal);
  expect(() => parseMessageIds("a".repeat(2 ** 24 + 1))).toThrow(refusal);
});
