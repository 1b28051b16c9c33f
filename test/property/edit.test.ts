// Every edit is held against a plain model: a list of UTF-16 units, each with its looks and props.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import * as tioga from "../../src/index.js";
import { DIALECTS, errorOf, fileOf } from "../support/notation.js";

const PLAIN = { looks: "", props: [] };

const text = (maxLength) =>
  fc.string({ unit: fc.constantFrom(..."aab ←é😀𝒜\n"), maxLength, size: "max" });
const looks = fc.constantFrom("", "", "b", "i", "bi", "ib", "fz\x80");
const name = fc.constantFrom("Link", "Mark");
const value = fc.oneof(
  fc.constantFrom("", "x", "é"),
  fc.nat(1).map((byte) => Uint8Array.of(0xff, byte)),
);
const props = fc.array(fc.record({ name, value }, { noNullPrototype: true }), { maxLength: 3 });

/** Cuts `text` between characters, often leaving empty runs and equal neighbours. */
const stretches = (text, field, content) =>
  fc.array(fc.tuple(fc.nat(4), content), { maxLength: 6 }).map((list) => {
    const rest = [...text];
    const runs = list.map(([count, content], index) => {
      const { length } = rest.splice(0, index === list.length - 1 ? Infinity : count).join("");
      return { length, [field === "runs" ? "looks" : "props"]: content };
    });
    return runs.length > 0 ? { [field]: runs } : {};
  });
const node = text(12).chain((text) =>
  fc
    .tuple(stretches(text, "runs", looks), stretches(text, "charProps", props))
    .map(([runs, charProps]) => ({ text, ...runs, ...charProps })),
);
const span = fc.oneof(
  text(3),
  fc.record({ text: text(3), looks }, { requiredKeys: ["text"] }),
  fc.record({ text: text(3), looks, props }),
  node,
);

const sorted = (looks) => [...new Set(looks)].sort().join("");
const textOf = (model) => model.map(({ unit }) => unit).join("");

function modelOf({ text, runs = [], charProps = [] }) {
  const each = (list) => list.flatMap((run) => Array(run.length).fill(run));
  const [looksAt, propsAt] = [each(runs), each(charProps)];
  return text.split("").map((unit, at) => ({
    unit,
    looks: sorted(looksAt[at]?.looks),
    props: propsAt[at]?.props ?? [],
  }));
}

function modelOfSpan(span, inherited) {
  if (typeof span === "string") return span.split("").map((unit) => ({ ...inherited, unit }));
  if (span.looks === undefined) return modelOf(span);
  return modelOfSpan(span.text, { looks: sorted(span.looks), props: span.props ?? [] });
}

function replaced(model, changes) {
  let result = model;
  for (const { from, to, content } of changes.toReversed()) {
    const inherited = model[from < to ? from : Math.max(from - 1, 0)] ?? PLAIN;
    const units = content.flatMap((span) => modelOfSpan(span, inherited));
    result = result.toSpliced(from, to - from, ...units);
  }
  return result;
}

const restyled = (model, { from, to }, change) =>
  model.map((unit, at) => (at >= from && at < to ? { ...unit, ...change(unit) } : unit));

function withProp(props, name, value) {
  const first = props.findIndex((property) => property.name === name);
  const set = first < 0 ? [...props, { name, value }] : props.with(first, { name, value });
  const keeps = (at) => value !== undefined && (first < 0 || at === first);
  return set.filter((property, at) => property.name !== name || keeps(at));
}

// Each edit gives the ranges that it cuts, how to make it, and what the model becomes.
const edit = fc.oneof(
  fc.array(span, { maxLength: 3 }).map((content) => (model, range) => ({
    ranges: [range],
    make: (node) => tioga.replaceRange(node, range.from, range.to, ...content),
    expected: replaced(model, [{ ...range, content }]),
  })),
  fc
    .tuple(fc.constantFrom(/a/, /a+b?/g, /a*/u, /./, /./su, /^|$/m, /😀 ?/, /\b/), span)
    .map(([pattern, by]) => (model) => {
      const everywhere = new RegExp(pattern, `${pattern.flags.replace("g", "")}g`);
      const ranges = Array.from(textOf(model).matchAll(everywhere), (match) => ({
        from: match.index,
        to: match.index + match[0].length,
        content: [by],
      }));
      const make = (node) =>
        expect(tioga.replaceText(node, pattern, typeof by === "string" ? by : () => by)).toBe(
          ranges.length,
        );
      return { ranges, make, expected: replaced(model, ranges) };
    }),
  fc.tuple(looks, looks).map(([add, remove]) => (model, range) => ({
    ranges: [range],
    make: (node) => tioga.setLooks(node, range.from, range.to, { add, remove }),
    expected: restyled(model, range, ({ looks }) => ({
      looks: sorted([...looks].filter((look) => !remove.includes(look)).join("") + add),
    })),
  })),
  fc.tuple(name, fc.option(value, { nil: undefined })).map(([name, value]) => (model, range) => ({
    ranges: [range],
    make: (node) => tioga.setProp(node, name, value, range),
    expected: restyled(model, range, ({ props }) => ({ props: withProp(props, name, value) })),
  })),
);

