// The frame and the theme that every page shares, whether a document's or an index's.

import { escapeHtml } from "../../interpress/markup.js";
import { textHtml } from "./escape.js";

/**
 * The colours and fonts of every page that we write, as custom properties. The tints are the
 * lightness of text that a style has colored.
 */
export function theme(selector: string): string {
  return `${selector} {
  color-scheme: light dark;
  --paper: #fdfcf8; --ink: #23211d; --faint: #6b665c; --rule: #e0dbcd; --panel: #f4f1e8;
  --accent: #9a3b1b; --comment: #3f6b54; --tint: 36%; --bright-tint: 22%;
  --serif: Charter, "Bitstream Charter", "Sitka Text", Cambria, Georgia, "Liberation Serif", serif;
  --sans: system-ui, "Segoe UI", "Liberation Sans", sans-serif;
  --mono: ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace;
  background: var(--paper); color: var(--ink);
}
@media screen and (prefers-color-scheme: dark) {
  ${selector} {
    --paper: #1b1a18; --ink: #e4e0d6; --faint: #a39d90; --rule: #3b3933; --panel: #262521;
    --accent: #f0a07c; --comment: #9cc7ac; --tint: 75%; --bright-tint: 65%;
  }
}
`;
}

export interface Page {
  /** Text. */
  title: string;
  /** Text for `<meta>` elements, by name. Empty ones are left out. */
  meta?: Record<string, string>;
  /** CSS. */
  styles: string;
  /** HTML. */
  body: string;
}

/** A whole page, which loads nothing else. */
export function pageHtml({ title, meta = {}, styles, body }: Page): string {
  const described = Object.entries(meta)
    .filter(([, content]) => content !== "")
    .map(([name, content]) => `<meta name="${name}" content="${escapeHtml(content)}">\n`);
  return `<!doctype html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${textHtml(title)}</title>
${described.join("")}<style>
${styles}body { margin: 0; }
</style>
</head>
<body>
${body}</body>
</html>
`;
}
