import { TiogaError } from "../document/error.js";

/** Runs an exporter, and names the failure when its output is longer than a string can be. */
export function asOneString(render: () => string): string {
  try {
    return render();
  } catch (cause) {
    // Each engine has its own words for it.
    const isTooLong = /string length|string too long|allocation size|out of memory/i;
    if (
      !(cause instanceof Error) ||
      cause instanceof TiogaError ||
      !isTooLong.test(cause.message)
    ) {
      throw cause;
    }
    const message = "The output would be longer than a string can be; convert a part at a time";
    throw new TiogaError("LIMIT_EXCEEDED", message, { cause });
  }
}
