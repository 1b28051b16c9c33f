import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";

/** Root may write anywhere, so tests of permissions run their child as "nobody". */
export const unprivileged = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};

/**
 * Starts Node for the length of the current test. `shell` is a command line in which `"$@"` stands
 * for it. `says` waits for words on its standard output, and `ended` for its end.
 */
export function startNode(args, { shell = 'exec "$@"', ...options } = {}) {
  // Bash takes a socket on its input for a remote login, and would read the start-up files.
  // Certificates, which no child needs, can take longer to load than Node does.
  const child = spawn("bash", ["--norc", "-c", shell, "bash", process.execPath, ...args], {
    ...options,
    env: { ...(options.env ?? process.env), BASH_ENV: "", ENV: "", NODE_EXTRA_CA_CERTS: "" },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  child.stdout.on("data", (chunk) => (output.stdout += chunk));
  child.stderr.on("data", (chunk) => (output.stderr += chunk));
  const ended = once(child, "close").then(([status, signal]) => ({ status, signal, ...output }));

  async function says(words) {
    while (!output.stdout.includes(words)) {
      const next = await Promise.race([once(child.stdout, "data"), ended]);
      if (!Array.isArray(next)) throw new Error(`It ended without "${words}": ${output.stderr}`);
    }
  }
  return { child, says, ended };
}
