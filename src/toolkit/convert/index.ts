/**
 * Text, Markdown, HTML, JSON, SVG and pandoc. Runs in Node and in browsers.
 *
 * @module tioga-io/convert
 */

export { displaySpans, type DisplayOptions, type SpanOptions } from "../display/shown-text.js";
export { fromMarkdown } from "./markdown/from-markdown.js";
export { fromMail, type FromMailOptions } from "./mail/from-mail.js";
export { fromText } from "./text/from-text.js";
export { toHtml, type HtmlOptions } from "./html/to-html.js";
export { htmlStyles } from "./html/styles.js";
export { fromJson, toJson } from "./json.js";
export { toMarkdown } from "./markdown/to-markdown.js";
export { toPandoc, type PandocOptions } from "./pandoc/to-pandoc.js";
export { toSvg } from "./svg.js";
export { toText, type TextOptions } from "./text/to-text.js";
