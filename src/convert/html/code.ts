import { indentation } from "../../display/indent.js";
import type { Code, CodeLine } from "../../display/layout/blocks.js";
import { splitSpans } from "../../display/layout/spans.js";
import { asMesaComment } from "../../display/mesa-comments.js";
import { classes } from "./escape.js";
import { inlineHtml } from "./inline.js";

/** Indentation is real spaces, and in source code comments have their `--`, so a copy compiles. */
export function codeHtml({ lines, info, wraps }: Code, isSource: boolean): string {
  const language = /^[\w+#.-]+/.exec(info ?? "")?.[0];
  const html = lines.map((line) => lineHtml(line, isSource)).join("");
  const code = `<code${classes(language !== undefined && `language-${language}`)}>${html}</code>`;
  return `<pre${classes(wraps && "wraps")}>${code}</pre>\n`;
}

function lineHtml({ spans, comment, level }: CodeLine, isSource: boolean): string {
  const indent = indentation(level);
  const lines = splitSpans(spans, "\n");
  const pieces = (comment && isSource ? lines.flatMap(asMesaComment) : lines).map(inlineHtml);
  // The style sheet hangs a wrapped line under its own indentation.
  const style = indent === "" ? "" : ` style="--indent:${indent.length}ch"`;
  const open = `<span${classes("line", comment && "comment")}${style}>`;
  return pieces.map((piece) => `${open}${piece && indent + piece}\n</span>`).join("");
}
