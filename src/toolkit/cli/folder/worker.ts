// A worker's program. It takes and returns plain data, and prints nothing.

import { Site, type SiteMap } from "../../site/site.js";
import { describeFailure } from "../report.js";
import { tasks, type Task, type TaskName } from "./tasks.js";

export interface Request {
  name: TaskName;
  task: Task;
  /** The site that the task is about. A worker is sent each one once, and keeps the latest. */
  map?: SiteMap;
}

export type Reply = { warnings: string[] } & ({ result: unknown } | { failure: string });

let site = new Site({ name: "", sources: [], taken: [] });

async function answer({ name, task, map }: Request): Promise<Reply> {
  const warnings: string[] = [];
  const options = { ...task.options, onWarning: (message: string) => void warnings.push(message) };
  if (map) site = new Site(map);
  try {
    return { warnings, result: await tasks[name]({ ...task, options }, site) };
  } catch (error) {
    return { warnings, failure: describeFailure(error) };
  }
}

// One at a time, so that only one document is in memory.
let answered: Promise<unknown> = Promise.resolve();
process.on("message", (request: Request) => {
  answered = answered.then(async () => process.send!(await answer(request)));
});
process.on("disconnect", () => process.exit());
