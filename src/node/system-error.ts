import { fileURLToPath } from "node:url";
import { getSystemErrorMap } from "node:util";
import { quote, TiogaError } from "../document/error.js";

/** The path that a caller gave, as a string. */
export function pathString(path: string | URL): string {
  if (typeof path === "string") return path;
  if (path instanceof URL && path.protocol === "file:") return fileURLToPath(path);
  const found = quote(path instanceof URL ? path.href : path);
  throw new TiogaError("BAD_ARGUMENT", `The path is ${found}; it must be a string or a file URL`);
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException | undefined)?.code ?? "");
}

/** A rejection handler that lets errors with these codes pass as `undefined`. */
export function ignoring(...codes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!hasCode(error, ...codes)) throw error;
  };
}

/** How a system says that we may not, or that its file system has no such thing. */
export const ignoreRefusal = ignoring("EPERM", "EACCES", "EINVAL", "EISDIR", "ENOTSUP", "ENOSYS");

/** An error shaped and worded like those of `node:fs`. */
export function systemError(code: string, syscall: string, path: string, cause?: unknown): Error {
  const known = [...getSystemErrorMap()].find(([, [name]]) => name === code);
  const message = `${code}: ${known?.[1][1] ?? "system error"}, ${syscall} '${path}'`;
  const error = new Error(message, cause === undefined ? undefined : { cause });
  return Object.assign(error, { errno: known?.[0], code, syscall, path });
}

/** Makes a system error name the caller's path, where it named a temporary file or none. */
export function naming(path: string, error: unknown): unknown {
  const { code, syscall, path: named } = (error ?? {}) as NodeJS.ErrnoException;
  if (code === undefined || syscall === undefined || named === path) return error;
  return systemError(code, syscall, path, error);
}

/** A rejection handler that does the same. */
export function rethrowNaming(path: string): (error: unknown) => never {
  return (error) => {
    throw naming(path, error);
  };
}
