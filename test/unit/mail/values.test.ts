import { describe, expect, it } from "vitest";
import { decodeWords, parseMessageIds, parseParameters } from "../../../src/mail/index.js";
import { withProblems } from "../../support/mail.js";

describe("decodeWords", () => {
  it.each([
    ["=?ISO-8859-1?Q?a_b?= c", "a b c"],
    ["=?utf-8?q?a?=\r\n\t=?iso-8859-2?Q?=B1?=", "aą"],
    ["=?utf-8?Q?=E2?= =?UTF-8?B?gg?= =?utf-8?Q?=ac?=", "€"],
    ["=?shift_jis?Q?=93?= =?shift_jis?Q?=FA?=", "日"],
    ["=?windows-1252?Q?=80?==?iso-8859-1?Q?=93?=", "€“"],
    ["x=?utf-8*en?Q?y?=z", "xyz"],
    ["=?utf-8?Q?why??=", "why?"],
    ["=?utf-8?Q?=3D=3Futf-8=3FQ=3Fa=3F=3D?=", "=?utf-8?Q?a?="],
    ["=?utf-8?Q?open =?utf-8?Q?a?=", "=?utf-8?Q?open a"],
  ])("decodes %j", (text, value) => {
    expect(withProblems(decodeWords, text)).toEqual({ value, codes: [] });
  });

  it.each([
    ["=?martian?Q?a?=", "UNKNOWN_CHARSET"],
    ["=?hex?Q?a?=", "UNKNOWN_CHARSET"],
    ["=?__proto__?Q?a?=", "UNKNOWN_CHARSET"],
    ["=?constructor?Q?a?=", "UNKNOWN_CHARSET"],
    ["=?utf-8?B?!!!?=", "BAD_ENCODING"],
  ])("leaves %s as written", (value, code) => {
    expect(withProblems(decodeWords, value)).toEqual({ value, codes: [code] });
  });

  it("reports bytes that the charset lacks", () => {
    const expected = { value: "a\ufffd", codes: ["BAD_ENCODING"] };
    expect(withProblems(decodeWords, "=?utf-8?Q?a=FF?=")).toEqual(expected);
  });

  it("decodes 20,000 words", () => {
    expect(decodeWords("=?utf-8?Q?=C3=A9?= ".repeat(20_000))).toBe(`${"é".repeat(20_000)} `);
  });
});

describe("parseParameters", () => {
  it.each([
    ['Text / Plain (x); CharSet = "a;\\"b" (y);', { charset: 'a;"b' }],
    ["text/plain; a=--=_b.c@d; e=", { a: "--=_b.c@d", e: "" }],
    ["text/plain; a*1=c; a*0=b", { a: "bc" }],
    ["text/plain; a=old; a*=iso-8859-1'de'%FC", { a: "ü" }],
    ["text/plain; a*0*=utf-8''%41; a*1=%41", { a: "A%41" }],
    ['text/plain; name="=?utf-8?Q?=C3=A9?="', { name: "é" }],
    ['text/plain; boundary="=?utf-8?Q?a?="', { boundary: "=?utf-8?Q?a?=" }],
  ])("reads %s", (text, params) => {
    const value = { value: "text/plain", params };
    expect(withProblems(parseParameters, text)).toEqual({ value, codes: [] });
  });

  it.each([
    ["x; a=1; a=2", { a: "1" }],
    ["x; a; b=2", { b: "2" }],
    ["x a=1 b=2", { a: "1", b: "2" }],
    ['x; a="1; b=2', { a: "1", b: "2" }],
    ["x; a*0=1; a*2=3", { a: "13" }],
    ["x; a*=martian''%41", { a: "martian''%41" }],
  ])("reads and reports %s", (text, params) => {
    const { value, codes } = withProblems(parseParameters, text);
    expect(value).toEqual({ value: "x", params });
    expect(codes).not.toEqual([]);
  });

  it("takes __proto__ for a name like any other", () => {
    const { params } = parseParameters("x; __proto__=a; constructor*0=b");
    expect(Object.entries(params).flat()).toEqual(["__proto__", "a", "constructor", "b"]);
  });
});

describe("parseMessageIds", () => {
  it.each([
    ["<a@b>(<x@y>)<c@d>", ["a@b", "c@d"]],
    ["Your message of 5 Apr 83 <a@b>", ["a@b"]],
    ["Roe's message of 5 Apr 83 11:41 PST", []],
    ["Msg of 5 Apr 83 from Ann <ABR at MIT-MC>", []],
    ['Message from Ann <a@b> of "5 Apr 83" <c@d>', ["c@d"]],
    ['"<a@b>"', ["a@b"]],
    ["<[MIT-MC].123.830405.ABR>", ["[MIT-MC].123.830405.ABR"]],
    ["<05Apr83 114135 AR60@CMU-10A>", ["05Apr83 114135 AR60@CMU-10A"]],
  ])("reads %s", (text, value) => {
    expect(withProblems(parseMessageIds, text)).toEqual({ value, codes: [] });
  });

  it.each(["a@b", "<x@y <a@b>", "<> <a@b>"])("reads and reports %s", (text) => {
    const expected = { value: ["a@b"], codes: ["BAD_MESSAGE_ID"] };
    expect(withProblems(parseMessageIds, text)).toEqual(expected);
  });
});
