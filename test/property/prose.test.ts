import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { documentArbitrary } from "../../src/arbitraries/documents.js";
import { toHtml } from "../../src/toolkit/convert/index.js";
import { getProp, readDocument, walk, writeDocument } from "../../src/index.js";
import { DIALECTS, errorOf } from "../support/notation.js";

const prose = documentArbitrary({ content: "prose" });
const nodesOf = ({ root }) => Array.from(walk(root), ({ node }) => node);

describe("generated prose", () => {
  it("is in the form that the readers return", () => {
    fc.assert(
      fc.property(prose, fc.constantFrom(...DIALECTS), (document, dialect) => {
        expect(readDocument(writeDocument(document, { dialect })).root).toEqual(document.root);
      }),
    );
  });

  it("reaches every kind of block and mark", () => {
    const pages = fc.sample(prose, { seed: 1, numRuns: 100 }).map((document) => toHtml(document));
    const tags = "h1 h2 ul ol dl blockquote pre table th a sup sub svg text figure hr";
    for (const tag of tags.split(" ")) expect(pages.join("")).toMatch(new RegExp(`<${tag}[ >]`));
    expect(pages.join("")).not.toContain("Not drawn");
  });

  it.each([1, 2, 3])("soon has a quote in a link, and shrinks to that, with seed %i", (seed) => {
    const hasNone = (document) =>
      nodesOf(document).every(({ charProps = [] }) =>
        charProps.every((run) => !getProp(run, "Link")?.includes('"')),
      );
    const { counterexample } = fc.check(fc.property(prose, hasNone), { seed, numRuns: 30 });
    expect(nodesOf(counterexample[0]).length).toBeLessThanOrEqual(3);
  });

  it("keeps to its bounds", () => {
    const bounds = { maxNodes: 4, maxDepth: 1, maxTextLength: 5, characters: "printable" };
    fc.assert(
      fc.property(documentArbitrary({ content: "prose", ...bounds }), ({ root }) => {
        const entries = [...walk(root)];
        expect(entries.length).toBeLessThanOrEqual(4);
        for (const { node, depth } of entries) {
          expect(depth).toBeLessThanOrEqual(1);
          expect(node.text).toMatch(/^[\t -~]{0,5}$/);
        }
      }),
    );
  });

  it("is asked for by its name", () => {
    expect(errorOf(() => documentArbitrary({ content: "verse" })).code).toBe("BAD_ARGUMENT");
  });
});
