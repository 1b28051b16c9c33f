// A page at the limit on its size fits in a heap of 512 MB, and one past it is refused.
import { expect, it } from "vitest";
import { startNode } from "../support/children.js";

it.each([
  ["paragraphs", 600_000, "body", "converted"],
  ["headings", 300_000, "head", "converted"],
  ["headings", 600_000, "head", "LIMIT_EXCEEDED"],
  ["paragraphs", 2_500_000, "body", "LIMIT_EXCEEDED"],
])(
  "toHtml in a small heap, given %s (%i)",
  { timeout: 120_000 },
  async (_, length, format, outcome) => {
    const program = `
    import { toHtml } from "tioga-io/convert";
    const children = Array.from({ length: ${length} }, (_, at) => ({ text: "Part " + at, format: "${format}" }));
    try {
      Buffer.byteLength(toHtml({ root: { text: "", children } }));
      console.log("converted");
    } catch (error) {
      console.log(error.code);
    }`;
    const flags = ["--max-old-space-size=512", "--input-type=module"];
    const { stdout } = await startNode([...flags, "-e", program]).ended;
    expect(stdout.trim()).toBe(outcome);
  },
);
