import { onExit, signals } from "signal-exit";

const tasks = new Set<() => void>();
let stopWatching: (() => void) | undefined;

/**
 * Runs `task` if the process ends, by any means that can be caught, before the returned function
 * is called. Signals are watched only while there is a task, and that keeps no process alive.
 */
export function atExit(task: () => void): () => void {
  if (tasks.size === 0) {
    const restoreHost = protectHostSignals();
    stopWatching = onExit(runTasks);
    restoreHost();
  }
  tasks.add(task);
  return () => {
    if (tasks.delete(task) && tasks.size === 0) stopWatching?.();
  };
}

/** Latest first, so that a temporary file goes before the lock that guards it. */
function runTasks(): void {
  for (const task of [...tasks].reverse()) {
    try {
      task();
    } catch {
      // There is nobody left to tell, and the other tasks must still run.
    }
  }
}

/**
 * Call this before signal-exit starts to listen, and its result after. signal-exit ends the process
 * on a signal when it finds no listener but its own, which is wrong in two cases.
 */
export function protectHostSignals(): () => void {
  // Node ignores SIGXFSZ, so that a file-size limit is the error EFBIG. Removing a signal's last
  // listener makes it fatal, so this one stays for good.
  if (signals.includes("SIGXFSZ") && !process.listeners("SIGXFSZ").includes(ignore)) {
    process.on("SIGXFSZ", ignore);
  }
  // A `once` listener is gone by the time that later ones run, so signal-exit must look first.
  const before = signals.map((signal) => process.listeners(signal));
  return () => {
    signals.forEach((signal, index) => {
      const newest = process.listeners(signal).at(-1);
      if (newest === undefined || before[index].length === 0) return;
      if (!before[index].includes(newest)) {
        process.off(signal, newest).prependListener(signal, newest);
      }
    });
  };
}

function ignore(): void {}
