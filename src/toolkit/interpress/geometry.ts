// The geometry of a picture: transformations, and the trajectories that are filled and stroked.
// Arcs and conics become cubic curves, which stay exact under any transformation.

import { finite } from "./limits.js";

export type Point = readonly [x: number, y: number];

/** The difference between two scales that still counts as none, as a fraction. */
const EVENNESS = 1e-3;
const ROUNDING = 1e-6;

/** An affine transformation, in SVG's order: (x, y) goes to (ax + cy + e, bx + dy + f). */
export class Matrix {
  readonly kind = "transformation";

  constructor(
    readonly a: number,
    readonly b: number,
    readonly c: number,
    readonly d: number,
    readonly e = 0,
    readonly f = 0,
  ) {
    finite(a + b + c + d + e + f);
  }

  static scaling(x: number, y: number = x): Matrix {
    return new Matrix(x, 0, 0, y);
  }

  static rotation(degrees: number): Matrix {
    const angle = (degrees * Math.PI) / 180;
    return new Matrix(Math.cos(angle), Math.sin(angle), -Math.sin(angle), Math.cos(angle));
  }

  /** How much longer a line becomes, as a mean over its directions. */
  get scale(): number {
    return Math.sqrt(Math.abs(this.a * this.d - this.b * this.c));
  }

  /** Whether a circle stays a circle. */
  get isEven(): boolean {
    const { a, b, c, d } = this;
    const skew = Math.hypot(a * a + b * b - c * c - d * d, 2 * (a * c + b * d));
    return skew <= EVENNESS * (a * a + b * b + c * c + d * d);
  }

  /** Whether it is no more than a translation, but for rounding. */
  get isTranslation(): boolean {
    return [this.a - 1, this.b, this.c, this.d - 1].every((error) => Math.abs(error) < ROUNDING);
  }

  /** What is left without the translation and the `scale`, which must not be 0. */
  get distortion(): Matrix {
    const { a, b, c, d, scale } = this;
    return new Matrix(a / scale, b / scale, c / scale, d / scale);
  }

  get inverse(): Matrix {
    const { a, b, c, d, e, f } = this;
    const adjugate = new Matrix(d, -b, -c, a, c * f - d * e, b * e - a * f);
    return adjugate.followedBy(Matrix.scaling(1 / (a * d - b * c)));
  }

  followedBy(next: Matrix): Matrix {
    const { a, b, c, d, e, f } = this;
    return new Matrix(
      a * next.a + b * next.c,
      a * next.b + b * next.d,
      c * next.a + d * next.c,
      c * next.b + d * next.d,
      e * next.a + f * next.c + next.e,
      e * next.b + f * next.d + next.f,
    );
  }

  withOrigin([x, y]: Point): Matrix {
    return new Matrix(this.a, this.b, this.c, this.d, x, y);
  }

  point([x, y]: Point): Point {
    return [this.a * x + this.c * y + this.e, this.b * x + this.d * y + this.f];
  }
}

/**
 * Connected lines and curves, in plain numbers: a transformation applies only when it is painted.
 * It is a list linked from its end, so a longer one shares the whole of the one that it extends.
 */
export interface Trajectory {
  kind: "trajectory";
  before: Trajectory | undefined;
  end: Point;
  /** What shapes its last piece: nothing for a line, a point on an arc, or a cubic's two controls. */
  via: readonly Point[];
  /** Its pieces, counting the start as one. */
  size: number;
}

/** With nothing `before` it, a trajectory starts at `end`. */
export function extend(before: Trajectory | undefined, end: Point, ...via: Point[]): Trajectory {
  return { kind: "trajectory", before, end, via, size: (before?.size ?? 0) + 1 };
}

export function polyline(start: Point, ...rest: Point[]): Trajectory {
  return rest.reduce((path, point) => extend(path, point), extend(undefined, start));
}

/** The curve passes `bulge` of the way from the middle of its chord to `control`. */
export function conic(before: Trajectory, control: Point, end: Point, bulge: number): Trajectory {
  const reach = (4 * bulge) / 3;
  return extend(before, end, between(before.end, control, reach), between(end, control, reach));
}

