import { describe, expect, it } from "vitest";
import { fromMarkdown, toHtml, toMarkdown } from "../../../../src/toolkit/convert/index.js";
import { asOneString } from "../../../../src/toolkit/display/output-size.js";
import { errorOf } from "../../../support/notation.js";
import { documentOf, f } from "../../../support/rendering.js";

const address = `https://example.com/${"a".repeat(50_000)}`;
const linked = (name, node) => ({
  ...node,
  charProps: [{ length: node.text.length, props: [{ name, value: address }] }],
});
const references = (count) => `[r]: ${address}\n\n${"[r]\n\n".repeat(count)}`;

describe.each([toHtml, toMarkdown])("%o", (render) => {
  it.each([
    ["a long address on many lines", linked("Image", f("code", "a\n".repeat(20_000)))],
    ["a long address in many cells", linked("Link", f("table", "a\t".repeat(20_000)))],
    ["millions of empty lines", f("code", `a${"\n".repeat(5_000_000)}b`)],
  ])("refuses %s", (_, node) => {
    expect(errorOf(() => render(documentOf(node))).code).toBe("LIMIT_EXCEEDED");
  });

  it("refuses millions of nodes before it has read them all", () => {
    const children = Array(3_000_000).fill({ text: "tick" });
    children[2_500_000] = "no node";
    expect(errorOf(() => render({ root: { text: "", children } })).code).toBe("LIMIT_EXCEEDED");
  });

  it("shows endless empty nodes as a gap", () => {
    const children = Array(700_000).fill({ text: "" });
    const root = { text: "", children: [{ text: "first" }, ...children, { text: "last" }] };
    expect(render({ root })).toMatch(/first[^]{1,100}last/);
  });

  it("takes a long address that is used often", () => {
    expect(render(fromMarkdown(references(200))).split(address)).toHaveLength(201);
  });
});

it("fromMarkdown refuses a long address that is used without end", () => {
  expect(errorOf(() => fromMarkdown(references(20_000))).code).toBe("LIMIT_EXCEEDED");
});

it("output that no string can hold is over a limit", () => {
  expect(errorOf(() => asOneString(() => "a".repeat(2 ** 31))).code).toBe("LIMIT_EXCEEDED");
});
