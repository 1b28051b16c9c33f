import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseAuthenticationResults } from "../../examples/authentication-results.js";
import { Outliner } from "../../examples/outliner.js";
import { documentArbitrary, tokensArbitrary } from "../../src/arbitraries/index.js";
import { spans, styledText, walk } from "../../src/index.js";
import { n } from "../support/notation.js";

describe("the Authentication-Results parser", () => {
  it("reads methods, results and properties, past comments and folds", () => {
    const body =
      'mx.example.org 1;\r\n dkim/1 (good (very)) = Pass reason="a; b" header . b=x/y+z==;\r\n' +
      '\tspf=fail smtp.mailfrom="ann roe"@example.net\r\nNext: field';
    const { server, results } = parseAuthenticationResults(body);
    expect(server).toBe("mx.example.org");
    expect(results.map((each) => [each.method, each.result, ...each.properties])).toEqual([
      ["dkim", "pass", ["reason", "a; b"], ["header.b", "x/y+z=="]],
      ["spf", "fail", ["smtp.mailfrom", "ann roe@example.net"]],
    ]);
    expect(parseAuthenticationResults("mx; none").results).toEqual([]);
  });

  it("says where it stopped", () => {
    expect(() => parseAuthenticationResults("mx; spf=(open")).toThrow(/at 8, and found badNesting/);
  });

  it("parses or refuses any tokens", () => {
    fc.assert(
      fc.property(tokensArbitrary({ specials: ";=/." }), ({ text }) => {
        try {
          expect(parseAuthenticationResults(`mx; ${text}`).server).toBe("mx");
        } catch (error) {
          expect(error).toBeInstanceOf(SyntaxError);
        }
      }),
    );
  });
});

describe("the outliner", () => {
  it("handles Enter, Tab, pasting and Backspace", () => {
    const editor = new Outliner(
      n("", styledText("wind", { text: "oil", looks: "b" }), "dust", "ing"),
    );
    editor.enter([0], 4);
    editor.indent([1]);
    editor.replace([2], 3, 3, editor.copy([0, 0], 0, 3));
    editor.backspace([2]);
    const oil = { text: "oil", looks: "b" };
    expect(editor.root).toEqual(n("", n("wind", styledText(oil)), styledText("dusting", oil)));
  });

  it("undoes any series of keys", () => {
    const meaning = (root) =>
      [...walk(root)].map(({ node, depth }) => [depth, node.format, node.props, spans(node)]);
    const keys = fc.array(fc.tuple(fc.nat(3), fc.nat(), fc.nat()));
    const documents = documentArbitrary({ characters: "ascii", maxNodes: 8 });
    fc.assert(
      fc.property(documents, keys, (document, keys) => {
        const editor = new Outliner(n("", structuredClone(document.root)));
        const before = meaning(editor.root);
        for (const [key, which, where] of keys) {
          const entries = [...walk(editor.root)].slice(1);
          const { node, path: steps } = entries[which % entries.length];
          const [path, at] = [steps.split("/").map(Number), where % (node.text.length + 1)];
          if (key === 0) editor.replace(path, at >> 1, at, "new");
          else if (key === 1) editor.enter(path, at);
          else if (key === 2) editor.backspace(path);
          else editor.indent(path);
        }
        keys.forEach(() => editor.undo());
        expect(meaning(editor.root)).toEqual(before);
      }),
    );
  });
});
