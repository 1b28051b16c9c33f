// The tables and figures of docs/performance.md. Each stands there after a comment with its name.
import { readFileSync, writeFileSync } from "node:fs";
import { format } from "prettier";

const PAGE = new URL("../docs/performance.md", import.meta.url);

export const times = (ratio) => `${ratio.toFixed(ratio < 1 ? 2 : 1)}×`;

/** Prints a table, whose first row is its head. With `--update` it also replaces the page's. */
export async function table(name, [head, ...rows]) {
  const line = (cells) => `|${head.map((_, column) => cells[column] ?? " ").join("|")}|`;
  const lines = [head, head.map(() => "-"), ...rows].map(line);
  const markdown = await format(lines.join("\n"), { parser: "markdown" });
  console.log(markdown.replace(/^(?=.)/gm, "  "));
  update(name, new RegExp(`(?<=<!-- bench: ${name} -->\n\n)(\\|.*\n)+`), markdown);
}

/** With `--update`, replaces a figure in a sentence, which stands as `<!--name-->text<!---->`. */
export function figure(name, text) {
  update(name, new RegExp(`(?<=<!--${name}-->)[^<]*`), text);
}

function update(name, place, text) {
  if (!process.argv.includes("--update")) return;
  const page = readFileSync(PAGE, "utf8");
  if (!place.test(page)) throw Error(`docs/performance.md has no place for "${name}"`);
  writeFileSync(
    PAGE,
    page.replace(place, () => text),
  );
}
