import { describe, expect, it } from "vitest";
import {
  CharStream,
  lexFieldName,
  lexText,
  lexToken,
  MIME_SPECIALS,
  peekToken,
  skipWhiteSpace,
  unquote,
} from "../../../src/lex822/index.js";
import { errorOf } from "../../support/notation.js";

/** Each token as `kind:text`, where the kind of an error is its cause. */
function lex(text, options?) {
  const stream = new CharStream(text);
  const tokens = [];
  while (!stream.atEnd) {
    const { type, error, token } = lexToken(stream, options);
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
      {
        type: "atom",
        token: "a",
        leading: " (x) ",
        whiteSpace: " (b (c\\)))\r\n\t",
        from: 5,
        to: 6,
      },
      { type: "special", token: "@", leading: "", whiteSpace: "", from: 19, to: 20 },
      { type: "eol", token: "", leading: "", whiteSpace: "", from: 20, to: 20 },
    ]);
  });

  it("counts positions as the stream does", () => {
    const places = (source) => {
      const stream = new CharStream(source);
      return [lexToken(stream), lexToken(stream)].map(({ from, to }) => [from, to]);
    };
    expect(places("é😀 b")).toEqual([
      [0, 3],
      [4, 5],
    ]);
    expect(places(Buffer.from("é😀 b"))).toEqual([
      [0, 6],
      [7, 8],
    ]);
    expect(places(Buffer.from("é b", "latin1"))).toEqual([
      [0, 1],
      [2, 3],
    ]);
  });

  it.each([
    [
      MIME_SPECIALS,
      ["atom:d.k", "special:=", "atom:a", "special:/", 'quotedString:"b"', "special:;"],
    ],
    ["", ["atom:d.k=a/", 'quotedString:"b"', "atom:;"]],
    ['."', ["atom:d", "special:.", "atom:k=a/", 'quotedString:"b"', "atom:;"]],
  ])("takes %j as the specials", (specials, tokens) => {
    expect(lex('d.k=a/"b";', { specials })).toEqual(tokens);
  });

  it.each([" ", "é", 5, null])("refuses %j as the specials", (specials) => {
    expect(errorOf(() => lex("a", { specials })).code).toBe("BAD_ARGUMENT");
  });

  it("takes 100,000 nested comments", () => {
    expect(lex(`a${"(".repeat(100_000)}${")".repeat(100_000)}b`)).toEqual(["atom:a", "atom:b"]);
  });
});

it("peekToken leaves the stream where it is", () => {
  const stream = new CharStream(" a=b");
  expect([peekToken(stream).token, peekToken(stream, { specials: "=" }).token]).toEqual([
    "a=b",
    "a",
  ]);
  expect(stream.tell()).toBe(0);
});

it.each([
  [" (a (b))\r\n\tc", " (a (b))\r\n\t"],
  [" \r\nNext: field", " "],
  [" (open", " "],
  ["a", ""],
])("skipWhiteSpace takes from %j just %j", (text, taken) => {
  const stream = new CharStream(text);
  expect([skipWhiteSpace(stream), stream.tell()]).toEqual([taken, taken.length]);
});

it.each([
  ['"a \\"b\\" \\\\"', 'a "b" \\'],
  ['"a\r\n b\n\tc"', "a b\tc"],
  ["[1.2\\]]", "1.2]"],
  ["(a (b))", "a (b)"],
  ['"open\\"', 'open"'],
  ['""', ""],
  ["a\\b", "a\\b"],
  ["", ""],
])("unquote makes %j into %j", (token, text) => expect(unquote(token)).toBe(text));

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
