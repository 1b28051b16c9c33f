import { describe, expect, it } from "vitest";
import { toHtml, toMarkdown, toText } from "../../../../src/toolkit/convert/index.js";
import { readDocument, writeDocument } from "../../../../src/index.js";
import { n, utf8 } from "../../../support/notation.js";
import { cedarOf, documentOf, f, over, textOfHtml, withProps } from "../../../support/rendering.js";

const fragment = (document) => toHtml(document, { fragment: true });

describe.each([
  ["text", toText],
  ["HTML", (document) => textOfHtml(fragment(document))],
  ["Markdown", toMarkdown],
])("in %s", (_, render) => {
  const display = (CenteredDisplayRope) =>
    documentOf(withProps(n("Stand-in"), { Artwork: "CenteredDisplay", CenteredDisplayRope }));

  it("each distinct page header and footer is shown once", () => {
    const mark = (Mark, text) => withProps(n(text), { Mark });
    const document = documentOf(
      mark("centerRectoHeader", "Draft"),
      mark("centerVersoHeader", "Draft "),
      mark("centerFooter", "Release 4"),
      f("body", "Words"),
    );
    expect(render(document).match(/Draft|Release 4|Words/g)).toEqual([
      "Draft",
      "Release 4",
      "Words",
    ]);
  });

  it("a CenteredDisplay shows the document that it holds, or else its placeholder", () => {
    const file = writeDocument({ root: n("Stand-in", "tick", "tock") }, { dialect: "classic" });
    expect(render(display(file))).toMatch(/tick\s+tock/);
    expect(render(display(file.slice(0, 30)))).toMatch(/Picture: CenteredDisplay.*Stand-in/s);
  });

  it("code 03 is a c with a cedilla", () => {
    expect(render(cedarOf(n("fa\x03ade")))).toContain("façade");
  });

  it("Cedar's glyphs don't apply to text that was never in its code", () => {
    expect(render(readDocument(utf8("5¤ _ é\x13"), { plainText: true }))).toContain("5¤ _ é␓");
  });
});

describe("in HTML", () => {
  it("a run-in heading has an anchor, but no place in the contents", () => {
    const command = (name) => over(f("head", name), over(f("head4", "usage"), n("x")));
    const [contents, text] = fragment(documentOf(command("Wind"), command("Set"))).split("</nav>");
    expect(contents).not.toContain("usage");
    expect(text).toContain('id="usage-1"');
  });
});
