import { basename, dirname, join } from "node:path";

/** Most file systems allow 255 bytes in a name, and encrypted ones as few as 143. */
const LONGEST_NAME = 143;

/** A path beside `path`, named after as much of it as fits between `prefix` and `suffix`. */
export function sibling(path: string, prefix: string, suffix: string): string {
  const name = basename(path);
  const room = new Uint8Array(LONGEST_NAME - prefix.length - suffix.length);
  const { read } = new TextEncoder().encodeInto(name, room);
  return join(dirname(path), prefix + name.slice(0, read) + suffix);
}

/** `.NAME.RANDOM.tmp` beside `path`. */
export function temporarySibling(path: string): string {
  const random = Buffer.from(crypto.getRandomValues(new Uint8Array(6))).toString("hex");
  return sibling(path, ".", `.${random}.tmp`);
}
