// A master can't loop, but an operator that calls an earlier one twice doubles the work, so a few
// hundred bytes can ask for 2⁴⁰ steps. All work is therefore paid for before it is done.

import { overLimit, PictureFault } from "./fault.js";

/** Of braces, of calls and of clips. */
export const MAX_DEPTH = 64;

/** A step is a token run, or a segment or a character drawn. */
type Resource = "steps" | "pixels" | "bytes";

const PER_PICTURE = { steps: 2_000_000, pixels: 16_000_000, bytes: 16_000_000 };
const PER_DOCUMENT = { steps: 6_000_000, pixels: 32_000_000, bytes: 32_000_000 };
/** What each byte of a master adds, so that ordinary pictures are drawn whatever came before. */
const PER_MASTER_BYTE = { steps: 4, pixels: 16, bytes: 16 };

const RESOURCES = Object.keys(PER_PICTURE) as Resource[];

/** What the pictures of one document may still use between them. */
export class DocumentBudget {
  private readonly left = { ...PER_DOCUMENT };

  forPicture(masterLength: number): Budget {
    for (const resource of RESOURCES) {
      this.left[resource] += PER_MASTER_BYTE[resource] * masterLength;
    }
    return new Budget(this.left);
  }
}

/** What one picture may still use. */
export class Budget {
  private readonly left = { ...PER_PICTURE };

  constructor(private readonly leftInDocument: Record<Resource, number>) {}

  spend(resource: Resource, amount: number): void {
    if (amount > this.left[resource]) throw overLimit(PER_PICTURE[resource], resource);
    if (amount > this.leftInDocument[resource]) {
      throw new PictureFault(`the document's pictures together need too many ${resource}`);
    }
    this.left[resource] -= amount;
    this.leftInDocument[resource] -= amount;
  }
}
