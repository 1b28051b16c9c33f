// Workers are processes, not threads: V8 ends the whole process when a thread overruns its heap by
// more than a little.

import { fork, type ChildProcess } from "node:child_process";
import { TiogaError } from "../../../document/error.js";
import { atExit } from "../../../node/at-exit.js";
import type { SiteMap } from "../../site/site.js";
import type { Reply, Request } from "./worker.js";

const OUT_OF_MEMORY = /out of memory|allocation failed|invalid (?:array|table) (?:length|size)/i;

/** The processes that work on a folder's files, so that no file can stop the others. */
export class WorkerPool {
  private readonly workers: Worker[];
  /** The end of the latest request to be tried again. */
  private retried: Promise<unknown> = Promise.resolve();
  private readonly spare = new Worker();
  private readonly forget = atExit(() => this.close());

  constructor(count: number) {
    this.workers = Array.from({ length: count }, () => new Worker());
  }

  /** Rejects only when the request ends even a worker that has nothing else to do. */
  ask(request: Request): Promise<Reply> {
    const idlest = this.workers.reduce((best, other) => (other.load < best.load ? other : best));
    return idlest.ask(request).catch(() => this.askAlone(request));
  }

  close(): void {
    this.forget();
    for (const worker of [...this.workers, this.spare]) worker.close();
  }

  /** One at a time, so that two files don't run out of memory together. */
  private askAlone(request: Request): Promise<Reply> {
    const reply = this.retried.then(() => this.spare.ask(request));
    this.retried = reply.catch(() => {});
    return reply;
  }
}

/** A process, started when it is needed, and again after it has died. It answers in order. */
class Worker {
  private child?: ChildProcess;
  private readonly waiting: { resolve(reply: Reply): void; reject(error: Error): void }[] = [];
  private sentMap?: SiteMap;

  get load(): number {
    return this.waiting.length;
  }

  ask(request: Request): Promise<Reply> {
    return new Promise((resolve, reject) => {
      const map = request.map === this.sentMap ? undefined : request.map;
      (this.child ??= this.start()).send({ ...request, map }, ignore);
      this.sentMap = request.map;
      this.waiting.push({ resolve, reject });
    });
  }

  close(): void {
    this.child?.kill();
  }

  private start(): ChildProcess {
    const child = fork(new URL("./worker.js", import.meta.url), {
      serialization: "advanced",
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    let lastWords = "";
    const end = (error: Error): void => {
      if (this.child !== child) return;
      this.child = this.sentMap = undefined;
      for (const asker of this.waiting.splice(0)) asker.reject(error);
    };
    child.stderr?.on("data", (chunk) => (lastWords += String(chunk)));
    return child
      .on("message", (reply: Reply) => this.child === child && this.waiting.shift()?.resolve(reply))
      .on("error", end)
      .on("close", (status, signal) => end(causeOfDeath(lastWords, signal ?? `status ${status}`)));
  }
}

function causeOfDeath(lastWords: string, ending: string): Error {
  if (OUT_OF_MEMORY.test(lastWords)) {
    const advice = "NODE_OPTIONS=--max-old-space-size=MEGABYTES gives more";
    return new TiogaError("LIMIT_EXCEEDED", `It needs more memory than the heap has; ${advice}`);
  }
  const [thrown] = /(?<=^\w*Error\b.*?): .*/m.exec(lastWords) ?? [""];
  return new Error(`The process that was converting it ended with ${ending}${thrown}`);
}

/** A message that can't be sent is to a process that is dying, and `close` will tell why. */
function ignore(): void {}
