// The built-in operators: all that occur in the pictures of the Cedar release.

import { colorOf, colorOperator, findColorModel, gray, pixelArray } from "./color.js";
import { findFont } from "./font.js";
import { Matrix, outline, Trajectory } from "./geometry.js";
import { PictureFault } from "./limits.js";
import type { Machine } from "./machine.js";
import {
  expectKind,
  type Kind,
  type Operator,
  type Value,
  type ValueOf,
  type Vector,
} from "./values.js";

type Handler<Operands extends readonly Kind[]> = (
  machine: Machine,
  ...values: { [At in keyof Operands]: ValueOf<Operands[At]> }
) => Value | void;

/** The machine pops and checks the `operands`, given in the order pushed, and pushes the result. */
function op<const Operands extends readonly Kind[]>(
  code: number,
  name: string,
  operands: Operands,
  handler: Handler<Operands>,
): [number, { name: string; operands: readonly Kind[]; handler: Handler<"value"[]> }] {
  return [code, { name, operands, handler: handler as unknown as Handler<"value"[]> }];
}

const N = "number";
const PATH = "trajectory";
const MATRIX = "transformation";
const PIXELS = "pixel array";

/** By code. */
export const PRIMITIVES = new Map([
  // Variables and vectors
  op(18, "IGET", [N], (m, index) => m.imager.variable(index)),
  op(19, "ISET", ["value", N], (m, value, index) => m.imager.setVariable(index, value)),
  op(20, "FGET", [N], (m, index) => m.slot(index)),
  op(21, "FSET", ["value", N], (m, value, index) => m.setSlot(index, value)),
  op(283, "MAKEVEC", [N], (m, count) => ({ kind: "vector", items: m.popMany("value", count) })),

  // Control
  op(114, "MAKESIMPLECO", ["body"], ({ frame }, body) => {
    return { kind: "operator", type: "procedure", body, frame };
  }),
  op(231, "DO", ["operator"], apply),
  op(233, "DOSAVEALL", ["operator"], (m, operator) => m.imager.savingAll(() => apply(m, operator))),
  op(120, "DOSAVESIMPLEBODY", ["body"], (m, body) => m.imager.saving(() => m.call(body, m.frame))),
  // It trimmed a line of text to a measure, which the space factor nearly does.
  op(110, "CORRECT", ["body"], (m, body) => m.run(body)),
  op(154, "SETCORRECTMEASURE", [N, N], () => {}),
  op(155, "SETCORRECTTOLERANCE", [N, N], () => {}),

  // Transformations and the position
  op(162, "TRANSLATE", [N, N], (_, x, y) => new Matrix(1, 0, 0, 1, x, y)),
  op(163, "ROTATE", [N], (_, degrees) => Matrix.rotation(degrees)),
  op(164, "SCALE", [N], (_, factor) => Matrix.scaling(factor, factor)),
  op(166, "SCALE2", [N, N], (_, x, y) => Matrix.scaling(x, y)),
  op(165, "CONCAT", [MATRIX, MATRIX], (_, first, second) => first.followedBy(second)),
  op(168, "CONCATT", [MATRIX], (m, matrix) => m.imager.transform(matrix)),
  op(169, "MOVE", [], (m) => m.imager.moveOriginToPosition()),
  // It also rounded to a device's pixel.
  op(170, "TRANS", [], (m) => m.imager.moveOriginToPosition()),
  op(10, "SETXY", [N, N], (m, x, y) => m.imager.setPosition([x, y])),
  op(12, "SETXREL", [N], (m, x) => m.imager.advance([x, 0])),
  op(13, "SETYREL", [N], (m, y) => m.imager.advance([0, y])),

  // Shapes
  op(25, "MOVETO", [N, N], (_, x, y) => Trajectory.startingAt([x, y])),
  op(23, "LINETO", [PATH, N, N], (_, path, x, y) => path.lineTo([x, y])),
  op(14, "LINETOX", [PATH, N], (_, path, x) => path.lineTo([x, path.end[1]])),
  op(15, "LINETOY", [PATH, N], (_, path, y) => path.lineTo([path.end[0], y])),
  op(402, "CURVETO", [PATH, N, N, N, N, N, N], (_, path, x1, y1, x2, y2, x, y) =>
    path.curveTo([x1, y1], [x2, y2], [x, y]),
  ),
  op(403, "ARCTO", [PATH, N, N, N, N], (_, path, x1, y1, x, y) => path.arcTo([x1, y1], [x, y])),
  op(404, "CONICTO", [PATH, N, N, N, N, N], (_, path, x1, y1, x, y, bulge) =>
    path.conicTo([x1, y1], [x, y], bulge),
  ),
  op(416, "MAKEOUTLINEODD", [N], (m, count) => outline(m.popMany(PATH, count), "evenodd")),
  op(417, "MAKEOUTLINE", [N], (m, count) => outline(m.popMany(PATH, count), "nonzero")),

  // Painting
  op(409, "MASKFILL", ["outline"], (m, shape) => m.imager.fill(shape)),
  op(410, "MASKRECTANGLE", [N, N, N, N], (m, ...box) =>
    m.imager.fill(outline([Trajectory.rectangle(...box)], "nonzero")),
  ),
  op(24, "MASKSTROKE", [PATH], (m, path) => m.imager.stroke(path)),
  op(440, "MASKSTROKECLOSED", [PATH], (m, path) => m.imager.stroke(path, { closed: true })),
  op(441, "MASKVECTOR", [N, N, N, N], (m, x1, y1, x2, y2) =>
    m.imager.stroke(Trajectory.startingAt([x1, y1]).lineTo([x2, y2])),
  ),
  op(442, "MASKDASHEDSTROKE", [PATH, "vector", N, N], (m, path, pattern, offset, length) =>
    m.imager.stroke(path, { dashes: { pattern: m.itemsOf(N, pattern), offset, length } }),
  ),
  op(419, "CLIPRECTANGLE", [N, N, N, N], (m, ...box) =>
    m.imager.clip(Trajectory.rectangle(...box)),
  ),

  // Colors and images
  op(424, "SETGRAY", [N], (m, ink) => m.imager.set({ color: gray(ink) })),
  op(422, "FINDCOLORMODELOPERATOR", ["vector"], (m, names) => findColorModel(namesIn(m, names))),
  op(
    450,
    "MAKEPIXELARRAY",
    [N, N, N, "value", N, MATRIX, "sample vector"],
    (_, lines, length, depth, _maximum, interleaved, matrix, samples) =>
      pixelArray({ lines, length, depth, interleaved: interleaved !== 0 }, matrix, samples),
  ),
  op(452, "MASKPIXEL", [PIXELS], (m, pixels) => m.imager.paintThrough(pixels)),
  op(426, "MAKESAMPLEDBLACK", [PIXELS, MATRIX, N], (_, pixels, toOutput, clear) => {
    return { kind: "color", type: "sampled black", pixels, toOutput, clear: clear !== 0 };
  }),
  op(429, "SETSAMPLEDCOLOR", [PIXELS, MATRIX, "operator"], (m, pixels, toCurrent, operator) => {
    if (operator.type !== "color operator") throw new PictureFault("an image has no color model");
    const toOutput = toCurrent.followedBy(m.imager.toOutput);
    m.imager.set({ color: { kind: "color", type: "sampled", pixels, toOutput, operator } });
  }),

  // Text
  op(147, "FINDFONT", ["vector"], (m, names) => findFont(namesIn(m, names))),
  op(148, "MODIFYFONT", ["font", MATRIX], (_, font, matrix) => {
    return { ...font, matrix: font.matrix.followedBy(matrix) };
  }),
  op(151, "SETFONT", [N], (m, index) =>
    m.imager.set({ font: expectKind("font", m.slot(index), "SETFONT") }),
  ),
  op(22, "SHOW", ["string"], (m, { bytes }) => m.imager.show(bytes)),
]);

function apply(machine: Machine, operator: Operator): void {
  switch (operator.type) {
    case "procedure":
      return machine.call(operator.body, operator.frame);
    case "color model": {
      const [white, black = 0] = machine.pop("vector", "a color model").items;
      return machine.push(colorOperator(operator, expectKind(N, white), expectKind(N, black)));
    }
    case "color operator": {
      const samples = machine.pop("vector", "a color operator");
      return machine.push(colorOf(operator, machine.itemsOf(N, samples)));
    }
  }
}

function namesIn(machine: Machine, vector: Vector): string[] {
  return machine.itemsOf("identifier", vector).map(({ name }) => name);
}
