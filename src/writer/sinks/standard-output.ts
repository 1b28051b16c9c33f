import { nodeFs } from "#platform";

/**
 * What Node makes of standard output or error when that is a file or a device. It makes one system
 * call for a chunk, and ignores how much of it was taken. A disk that fills takes a part, and gives
 * its error only to a call for the rest.
 */
export interface RedirectedStream {
  readonly fd: number;
}

export function isRedirected(stream: object): stream is RedirectedStream {
  return "_type" in stream && stream._type === "fs" && "fd" in stream;
}

/** Writes past the stream, which holds nothing back, so that no short write goes unnoticed. */
export async function writeInFull({ fd }: RedirectedStream, block: Uint8Array): Promise<void> {
  for (let from = 0; from < block.length;) from += nodeFs!.writeSync(fd, block, from);
}
