import fc from "fast-check";
import { Schema } from "prosemirror-model";
import { schema as basic } from "prosemirror-schema-basic";
import { addListNodes } from "prosemirror-schema-list";
import { expect, it } from "vitest";
import { fromProseMirror, toProseMirror } from "../../examples/prosemirror.js";
import { readDocument, writeDocument } from "../../src/index.js";

const nodes = addListNodes(basic.spec.nodes, "paragraph block*", "block");
const schema = new Schema({ nodes, marks: basic.spec.marks });

const few = (item, minLength = 0) => fc.array(item, { minLength, maxLength: 3 });
const words = fc.oneof(
  fc.constantFrom("a", "\n", "\ufffc"),
  fc.string({ unit: "grapheme", minLength: 1 }),
);
const address = fc.constantFrom("", "a.png");
const optional = fc.constantFrom(null, "", "A title");
const link = fc
  .record({ href: address, title: optional })
  .map((attrs) => schema.mark("link", attrs));
const marks = fc
  .tuple(fc.subarray(["em", "strong", "code"]), fc.option(link, { freq: 2 }))
  .map(([names, link]) => [...names.map((name) => schema.mark(name)), ...(link ? [link] : [])]);
const inline = fc.oneof(
  fc.tuple(words, marks).map(([text, marks]) => schema.text(text, marks)),
  fc
    .tuple(fc.record({ src: address, alt: optional, title: optional }), marks)
    .map(([attrs, marks]) => schema.node("image", attrs, null, marks)),
  marks.map((marks) => schema.node("hard_break", null, null, marks)),
);
const line = few(inline).chain((items) => fc.constantFrom(items, [...items, ...items.slice(-1)]));
const of = (type, content, attrs = fc.constant(null)) =>
  fc.tuple(attrs, content).map(([attrs, content]) => schema.node(type, attrs, content));

function blocks(depth) {
  const paragraph = of("paragraph", line);
  const leaves = [
    paragraph,
    of("heading", line, fc.record({ level: fc.integer({ min: 1, max: 6 }) })),
    of("code_block", few(words.map((text) => schema.text(text)))),
    of("horizontal_rule", fc.constant([])),
  ];
  if (depth === 0) return fc.oneof(...leaves);
  const inner = blocks(depth - 1);
  const items = few(
    of(
      "list_item",
      fc.tuple(paragraph, few(inner)).map((parts) => parts.flat()),
    ),
    1,
  );
  const ordered = of("ordered_list", items, fc.record({ order: fc.nat() }));
  return fc.oneof(...leaves, of("blockquote", few(inner, 1)), of("bullet_list", items), ordered);
}

const throughFile = (doc) => readDocument(writeDocument(fromProseMirror(doc.toJSON())));

it("gives any document of the basic and list schemas back from a file", () => {
  const property = fc.property(of("doc", few(blocks(2), 1)), (doc) => {
    const back = schema.nodeFromJSON(toProseMirror(throughFile(doc)));
    back.check();
    expect(back.toJSON()).toEqual(doc.toJSON());
  });
  fc.assert(property);
});

it("stores an attribute with its type", () => {
  const doc = schema.node("doc", null, [schema.node("heading", { level: 2 }, schema.text("Hi"))]);
  expect(throughFile(doc).root.children).toEqual([
    { text: "Hi", format: "heading", data: { level: 2 } },
  ]);
});
