// The built-in operators: all that occur in the pictures of the Cedar release.

import {
  channelsOf,
  colorOf,
  continuousTonePng,
  gray,
  pixelArray,
  sampledColor,
  twoTonePng,
} from "./color.js";
import { findFont } from "./font.js";
import { conic, extend, Matrix, outline, polyline, rectangle } from "./geometry.js";
import { PictureFault } from "./limits.js";
import type { Machine } from "./machine.js";
import { expectKind, expectWhole } from "./values.js";
import type { Kind, Operator, Value, ValueOf, Vector } from "./values.js";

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
const POINT = "point";
const PATH = "trajectory";
const MATRIX = "transformation";
const PIXELS = "pixel array";

/** By code. */
export const PRIMITIVES = new Map([
  // Variables and vectors
  op(18, "IGET", [N], getVariable),
  op(19, "ISET", ["value", N], setVariable),
  op(20, "FGET", [N], (m, index) => m.slot(index)),
  op(21, "FSET", ["value", N], (m, value, index) => m.setSlot(index, value)),
  op(283, "MAKEVEC", [N], (m, count) => ({ kind: "vector", items: m.popMany("value", count) })),

  // Control
  op(114, "MAKESIMPLECO", ["body"], ({ frame }, body) => {
    return { kind: "operator", apply: (m) => m.call(body, frame) };
  }),
  op(231, "DO", ["operator"], (m, operator) => operator.apply(m)),
  op(233, "DOSAVEALL", ["operator"], (m, operator) => {
    const { position } = m.imager;
    m.imager.saving(() => operator.apply(m));
    m.imager.position = position;
  }),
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
  op(168, "CONCATT", [MATRIX], ({ imager }, matrix) =>
    imager.set({ toOutput: matrix.followedBy(imager.variables.toOutput) }),
  ),
  op(169, "MOVE", [], (m) => m.imager.moveOriginToPosition()),
  // It also rounded to a device's pixel.
  op(170, "TRANS", [], (m) => m.imager.moveOriginToPosition()),
  op(10, "SETXY", [POINT], ({ imager }, point) => {
    imager.position = imager.variables.toOutput.point(point);
  }),
  op(12, "SETXREL", [N], (m, x) => m.imager.advance([x, 0])),
  op(13, "SETYREL", [N], (m, y) => m.imager.advance([0, y])),

  // Shapes
  op(25, "MOVETO", [POINT], (_, start) => polyline(start)),
  op(23, "LINETO", [PATH, POINT], (_, path, end) => extend(path, end)),
  op(14, "LINETOX", [PATH, N], (_, path, x) => extend(path, [x, path.end[1]])),
  op(15, "LINETOY", [PATH, N], (_, path, y) => extend(path, [path.end[0], y])),
  op(402, "CURVETO", [PATH, POINT, POINT, POINT], (_, path, a, b, end) => extend(path, end, a, b)),
  op(403, "ARCTO", [PATH, POINT, POINT], (_, path, via, end) => extend(path, end, via)),
  op(404, "CONICTO", [PATH, POINT, POINT, N], (_, ...operands) => conic(...operands)),
  op(416, "MAKEOUTLINEODD", [N], (m, count) => outline(m.popMany(PATH, count), "evenodd")),
  op(417, "MAKEOUTLINE", [N], (m, count) => outline(m.popMany(PATH, count), "nonzero")),

  // Painting
  op(409, "MASKFILL", ["outline"], (m, shape) => m.imager.fill(shape)),
  op(410, "MASKRECTANGLE", [N, N, N, N], (m, ...box) => m.imager.fill(rectangle(...box))),
  op(24, "MASKSTROKE", [PATH], (m, path) => m.imager.stroke(path)),
  op(440, "MASKSTROKECLOSED", [PATH], (m, path) => m.imager.stroke(path, { closed: true })),
  op(441, "MASKVECTOR", [POINT, POINT], (m, from, to) => m.imager.stroke(polyline(from, to))),
  op(442, "MASKDASHEDSTROKE", [PATH, "vector", N, N], (m, path, pattern, offset, length) =>
    m.imager.stroke(path, { dashes: { pattern: m.itemsOf(N, pattern), offset, length } }),
  ),
  op(419, "CLIPRECTANGLE", [N, N, N, N], (m, ...box) => m.imager.clip(rectangle(...box))),

  // Colors and images
  op(424, "SETGRAY", [N], (m, ink) => m.imager.set({ color: gray(ink) })),
  op(422, "FINDCOLORMODELOPERATOR", ["vector"], (m, names) => colorModel(namesIn(m, names))),
  op(
    450,
    "MAKEPIXELARRAY",
    [N, N, N, "value", N, MATRIX, "sample vector"],
    (_, lines, length, depth, _maximum, interleaved, matrix, samples) =>
      pixelArray([lines, length, depth, interleaved], matrix, samples),
  ),
  op(452, "MASKPIXEL", [PIXELS], (m, pixels) => m.imager.paintThrough(pixels)),
  op(426, "MAKESAMPLEDBLACK", [PIXELS, MATRIX, N], (_, pixels, toOutput, clear) =>
    sampledColor(pixels, toOutput, () => twoTonePng(pixels, gray(1).rgb, clear !== 0)),
  ),
  op(429, "SETSAMPLEDCOLOR", [PIXELS, MATRIX, "operator"], (m, pixels, toCurrent, { levels }) => {
    if (!levels) throw new PictureFault("an image has no color model");
    const toOutput = toCurrent.followedBy(m.imager.variables.toOutput);
    const color = sampledColor(pixels, toOutput, () => continuousTonePng(pixels, levels));
    m.imager.set({ color });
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

function getVariable({ imager }: Machine, index: number): Value {
  if (index === 4) return imager.variables.toOutput;
  throw new PictureFault(`reading variable ${index} is not supported`);
}

/** The variables that are not named here make no difference to a drawing. */
function setVariable({ imager }: Machine, value: Value, index: number): void {
  const choice = <const Name>(what: string, names: Name[]): Name =>
    names[expectWhole(what, expectKind(N, value), names.length - 1)];
  expectWhole("a variable's number", index, 24);
  if (index === 13) imager.set({ color: expectKind("color", value) });
  if (index === 15) imager.set({ width: Math.abs(expectKind(N, value)) });
  if (index === 16) imager.set({ end: choice("a stroke end", ["square", "butt", "round"]) });
  if (index === 18) imager.set({ spaceFactor: expectKind(N, value) });
  if (index === 23) imager.set({ joint: choice("a stroke joint", ["miter", "bevel", "round"]) });
}

/** A model takes the samples that mean white and black. It gives an operator that makes colors. */
function colorModel(names: readonly string[]): Operator {
  const channels = channelsOf(names);
  const apply = (machine: Machine): void => {
    const [white, black = 0] = machine.pop("vector", "a color model").items;
    if (white === black) throw new PictureFault("a color model's white is also its black");
    const levels = { channels, white: expectKind(N, white), black: expectKind(N, black) };
    const makeColor = (m: Machine): void =>
      m.push(colorOf(levels, m.itemsOf(N, m.pop("vector", "a color operator"))));
    machine.push({ kind: "operator", apply: makeColor, levels });
  };
  return { kind: "operator", apply };
}

function namesIn(machine: Machine, vector: Vector): string[] {
  return machine.itemsOf("identifier", vector).map(({ name }) => name);
}
