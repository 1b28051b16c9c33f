// Cutting the document of a mailbox into pages.

import type { TiogaDocument, TiogaNode } from "../../document/node.js";
import { ownFields } from "../../document/streaming/entries.js";
import { TreeBuilder, walk } from "../../document/tree.js";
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
  const pages: TreeBuilder[] = [];
  let used = Infinity;
  /** The least depth that the page has met in its thread, which becomes its top level. */
  let top = 0;

  /** True if it had to start a page. */
  function makeRoomFor(nodes: TiogaNode[]): boolean {
    if (used === 0 || used + sizeOf(nodes) <= ROOM) return false;
    pages.push(new TreeBuilder());
    pages.at(-1)!.add({ text: "", props: root.props }, 0);
    [used, top] = [0, Infinity];
    return true;
  }

  // A node that is no heading keeps its identity, by which a page finds its attachment.
  function add(node: TiogaNode, depth: number): void {
    top = Math.min(top, depth);
    pages.at(-1)!.add(isHeading(node) ? ownFields(node) : node, depth - top + 1);
    used += sizeOf([node]);
  }

  makeRoomFor([]);
  for (const thread of root.children ?? []) {
    const entries = [...walk(thread)];
    makeRoomFor(entries.map(({ node }) => node));
    for (const { node: message, depth } of entries.filter(({ node }) => isHeading(node))) {
      const own = (message.children ?? []).filter((node) => !isHeading(node));
      makeRoomFor([message, ...own]);
      const [heading, ...overflow] = piecesOf(message);
      const notes = overflow.map(({ text }) => ({ text, format: "note" }));
      add(heading, depth);
      for (const node of [...notes, ...own.flatMap(piecesOf)]) {
        if (makeRoomFor([node])) add({ ...heading, text: `${heading.text} (continued)` }, depth);
        add(node, depth + 1);
      }
    }
  }
  return pages.map((page) => page.finish());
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
