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
  const target = anyTarget(span, kind);
  return target && isSafe(target.url) ? target : undefined;
}

/** For Markdown, whose readers judge addresses themselves. A script must have come from Markdown. */
export function keptTargetOf(span: ShownSpan, kind: TargetKind): Target | undefined {
  const target = anyTarget(span, kind);
  if (!target || (runsScript(target.url) && !isMarkup(span, "address"))) return undefined;
  return { ...target, url: target.url.replace(/\p{Cc}/gu, encodeURIComponent) };
}

export function runsScript(url: string): boolean {
  return HIDDEN_COLON.test(url) || /^(?:java|vb)script:/i.test(url.replace(/[\s\p{Cc}]/gu, ""));
}

function anyTarget(span: ShownSpan, kind: TargetKind): Target | undefined {
  const url = textProp(span, kind);
  if (url === undefined) return undefined;
  const title = textProp(span, `${kind}Title`);
  return title ? { url, title: showName(title) } : { url };
}

function isSafe(url: string): boolean {
  // Browsers skip controls, and on a page read from disk `//host` names a file server.
  if (/\p{Cc}|^\s*[/\\]{2}/u.test(url)) return false;
  const [firstPart] = /^[^/?#]*/.exec(url)!;
  const colon = firstPart.indexOf(":");
  if (colon < 0) return !HIDDEN_COLON.test(url);
  return SAFE_SCHEMES.has(firstPart.slice(0, colon).toLowerCase());
}
