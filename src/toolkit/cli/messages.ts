// The wording of failures, and text made safe to print: a terminal obeys nothing that a file says.

import { TiogaError } from "../../document/error.js";
import { hasCode } from "../../node/paths.js";
import type { Problem } from "../../repair/check.js";

/** One line that gives the cause, with the code and offset when there are any. */
export function describeFailure(error: unknown): string {
  if (error instanceof TiogaError) {
    const place = error.offset === undefined ? "" : ` at offset ${error.offset}`;
    return `${withFlagNames(error.message)} (${error.code}${place})`;
  }
  if (!(error instanceof Error)) return String(error);
  if (hasCode(error, "EISDIR")) return "this is a folder, not a file (EISDIR)";
  // Node words these as "ENOENT: no such file or directory, open 'name'".
  const system = /^(E[A-Z]+): ([^,]+)/.exec(error.message);
  return system ? `${system[2]} (${system[1]})` : error.message;
}

export function describeProblem({ severity, code, offset, message }: Problem): string {
  return `${severity}: ${withFlagNames(message)} (${code} at offset ${offset})`;
}

/** The library calls a limit `maxBytes`, and the command's user sets it with `--max-bytes`. */
function withFlagNames(message: string): string {
  return message.replace(
    /\bmax(Depth|Nodes|Bytes|ValueBytes|HeaderBytes)\b/g,
    (name) => `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`,
  );
}

// Controls, the marks that reorder text around them, and a file name's bytes that are not UTF-8.
const UNPRINTABLE = /[\udc80-\udcff\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

function escape(character: string): string {
  const unit = character.charCodeAt(0);
  const code = unit >= 0xdc80 ? unit - 0xdc00 : unit;
  const digits = code.toString(16);
  return code < 0x100 ? `\\x${digits.padStart(2, "0")}` : `\\u${digits}`;
}

/** Text with every character that a terminal would obey spelled out, except tab and LF. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (found) =>
    found === "\n" || found === "\t" ? found : escape(found),
  );
}

/** Like `printable`, for a name or a cell that must stay on its line. */
export function printableLine(text: string): string {
  return text.replace(UNPRINTABLE, escape);
}

/** JSON text with the same value, and with the controls that JSON allows raw escaped too. */
export function printableJson(json: string): string {
  return json.replace(UNPRINTABLE, (found) =>
    found < " " ? found : `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
