// The process is the host's. We listen only while there is something to clean up, patch nothing,
// and leave it to the host's own listeners whether a signal ends the process.

/** Those that are sent to end a process. Node ignores SIGXFSZ and SIGPIPE, and must go on so. */
const SIGNALS: NodeJS.Signals[] =
  process.platform === "win32"
    ? ["SIGINT", "SIGHUP", "SIGBREAK"]
    : ["SIGINT", "SIGHUP", "SIGTERM", "SIGQUIT", "SIGABRT", "SIGALRM", "SIGUSR2", "SIGXCPU"];

const tasks = new Set<() => void>();
const listeners = new Map<string, () => void>([
  ["exit", runTasks],
  ...SIGNALS.map((signal) => [signal, () => onSignal(signal)] as const),
]);
const events: NodeJS.EventEmitter = process;

/**
 * Runs `task` if the process exits, or a signal ends it, before the returned function is called.
 * That keeps no process alive.
 */
export function atExit(task: () => void): () => void {
  tasks.add(task);
  if (tasks.size === 1) listen();
  return () => {
    if (tasks.delete(task) && tasks.size === 0) stopListening();
  };
}

/** Ours go first, since a `once` listener is gone by the time that later ones count it. */
function listen(): void {
  for (const [event, listener] of listeners) {
    if (!events.listeners(event).includes(listener)) events.prependListener(event, listener);
  }
}

function stopListening(): void {
  for (const [event, listener] of listeners) events.off(event, listener);
}

function onSignal(signal: NodeJS.Signals): void {
  if (events.listenerCount(signal) > 1) return standAside(signal);
  runTasks();
  // Windows can send none of the others.
  process.kill(process.pid, process.platform === "win32" ? "SIGINT" : signal);
}

/**
 * Hides from the host's listeners while they run. Some are exit hooks like this one, which act only
 * if they are alone: they stop listening and send the signal again. We are back in time for that.
 */
function standAside(signal: NodeJS.Signals): void {
  const comeBack = (): void => {
    events.off("removeListener", comeBackIfLast);
    if (tasks.size > 0) listen();
  };
  const comeBackIfLast = (): void => {
    if (events.listenerCount(signal) === 0) comeBack();
  };
  events.off(signal, listeners.get(signal)!).on("removeListener", comeBackIfLast);
  process.nextTick(comeBack);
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
  tasks.clear();
  stopListening();
}
