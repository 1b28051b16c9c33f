// Work to do if the process exits while a file is open. Signals are the host's, and we listen for
// none: a program that wants this work done at Ctrl-C calls `process.exit` from its own handler.

import { attempt } from "./paths.js";

const tasks = new Set<() => void>();

/** Runs `task` if the process exits before the returned function is called. */
export function atExit(task: () => void): () => void {
  tasks.add(task);
  if (tasks.size === 1) process.on("exit", runTasks);
  return () => {
    if (tasks.delete(task) && tasks.size === 0) process.off("exit", runTasks);
  };
}

/** Latest first, so that a file is dealt with before the lock that guards it is released. */
function runTasks(): void {
  // There is nobody left to tell of a failure, and the other tasks must still run.
  for (const task of [...tasks].reverse()) attempt(task);
}
