import { describe, expect, it } from "vitest";
import { CharStream, lexFieldName, lexText, lexToken } from "../../../src/lex822/index.js";

/** Each token as `kind:text`, where the kind of an error is its cause. */
function lex(text) {
  const stream = new CharStream(text);
  const tokens = [];
  while (!stream.atEnd) {
    const { type, error, token } = lexToken(stream);
    tokens.push(`${error ?? type}:${token}`);
  }
  return tokens;
}

describe("lexToken", () => {
  it.each([
    ['"a \\" b"@[1.2]', ['quotedString:"a \\" b"', "special:@", "domainLiteral:[1.2]"]],
    ["a.é\\", ["atom:a", "special:.", "atom:é", "special:\\"]],
    ["a\r\n b\r\nc\rd\n", ["atom:a", "atom:b", "eol:\r\n", "atom:c", "eol:\r", "atom:d", "eol:\n"]],
    ['"a\r\n b"', ['quotedString:"a\r\n b"']],
    ["a\0\x7f", ["atom:a", "badCharacter:\0", "badCharacter:\x7f"]],
    ['"a\nb', ['badFolding:"a', "eol:\n", "atom:b"]],
    ["a (b\nc", ["atom:a", "badFolding:(b", "eol:\n", "atom:c"]],
    ["a ((b)", ["atom:a", "badNesting:((b)"]],
    ['"a\\', ['badNesting:"a\\']],
    ["[a[b])]", ["badNesting:[a", "domainLiteral:[b]", "badNesting:)", "badNesting:]"]],
  ])("cuts %j", (text, tokens) => expect(lex(text)).toEqual(tokens));

  it("gives blanks, folds and nested comments apart from the token", () => {
    const stream = new CharStream(" (x) a (b (c\\)))\r\n\t@");
    expect([lexToken(stream), lexToken(stream), lexToken(stream)]).toStrictEqual([
      { type: "atom", token: "a", leading: " (x) ", whiteSpace: " (b (c\\)))\r\n\t" },
      { type: "special", token: "@", leading: "", whiteSpace: "" },
      { type: "eol", token: "", leading: "", whiteSpace: "" },
    ]);
  });

  it("takes 100,000 nested comments", () => {
    expect(lex(`a${"(".repeat(100_000)}${")".repeat(100_000)}b`)).toEqual(["atom:a", "atom:b"]);
  });
});

describe("lexFieldName", () => {
  it("takes the name, blanks and the colon", () => {
    const stream = new CharStream("Reply-To \t: x");
    expect(lexFieldName(stream)).toEqual({ name: "Reply-To", ok: true });
    expect(stream.readLine()).toBe(" x");
  });

  it.each(["", ": x", " To: x", "Two words: x", "To\n: x", "Tö: x"])("stays put on %j", (text) => {
    const stream = new CharStream(text);
    expect([lexFieldName(stream).ok, stream.tell()]).toEqual([false, 0]);
  });
});

describe("lexText", () => {
  it.each(["\r\n", "\n", "\r"])("keeps folds and takes the last %j", (newline) => {
    const stream = new CharStream(` "a${newline}\t(b${newline}c`);
    const texts = [lexText(stream), lexText(stream), lexText(stream)];
    expect(texts).toEqual([` "a${newline}\t(b`, "c", ""]);
  });
});
