import type { ShownSpan } from "./shown-text.js";
import { showName } from "./shown-text.js";
import { textProp } from "./format-roles.js";

/** The character properties that hold an address. Each may have a `…Title` beside it. */
export type TargetKind = "Link" | "Image";

export interface Target {
  url: string;
  title?: string;
}

const SAFE_SCHEMES = new Set(["http", "https", "ftp", "mailto", "tel"]);

/** Where a span points. An address that could run code or read local files counts as none. */
export function targetOf(span: ShownSpan, kind: TargetKind): Target | undefined {
  const url = textProp(span, kind);
  if (url === undefined || !isSafe(url)) return undefined;
  const title = textProp(span, `${kind}Title`);
  return title ? { url, title: showName(title) } : { url };
}

function isSafe(url: string): boolean {
  // Browsers skip controls, and on a page read from disk `//host` names a file server.
  if (/\p{Cc}|^\s*[/\\]{2}/u.test(url)) return false;
  const [firstPart] = /^[^/?#]*/.exec(url)!;
  const colon = firstPart.indexOf(":");
  // Some Markdown readers decode `&colon;` and `&#58;` in an address once too often.
  if (colon < 0) return !/^[^/?]*&#?\w+;/.test(url.slice(0, firstPart.length + 16));
  return SAFE_SCHEMES.has(firstPart.slice(0, colon).toLowerCase());
}
