import { finite } from "../fault.js";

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

  static translation(x: number, y: number): Matrix {
    return new Matrix(1, 0, 0, 1, x, y);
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
    return Math.sqrt(Math.abs(this.determinant));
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
    const { a, b, c, d, e, f, determinant } = this;
    const adjugate = new Matrix(d, -b, -c, a, c * f - d * e, b * e - a * f);
    return adjugate.followedBy(Matrix.scaling(1 / determinant));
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

  private get determinant(): number {
    return this.a * this.d - this.b * this.c;
  }
}
