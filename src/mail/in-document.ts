// Mail that was saved as a Tioga document, as Cedar's mail programs did.

import type { TiogaNode } from "../document/node.js";
import { walk } from "../document/tree.js";
import { startsField } from "./header-lines.js";

const TELLING_FIELD = /^(?:from|to|date|subject)[ \t]*:/i;

/**
 * The messages in a Tioga document, whose fields may share a node or have one each. A document that
 * starts with a header is one message. Any other may hold several, as Peanut's mail files do, and
 * what precedes the first comes with an empty header. Comment nodes are left out.
 */
export function messagesIn(root: TiogaNode): { header: string; body: string }[] {
  const lines = [...walk(root)].flatMap(({ node }) =>
    node.comment ? [] : node.text.split(/\r\n?|\n/),
  );
  const headers = [{ from: 0, to: 0 }, ...findHeaders(lines)];
  return headers
    .map(({ from, to }, index) => ({
      header: lines.slice(from, to).join("\n"),
      body: lines.slice(lines[to] === "" ? to + 1 : to, headers[index + 1]?.from).join("\n"),
    }))
    .filter(({ header, body }) => header !== "" || body.trim() !== "");
}

function* findHeaders(lines: string[]): Generator<{ from: number; to: number }, void> {
  const start = lines.findIndex((line) => line.trim() !== "");
  for (let from = 0; from < lines.length; from++) {
    if (!startsField(lines[from])) continue;
    let to = from + 1;
    while (continuesHeader(lines[to], lines[to + 1])) to++;
    // Prose has lines such as `Note: …` too.
    const telling = lines.slice(from, to).filter((line) => TELLING_FIELD.test(line)).length;
    const isWholeMessage = from === start && telling > 0;
    if (isWholeMessage || telling > 1) yield { from, to };
    if (isWholeMessage) return;
    from = to;
  }
}

/** A body often follows in the next node, with no blank line before it. */
function continuesHeader(line = "", next = ""): boolean {
  return line.trim() !== "" && (/^[ \t]/.test(line) || startsField(line) || startsField(next));
}
