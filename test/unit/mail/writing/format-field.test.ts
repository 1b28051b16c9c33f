import { describe, expect, it } from "vitest";
import { formatField } from "../../../../src/mail/index.js";
import { faultsOfForm } from "../../../support/mail-fields.js";
import { box, group } from "../../../support/mail.js";

const NOON = new Date("1983-04-05T20:00:00Z");

describe("formatField", () => {
  it.each([
    ["Subject", "Lunch at noon", "Lunch at noon"],
    ["Subject", "Café at noon", "=?utf-8?B?Q2Fmw6k=?= at noon"],
    ["Subject", "日本", "=?utf-8?B?5pel5pys?="],
    ["Subject", "a\r\nBcc: b", "=?utf-8?B?YQ0KQmNjOg==?= b"],
    ["Subject", "word ".repeat(15).trim(), `${"word ".repeat(14).trim()}\r\n word`],
    ["To", [box("a@b.c", "Roe, Ann"), box("d@e.f")], '"Roe, Ann" <a@b.c>, d@e.f'],
    ["To", [group("Crew", box("a@b.c")), group("None")], "Crew: a@b.c;, None:;"],
    ["To", [box("Roe.pa"), box("(BUG LISP)@MIT-AI")], "<Roe.pa>, <(BUG LISP)@MIT-AI>"],
    ["To", [box("a>, b@c.d")], '<"a>, b"@c.d>'],
    ["To", [box("ann@bücher.example")], "ann@xn--bcher-kva.example"],
    ["To", "Zoë Lindqvist <z@b.c>", "=?utf-8?Q?Zo=C3=AB_Lindqvist?= <z@b.c>"],
    ["References", "<a=?b@c>", "<a=?b@c>"],
    ["Subject", "a\tb =? c", "a\tb =? c"],
    ["References", ["a@b", "<c@d>", null, "[MC].1.ABR"], "<a@b> <c@d> <[MC].1.ABR>"],
    ["In-Reply-To", "a@b", "<a@b>"],
    ["In-Reply-To", "1.XY at Other-Host", "<1.XY at Other-Host>"],
    ["In-Reply-To", "05Apr83 114135 AR60@CMU-10A", "<05Apr83 114135 AR60@CMU-10A>"],
    ["In-Reply-To", "Your message of 5 Apr 83", "Your message of 5 Apr 83"],
    ["In-Reply-To", "Zoë's note <a@b>", "=?utf-8?B?Wm/Dqydz?= note <a@b>"],
    ["Message-ID", "<a@b> (é)", "<a@b> (=?utf-8?B?w6k=?=)"],
    ["List-Id", "Café club <cafe.example.org>", "=?utf-8?Q?Caf=C3=A9_club?= <cafe.example.org>"],
    ["List-Id", { id: "a.b", name: "A, B" }, '"A, B" <a.b>'],
    ["List-Help", ["mailto:a@b", "https://b/é"], "<mailto:a@b>, <https://b/%C3%A9>"],
    ["List-Help", "<https://b/(é)> (é)", "<https://b/(%C3%A9)>"],
    ["List-Post", [], "NO"],
    ["Received", "from bücher.example\tby b", "from xn--bcher-kva.example\tby b"],
    ["Received", { by: "b", for: "a@b", date: null }, "by b for <a@b>"],
    ["MIME-Version", "1.0 (é)", "1.0 (=?utf-8?B?w6k=?=)"],
    ["Content-Type", 'a/b;\r\n\tname="café.pdf"', "a/b; name*=utf-8''caf%C3%A9.pdf"],
    ["Content-Type", "multipart/mixed;\tboundary=b", "multipart/mixed;\tboundary=b"],
    ["Content-Type", `a/b; c=${"d".repeat(50)}; e="f g"`, `a/b; c=${"d".repeat(50)};\r\n e="f g"`],
    ["To", [box("a@b.c", " A\tB")], '" A\tB" <a@b.c>'],
    [
      "X",
      { value: "a", params: { b: "c".repeat(80) } },
      `a;\r\n b*0*=utf-8''${"c".repeat(64)};\r\n b*1*=${"c".repeat(16)}`,
    ],
    ["Date", NOON, "Tue, 05 Apr 1983 20:00:00 +0000"],
    ["Date", { date: NOON, offsetMinutes: -210 }, "Tue, 05 Apr 1983 16:30:00 -0330"],
    ["Date", { date: NOON, offsetMinutes: null }, "Tue, 05 Apr 1983 20:00:00 -0000"],
    [
      "Content-Type",
      { value: "a/b", params: { c: "d e", f: "é" } },
      `a/b; c="d e"; f*=utf-8''%C3%A9`,
    ],
  ])("writes %s from %j", (name, value, written) => {
    expect(formatField(name, value)).toBe(`${name}: ${written}\r\n`);
  });

  it.each([
    ["Bad Name", "x"],
    ["X:\r\nY", "x"],
    ["", "x"],
    ["X", 12],
    ["X", null],
    ["X", "\ud800"],
    ["To", [7]],
    ["To", "a@b.c\r\nBcc: d@e.f"],
    ["References", ["a> <b@c"]],
    ["References", ["é@b"]],
    ["Message-ID", ["a@b", "c@d"]],
    ["Date", "à midi"],
    ["Delivered-To", "a@b.c\0"],
    ["To", [box("zoë@b.c")]],
    ["To", [box("a@b.c\r\nBcc: d@e.f")]],
    ["To", [group("Outer", group("Inner"))]],
    ["Date", new Date(NaN)],
    ["Date", { date: NOON, offsetMinutes: 1440 }],
    ["Content-Type", { value: "a/b; c=d", params: {} }],
    ["Content-Type", { value: "a/b", params: { c: "1", C: "2" } }],
  ])("refuses %j with %j", (name, value) => {
    expect(() => formatField(name, value)).toThrow(
      expect.objectContaining({ code: "BAD_ARGUMENT" }),
    );
  });

  it("keeps a line with an encoded word to 76 characters", () => {
    for (let length = 1; length < 70; length++) {
      const to = formatField("To", [box("a@b.c"), box(`${"a".repeat(length)}@b.c`, "é")]);
      const fields = [to, formatField("X-A", `a é ${"b".repeat(length)}`)];
      expect(fields.flatMap(faultsOfForm)).toEqual([]);
    }
  });

  it("refuses a huge value", () => {
    const refusal = expect.objectContaining({ code: "LIMIT_EXCEEDED" });
    expect(() => formatField("Subject", "é".repeat(12e6))).toThrow(refusal);
    expect(() => formatField("To", [box("a@b.c", "é".repeat(12e6))])).toThrow(refusal);
  });
});
