// Why a picture can't be drawn, and how much work it may ask for. A master can't loop, but an operator
// that calls an earlier one twice doubles the work, so a few hundred bytes can ask for 2⁴⁰ steps.
// All work is therefore paid for before it is done.

/** Why a picture can't be drawn. The message is a phrase of ours, with no text from the master. */
export class PictureFault extends Error {}

export function finite(value: number): number {
  if (Number.isFinite(value)) return value;
  throw new PictureFault("a number is not finite");
}

export function overLimit(limit: number, what: string): PictureFault {
  return new PictureFault(`it needs more than ${limit.toLocaleString("en-US")} ${what}`);
}

/** Of a picture, in points. */
export const MAX_SIDE = 14_400;

/** Of braces, of calls and of clips. */
export const MAX_DEPTH = 64;

/** A step is a token run, or a segment or a character drawn. */
type Resource = "steps" | "pixels" | "bytes";

const PER_PICTURE = { steps: 2_000_000, pixels: 16_000_000, bytes: 16_000_000 };
const PER_DOCUMENT = { steps: 6_000_000, pixels: 32_000_000, bytes: 32_000_000 };
/** What each byte of a master adds, so that ordinary pictures are drawn whatever came before. */
const PER_MASTER_BYTE = { steps: 4, pixels: 16, bytes: 16 };

/** What the picture being drawn may still use, and what all those of its document may. */
export class Budget {
  private left = { ...PER_PICTURE };
  private readonly leftInDocument = { ...PER_DOCUMENT };

  startPicture(masterLength: number): void {
    this.left = { ...PER_PICTURE };
    for (const resource of ["steps", "pixels", "bytes"] as const) {
      this.leftInDocument[resource] += PER_MASTER_BYTE[resource] * masterLength;
    }
  }

  spend(resource: Resource, amount: number): void {
    if (amount > this.left[resource]) throw overLimit(PER_PICTURE[resource], resource);
    if (amount > this.leftInDocument[resource]) {
      throw new PictureFault(`the document's pictures together need too many ${resource}`);
    }
    this.left[resource] -= amount;
    this.leftInDocument[resource] -= amount;
  }
}
