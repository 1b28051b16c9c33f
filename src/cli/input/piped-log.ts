import { once } from "node:events";
import { kindOfStart } from "../../reader/file-kind.js";

/** The chunks of standard input, if `path` is `-` and they start like a log. Uses up none. */
export async function pipedLog(path: string): Promise<AsyncIterable<Uint8Array> | undefined> {
  if (path !== "-") return undefined;
  const { stdin } = process;
  if (stdin.readableEnded || stdin.destroyed) return undefined;
  await once(stdin, "readable");
  const first = stdin.read() as Buffer | null;
  if (first === null) return undefined;
  stdin.unshift(first);
  return kindOfStart(first) === "log" ? stdin : undefined;
}
