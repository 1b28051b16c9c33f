import { describe, expect, it } from "vitest";
import { displaySpans, fromMarkdown } from "../../../../src/toolkit/convert/index.js";
import { replaceRange, styledText } from "../../../../src/index.js";
import { errorOf } from "../../../support/notation.js";
import { linkTo, look } from "../../../support/rendering.js";

const textsOf = (...args) => displaySpans(...args).map(({ text }) => text);

describe("displaySpans", () => {
  it("gives the glyphs that Cedar drew", () => {
    expect(displaySpans(styledText("x _ 2", look("g", "p"), "\x1b"))).toEqual([
      { from: 0, to: 5, text: "x ← 2", looks: "", props: [] },
      { from: 5, to: 6, text: "π", looks: "g", props: [] },
      { from: 6, to: 7, text: "␛", looks: "", props: [] },
    ]);
    expect(textsOf({ text: "a^ _ b" }, { arrows: "all" })).toEqual(["a↑ ← b"]);
    expect(displaySpans({ text: "" })).toEqual([]);
  });

  it("counts in the node's text, so that a span can be edited", () => {
    const node = styledText("a\r\n", look("b", "b"));
    const [first, { from, to }] = displaySpans(node);
    expect(first).toMatchObject({ text: "a\n", to: 3 });
    replaceRange(node, from, to, "c");
    expect(node).toEqual(styledText("a\r\n", look("b", "c")));
  });

  it("cuts only where looks or properties change, and shares nothing with the node", () => {
    const node = {
      ...linkTo("a.html"),
      runs: [
        { length: 2, looks: "ib" },
        { length: 2, looks: "bi" },
      ],
    };
    const [span, ...others] = displaySpans(node);
    expect([span.looks, span.props, others]).toEqual(["bi", node.charProps[0].props, []]);
    expect(span.props[0]).not.toBe(node.charProps[0].props[0]);
  });

  it("leaves text from elsewhere as it is, given its root", () => {
    const { root } = fromMarkdown("5¤ \\_ each");
    expect(textsOf(root.children[0], { root })).toEqual(["5¤ _ each"]);
  });

  it("refuses what is not a node", () => {
    expect(errorOf(() => displaySpans({ root: { text: "" } })).name).toBe("TiogaError");
  });
});
