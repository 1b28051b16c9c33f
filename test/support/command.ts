import { spawnSync } from "node:child_process";
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable, Writable } from "node:stream";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const projectRoot = fileURLToPath(new URL("../..", import.meta.url));
export const tiogaPath = join(projectRoot, "dist/toolkit/cli/main.js");

/** Runs the built command. `bytes` is its standard output undecoded. */
export function tioga(args, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [tiogaPath, ...args], {
    maxBuffer: 1 << 30,
    ...options,
  });
  return { status, stdout: String(stdout), stderr: String(stderr), bytes: new Uint8Array(stdout) };
}

/** The same, but runs the command's source in this process, which is much quicker. */
export async function tiogaHere(args, { input = "", cwd = process.cwd() } = {}) {
  const { main } = await import("../../src/toolkit/cli/program.js");
  const chunks = { stdout: [], stderr: [] };
  const collector = (name) =>
    new Writable({ write: (chunk, _, done) => (chunks[name].push(Buffer.from(chunk)), done()) });
  const stdin = Readable.from([Buffer.from(input)], { objectMode: false });
  const previous = process.cwd();
  process.chdir(cwd);
  const io = { stdin, stdout: collector("stdout"), stderr: collector("stderr") };
  const status = await main(args, io).finally(() => process.chdir(previous));
  const [stdout, stderr] = Object.values(chunks).map((list) => Buffer.concat(list));
  return { status, stdout: String(stdout), stderr: String(stderr), bytes: new Uint8Array(stdout) };
}

/** An empty folder that lasts for the current test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "tioga-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/**
 * A folder that holds `files`, and ways to read what the command wrote there. `run` starts the
 * built command in it, and `call` runs the source in this process, which has no workers to offer.
 */
export function folderWith(files) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(join(cwd, name, ".."), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  return {
    cwd,
    run: (line, input) => tioga(line.split(" "), { cwd, input }),
    call: (line, input) => tiogaHere(line.split(" "), { cwd, input }),
    text: (name) => readFileSync(join(cwd, name), "utf8"),
    list: (name) =>
      readdirSync(join(cwd, name), { recursive: true })
        .filter((path) => statSync(join(cwd, name, path)).isFile())
        .filter((path) => !path.endsWith(".tioga-outputs"))
        .sort(),
    read: (name) => new Uint8Array(readFileSync(join(cwd, name))),
  };
}
