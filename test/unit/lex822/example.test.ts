import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseTags } from "../../../examples/lexer-dkim-tags.js";
import { tokensArbitrary } from "../../../src/arbitraries/index.js";

describe("the example's parser of tags", () => {
  it("reads a folded signature, up to the end of its field", () => {
    const tags = parseTags("v=1; h=From : To;\r\n b=QUJD\r\n\tRA==; z=;\r\nNext: field");
    expect(Object.fromEntries(tags)).toEqual({ v: "1", h: "From:To", b: "QUJDRA==", z: "" });
  });

  it("says where it stopped", () => {
    expect(() => parseTags("v=1; d=(open")).toThrow(/at 7, and found badNesting/);
  });

  it("parses or refuses any tokens", () => {
    fc.assert(
      fc.property(tokensArbitrary({ specials: ";=" }), ({ text }) => {
        try {
          expect(parseTags(`v=1; ${text}`).get("v")).toBe("1");
        } catch (error) {
          expect(error).toBeInstanceOf(SyntaxError);
        }
      }),
    );
  });
});
