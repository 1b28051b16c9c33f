// Recipients of the 1970s and 80s that look like other syntax.
import type { FieldToken } from "../tokens.js";

const HINT = />\w|\((?:BUG|@?FILE) |:(?:include|postal):/i;
const NAMES_WITH_SPECIALS = new RegExp(
  [
    // A TENEX or TOPS-20 file: `PS:<ROE>LIST.TXT`, `[SRI-KL]<ROE>LIST.TXT`
    String.raw`(?:\b\w{1,10}:|\[[\w-]{1,40}\])?<[\w.-]{1,80}>(?=\w)`,
    // A local list or file on ITS: `(BUG LISP)`
    String.raw`(?<=(?:^|,) {0,20})\((?:BUG|@?FILE) [^()"\\]{1,80}\)(?= {0,20}(?:,|$))`,
    // RFC 733's keywords
    String.raw`(?<=^|[\s,:;]):(?:[Ii]nclude|[Pp]ostal|INCLUDE|POSTAL):`,
  ].join("|"),
  "g",
);
const OLD_DOMAIN = /^(?:arpa|uucp)$/i;

/** A text of the same length, in which each such name is one atom for the lexer. */
export function hidePeriodNames(text: string): string {
  if (!HINT.test(text)) return text;
  return text.replace(NAMES_WITH_SPECIALS, (name) => "x".repeat(name.length));
}

/**
 * Whether the host after `mark` is written as on the ARPANET: `at mit-mc`, `@Berkeley` or
 * `@SU-AI.ARPA`, but not `@localhost` or `@example.org`.
 */
export function isArpanetHost(tokens: FieldToken[], mark: number): boolean {
  if (tokens[mark].kind !== "@" || tokens[mark].before) return true;
  const [name, dot, domain] = tokens.slice(mark + 1, mark + 4);
  if (name === undefined) return false;
  return dot?.kind === "." ? OLD_DOMAIN.test(domain?.text ?? "") : /[A-Z]/.test(name.text);
}
