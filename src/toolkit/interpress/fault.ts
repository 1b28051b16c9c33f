/** Why a picture can't be drawn. The message is a phrase of ours, with no text from the master. */
export class PictureFault extends Error {}

export function finite(value: number): number {
  if (Number.isFinite(value)) return value;
  throw new PictureFault("a number is not finite");
}

export function overLimit(limit: number, what: string): PictureFault {
  return new PictureFault(`it needs more than ${limit.toLocaleString("en-US")} ${what}`);
}
