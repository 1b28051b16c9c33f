// Short ways to write documents for the exporters, and to read what they write.

import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown } from "mdast-util-gfm";
import { gfm } from "micromark-extension-gfm";
import { styledText } from "../../src/index.js";

export const documentOf = (...children) => ({ root: { text: "", children } });
export const cedarOf = (...children) => ({ ...documentOf(...children), dialect: "classic" });
export const look = (looks, text) => ({ looks, text });

/** A node in a format, from spans. */
export const f = (format, ...spans) => ({ format, ...styledText(spans) });
export const over = (parent, ...children) => ({ ...parent, children });
export const comment = (node) => ({ ...node, comment: true });
export const withProps = (node, props) => ({
  ...node,
  props: Object.entries(props).map(([name, value]) => ({ name, value })),
});

export const linkTo = (value) => ({
  text: "here",
  charProps: [{ length: 4, props: [{ name: "Link", value }] }],
});

// GitHub makes links of bare addresses afterwards, which no escape prevents.
const mdastExtensions = gfmFromMarkdown().map((extension) => ({ ...extension, transforms: [] }));

/** Every node of the syntax tree. */
export function markdownNodes(markdown) {
  const tree = fromMarkdown(markdown, { extensions: [gfm()], mdastExtensions });
  const all = (node) => [node, ...(node.children ?? []).flatMap(all)];
  return all(tree);
}

export function textOfMarkdown(markdown) {
  const isShown = ({ type }) => ["text", "inlineCode", "code"].includes(type);
  return markdownNodes(markdown)
    .map((node) => (isShown(node) ? node.value : node.type === "listItem" ? " " : ""))
    .join("");
}

/** What a browser shows of a fragment, without the table of contents. */
export function textOfHtml(html) {
  const characters = { lt: "<", gt: ">", quot: '"', amp: "&" };
  return html
    .replace(/<nav.*<\/nav>/s, "")
    .replace(/<[^>]*>/g, "")
    .replace(/&(\w+);/g, (_, name) => characters[name]);
}

/** The stretch of `source` at which its letters, or other `kept` parts, stop occurring, in order, in `output`. */
export function firstLoss(source, output, kept = /\p{L}/gu) {
  let at = 0;
  for (const { 0: part, index } of source.matchAll(kept)) {
    at = output.indexOf(part, at) + part.length;
    if (at < part.length) return source.slice(Math.max(index - 40, 0), index + 40);
  }
  return undefined;
}

/** A node with a `Postfix`, and one whose characters have it. */
export const styled = (node, Postfix) => withProps(node, { Postfix });
export const styledChars = (node, value) => ({
  ...node,
  charProps: [{ length: node.text.length, props: [{ name: "Postfix", value }] }],
});

export const withRules = (StyleDef, ...children) => ({
  root: withProps({ text: "", children }, { StyleDef }),
});
export const sourceOf = (...children) => ({
  root: withProps({ text: "", children }, { Prefix: "(cedarcode) style" }),
});
