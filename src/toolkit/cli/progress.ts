export interface Progress {
  advance(amount: number): void;
  /** Takes the bar off the screen, so that a message can be printed. It returns on `advance`. */
  clear(): void;
  stop(): void;
}

const NO_PROGRESS: Progress = { advance() {}, clear() {}, stop() {} };

/** A bar on standard error when that is a terminal, and otherwise nothing. */
export async function startProgress(total: number, unit: "files" | "bytes"): Promise<Progress> {
  const stream = process.stderr;
  if (!stream.isTTY) return NO_PROGRESS;
  const { SingleBar } = (await import("cli-progress")).default;
  const count = unit === "files" ? " {value}/{total} files" : "";
  const bar = new SingleBar({
    stream,
    format: `[{bar}] {percentage}%${count}`,
    barsize: 30,
    clearOnComplete: true,
    forceRedraw: true,
    // Otherwise the library turns wrapping off, and Ctrl-C would leave it so.
    linewrap: true,
  });
  bar.start(total, 0);
  let done = 0;
  return {
    advance: (amount) => bar.update(Math.min(Math.floor((done += amount)), total)),
    clear: () => void stream.write("\r\x1b[K"),
    stop: () => bar.stop(),
  };
}
