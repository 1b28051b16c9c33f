// fromMarkdown against the parse of markdown-it, on which it is built.
import MarkdownIt from "markdown-it";
import { fromMarkdown } from "tioga-io/convert";
import { cpuMedians, report } from "../measure.js";
import { figure } from "../table.js";

const SENTENCE = "The *rope* holds `bytes`, as [its manual](https://example.com/rope) says. ";

const INPUTS = {
  "plain paragraphs": `${"A pendulum keeps time by its length alone. ".repeat(10)}\n\n`.repeat(
    4000,
  ),
  "marked paragraphs": `## Part\n\n${`${SENTENCE}\n`.repeat(8)}\n`.repeat(1000),
  "a dense table": `| a | b | c | d |\n|-|-|-|-|\n${"| 1 | *2* | 3 | 4 |\n".repeat(10_000)}`,
  "nested lists": "- one\n  - two **2**\n    1. three\n".repeat(8000),
  "fenced code": `\`\`\`js\n${"tick(clock);\n".repeat(10)}\`\`\`\n\n`.repeat(8000),
  "a quote of 100,000 lines": "> tick tock\n".repeat(100_000),
};

const peer = new MarkdownIt({ html: true });
let worst = 0;
for (const [name, text] of Object.entries(INPUTS)) {
  const jobs = { ours: () => fromMarkdown(text), peer: () => peer.parse(text, {}) };
  const ms = await cpuMedians(jobs, 5);
  report(`${name} (${ms.ours.toFixed(0)} ms)`, ms.ours / ms.peer, "×", { atMost: 3 });
  worst = Math.max(worst, ms.ours / ms.peer);
}
await figure("markdown", worst.toFixed(1));
