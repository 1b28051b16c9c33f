import { TiogaError } from "../../document/error.js";

/** The result, or undefined when the bytes are at fault. Any other error is a bug, and passes. */
export function attempt<Result>(
  action: () => Result,
  onFault?: (fault: TiogaError) => void,
): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof TiogaError)) throw error;
    onFault?.(error);
    return undefined;
  }
}
