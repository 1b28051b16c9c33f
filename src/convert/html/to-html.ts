import type { TiogaDocument } from "../../document/node.js";
import type { DisplayOptions } from "../../display/shown-text.js";
import { asOneString } from "../one-string.js";
import { articleHtml } from "./article.js";
import { pageHtml, theme } from "./page.js";
import { ARTICLE_RULES } from "./styles.js";
import { layOut } from "../../display/layout/layout.js";
import { summarize } from "../../display/summary.js";

/** Options for `toHtml`. */
export interface HtmlOptions extends DisplayOptions {
  /** Gives only the `<article>`, for a page of your own. `htmlStyles` styles it. Default `false`. */
  fragment?: boolean;
  /** The page's `<title>` when the document has no title of its own, such as the file's name. */
  title?: string;
}

/** The document as a page that needs no other file and runs no script. */
export function toHtml(document: TiogaDocument, options: HtmlOptions = {}): string {
  return asOneString(() => render(document, options));
}

function render(document: TiogaDocument, options: HtmlOptions): string {
  const article = articleHtml(layOut(document, options));
  if (options.fragment) return article;
  const { title, authors, keywords, abstract } = summarize(document);
  return pageHtml({
    title: title || options.title || "Tioga document",
    meta: { author: authors, keywords: keywords.join(", "), description: abstract },
    styles: theme(":root") + ARTICLE_RULES,
    body: `<main>\n${article}</main>\n`,
  });
}