/** The first segment is only the point where it starts. */
export function* segmentsOf(trajectory: Trajectory): Generator<Segment> {
  const pieces = [trajectory];
  for (let piece = trajectory.before; piece; piece = piece.before) pieces.push(piece);
  for (const { before, via, end } of pieces.reverse()) {
    if (via.length === 1) yield* arc(before!.end, via[0], end);
    else yield [...via, end];
  }
}

/** A cubic is measured along chords. */
export function lengthOf(trajectory: Trajectory): number {
  let length = 0;
  let last: Point | undefined;
  for (const segment of segmentsOf(trajectory)) {
    for (const point of segment.length === 1 ? segment : pointsAlong(last!, segment)) {
      if (last) length += Math.hypot(point[0] - last[0], point[1] - last[1]);
      last = point;
    }
  }
  return length;
}

/** The region inside some trajectories, each of them closed. */
export interface Outline {
  kind: "outline";
  trajectories: readonly Trajectory[];
  rule: "evenodd" | "nonzero";
}

export function outline(trajectories: readonly Trajectory[], rule: Outline["rule"]): Outline {
  return { kind: "outline", trajectories, rule };
}

export function rectangle(x: number, y: number, width: number, height: number): Outline {
  const [right, top] = [x + width, y + height];
  return outline([polyline([x, y], [right, y], [right, top], [x, top])], "nonzero");
}

/** A line to a point, or a cubic Bézier curve: its two controls and its end. */
type Segment = readonly Point[];

/** Differences below this fraction come from rounding. */
const TOLERANCE = 1e-9;
/** As fractions of a cubic. */
const CHORD_ENDS = Array.from({ length: 16 }, (_, at) => (at + 1) / 16);

/** The circular arc through three points. If it ends where it starts, it is a whole circle. */
function arc(from: Point, via: Point, to: Point): Segment[] {
  const [ux, uy] = [via[0] - from[0], via[1] - from[1]];
  const [vx, vy] = [to[0] - from[0], to[1] - from[1]];
  const [u, v] = [Math.hypot(ux, uy), Math.hypot(vx, vy)];
  if (v < TOLERANCE * u) return turn(between(from, via, 0.5), from, to, 2 * Math.PI);
  const cross = ux * vy - uy * vx;
  if (Math.abs(cross) <= TOLERANCE * u * v) return [[via], [to]];

  const center: Point = [
    from[0] + (vy * u * u - uy * v * v) / (2 * cross),
    from[1] + (ux * v * v - vx * u * u) / (2 * cross),
  ];
  // An arc turns twice as far as the chords on either side of any point on it.
  const bend = Math.atan2(cross, ux * (vx - ux) + uy * (vy - uy));
  return turn(center, from, to, 2 * bend);
}

/** The ends of a cubic's chords. */
function pointsAlong(from: Point, [first, second, to]: Segment): Point[] {
  return CHORD_ENDS.map((t) => {
    const [a, b, c] = [between(from, first, t), between(first, second, t), between(second, to, t)];
    return between(between(a, b, t), between(b, c, t), t);
  });
}

/** Goes `angle` anticlockwise about `center`, in pieces of at most a right angle. */
function turn([cx, cy]: Point, from: Point, to: Point, angle: number): Segment[] {
  const count = Math.max(1, Math.ceil(Math.abs(angle) / (Math.PI / 2) - TOLERANCE));
  const [cos, sin] = [Math.cos(angle / count), Math.sin(angle / count)];
  const handle = (4 / 3) * Math.tan(angle / count / 4);
  const alongTangent = ([x, y]: Point, by: number): Point => [x - by * (y - cy), y + by * (x - cx)];

  const segments: Segment[] = [];
  for (let piece = 1, start = from; piece <= count; piece++) {
    const [x, y] = [start[0] - cx, start[1] - cy];
    const end: Point = piece < count ? [cx + x * cos - y * sin, cy + x * sin + y * cos] : to;
    segments.push([alongTangent(start, handle), alongTangent(end, -handle), end]);
    start = end;
  }
  return segments;
}

function between([x0, y0]: Point, [x1, y1]: Point, fraction: number): Point {
  return [x0 + fraction * (x1 - x0), y0 + fraction * (y1 - y0)];
}
