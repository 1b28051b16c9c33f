import { describe, expect, it } from "vitest";
import { parseHeaders, parseMessageIds } from "../../../../src/mail/index.js";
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

  it("is null for other mail", () => {
    expect(parseHeaders("Subject: a\n\n").list).toBeNull();
  });
});

describe("message ids", () => {
  it.each([
    ["Your mail from 5 Apr 83 <a@b.c>", ["a@b.c"]],
    ["Note from April Roe <april@b.c>", []],
    ["<a@b.c> =?utf-8?Q?=3Cd=40e.f=3E?=", ["a@b.c", "d@e.f"]],
    ["<=?utf-8?Q?a?=@b.c>", ["=?utf-8?Q?a?=@b.c"]],
    ["<a\n b@exam\n ple.org>", ["ab@example.org"]],
    ["<05Apr83 114100 AR12@A.CS.EXAMPLE.EDU>", ["05Apr83 114100 AR12@A.CS.EXAMPLE.EDU"]],
  ])("reads %j", (text, ids) => {
    expect(parseMessageIds(text)).toEqual(ids);
  });
});
