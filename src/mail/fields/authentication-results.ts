// The Authentication-Results field (RFC 8601), in which a server records its SPF, DKIM and DMARC
// verdicts.

import { atomClass } from "../../lex822/scan.js";
import { reporter, type ValueOptions } from "../problem.js";
import { asWritten, joinTight, textOf, tokenize, type FieldToken } from "../tokens.js";

/** What one server says of a message. Anyone can write this field: trust only your own server's. */
export interface AuthenticationResults {
  /** The name that the server gives itself, as written; `""` if it gives none. */
  server: string;
  /** Its verdicts, in order. */
  results: AuthenticationResult[];
}

/** One verdict. */
export interface AuthenticationResult {
  /** Such as `spf`, `dkim` or `dmarc`, in lower case. */
  method: string;
  /** Such as `pass`, `fail` or `none`, in lower case. */
  result: string;
  /** Why, if the server says so outside a comment. */
  reason: string | null;
  /** What was checked, by keys in lower case such as `header.d` and `smtp.mailfrom`. */
  properties: Record<string, string>;
}

/** With no other specials, an address or a signature is one atom. */
const GRAMMAR = { atom: /* @__PURE__ */ atomClass(";=") };

export function parseVerdicts(text: string, options?: ValueOptions): AuthenticationResults {
  const report = reporter(options);
  const statements: FieldToken[][] = [[]];
  for (const token of tokenize(text, report, GRAMMAR)) {
    if (token.kind === ";") statements.push([]);
    else statements[statements.length - 1].push(token);
  }
  // Microsoft's servers leave out their name.
  const [name] = statements[0].some(({ kind }) => kind === "=") ? [] : statements.shift()!;
  const results = statements.flatMap((tokens) => {
    const [verdict, ...pairs] = pairsIn(tokens);
    if (!verdict && !/^(?:none)?$/i.test(asWritten(tokens))) {
      report("BAD_AUTHENTICATION_RESULT", "This is not a method and its result", asWritten(tokens));
    }
    if (!verdict) return [];
    const { reason = null, ...properties } = Object.fromEntries(pairs);
    // A version may follow the method: `dkim/1`.
    const [method] = verdict[0].split("/");
    return { method, result: verdict[1].toLowerCase(), reason, properties };
  });
  return { server: name ? textOf(name) : "", results };
}

/** Each `key=value`. Tokens that touch are one value, since an address may hold `=`. */
function pairsIn(tokens: FieldToken[]): [key: string, value: string][] {
  const pairs: [string, string][] = [];
  let key = "";
  for (let index = 0; index < tokens.length; index++) {
    const { kind, text } = tokens[index];
    if (kind !== "=") {
      // Blanks may stand around the dot of `header.d` and the slash of a version.
      key = /^[./]/.test(text) || /[./]/.test(key.slice(-1)) ? key + text : text;
      continue;
    }
    const from = index + 1;
    const isEmpty =
      from === tokens.length || (tokens[from].before && tokens[from + 1]?.kind === "=");
    if (!isEmpty) {
      do index++;
      while (tokens[index + 1]?.before === "");
    }
    const value = index === from ? textOf(tokens[from]) : joinTight(tokens, from, index + 1);
    if (key !== "") pairs.push([key.toLowerCase(), value]);
    key = "";
  }
  return pairs;
}
