import { indentation } from "../../display/indent.js";
import type { Code, CodeLine } from "../../display/layout/blocks.js";
import { styledLines } from "../../display/layout/code-lines.js";
import { codeLineAttributes } from "./css.js";
import { classes } from "./escape.js";
import { inlineHtml } from "./inline.js";

/** Indentation is real spaces, and in source code comments have their `--`, so a copy compiles. */
export function codeHtml(block: Code): string {
  const language = /^[\w+#.-]+/.exec(block.info ?? "")?.[0];
  let html = "";
  for (const line of styledLines(block)) html += lineHtml(line);
  const code = `<code${classes(language !== undefined && `language-${language}`)}>${html}</code>`;
  return `<pre${classes(block.wraps && "wraps")}>${code}</pre>\n`;
}

function lineHtml({ spans, comment, level, style, tabSize }: CodeLine): string {
  const indent = indentation(level);
  // The style sheet hangs a wrapped line under its own indentation, and measures tabs from there.
  let css = indent === "" ? "" : `--indent:${indent.length}ch`;
  if (tabSize !== undefined) css += `${css && ";"}--overhang:0ch;tab-size:${tabSize}`;
  const attributes = codeLineAttributes(style, comment ? "line comment" : "line", css);
  const html = inlineHtml(spans, true);
  return `<span${attributes}>${html && indent + html}\n</span>`;
}
