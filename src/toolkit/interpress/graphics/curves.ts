// Arcs and conics as cubics, which stay exact under any transformation.

import type { Point } from "./matrix.js";

/** A line to a point, or a cubic Bézier curve: its two controls and its end. */
export type Segment = readonly [Point] | readonly [Point, Point, Point];

/** Differences below this fraction come from rounding. */
const TOLERANCE = 1e-9;
/** As a fraction of a cubic. */
const CHORD = 1 / 16;

/** The curve passes `bulge` of the way from the middle of its chord to `control`. */
export function conic(from: Point, control: Point, to: Point, bulge: number): Segment {
  const reach = (4 * bulge) / 3;
  return [between(from, control, reach), between(to, control, reach), to];
}

/** The circular arc through three points. If it ends where it starts, it is a whole circle. */
export function arc(from: Point, via: Point, to: Point): Segment[] {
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

/** A cubic is measured along chords. */
export function segmentLength(from: Point, segment: Segment): number {
  if (segment.length === 1) return Math.hypot(segment[0][0] - from[0], segment[0][1] - from[1]);
  const [first, second, to] = segment;
  const along = (axis: 0 | 1, t: number): number => {
    const s = 1 - t;
    return (
      s * s * (s * from[axis] + 3 * t * first[axis]) + t * t * (3 * s * second[axis] + t * to[axis])
    );
  };
  let length = 0;
  for (let t = 0; t < 1; t += CHORD) {
    const dx = along(0, t + CHORD) - along(0, t);
    const dy = along(1, t + CHORD) - along(1, t);
    length += Math.sqrt(dx * dx + dy * dy);
  }
  return length;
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
