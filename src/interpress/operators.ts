// The built-in operators: all that occur in the pictures of the Cedar release.

import { PictureFault } from "./fault.js";
import { colorOf, colorOperator, findColorModel, gray } from "./graphics/color.js";
import { findFont } from "./graphics/font.js";
import { Matrix } from "./graphics/matrix.js";
import { PixelArray } from "./graphics/pixel-array.js";
import { outline, Trajectory } from "./graphics/trajectory.js";
import type { Machine } from "./machine.js";
import { expectKind, type Kind, type Operator, type Value, type ValueOf } from "./values.js";
import type { Vector } from "./values.js";

type Handler<Operands extends readonly Kind[]> = (
  machine: Machine,
  ...values: { [At in keyof Operands]: ValueOf<Operands[At]> }
) => Value | void;

export interface Primitive {
  code: number;
  /** In the order pushed. The machine pops and checks them, and pushes what the handler gives. */
  operands: readonly Kind[];
  handler: Handler<Kind[]>;
}

function op<const Operands extends readonly Kind[]>(
  code: number,
  operands: Operands,
  handler: Handler<Operands>,
): Primitive {
  return { code, operands, handler: handler as unknown as Primitive["handler"] };
}

const N = "number";
const PATH = "trajectory";
const MATRIX = "transformation";
const PIXELS = "pixel array";

