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

  constructor(
    readonly plan: Plan,
    readonly options: FolderOptions,
    readonly progress: Progress,
  ) {
    const count = workerCount(plan.jobs, options);
    this.filesAtOnce = count * FILES_PER_WORKER;
    // Processes, so that no file can stop the others: a thread that overruns its heap may end them all.
    this.pool = new Tinypool({
      filename: new URL("./worker.js", import.meta.url).href,
      runtime: "child_process",
      serialization: "advanced",
      env: process.env as Record<string, string>,
      minThreads: count,
      maxThreads: count,
    });
    // The pool replaces a worker that dies between two tasks.
    this.pool.on("error", () => {});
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

  close(): Promise<void> {
    this.progress.stop();
    return this.pool.destroy();
  }

  private send(request: Request): Promise<Reply> {
    return this.pool.run(request).catch(() => ({ warnings: [], failure: WORKER_DIED }));
  }
}

function workerCount(jobs: readonly Job[], options: FolderOptions): number {
  const bytes = jobs.reduce((total, { size }) => total + size, 0);
  const share = BYTES_PER_WORKER[isMarkup(options.to) ? "markup" : "other"];
  const worthwhile = Math.min(Math.floor(bytes / share), availableParallelism());
  return Math.max(Math.min(options.jobs ?? worthwhile, jobs.length), 1);
}
