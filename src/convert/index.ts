/**
 * Text, Markdown, HTML and JSON. Runs in Node and in browsers.
 *
 * @module tioga-io/convert
 */

export type { DisplayOptions } from "./display.js";
export { fromMarkdown } from "./from-markdown.js";
export { fromText } from "./from-text.js";
export { toHtml, type HtmlOptions } from "./html.js";
export { htmlStyles } from "./html/styles.js";
export { fromJson, toJson } from "./json.js";
export { toMarkdown } from "./markdown.js";
export { toText, type TextOptions } from "./text.js";
