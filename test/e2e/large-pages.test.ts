// A page at the limit on its size fits in the heap, and one past it is refused.
import { expect, it } from "vitest";
import { startNode } from "../support/children.js";

it.each([
  ["paragraphs", 600_000, "body", 512, "converted"],
  ["headings", 300_000, "head", 512, "converted"],
  ["headings", 600_000, "head", 512, "LIMIT_EXCEEDED"],
  ["paragraphs", 2_500_000, "body", 512, "LIMIT_EXCEEDED"],
  ["paragraphs", 1_000_000, "body", 1536, "converted"],
])(
  "toHtml, given %s (%i, %s) and a heap of %i MB",
  { timeout: 120_000 },
  async (_, length, format, heap, outcome) => {
    const program = `
    import { toHtml } from "tioga-io/convert";
    const children = Array.from({ length: ${length} }, (_, at) => ({ text: "Part " + at, format: "${format}" }));
    try {
      Buffer.byteLength(toHtml({ root: { text: "", children } }));
      console.log("converted");
    } catch (error) {
      console.log(error.code);
    }`;
    const flags = [`--max-old-space-size=${heap}`, "--input-type=module"];
    const { stdout } = await startNode([...flags, "-e", program]).ended;
    expect(stdout.trim()).toBe(outcome);
  },
);
