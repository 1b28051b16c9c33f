import { describe, expect, it } from "vitest";
import { formatField } from "../../../../src/mail/index.js";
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
    ["To", ["a@b.c"]],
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
});
