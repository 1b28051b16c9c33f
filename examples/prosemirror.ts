// Stores the documents of ProseMirror's basic and list schemas. A block is a node: its type is the
// format and its attributes are the `data`, with their types. Simple marks are looks.
//
//   await saveDocument("note.tioga2", fromProseMirror(view.state.doc.toJSON()));
//   const doc = schema.nodeFromJSON(toProseMirror(await loadDocument("note.tioga2")));
import { getProp, spans, styledText } from "tioga-io";
import type { NodeSpan, Property, Span, TiogaDocument, TiogaNode } from "tioga-io";

type Attributes = Record<string, unknown>;

/** What ProseMirror's `toJSON` gives and its `nodeFromJSON` takes. */
export interface EditorNode {
  type: string;
  attrs?: Attributes;
  content?: EditorNode[];
  marks?: { type: string; attrs?: Attributes }[];
  text?: string;
}

const LOOKS = { em: "i", strong: "b", code: "f" };

/** Links and images have only strings for attributes. These are the names that exporters know. */
const LINK = { href: "Link", title: "LinkTitle" };
const IMAGE = { src: "Image", title: "ImageTitle", alt: "ImageAlt" };
const BREAK = { name: "HardBreak", value: "" };

/** An image is this one character, so that two equal images side by side can be told apart. */
const OBJECT = "\ufffc";

export function fromProseMirror(doc: EditorNode): TiogaDocument {
  return { root: fromBlock(doc) };
}

function fromBlock({ type, attrs, content = [] }: EditorNode): TiogaNode {
  const holdsText = ["text", "image", "hard_break"].includes(content[0]?.type);
  return {
    format: type,
    data: attrs && { ...attrs },
    ...(holdsText
      ? styledText(content.map(fromInline))
      : { text: "", children: content.map(fromBlock) }),
  };
}

function fromInline({ type, attrs, marks = [], text = "" }: EditorNode): Span {
  const looks = marks.map((mark) => LOOKS[mark.type as keyof typeof LOOKS] ?? "").join("");
  const link = toProps(LINK, marks.find((mark) => mark.type === "link")?.attrs);
  if (type === "image") return { text: OBJECT, looks, props: [...link, ...toProps(IMAGE, attrs)] };
  if (type === "hard_break") return { text: "\n", looks, props: [...link, BREAK] };
  return { text, looks, props: link };
}

function toProps(names: Record<string, string>, attrs: Attributes = {}): Property[] {
  return Object.entries(names).flatMap(([key, name]) => {
    const value = attrs[key];
    return typeof value === "string" ? [{ name, value }] : [];
  });
}

export function toProseMirror({ root }: TiogaDocument): EditorNode {
  return toBlock(root);
}

function toBlock(node: TiogaNode): EditorNode {
  const content = node.children?.map(toBlock) ?? spans(node).flatMap(toInline);
  return { type: node.format ?? "paragraph", attrs: node.data, content };
}

function toInline(span: NodeSpan): EditorNode[] {
  const has = (name: string): boolean => getProp(span, name) !== undefined;
  const attributes = (names: Record<string, string>): Attributes =>
    Object.fromEntries(
      Object.entries(names).map(([key, name]) => [key, getProp(span, name) ?? null]),
    );
  const marks: EditorNode["marks"] = Object.entries(LOOKS)
    .filter(([, look]) => span.looks.includes(look))
    .map(([type]) => ({ type }));
  if (has(LINK.href)) marks.push({ type: "link", attrs: attributes(LINK) });

  if (has(IMAGE.src)) {
    return Array.from(span.text, () => ({ type: "image", attrs: attributes(IMAGE), marks }));
  }
  if (has(BREAK.name)) return Array.from(span.text, () => ({ type: "hard_break", marks }));
  return [{ type: "text", text: span.text, marks }];
}
