// A folder's conversion while it is under way: its workers, its progress and what has failed.

import { availableParallelism } from "node:os";
import { Tinypool } from "tinypool";
import type { SiteMap } from "../../site/site.js";
import type { ConvertOptions } from "../convert-file.js";
import { isMarkup } from "../formats.js";
import type { Job, Plan } from "./plan.js";
import type { Reply, Request, Tasks } from "./worker.js";

type ResultOf<Name extends keyof Tasks> = Awaited<ReturnType<Tasks[Name]>>;

/** About a second's input. A worker with less to do costs more, in start-up, than it saves. */
const BYTES_PER_WORKER = { markup: 3_000_000, other: 30_000_000 };

/** So that a worker has work while its last results are being written. */
const FILES_PER_WORKER = 4;

const WORKER_DIED =
  "The process that was converting it died, most likely for lack of memory; NODE_OPTIONS=--max-old-space-size=MEGABYTES gives it more";

export class FolderRun {
  /** The inputs and outputs that have been reported. */
  readonly failed = new Set<string>();
  private readonly workers: number;
  private readonly pool: Tinypool;
  private spare?: Tinypool;

  constructor(
    readonly plan: Plan,
    readonly options: ConvertOptions,
  ) {
    const bytes = plan.jobs.reduce((total, { size }) => total + size, 0);
    const share = BYTES_PER_WORKER[isMarkup(options.to) ? "markup" : "other"];
    const worthwhile = Math.min(Math.floor(bytes / share), availableParallelism());
    this.workers = Math.max(Math.min(options.jobs ?? worthwhile, plan.jobs.length), 1);
    this.pool = startPool(this.workers, FILES_PER_WORKER);
  }

  get goodJobs(): Job[] {
    return this.plan.jobs.filter(({ path }) => !this.failed.has(path));
  }

  /**
   * Runs `task` for each job that has not failed, several at once, and shows the progress of this
   * `stage`. A task that must keep its place in the order can wait for the `earlier` ones.
   */
  async forEach(
    stage: string,
    task: (job: Job, earlier: Promise<unknown>) => Promise<void>,
  ): Promise<void> {
    const jobs = this.goodJobs;
    const waiting = jobs.values();
    let earlier: Promise<unknown> = Promise.resolve();
    let done = 0;
    const work = async (): Promise<void> => {
      for (const job of waiting) {
        const ended = this.attempt(job.path, () => task(job, earlier));
        earlier = earlier.then(() => ended);
        await ended;
        this.options.terminal.showProgress(`${stage} ${++done} of ${jobs.length} files`);
      }
    };
    await Promise.all(Array.from({ length: this.workers * FILES_PER_WORKER }, work));
  }

  /** Has a worker do a task. */
  async ask<Name extends keyof Tasks>(
    task: Name,
    job: Job,
    map?: SiteMap,
  ): Promise<ResultOf<Name>> {
    const { terminal, ...options } = this.options;
    const request = { task, job, options, failures: map?.failed.length };
    let reply = await this.send(request);
    if (reply.needsMap) reply = await this.send({ ...request, map });
    // A site's first pass has given the warnings already.
    if (!map) for (const warning of reply.warnings ?? []) terminal.warn(warning, job.path);
    if (reply.failure !== undefined) throw new Error(reply.failure);
    return reply.result as ResultOf<Name>;
  }

  /** Reports a failure of `action` as one that concerns the file at `path`, and goes on. */
  attempt(path: string, action: () => Promise<void>): Promise<void> {
    return action().catch((error) => {
      this.failed.add(path);
      this.options.terminal.fail(error, path);
    });
  }

  close(): Promise<unknown> {
    return Promise.all([this.pool.destroy(), this.spare?.destroy()]);
  }

  /** A worker that dies takes several requests with it, so each is tried again by itself. */
  private send(request: Request): Promise<Reply> {
    return this.pool
      .run(request)
      .catch(() => (this.spare ??= startPool(1, 1)).run(request))
      .catch(() => ({ failure: WORKER_DIED }));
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
