import type { Alignment, Row, Table } from "../../display/layout/blocks.js";
import { textAttributes } from "./css.js";
import { classes } from "./escape.js";
import { inlineHtml } from "./inline.js";

/** Deeper rows are indented no further. */
const MAX_LEVEL = 4;

export function tableHtml({ header, rows, alignments }: Table): string {
  const head = header ? `<thead>${rowHtml(header, "th", alignments)}</thead>` : "";
  const body = rows.map((row) => rowHtml(row, "td", alignments)).join("");
  return `<div class="table"><table>${head}<tbody>\n${body}</tbody></table></div>\n`;
}

/** A lone cell is a subheading, and spans the table. Any other stays in its own column. */
function rowHtml(
  { cells, comment, style, level = 0 }: Row,
  name: string,
  all: Alignment[],
): string {
  const spare = all.length - cells.length;
  const isSubheading = cells.length === 1 && spare > 0;
  const html = cells.map((cell, column) => {
    const span = isSubheading ? ` colspan="${all.length}"` : "";
    const depth = column === 0 ? Math.min(level, MAX_LEVEL) : 0;
    const indent = depth > 0 ? ` style="padding-left:${depth}em"` : "";
    return `<${name}${classes(all[column] ?? false)}${span}${indent}>${inlineHtml(cell)}</${name}>`;
  });
  if (spare > 0 && !isSubheading) {
    html.push(`<${name}${spare > 1 ? ` colspan="${spare}"` : ""}></${name}>`);
  }
  return `<tr${textAttributes(style, comment && "comment")}>${html.join(" ")}</tr>\n`;
}
