// A document as a web page.

import type { TiogaDocument } from "../../../document/node.js";
import { layOut, type LayoutOptions } from "../../display/layout/layout.js";
import { asOneString } from "../../display/output-size.js";
import type { DisplayOptions } from "../../display/shown-text.js";
import { summaryOf } from "../../display/summary.js";
import { articleHtml } from "./article.js";
import { pageHtml, theme } from "./page.js";
import { ARTICLE_RULES } from "./styles.js";

/** Options for `toHtml`. */
export interface HtmlOptions extends DisplayOptions {
  /** Gives only the `<article>`, for a page of your own. `htmlStyles` styles it. Default `false`. */
  fragment?: boolean | undefined;
  /** The page's `<title>` when the document has no title of its own, such as the file's name. */
  title?: string | undefined;
}

/** What a site adds to a page. */
export interface PageExtras extends Pick<LayoutOptions, "linksIn"> {
  /** HTML to go before the document. */
  before?: string;
  /** HTML to go after it. */
  after?: string;
  /** CSS. */
  styles?: string;
}

/**
 * The document as a page that needs no other file and runs no script.
 *
 * @throws TiogaError `LIMIT_EXCEEDED` past 1.3 to 4 million nodes, lines, cells and runs, by the heap.
 */
export function toHtml(document: TiogaDocument, options: HtmlOptions = {}): string {
  return pageOf(document, options, {});
}

/** `toHtml` for a page that is one of many. */
export function pageOf(
  document: TiogaDocument,
  { arrows, source, fragment, title: fallbackTitle }: HtmlOptions,
  { linksIn, before = "", after = "", styles = "" }: PageExtras,
): string {
  return asOneString(() => {
    const layout = layOut(document, { arrows, source, linksIn, withAnchors: true });
    const article = articleHtml(layout);
    if (fragment) return article;
    const { title, authors, keywords, abstract } = summaryOf(layout.opening);
    return pageHtml({
      title: title || fallbackTitle || "Tioga document",
      meta: { author: authors, keywords: keywords.join(", "), description: abstract },
      styles: theme(":root") + ARTICLE_RULES + styles,
      body: `${before}<main>\n${article}</main>\n${after}`,
    });
  });
}
