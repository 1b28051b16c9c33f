// Links and images in text, and which of their addresses are safe to write.

import { isMarkup, textProp } from "./format-roles.js";
import type { ShownSpan } from "./layout/spans.js";
import { showName } from "./shown-text.js";

/** The character properties that hold an address. Each may have a `…Title` beside it. */
export type TargetKind = "Link" | "Image";

export interface Target {
  url: string;
  title?: string;
}

const SAFE_SCHEMES = new Set(["http", "https", "ftp", "mailto", "tel"]);

/** Some Markdown readers decode `&colon;` and `&#58;` in an address once too often. */
const HIDDEN_COLON = /^[^/?#]*&#?\w+;/;

/** Where a span points. An address that could run code or read local files counts as none. */
export function targetOf(span: ShownSpan, kind: TargetKind): Target | undefined {
  const url = textProp(span, kind);
  return url !== undefined && isSafe(url) ? { url, title: titleOf(span, kind) } : undefined;
}

/** For Markdown, whose readers judge addresses themselves. A script must have come from Markdown. */
export function keptTargetOf(span: ShownSpan, kind: TargetKind): Target | undefined {
  const url = textProp(span, kind);
  if (url === undefined || (runsScript(url) && !isMarkup(span, "address"))) return undefined;
  return { url: url.replace(/\p{Cc}/gu, encodeURIComponent), title: titleOf(span, kind) };
}

export function runsScript(url: string): boolean {
  return HIDDEN_COLON.test(url) || /^(?:java|vb)script:/i.test(url.replace(/[\s\p{Cc}]/gu, ""));
}

function titleOf(span: ShownSpan, kind: TargetKind): string | undefined {
  return showName(textProp(span, `${kind}Title`) ?? "") || undefined;
}

function isSafe(url: string): boolean {
  // Browsers skip controls, and on a page read from disk `//host` names a file server.
  if (/\p{Cc}|^\s*[/\\]{2}/u.test(url)) return false;
  const [firstPart] = /^[^/?#]*/.exec(url)!;
  const colon = firstPart.indexOf(":");
  if (colon < 0) return !HIDDEN_COLON.test(url);
  return SAFE_SCHEMES.has(firstPart.slice(0, colon).toLowerCase());
}
