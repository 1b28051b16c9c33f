import { describe, expect, it } from "vitest";
import { parseHeaders } from "../../../src/mail/index.js";
import { box, meaning } from "../../support/mail.js";

const CLEAN = "From: Zoë <z@b.c>\nSubject: Lunch\n at noon\nDate: 5 Apr 83 1141-PST\n\nBody: x\n";
const failure = (code) => expect.objectContaining({ name: "TiogaError", code });

describe("parseHeaders", () => {
  it("gives each field's name, value and raw text, in any case", () => {
    const headers = parseHeaders("X-A : 1\r\n\t2 \r\nx-a:3\r\n__proto__: 4\r\n\r\n");
    expect(headers.fields[0]).toEqual({ name: "X-A", value: "1\t2", raw: "X-A : 1\r\n\t2 " });
    expect([headers.get("x-A"), headers.getAll("X-a")]).toEqual(["1\t2", ["1\t2", "3"]]);
    expect([headers.get("__proto__"), headers.get("constructor")]).toEqual(["4", undefined]);
  });

  it("gives null or an empty list for a missing field", () => {
    const empty = { from: [], subject: null, date: null, messageId: null, problems: [] };
    expect(parseHeaders("").toJSON()).toMatchObject(empty);
  });

  it("joins repeated lists, and keeps the first of other repeated fields", () => {
    const headers = parseHeaders("To: a@b\nSubject: 1\nTo: c@d\nSubject: 2\n\n");
    expect([headers.to, headers.subject]).toEqual([[box("a@b"), box("c@d")], "1"]);
    expect(headers.problems).toMatchObject([
      { code: "DUPLICATE_FIELD", field: "Subject", offset: 27 },
    ]);
  });

  it("lists the same problems whatever was decoded first", () => {
    const text = "Date: soon\njunk\nContent-Type: text\n\n";
    const used = parseHeaders(text);
    expect(used.date).toBeNull();
    expect(meaning(used).problems).toEqual(["BAD_DATE", "NOT_A_FIELD", "BAD_MEDIA_TYPE"]);
    expect(used.problems).toEqual(parseHeaders(text).problems);
  });

  const utf16 = (text) => Buffer.from(text, "utf16le");
  it.each([
    ["CRLF", CLEAN.replaceAll("\n", "\r\n"), "utf-8"],
    ["CR", CLEAN.replaceAll("\n", "\r"), "utf-8"],
    ["a byte-order mark", `\ufeff${CLEAN}`, "utf-8"],
    ["blank lines", `\n \r\n${CLEAN}`, "utf-8"],
    ["a From line", `\ufeff\nFrom z@b.c Tue Apr  5 11:41:00 1983\n${CLEAN}`, "utf-8"],
    ["UTF-16LE", utf16(`\ufeff${CLEAN}`), "utf-16le"],
    ["UTF-16BE", utf16(`\ufeff${CLEAN}`).swap16(), "utf-16be"],
  ])("reads the same with %s", (_, saved, encoding) => {
    const bytes = Buffer.from(saved);
    const clean = meaning(parseHeaders(CLEAN));
    expect(clean).toMatchObject({
      from: [box("z@b.c", "Zoë")],
      subject: "Lunch at noon",
      problems: [],
    });
    expect(meaning(parseHeaders(saved))).toEqual(clean);
    expect(meaning(parseHeaders(bytes))).toEqual(clean);
    const body = bytes.subarray(parseHeaders(bytes).bodyOffset);
    expect(new TextDecoder(encoding).decode(body).trimEnd()).toBe("Body: x");
  });

  it("decodes each field as UTF-8 when it is, and else in the fallback charset", () => {
    const bytes = Buffer.from("A: \xc3\xa9\nB: \x80\xe9\nC: \xad\n\n", "latin1");
    const headers = parseHeaders(bytes);
    expect([headers.get("a"), headers.get("b")]).toEqual(["é", "€é"]);
    expect(meaning(headers).problems).toEqual(["NOT_UTF8", "NOT_UTF8"]);
    expect(parseHeaders(bytes, { fallbackCharset: "koi8-r" }).get("b")).toBe("─И");
    expect(parseHeaders(bytes, { fallbackCharset: "xerox" }).get("c")).toBe("↑");
  });

  it.each([
    ["junk", "NOT_A_FIELD"],
    [": no name", "NOT_A_FIELD"],
    ["Forwarded to: x", "BAD_FIELD_NAME"],
    ["Cc: a@b,\nc@d", "BAD_FOLDING"],
    ['Cc: "open\\', "BAD_TOKEN"],
    ["Cc: a@b (open", "BAD_TOKEN"],
  ])("keeps the fields after %j", (line, code) => {
    const headers = parseHeaders(`X: 1\n${line}\nTo: "Bo" <b@c>\n\n`);
    expect(headers.to).toEqual([box("b@c", "Bo")]);
    expect(meaning(headers).problems).toContain(code);
  });

  it("finds a body that no blank line precedes", () => {
    const headers = parseHeaders("To: a@b\nHello there\n");
    expect([headers.bodyOffset, meaning(headers).problems]).toEqual([8, ["NO_BLANK_LINE"]]);
  });

  it("reads the one-line header of ITS", () => {
    const text = "ABR@MIT-AI 04/05/78 11:41:35 Re: lunch\nTo: BD at MIT-AI\nNote: noon\n";
    const headers = parseHeaders(text);
    expect(headers.toJSON()).toMatchObject({
      from: [box("ABR@MIT-AI")],
      to: [box("BD@MIT-AI")],
      subject: "lunch",
      date: { date: new Date("1978-04-05T11:41:35Z"), offsetMinutes: null },
    });
    expect(text.slice(headers.bodyOffset)).toBe("Note: noon\n");
  });

  it("refuses a header over the limit, but not a large body", () => {
    const header = `X: ${"a".repeat(2 ** 20 - 4)}\n`;
    expect(parseHeaders(`${header}\n${header}${header}`).bodyOffset).toBe(2 ** 20 + 1);
    expect(() => parseHeaders(`Y${header}\n`)).toThrow(failure("LIMIT_EXCEEDED"));
    expect(() => parseHeaders(CLEAN, { maxHeaderBytes: 20 })).toThrow(failure("LIMIT_EXCEEDED"));
    expect(parseHeaders(header + header, { maxHeaderBytes: Infinity }).fields).toHaveLength(2);
  });

  it.each([
    [undefined, {}],
    ["", { fallbackCharset: "martian" }],
    ["", { maxHeaderBytes: -1 }],
  ])("refuses the arguments %j and %j", (message, options) => {
    expect(() => parseHeaders(message, options)).toThrow(failure("BAD_ARGUMENT"));
  });
});
