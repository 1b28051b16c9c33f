import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { Rope, RopeBuilder } from "../../src/rope/rope.js";
import { sizes } from "../../src/rope/tree.js";
import { checkRope } from "../support/rope-invariants.js";

// Two byte values make matches, near matches and long common prefixes likely.
const bytes = (maxLength) =>
  fc.uint8Array({ min: 254, max: 255, maxLength, size: "max" }).map((array) => Buffer.from(array));
const range = fc.tuple(fc.nat(), fc.nat());
const within = (length, ends) => ends.map((end) => end % (length + 1)).sort((a, b) => a - b);

const edit = fc.record({
  kind: fc.constantFrom("append", "prepend", "slice", "replace", "type", "paste"),
  range,
  insert: fc.oneof(bytes(3), bytes(80)),
  source: fc.nat(),
});
const edits = fc.array(edit, { maxLength: 40, size: "max" });

/** Every version that the edits go through, each beside the bytes that it should hold. */
function versionsAfter(steps) {
  const versions = [{ rope: Rope.empty, model: Buffer.alloc(0) }];
  for (const { kind, range, insert, source } of steps) {
    const { rope, model } = versions.at(-1);
    const [from, to] = within(model.length, range);
    const splice = (end, middle) =>
      Buffer.concat([model.subarray(0, from), middle, model.subarray(end)]);
    const old = versions[source % versions.length];
    const pasted = Math.min(old.model.length, 500);
    const [next, expected] = {
      append: () => [rope.concat(insert), Buffer.concat([model, insert])],
      prepend: () => [Rope.from(insert).concat(rope), Buffer.concat([insert, model])],
      slice: () => [rope.slice(from, to), model.subarray(from, to)],
      replace: () => [rope.replace(from, to, insert), splice(to, insert)],
      type: () => [rope.replace(from, from, insert), splice(from, insert)],
      paste: () => [
        rope.replace(from, to, old.rope.slice(0, pasted)),
        splice(to, old.model.subarray(0, pasted)),
      ],
    }[kind]();
    checkRope(next);
    versions.push({ rope: next, model: expected });
  }
  return versions;
}

const hex = (array) => Buffer.from(array).toString("hex");

describe.each([{ merge: 1, block: 1 }, { merge: 3, block: 5 }, { ...sizes }])(
  "a rope with leaves merged up to $merge bytes and blocks of $block",
  (tested) => {
    const usual = { ...sizes };
    beforeAll(() => void Object.assign(sizes, tested));
    afterAll(() => void Object.assign(sizes, usual));

    it("edits like a byte array, keeps its invariants and never changes an old version", () => {
      fc.assert(
        fc.property(edits, (steps) => {
          for (const { rope, model } of versionsAfter(steps)) {
            expect(rope.length).toBe(model.length);
            expect(hex(rope.toBytes())).toBe(hex(model));
          }
        }),
      );
    });

    it("reads and searches like a byte array", () => {
      fc.assert(
        fc.property(edits, range, bytes(9), (steps, ends, needle) => {
          const { rope, model } = versionsAfter(steps).at(-1);
          const [from, to] = within(model.length, ends);
          const part = model.subarray(from, to);
          const chunks = [...rope.chunks(from, to)];
          expect(hex(Buffer.concat(chunks))).toBe(hex(part));
          expect(chunks.filter((chunk) => chunk.length === 0)).toEqual([]);
          expect(hex(Array.from(model, (_, index) => rope.byteAt(index)))).toBe(hex(model));
          expect(rope.indexOf(needle, from)).toBe(model.indexOf(needle, from));
          expect(rope.indexOf(254, from)).toBe(model.indexOf(254, from));
          expect(rope.indexOf(rope.slice(from, to))).toBe(model.indexOf(part));
        }),
      );
    });

    it("compares like a byte array", () => {
      fc.assert(
        fc.property(edits, fc.nat(), (steps, pick) => {
          const versions = versionsAfter(steps);
          const chosen = versions[pick % versions.length];
          expect(chosen.rope.equals(chosen.model)).toBe(true);
          for (const { rope, model } of versions) {
            expect(rope.compare(chosen.rope)).toBe(model.compare(chosen.model));
            expect(rope.equals(chosen.rope)).toBe(model.equals(chosen.model));
          }
        }),
      );
    });

    it("is built from any mix of pieces, and at any moment", () => {
      const piece = fc.tuple(fc.constantFrom("bytes", "rope", "adopt"), bytes(100), fc.boolean());
      fc.assert(
        fc.property(fc.array(piece, { maxLength: 40, size: "max" }), (pieces) => {
          const builder = new RopeBuilder();
          const built = [];
          let expected = "";
          for (const [way, content, buildNow] of pieces) {
            if (way === "adopt") builder.adopt(content);
            else builder.append(way === "rope" ? Rope.from(content) : content);
            expected += hex(content);
            expect(builder.length).toBe(expected.length / 2);
            if (buildNow) built.push([builder.build(), expected]);
          }
          for (const [rope, content] of [...built, [builder.build(), expected]]) {
            checkRope(rope);
            expect(hex(rope.toBytes())).toBe(content);
          }
        }),
      );
    });

    it("holds any string as UTF-8", () => {
      fc.assert(
        fc.property(fc.string({ unit: "binary", size: "medium" }), (text) => {
          expect(hex(Rope.from(text).toBytes())).toBe(hex(text));
          expect(new RopeBuilder().append(text).build().toString()).toBe(text);
        }),
      );
    });
  },
);
