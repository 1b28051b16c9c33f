import { availableParallelism } from "node:os";
import type { Format } from "../formats.js";
import type { Job } from "./plan.js";
import render, { type Rendering, type RenderTask } from "./render.js";

/** About a second's input. A thread with less to do costs more, in start-up, than it saves. */
const BYTES_PER_THREAD: Record<Format, number> = {
  markdown: 2_000_000,
  html: 6_000_000,
  pandoc: 4_000_000,
  svg: 4_000_000,
  text: 30_000_000,
  json: 30_000_000,
  classic: 30_000_000,
  tioga2: 30_000_000,
};

/** The main thread alone, or a pool of workers. */
export interface Renderers {
  threads: number;
  render(task: RenderTask): Promise<Rendering>;
  close(): Promise<void>;
}

export async function startRenderers(
  jobs: readonly Job[],
  options: { to: Format; jobs?: number },
): Promise<Renderers> {
  const bytes = jobs.reduce((total, { size }) => total + size, 0);
  const worthwhile = Math.min(
    Math.floor(bytes / BYTES_PER_THREAD[options.to]),
    availableParallelism(),
  );
  const threads = Math.min(options.jobs ?? worthwhile, jobs.length);
  if (threads <= 1) return { threads: 1, render, close: () => Promise.resolve() };

  const { Piscina } = await import("piscina");
  const pool = new Piscina<RenderTask, Rendering>({
    filename: new URL("./render.js", import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
  });
  return { threads, render: (task) => pool.run(task), close: () => pool.destroy() };
}
