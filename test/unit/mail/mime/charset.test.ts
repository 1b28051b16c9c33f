import { expect, it } from "vitest";
import { decodeWords, parseHeaders, parseParameters } from "../../../../src/mail/index.js";

function decoded(text) {
  const codes = [];
  return [decodeWords(text, { onProblem: ({ code }) => codes.push(code) }), ...codes];
}

it.each(["l1", "ISO_8859-1:1987", "iso-ir-100", "CP819", "csISOLatin1", "x-cp1252", "ms-ansi"])(
  "reads %s as windows-1252",
  (name) => {
    expect(decoded(`=?${name}?Q?=93=81?=`)).toEqual(["“\x81"]);
    expect(parseParameters(`a; b*="${name}''%93"`).params.b).toBe("“");
    expect(
      parseHeaders(Buffer.from("Subject: \x93", "latin1"), { fallbackCharset: name }).subject,
    ).toBe("“");
  },
);

it.each([
  ["=?us?Q?=C3=A9?= =?ISO646-US?Q?=C3=A9?=", "éé"],
  ["=?utf8?Q?=C3?= =?unicode-1-1-utf-8?Q?=A9?=", "é"],
  ["=?sjis?Q?=93?= =?x-sjis?Q?=FA?=", "日"],
  ["=?cp437?Q?a=82?= =?IBM850?Q?=9B?= =?x-mac-greek?Q?=81?=", "aéø¹"],
  ["=?iso-8859-9?Q?=80=FD?= =?tis-620?Q?=80?=", "€ı€"],
  ["=?cp949?Q?=81A?= =?cp932?Q?=87@?= =?gb2312?Q?=81@?=", "갂①丂"],
  ["=?utf-7?Q?1_+-_1_+ZeVnLA.?=", "1 + 1 日本."],
  ["=?unicodeFFFE?B?AEE=?=", "A"],
  ["=?x-mac-cyrillic?Q?=80?=", "А"],
  ["=?iso-8859-8-i?Q?=E0?=", "א"],
  ["=?utf-16le?B?/f8=?= =?utf-8?Q?=EF=BF=BD?=", "\ufffd\ufffd"],
  ["=?utf-7?Q?+AOk-?= =?unicode-1-1-utf-7?Q?+AOkA6Q-?=", "ééé"],
])("reads %s with no problem", (text, expected) => {
  expect(decoded(text)).toEqual([expected]);
});

it.each([
  "=?utf-16le?B?QQA92A==?=",
  "=?utf-16le?B?QQBC?=",
  "=?ucs-2?B?QQBC?=",
  "=?utf-16be?B?AEHcAA==?=",
  "=?utf-7?Q?A+2D0-?=",
  "=?utf-7?Q?+AEEA-?=",
  "=?euc-kr?Q?A=B0?=",
])("reports the loss in %s", (text) => {
  expect(decoded(text)).toEqual(["A\ufffd", "BAD_ENCODING"]);
});

it("reports a loss beside a real U+FFFD", () => {
  expect(decoded("=?utf-8?Q?=EF=BF=BD=FF?=")).toEqual(["\ufffd\ufffd", "BAD_ENCODING"]);
});

it.each(["hex", "_dbcs", "constructor", "--"])("knows no charset %s", (name) => {
  expect(decoded(`=?${name}?Q?a?=`)).toEqual([`=?${name}?Q?a?=`, "UNKNOWN_CHARSET"]);
});
