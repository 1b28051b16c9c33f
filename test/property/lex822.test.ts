import fc from "fast-check";
import { expect, it } from "vitest";
import { tokensArbitrary } from "../../src/arbitraries/index.js";
import { Rope } from "../../src/index.js";
import {
  CharStream,
  getSequence,
  lexFieldName,
  lexText,
  lexToken,
  MIME_SPECIALS,
  peekToken,
} from "../../src/lex822/index.js";
import { hostileBytes, hostileText } from "../support/mail-arbitraries.js";

function lexAll(source, options?) {
  const stream = new CharStream(source);
  const tokens = [];
  while (!stream.atEnd) {
    const before = stream.tell();
    const peeked = peekToken(stream, options);
    tokens.push(lexToken(stream, options));
    expect(tokens.at(-1)).toEqual(peeked);
    if (stream.tell() <= before) throw new Error(`The lexer is stuck at ${before}`);
  }
  return tokens;
}

const joined = (tokens) =>
  tokens.map((each) => each.leading + each.token + each.whiteSpace).join("");

it("gives back any text, token by token", () => {
  fc.assert(fc.property(hostileText, (text) => void expect(joined(lexAll(text))).toBe(text)));
});

it("lexes bytes and ropes as it does their characters", () => {
  fc.assert(
    fc.property(hostileBytes, (bytes) => {
      const text = bytes.length > 0 ? getSequence(new CharStream(bytes), () => {}) : "";
      const unplaced = (tokens) => tokens.map((token) => ({ ...token, from: 0, to: 0 }));
      expect(unplaced(lexAll(bytes))).toEqual(unplaced(lexAll(text)));
      expect(lexAll(Rope.from(bytes))).toEqual(lexAll(bytes));
      for (const { token, from, to } of lexAll(bytes)) {
        const own = new CharStream(bytes.subarray(from, to));
        expect(own.atEnd ? "" : getSequence(own, () => {})).toBe(token);
      }
    }),
  );
});

it.each([undefined, MIME_SPECIALS, "", 'a"('])(
  "finds the tokens that were generated, with specials %j",
  (specials) => {
    fc.assert(
      fc.property(tokensArbitrary({ specials }), ({ text, tokens }) => {
        expect(lexAll(text, { specials })).toStrictEqual(tokens);
      }),
    );
  },
);

it("generates tokens that show up a parser which splits at every semicolon", () => {
  const splitsRightly = fc.property(tokensArbitrary(), ({ text, tokens }) => {
    return text.split(";").length === tokens.filter(({ token }) => token === ";").length + 1;
  });
  expect(fc.check(splitsRightly, { numRuns: 1000 }).failed).toBe(true);
  // Shrinking is greedy, so how far it gets depends on where it starts.
  const [shrunk] = fc.check(splitsRightly, { numRuns: 300, seed: 1983 }).counterexample;
  expect(shrunk.tokens).toHaveLength(1);
  expect(shrunk.text.length).toBeLessThan(10);
});

it("backs up over just what it got", () => {
  fc.assert(
    fc.property(fc.oneof(hostileText, hostileBytes), (source) => {
      const stream = new CharStream(source);
      const places = [];
      for (; !stream.atEnd; stream.get()) places.push(stream.tell());
      expect(places.map(() => (stream.backup(), stream.tell()))).toEqual(places.reverse());
    }),
  );
});

it("cuts lines and fields where a pattern does", () => {
  fc.assert(
    fc.property(hostileText, (text) => {
      const stream = new CharStream(text);
      expect(stream.readLine() ?? "").toBe(text.split(/[\r\n]/)[0]);
      stream.seek(0);
      expect(lexText(stream)).toBe(text.split(/(?:\r\n|\r(?!\n)|\n)(?![ \t])/)[0]);
      stream.seek(0);
      const [taken = "", name = ""] = /^([!-9;-~]+)[ \t]*:/.exec(text) ?? [];
      expect([lexFieldName(stream), stream.tell()]).toEqual([
        { name, ok: name !== "" },
        taken.length,
      ]);
    }),
  );
});
