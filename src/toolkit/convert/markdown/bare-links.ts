// The addresses that GitHub makes links of. The parser takes most that have a scheme before us.

import type { Range } from "../../display/layout/spans.js";
import { addressLength } from "./parse.js";

const WEB_START = /(?<![a-z])https?:\/\/|(?<![^\s*_~([\]])www\./;
const MAIL_ADDRESS = /(?<![\w.+/-])[\w.+-]+@[\w-]+(?:\.[\w-]+){1,20}(?<=[a-z])(?!\.?[\w-])/;
const BARE_LINK = new RegExp(`(${MAIL_ADDRESS.source})|${WEB_START.source}`, "gi");
const MAX_LENGTH = 2000;

export function bareLinksIn(text: string): (Range & { url: string })[] {
  const links: (Range & { url: string })[] = [];
  if (!/@|www\.|:\/\//i.test(text)) return links;
  for (const { 0: start, 1: mail, index: from } of text.matchAll(BARE_LINK)) {
    if (from < (links.at(-1)?.to ?? 0)) continue;
    const scheme = mail ? "mailto:" : start.endsWith(".") ? "http://" : "";
    const rest = text.slice(from, from + MAX_LENGTH);
    const length = mail ? mail.length : addressLength(scheme + rest) - scheme.length;
    if (!mail && length <= start.length) continue;
    links.push({ from, to: from + length, url: scheme + text.slice(from, from + length) });
  }
  return links;
}
