import fc from "fast-check";
import { expect, it } from "vitest";
import { drawSvg } from "../../src/toolkit/convert/svg.js";
import { getProp } from "../../src/index.js";
import { soundPages, tokenSoup, wildPages } from "../support/master-arbitraries.js";
import { changed, marksOf, numbersIn, parseSvg, picture } from "../support/masters.js";
import { corpusPictures } from "../support/real-pictures.js";
import { describeWith } from "../support/real-files.js";

/** The interpreter never throws, and gives either sound markup or a cause in words of its own. */
function expectSvgOrCause(node) {
  const { svg, fault } = drawSvg(node);
  if (svg === undefined) return expect(fault).toMatch(/^[\w ,.'+-]{10,120}$/);
  expect(parseSvg(svg).tag).toBe("svg");
  expect(Buffer.byteLength(svg)).toBeLessThan(16_001_000);
}

const edits = fc.array(
  fc.record({
    place: fc.noBias(fc.nat()),
    removed: fc.constantFrom(0, 1, 1, 2, 30),
    added: fc.uint8Array({ maxLength: 2 }),
  }),
  { minLength: 1, maxLength: 3 },
);

function damaged(node, changes) {
  let master = getProp(node, "Interpress");
  for (const { place, removed, added } of changes) {
    const at = place % master.length;
    master = Buffer.concat([master.subarray(0, at), added, master.subarray(at + removed)]);
  }
  return changed(node, { Interpress: master });
}

it("draws every sound master", () => {
  fc.assert(fc.property(soundPages, (page) => void marksOf(page)));
});

it("survives any numbers as operands", () => {
  fc.assert(fc.property(wildPages, (page) => void expectSvgOrCause(picture(page))));
});

it("survives any tokens after a sound start", () => {
  fc.assert(
    fc.property(soundPages, tokenSoup, (page, soup) => {
      expectSvgOrCause(picture(`${page} ${soup}`));
    }),
  );
});

it("survives damaged bytes", () => {
  fc.assert(
    fc.property(soundPages, edits, (page, changes) => {
      expectSvgOrCause(damaged(picture(page), changes));
    }),
  );
});

it("keeps an arc on the circle through its points, and on the side of the middle one", () => {
  const degrees = fc.integer({ min: 1, max: 179 });
  const pointAt = (angle) =>
    [Math.cos, Math.sin].map((of) => (50 + 40 * of((angle * Math.PI) / 180)).toFixed(9)).join(" ");
  fc.assert(
    fc.property(fc.nat(359), degrees, degrees, fc.constantFrom(1, -1), (start, a, b, sense) => {
      const [from, via, to] = [0, a, a + b].map((turn) => pointAt(start + sense * turn));
      const [{ d }] = marksOf(`${from} MOVETO ${via} ${to} ARCTO MASKSTROKE`);
      const cubics = d.split("C").slice(1).map(numbersIn);
      cubics.forEach((cubic, at) => {
        const [x, y] = pointAt(start + (sense * (a + b) * (at + 1)) / cubics.length).split(" ");
        expect(Math.hypot(cubic[4] - x, 100 - cubic[5] - y)).toBeLessThan(0.01);
      });
      expect(cubics.length).toBeGreaterThanOrEqual((a + b) / 90);
    }),
  );
});

describeWith("TIOGA_CORPUS", "a real picture", (folder) => {
  it("survives damaged bytes", () => {
    const pictures = corpusPictures(folder);
    fc.assert(
      fc.property(fc.noBias(fc.nat(pictures.length - 1)), edits, (index, changes) => {
        expectSvgOrCause(damaged(pictures[index].node, changes));
      }),
    );
  });
});
