declare global {
  // So that our types compile without the library esnext.disposable, and merge with it.
  interface SymbolConstructor {
    readonly asyncDispose: unique symbol;
  }
}

/** The key that `await using` calls. Where the engine has none, compilers use this stand-in. */
export const asyncDispose: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? (Symbol.for("Symbol.asyncDispose") as typeof Symbol.asyncDispose);
