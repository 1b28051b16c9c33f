// Giving up on work that is under way: abort signals, and `await using`.

import { wrongValue } from "../error.js";

/** Refuses what is no signal, such as its controller, which would otherwise never abort. */
export function checkSignal(signal: AbortSignal | null | undefined): AbortSignal | undefined {
  if (signal === undefined || signal === null) return undefined;
  if (typeof signal.addEventListener === "function" && "aborted" in signal) return signal;
  throw wrongValue("signal", signal, "an AbortSignal");
}

/** Calls `listener` when `signal` aborts, or now if it has. The result stops the watch. */
export function onAbort(
  signal: AbortSignal | undefined,
  listener: (reason: unknown) => void,
): () => void {
  const tell = (): void => listener(signal?.reason);
  if (signal?.aborted) tell();
  else signal?.addEventListener("abort", tell, { once: true });
  return () => signal?.removeEventListener("abort", tell);
}

/** Settles as `work` does, but rejects with the signal's reason as soon as that aborts. */
export function unlessAborted<Result>(
  work: Promise<Result>,
  signal: AbortSignal | undefined,
): Promise<Result> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const stopWatching = onAbort(signal, reject);
    void work.then(resolve, reject).finally(stopWatching);
  });
}

/** Calls back after timers and I/O have run. Browsers have no `setImmediate`, and slow timers down. */
export function nextTurn(callback: () => void): void {
  if (typeof setImmediate === "function") return void setImmediate(callback);
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    port1.close();
    callback();
  };
  port2.postMessage(null);
}

declare global {
  // So that our types compile without the library esnext.disposable, and merge with it.
  interface SymbolConstructor {
    readonly asyncDispose: unique symbol;
  }
}

/** The key that `await using` calls. Where the engine has none, compilers use this substitute. */
export const asyncDispose: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? (Symbol.for("Symbol.asyncDispose") as typeof Symbol.asyncDispose);
