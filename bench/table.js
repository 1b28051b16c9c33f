// The tables of docs/performance.md. Each stands there after a comment with its name.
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
  if (!process.argv.includes("--update")) return;

  const page = readFileSync(PAGE, "utf8");
  const old = new RegExp(`(?<=<!-- bench: ${name} -->\n\n)(\\|.*\n)+`);
  if (!old.test(page)) throw Error(`docs/performance.md has no table "${name}"`);
  writeFileSync(
    PAGE,
    page.replace(old, () => markdown),
  );
}
