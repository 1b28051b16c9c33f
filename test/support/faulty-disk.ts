import fs from "node:fs";
import { dirname } from "node:path";
import { vi } from "vitest";

const SECTOR = 512;

/**
 * Stands between an appender and the file at `path`, and knows what a power cut could leave of it.
 * `before` hears of each call, and may return the code that it fails with. As on Linux, a write
 * that fills the disk is short, and a sync that fails forgets the sectors that it did not write.
 * Restore the mocks to remove it.
 */
export function faultyDisk(path, before) {
  const current = () => (fs.existsSync(path) ? fs.readFileSync(path) : Buffer.alloc(0));
  const dirty = new Set();
  let stored = current();
  let isNamed = fs.existsSync(path);
  let isFull = false;

  /** `stored`, at the length `size`, with some sectors as they now are. */
  function storedWith(sectors, size) {
    const [now, bytes] = [current(), Buffer.alloc(size)];
    stored.copy(bytes);
    for (const from of sectors) {
      if (from < Math.min(size, now.length)) now.copy(bytes, from, from, from + SECTOR);
    }
    return bytes;
  }

  const failure = (code, syscall) => Object.assign(new Error(code), { code, syscall });
  const intercept =
    (syscall, act) =>
    (...args) => {
      const code = before(syscall);
      const result = act(code, ...args);
      if (code && result === undefined) throw failure(code, syscall);
      return result;
    };
  const { writeSync, ftruncateSync } = fs;

  const write = intercept("write", (code, fd, bytes, offset, length, position) => {
    const isShort = code === "ENOSPC" && !isFull && length > 1;
    isFull = code === "ENOSPC";
    if (code && !isShort) return undefined;
    const count = writeSync(fd, bytes, offset, isShort ? length >> 1 : length, position);
    for (let at = position - (position % SECTOR); at < position + count; at += SECTOR) {
      dirty.add(at);
    }
    return count;
  });
  const truncate = intercept(
    "ftruncate",
    (code, fd, size) => void (code || ftruncateSync(fd, size)),
  );
  const datasync = intercept("fdatasync", (code) => {
    if (!code) stored = storedWith(dirty, current().length);
    dirty.clear();
  });
  const sync = intercept("fsync", (code) => void (isNamed ||= !code));

  const { open } = fs.promises;
  let logFd;
  const onLog =
    (ours, real) =>
    (fd, ...rest) =>
      (fd === logFd ? ours : real)(fd, ...rest);
  vi.spyOn(fs, "writeSync").mockImplementation(onLog(write, writeSync));
  vi.spyOn(fs, "ftruncateSync").mockImplementation(onLog(truncate, ftruncateSync));
  vi.spyOn(fs.promises, "open").mockImplementation(async (name, ...rest) => {
    const file = await open(name, ...rest);
    if (name === dirname(path)) return Object.assign(file, { sync: async () => sync() });
    if (name !== path) return file;
    logFd = file.fd;
    return Object.assign(file, { datasync: async () => datasync() });
  });

  return {
    /** The file after a power cut now, or undefined if it is gone. `coin` makes each choice. */
    afterPowerCut(coin) {
      if (!isNamed && coin()) return undefined;
      return storedWith([...dirty].filter(coin), coin() ? current().length : stored.length);
    },
  };
}
