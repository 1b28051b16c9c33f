// Cutting the document of a mailbox into pages.

import type { TiogaDocument, TiogaNode } from "../../document/node.js";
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
 * such a message between its lines. There is always a page.
 */
export function splitMailbox({ root }: TiogaDocument): TiogaDocument[] {
  const pages = new Pages(root);
  for (const thread of root.children ?? []) {
    const entries = [...walk(thread)];
    pages.keepTogether(sizeOf(entries.map(({ node }) => node)));
    for (const { node, depth } of entries) {
      if (isHeading(node)) pages.addMessage(node, depth);
    }
  }
  return pages.finish();
}

class Pages {
  private readonly full: TiogaDocument[] = [];
  private tree: TreeBuilder;
  private used = 0;
  /** The depths that the open headings of this page have in their thread. */
  private open: number[] = [];

  constructor(private readonly root: TiogaNode) {
    this.tree = this.emptyTree();
  }

  /** Turns the page unless `size` more fits on it. */
  keepTogether(size: number): void {
    if (this.used > 0 && this.used + size > ROOM) this.turn();
  }

  /** Its heading and its own content, without the messages under it. */
  addMessage(message: TiogaNode, depth: number): void {
    const own = (message.children ?? []).filter((node) => !isHeading(node));
    this.keepTogether(sizeOf([message, ...own]));
    const [heading, ...overflow] = piecesOf(message);
    const notes = overflow.map(({ text }) => ({ text, format: "note" }));
    this.addHeading(heading, depth);
    for (const node of [...notes, ...own.flatMap(piecesOf)]) {
      if (this.used + sizeOf([node]) > ROOM) {
        this.turn();
        this.addHeading({ ...heading, text: `${heading.text} (continued)` }, depth);
      }
      this.add(node);
    }
  }

  finish(): TiogaDocument[] {
    this.turn();
    return this.full;
  }

  private addHeading(heading: TiogaNode, depth: number): void {
    while ((this.open.at(-1) ?? -1) >= depth) this.open.pop();
    this.add(heading);
    this.open.push(depth);
  }

  private add(node: TiogaNode): void {
    // Other nodes keep their identity, by which a page finds their attachments.
    const own = isHeading(node) ? { ...node, children: undefined } : node;
    this.tree.add(own, this.open.length + 1);
    this.used += sizeOf([node]);
  }

  private turn(): void {
    this.full.push({ root: this.tree.finish() });
    this.tree = this.emptyTree();
    this.used = 0;
    this.open = [];
  }

  private emptyTree(): TreeBuilder {
    const tree = new TreeBuilder();
    tree.add({ text: "", props: this.root.props }, 0);
    return tree;
  }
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
