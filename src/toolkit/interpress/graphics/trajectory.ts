import { arc, conic, segmentLength, type Segment } from "./curves.js";
import type { Point } from "./matrix.js";

/** A piece as the master gave it. An arc becomes up to four cubics, so it waits until it is drawn. */
type Piece = Segment | { via: Point };

/**
 * Connected lines and curves, in plain numbers: a transformation applies only when it is painted.
 * It is a list linked from its end, so a longer one shares the whole of the one that it extends.
 */
export class Trajectory {
  readonly kind = "trajectory";
  /** Its pieces, counting the start as one. */
  readonly size: number;

  private constructor(
    readonly start: Point,
    readonly end: Point,
    private readonly last?: { piece: Piece; before: Trajectory },
  ) {
    this.size = (last?.before.size ?? 0) + 1;
  }

  static startingAt(point: Point): Trajectory {
    return new Trajectory(point, point);
  }

  static rectangle(x: number, y: number, width: number, height: number): Trajectory {
    return Trajectory.startingAt([x, y])
      .lineTo([x + width, y])
      .lineTo([x + width, y + height])
      .lineTo([x, y + height]);
  }

  lineTo(end: Point): Trajectory {
    return this.with([end], end);
  }

  curveTo(control1: Point, control2: Point, end: Point): Trajectory {
    return this.with([control1, control2, end], end);
  }

  conicTo(control: Point, end: Point, bulge: number): Trajectory {
    return this.with(conic(this.end, control, end, bulge), end);
  }

  arcTo(via: Point, end: Point): Trajectory {
    return this.with({ via }, end);
  }

  /** From the start. */
  *segments(): Generator<Segment> {
    const prefixes: Trajectory[] = [this];
    for (let link = this.last; link; link = link.before.last) prefixes.push(link.before);
    for (const { last, end } of prefixes.reverse()) {
      if (!last) continue;
      if ("via" in last.piece) yield* arc(last.before.end, last.piece.via, end);
      else yield last.piece;
    }
  }

  length(): number {
    let length = 0;
    let from = this.start;
    for (const segment of this.segments()) {
      length += segmentLength(from, segment);
      from = segment[segment.length - 1];
    }
    return length;
  }

  private with(piece: Piece, end: Point): Trajectory {
    return new Trajectory(this.start, end, { piece, before: this });
  }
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
