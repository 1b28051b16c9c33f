// Cutting the document of a mailbox into pages.

import type { TiogaDocument, TiogaNode } from "../../document/node.js";
import { walk } from "../../document/tree.js";
import { MAIL_PROPS } from "../convert/mail/properties.js";
import { roleOf, textProp } from "../display/format-roles.js";

export const MAX_PAGE_BYTES = 1_000_000;

/** For the nodes, by `sizeOf`. The rest is for the styles, the bar and links. */
const ROOM = 900_000;
/** At its worst, 32 bytes a character and twice that in a heading, a piece fits on a page. */
const PIECE = /[^]{1,8000}(?:\n|$)|[^]{1,8000}\s|[^]{1,8000}/gu;
const NODE_BYTES = { heading: 700, other: 100 };
const LINE_BYTES = 32;
const ESCAPE_BYTES = 6;

/**
 * Cuts between threads. Only a thread too long for a page is cut between its messages, and only
 * such a message between its lines. Gives the root of each page, and there is always one.
 */
export function splitMailbox({ root }: TiogaDocument): TiogaNode[] {
  const pages: TiogaNode[] = [];
  let used = 0;
  // The page's root and its open headings, with the depths that they have in their thread.
  let open: { children: TiogaNode[]; depth: number }[] = [];

  function turnPage(): void {
    open = [{ children: [], depth: -1 }];
    pages.push({ text: "", props: root.props, children: open[0].children });
    used = 0;
  }

  const fits = (nodes: TiogaNode[]): boolean => used === 0 || used + sizeOf(nodes) <= ROOM;

  // A node that is no heading keeps its identity, by which a page finds its attachment.
  function add(node: TiogaNode): void {
    open.at(-1)!.children.push(node);
    used += sizeOf([node]);
  }

  function addHeading(heading: TiogaNode, depth: number): void {
    const children: TiogaNode[] = [];
    while (open.at(-1)!.depth >= depth) open.pop();
    add({ ...heading, children });
    open.push({ children, depth });
  }

  turnPage();
  for (const thread of root.children ?? []) {
    const entries = [...walk(thread)];
    if (!fits(entries.map(({ node }) => node))) turnPage();
    for (const { node: message, depth } of entries.filter(({ node }) => isHeading(node))) {
      const own = (message.children ?? []).filter((node) => !isHeading(node));
      if (!fits([message, ...own])) turnPage();
      const [heading, ...overflow] = piecesOf(message);
      const notes = overflow.map(({ text }) => ({ text, format: "note" }));
      addHeading(heading, depth);
      for (const node of [...notes, ...own.flatMap(piecesOf)]) {
        if (!fits([node])) {
          turnPage();
          addHeading({ ...heading, text: `${heading.text} (continued)` }, depth);
        }
        add(node);
      }
    }
  }
  return pages;
}

/** The name by which links lead to a message. Undefined for any other node. */
export function anchorOf(node: TiogaNode): string | undefined {
  return textProp(node, MAIL_PROPS.anchor);
}

function isHeading(node: TiogaNode): boolean {
  return roleOf(node) === "heading";
}

/** The node itself, unless it would fill much of a page. */
function piecesOf(node: TiogaNode): TiogaNode[] {
  if (sizeOf([node]) < ROOM / (isHeading(node) ? 10 : 2)) return [node];
  return node.text
    .match(PIECE)!
    .map((text) => ({ ...node, text: text.replace(/\n$/, ""), runs: undefined }));
}

/** No less than the bytes of their HTML. A heading is in the table of contents too. */
function sizeOf(nodes: readonly TiogaNode[]): number {
  let size = 0;
  for (const node of nodes) {
    const lines = node.text.match(/[\n\r\f\x85\u2028\u2029]/g)?.length ?? 0;
    const escapes = node.text.match(/[^ -~]|[&<>"]/g)?.length ?? 0;
    const text = node.text.length + lines * (LINE_BYTES - ESCAPE_BYTES) + escapes * ESCAPE_BYTES;
    size += isHeading(node) ? 2 * text + NODE_BYTES.heading : text + NODE_BYTES.other;
  }
  return size;
}
