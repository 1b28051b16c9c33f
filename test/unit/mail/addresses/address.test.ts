import { describe, expect, it } from "vitest";
import { parseAddressList } from "../../../../src/mail/index.js";
import { box, group, withProblems } from "../../../support/mail.js";

describe("the addresses of the 1970s and 80s", () => {
  it.each([
    "Roe.PA",
    "Editors↑.pa",
    '"Ann Roe".OSBUNorth@Xerox.COM',
    "Ann B. Roe:OSBU North:Xerox",
    "roe:Lab",
    "ann@lab.example:org:Xerox",
    "alpha!beta!roe",
    "CSVAX:roe@Berkeley",
    "NODE::ROE",
    "ROE@MIT-OZ@MIT-MC",
    "Ann deRoe@CMU-10A",
    "(BUG LISP)",
    "(BUG LISP)@MIT-MC",
    "*PS:<ROE>MAIL.TXT@SU-SCORE",
  ])("keeps %s whole", (address) => {
    expect(withProblems(parseAddressList, `${address}, b@c, ${address}`)).toEqual({
      value: [box(address), box("b@c"), box(address)],
      codes: [],
    });
  });

  it.each([
    ["ROE AT MIT-OZ at MIT-MC", [box("ROE@MIT-OZ@MIT-MC")]],
    ["Ann (the boss) Roe at CMU-10A", [box("Ann Roe@CMU-10A")]],
    ["(FILE [ABR;NOTES >]) at MIT-MC", [box("(FILE [ABR;NOTES >])@MIT-MC")]],
    ["Ann Roe (ABR @ SU-AI)", [box("ABR@SU-AI", "Ann Roe")]],
    ["Ann Roe <A at X, B at Y>", [box("A@X", "Ann Roe"), box("B@Y", "Ann Roe")]],
    ["Ann <Ann Roe:Lab:Example>", [box("Ann Roe:Lab:Example", "Ann")]],
    ["Ann <@A:@B:roe@C>", [box("roe@C", "Ann")]],
    ["Doe, Ann Roe <ROE at X>", [box("Doe"), box("ROE@X", "Ann Roe")]],
    ["Doe, Ann <Roe.pa>", [box("Doe"), box("Roe.pa", "Ann")]],
    ["PS:<ROE>LIST.TXT.3: ;", [group("PS:<ROE>LIST.TXT.3")]],
    ["All: a at X, Some: b at Y;;, c at Z", [group("All", box("a@X"), box("b@Y")), box("c@Z")]],
    ["All: :Include: <list at X>;", [group("All", box("list@X", ":Include:"))]],
  ])("reads %s", (text, value) => {
    expect(withProblems(parseAddressList, text)).toEqual({ value, codes: [] });
  });
});

describe("sloppy addresses", () => {
  it.each(["Roe, Ann", "Ann @ Home", "Re: Ann", "[Lab, Two] Ann", "Ann [Lab", "Ann :-(", "Ann <3"])(
    "keeps the unquoted name %s",
    (name) => {
      const { value, codes } = withProblems(parseAddressList, `x@y, ${name} <a@b.c>, Bo (x) <c@d>`);
      expect(value).toEqual([box("x@y"), box("a@b.c", name), box("c@d", "Bo")]);
      expect(codes).toContain("BAD_DISPLAY_NAME");
    },
  );

  it.each([
    ["Doe, Al Roe, Jr. <ABR at X>", [box("Doe"), box("ABR@X", "Al Roe, Jr.")]],
    ["Roe, Ann B. <ABR at X>", [box("ABR@X", "Roe, Ann B.")]],
    ["a@b; c@d", [box("a@b"), box("c@d")]],
    ["a@b c@d", [box("a@b"), box("c@d")]],
    ["Ann <a@b Bo", [box("a@b Bo", "Ann")]],
    ["Ann <a@b, Bo <c@d>", [box("a@b", "Ann"), box("c@d", "Bo")]],
    ["a@b>", [box("a@b")]],
    ["a@b a@b", [box("a@b"), box("a@b")]],
    ["<a@b> Ann", [box("a@b", "Ann")]],
    ["Ann Roe ann@example.org", [box("ann@example.org", "Ann Roe")]],
    ["Ann Roe Ann.Roe@example.org", [box("Ann.Roe@example.org", "Ann Roe")]],
    ["a..b@c", [box("a..b@c")]],
    ["Crew:a@b.c,d@e.f", [group("Crew", box("a@b.c"), box("d@e.f"))]],
    ["Crew: ;@SU-SCORE.ARPA, a@b", [group("Crew"), box("a@b")]],
    ["=?utf-8?Q?a=40b?=", [box("", "a@b")]],
  ])("reads and reports %s", (text, expected) => {
    const { value, codes } = withProblems(parseAddressList, text);
    expect(value).toEqual(expected);
    expect(codes).not.toEqual([]);
  });

  it.each([
    ["", []],
    [" , (nobody) ,", []],
    ["<>", [box("")]],
    ["root, Ann Roe <a@b.c>", [box("root"), box("a@b.c", "Ann Roe")]],
    ["=?utf-8?Q?Roe,_Ann_<x@y>?= <a@b>", [box("a@b", "Roe, Ann <x@y>")]],
    ['"=?utf-8?Q?Zo=C3=AB?=" <a@b>', [box("a@b", "Zoë")]],
    ["a@b (=?utf-8?Q?Zo=C3=AB?=)", [box("a@b", "Zoë")]],
    ["=?utf-8?Q?a?=@b", [box("=?utf-8?Q?a?=@b")]],
  ])("reads %j", (text, value) => {
    expect(withProblems(parseAddressList, text)).toEqual({ value, codes: [] });
  });

  it("reads 100,000 recipients", () => {
    expect(parseAddressList("A at B, ".repeat(100_000)).length).toBe(100_000);
  });
});
