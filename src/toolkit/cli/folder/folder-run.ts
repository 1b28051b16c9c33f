// A folder's conversion while it is under way: its workers, its progress bar and what has failed.

import { availableParallelism } from "node:os";
import { Tinypool } from "tinypool";
import type { SiteMap } from "../../site/site.js";
import { withNameOf, type ConvertOptions } from "../conversion/convert-file.js";
import { isMarkup } from "../formats.js";
import type { Progress } from "../terminal.js";
import type { Job, Plan } from "./plan.js";
import type { Reply, Request, ResultOf, TaskName } from "./worker.js";

export interface FolderOptions extends ConvertOptions {
  latest?: boolean;
  originals?: boolean;
  jobs?: number;
}

/** About a second's input. A worker with less to do costs more, in start-up, than it saves. */
const BYTES_PER_WORKER = { markup: 3_000_000, other: 30_000_000 };

/** So that a worker has work while its last results are being written. */
const FILES_PER_WORKER = 4;

const WORKER_DIED =
  "The process that was converting it died, most likely for lack of memory; NODE_OPTIONS=--max-old-space-size=MEGABYTES gives it more";

export class FolderRun {
  /** How many files to have under way. */
  readonly filesAtOnce: number;
  /** The inputs and outputs that have been reported. */
  readonly failed = new Set<string>();
  private readonly warned = new Set<string>();
  private readonly maps: SiteMap[] = [];
  private readonly pool: Tinypool;
  private spare?: Tinypool;

  constructor(
    readonly plan: Plan,
    readonly options: FolderOptions,
    readonly progress: Progress,
  ) {
    const count = workerCount(plan.jobs, options);
    this.filesAtOnce = count * FILES_PER_WORKER;
    this.pool = startPool(count, FILES_PER_WORKER);
  }

  /** Has a worker do a task. A file may be read more than once, but each warning is given once. */
  async ask<Name extends TaskName>(name: Name, job: Job, map?: SiteMap): Promise<ResultOf<Name>> {
    // Whatever its name or its first words, mail is no source code.
    const { terminal, ...options } = job.isMail
      ? { ...this.options, source: false }
      : withNameOf(job.path, { ...this.options, mail: false });
    if (map && map !== this.maps.at(-1)) this.maps.push(map);
    const version = this.maps.length;
    const request = { name, job, path: this.plan.output.pathOf(job.output), options };
    let reply = await this.send({ ...request, site: map && { version } });
    if (reply.needsMap) reply = await this.send({ ...request, site: { version, map } });
    for (const warning of reply.warnings) {
      const key = `${job.path}\0${warning}`;
      if (!this.warned.has(key)) terminal.warn(warning, job.path);
      this.warned.add(key);
    }
    if (reply.failure !== undefined) throw new Error(reply.failure);
    return reply.result as ResultOf<Name>;
  }

  /** Reports a failure of `action` as one that concerns the file at `path`, and goes on. */
  async attempt<Result>(path: string, action: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return await action();
    } catch (error) {
      this.failed.add(path);
      this.options.terminal.fail(error, path);
      return undefined;
    }
  }

  close(): Promise<unknown> {
    this.progress.stop();
    return Promise.all([this.pool.destroy(), this.spare?.destroy()]);
  }

  /** A worker that dies takes several requests with it, so each is tried again by itself. */
  private send(request: Request): Promise<Reply> {
    return this.pool
      .run(request)
      .catch(() => (this.spare ??= startPool(1, 1)).run(request))
      .catch(() => ({ warnings: [], failure: WORKER_DIED }));
  }
}

/** The workers are processes, since a thread that overruns its heap may end the whole program. */
function startPool(workers: number, tasksEach: number): Tinypool {
  const pool = new Tinypool({
    filename: new URL("./worker.js", import.meta.url).href,
    runtime: "child_process",
    serialization: "advanced",
    env: process.env as Record<string, string>,
    minThreads: workers,
    maxThreads: workers,
    concurrentTasksPerWorker: tasksEach,
  });
  // The pool replaces a worker that dies between two tasks.
  return pool.on("error", () => {});
}

function workerCount(jobs: readonly Job[], options: FolderOptions): number {
  const bytes = jobs.reduce((total, { size }) => total + size, 0);
  const share = BYTES_PER_WORKER[isMarkup(options.to) ? "markup" : "other"];
  const worthwhile = Math.min(Math.floor(bytes / share), availableParallelism());
  return Math.max(Math.min(options.jobs ?? worthwhile, jobs.length), 1);
}

/** Starts `task` on each item in order, with at most `limit` under way. */
export async function inParallel<Item>(
  items: readonly Item[],
  limit: number,
  task: (item: Item) => Promise<void>,
): Promise<void> {
  const waiting = items.values();
  const work = async (): Promise<void> => {
    for (const item of waiting) await task(item);
  };
  await Promise.all(Array.from({ length: Math.min(limit, items.length) }, work));
}

/** The same, but yields the results in order, and gets no further ahead than `limit`. */
export async function* inOrder<Item, Result>(
  items: readonly Item[],
  limit: number,
  task: (item: Item) => Promise<Result>,
): AsyncGenerator<[Item, Result], void> {
  const started = items.slice(0, limit).map((item) => task(item));
  for (const [at, item] of items.entries()) {
    const result = await started.shift()!;
    if (at + limit < items.length) started.push(task(items[at + limit]));
    yield [item, result];
  }
}