export const OPERATORS = {
  // Variables and vectors
  IGET: op(18, [N], (m, index) => m.imager.variable(index)),
  ISET: op(19, ["value", N], (m, value, index) => m.imager.setVariable(index, value)),
  FGET: op(20, [N], (m, index) => m.slot(index)),
  FSET: op(21, ["value", N], (m, value, index) => m.setSlot(index, value)),
  MAKEVEC: op(283, [N], (m, count) => ({ kind: "vector", items: m.popMany("value", count) })),

  // Control
  MAKESIMPLECO: op(114, ["body"], ({ frame }, body) => {
    return { kind: "operator", type: "procedure", body, frame };
  }),
  DO: op(231, ["operator"], apply),
  DOSAVEALL: op(233, ["operator"], (m, operator) => m.imager.savingAll(() => apply(m, operator))),
  DOSAVESIMPLEBODY: op(120, ["body"], (m, body) => m.imager.saving(() => m.call(body, m.frame))),
  // It trimmed a line of text to a measure, which the space factor nearly does.
  CORRECT: op(110, ["body"], (m, body) => m.run(body)),
  SETCORRECTMEASURE: op(154, [N, N], () => {}),
  SETCORRECTTOLERANCE: op(155, [N, N], () => {}),

  // Transformations and the position
  TRANSLATE: op(162, [N, N], (_, x, y) => Matrix.translation(x, y)),
  ROTATE: op(163, [N], (_, degrees) => Matrix.rotation(degrees)),
  SCALE: op(164, [N], (_, factor) => Matrix.scaling(factor, factor)),
  SCALE2: op(166, [N, N], (_, x, y) => Matrix.scaling(x, y)),
  CONCAT: op(165, [MATRIX, MATRIX], (_, first, second) => first.followedBy(second)),
  CONCATT: op(168, [MATRIX], (m, matrix) => m.imager.transform(matrix)),
  MOVE: op(169, [], (m) => m.imager.moveOriginToPosition()),
  // It also rounded to a device's pixel.
  TRANS: op(170, [], (m) => m.imager.moveOriginToPosition()),
  SETXY: op(10, [N, N], (m, x, y) => m.imager.setPosition([x, y])),
  SETXREL: op(12, [N], (m, x) => m.imager.advance([x, 0])),
  SETYREL: op(13, [N], (m, y) => m.imager.advance([0, y])),

  // Shapes
  MOVETO: op(25, [N, N], (_, x, y) => Trajectory.startingAt([x, y])),
  LINETO: op(23, [PATH, N, N], (_, path, x, y) => path.lineTo([x, y])),
  LINETOX: op(14, [PATH, N], (_, path, x) => path.lineTo([x, path.end[1]])),
  LINETOY: op(15, [PATH, N], (_, path, y) => path.lineTo([path.end[0], y])),
  CURVETO: op(402, [PATH, N, N, N, N, N, N], (_, path, x1, y1, x2, y2, x, y) =>
    path.curveTo([x1, y1], [x2, y2], [x, y]),
  ),
  ARCTO: op(403, [PATH, N, N, N, N], (_, path, x1, y1, x, y) => path.arcTo([x1, y1], [x, y])),
  CONICTO: op(404, [PATH, N, N, N, N, N], (_, path, x1, y1, x, y, bulge) =>
    path.conicTo([x1, y1], [x, y], bulge),
  ),
  MAKEOUTLINEODD: op(416, [N], (m, count) => outline(m.popMany(PATH, count), "evenodd")),
  MAKEOUTLINE: op(417, [N], (m, count) => outline(m.popMany(PATH, count), "nonzero")),

  // Painting
  MASKFILL: op(409, ["outline"], (m, shape) => m.imager.fill(shape)),
  MASKRECTANGLE: op(410, [N, N, N, N], (m, ...box) =>
    m.imager.fill(outline([Trajectory.rectangle(...box)], "nonzero")),
  ),
  MASKSTROKE: op(24, [PATH], (m, path) => m.imager.stroke(path)),
  MASKSTROKECLOSED: op(440, [PATH], (m, path) => m.imager.stroke(path, { closed: true })),
  MASKVECTOR: op(441, [N, N, N, N], (m, x1, y1, x2, y2) =>
    m.imager.stroke(Trajectory.startingAt([x1, y1]).lineTo([x2, y2])),
  ),
  MASKDASHEDSTROKE: op(442, [PATH, "vector", N, N], (m, path, pattern, offset, length) =>
    m.imager.stroke(path, { dashes: { pattern: m.itemsOf(N, pattern), offset, length } }),
  ),
  CLIPRECTANGLE: op(419, [N, N, N, N], (m, ...box) => m.imager.clip(Trajectory.rectangle(...box))),

  // Colors and images
  SETGRAY: op(424, [N], (m, ink) => m.imager.setColor(gray(ink))),
  FINDCOLORMODELOPERATOR: op(422, ["vector"], (m, names) => findColorModel(namesIn(m, names))),
  MAKEPIXELARRAY: op(
    450,
    [N, N, N, "value", N, MATRIX, "sample vector"],
    (_, lines, length, depth, _maximum, interleaved, matrix, samples) =>
      new PixelArray({ lines, length, depth, interleaved: interleaved !== 0 }, matrix, samples),
  ),
  MASKPIXEL: op(452, [PIXELS], (m, pixels) => m.imager.paintThrough(pixels)),
  MAKESAMPLEDBLACK: op(426, [PIXELS, MATRIX, N], (_, pixels, toOutput, clear) => {
    return { kind: "color", type: "sampled black", pixels, toOutput, clear: clear !== 0 };
  }),
  SETSAMPLEDCOLOR: op(429, [PIXELS, MATRIX, "operator"], (m, pixels, toCurrent, operator) => {
    if (operator.type !== "color operator") throw new PictureFault("an image has no color model");
    const toOutput = toCurrent.followedBy(m.imager.toOutput);
    m.imager.setColor({ kind: "color", type: "sampled", pixels, toOutput, operator });
  }),

  // Text
  FINDFONT: op(147, ["vector"], (m, names) => findFont(namesIn(m, names))),
  MODIFYFONT: op(148, ["font", MATRIX], (_, font, matrix) => {
    return { ...font, matrix: font.matrix.followedBy(matrix) };
  }),
  SETFONT: op(151, [N], (m, index) => m.imager.setFont(expectKind("font", m.slot(index)))),
  SHOW: op(22, ["string"], (m, { bytes }) => m.imager.show(bytes)),
} satisfies Record<string, Primitive>;

export const PRIMITIVES: Readonly<Record<number, Primitive | undefined>> = Object.fromEntries(
  Object.values(OPERATORS).map((primitive) => [primitive.code, primitive]),
);

function apply(machine: Machine, operator: Operator): void {
  switch (operator.type) {
    case "procedure":
      return machine.call(operator.body, operator.frame);
    case "color model": {
      const [white, black = 0] = machine.pop("vector").items;
      return machine.push(colorOperator(operator, expectKind(N, white), expectKind(N, black)));
    }
    case "color operator":
      return machine.push(colorOf(operator, machine.itemsOf(N, machine.pop("vector"))));
  }
}

function namesIn(machine: Machine, vector: Vector): string[] {
  return machine.itemsOf("identifier", vector).map(({ name }) => name);
}
