// One round of fuzz.js: `FILE MEBIBYTES SECONDS`. The tests run in a thread, so this one can watch
// the memory of both, and the clock, even while a test is stuck in a loop.
import { writeSync } from "node:fs";
import { startVitest } from "vitest/node";

const [file, memory, hang] = process.argv.slice(2);

function giveUp(reason) {
  writeSync(2, `\n${reason}\n`);
  // An orderly exit would wait for the stuck thread.
  process.kill(process.pid, "SIGKILL");
}

// Watching starts with the tests, so that vitest's own slow start is not taken for a hang.
let lastProgress = Infinity;
const noteProgress = () => void (lastProgress = performance.now());
const watcher = { onTestModuleQueued: noteProgress, onTestCaseResult: noteProgress };

setInterval(() => {
  if (process.memoryUsage.rss() > memory * 2 ** 20) {
    giveUp(`Memory passed the cap of ${memory} MiB.`);
  }
  if (performance.now() - lastProgress > hang * 1000) giveUp(`Hang: no test ended for ${hang} s.`);
}, 50).unref();

await startVitest("test", [], {
  include: [file],
  watch: false,
  pool: "threads",
  testTimeout: 0,
  reporters: ["verbose", watcher],
});