describe("editing a node", () => {
  it("does to it what it does to the model, or nothing at all", () => {
    const steps = fc.array(fc.tuple(edit, fc.nat(30), fc.nat(30)), { maxLength: 8 });
    const property = fc.property(node, steps, (start, steps) => {
      const node = structuredClone(start);
      for (const [edit, ...places] of steps) {
        const before = structuredClone(node);
        const model = modelOf(before);
        const [from, to] = places.map((at) => at % (model.length + 1)).sort((a, b) => a - b);
        const { ranges, make, expected } = edit(model, { from, to });
        const partsPair = (at) => !before.text.slice(0, at).isWellFormed();

        if (ranges.some(({ from, to }) => partsPair(from) || partsPair(to))) {
          expect(errorOf(() => make(node)).code).toBe("BAD_ARGUMENT");
          expect(node).toStrictEqual(before);
          continue;
        }
        make(node);
        expect(modelOf(node)).toEqual(expected);
        if (JSON.stringify(expected.map(canonical)) === JSON.stringify(model.map(canonical))) {
          expect(node).toStrictEqual(before);
        }
        for (const dialect of DIALECTS) {
          expect(modelOf(tioga.readDocument(fileOf(node, dialect)).root)).toEqual(expected);
        }
      }
    });
    const canonical = ({ unit, looks, props }) => [unit, looks, props];
    fc.assert(property, { numRuns: 2 * fc.readConfigureGlobal().numRuns });
  });

  it("fills in a replacement as replaceAll does", () => {
    const patterns = ["a", "", /(a)(b)?/g, /(?<x>a)|(?<y>b)/g, /(((((((((((a)))))))))))/g, /a/gy];
    const template = fc.array(fc.constantFrom(..."$$$&`'0129<>x", "$<x>", "$<y>", "$1", "$11"));
    const subject = fc.string({ unit: fc.constantFrom(..."abc") });
    const property = fc.property(
      subject,
      fc.constantFrom(...patterns),
      template,
      (text, pattern, parts) => {
        const node = { text };
        tioga.replaceText(node, pattern, parts.join(""));
        expect(node).toEqual({ text: text.replaceAll(pattern, parts.join("")) });
      },
    );
    fc.assert(property, { numRuns: 20 * fc.readConfigureGlobal().numRuns });
  });
});

it("spans cut the text where the model changes, and only there", () => {
  fc.assert(
    fc.property(node, (node) => {
      const spans = tioga.spans(node);
      expect(spans.flatMap((span) => modelOfSpan(span))).toEqual(modelOf(node));
      for (const [index, { from, to, text, looks, props }] of spans.entries()) {
        const last = spans[index - 1];
        expect([from, to, text]).toEqual([last?.to ?? 0, from + text.length, text || "not empty"]);
        expect([looks, props]).not.toEqual([last?.looks, last?.props]);
      }
    }),
  );
});

it("styledText joins any spans", () => {
  fc.assert(
    fc.property(fc.array(span), (spans) => {
      const { root } = tioga.readDocument(fileOf(tioga.styledText(...spans), "classic"));
      expect(modelOf(root)).toEqual(spans.flatMap((span) => modelOfSpan(span, PLAIN)));
    }),
  );
});

it("a node moved to any place has that path, and moving it back restores the file", () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc
      .tuple(
        node,
        fc.oneof({ maxDepth: 3 }, fc.constant([]), fc.array(tie("tree"), { maxLength: 3 })),
      )
      .map(([node, children]) => (children.length > 0 ? { ...node, children } : node)),
  }));
  const pick = (items, index) => items[index % items.length];
  fc.assert(
    fc.property(tree, tree, fc.nat(), fc.nat(), fc.nat(), (first, second, a, b, c) => {
      const before = { text: "", children: [first, second] };
      const root = structuredClone(before);
      const { path: from, node } = pick([...tioga.walk(root)].slice(1), a);
      expect(tioga.removeNode(root, from)).toBe(node);

      const parent = pick([...tioga.walk(root)], b);
      const to = `${parent.path}/${c % ((parent.node.children?.length ?? 0) + 1)}`;
      tioga.insertNode(root, to, node);
      expect(tioga.nodeAt(root, to)).toBe(node);

      tioga.insertNode(root, from, tioga.removeNode(root, to));
      expect(root).toStrictEqual(before);
    }),
  );
});
