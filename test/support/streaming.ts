// Stand-ins for the two ends of a pipeline, which tell what was done to them.

import { setImmediate as nextTurn } from "node:timers/promises";
import { vi } from "vitest";
import { join } from "./notation.js";

export const never = () => new Promise(() => {});

/** Lets all work run that waits for nothing outside the process. */
export async function quiet() {
  for (let turn = 0; turn < 50; turn++) await nextTurn();
}

/** What a promise rejects with. */
export const reasonOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error("it did not reject")),
    (reason) => reason,
  );

/** A sink that keeps a copy of its blocks, with any `methods` in place of its own. */
export function spySink(methods = {}) {
  const blocks = [];
  return {
    write: (block) => void blocks.push(block.slice()),
    close: vi.fn(),
    abort: vi.fn(),
    bytes: () => join(...blocks),
    ...methods,
  };
}

/** A root and `count` children of 1,000 bytes, and then `ending`. It notes its progress. */
export function spyEntries(count = Infinity, ending = () => {}) {
  const spy = { taken: 0, ended: false };
  async function* generate() {
    try {
      yield { node: { text: "" }, depth: 0 };
      while (spy.taken < count) yield { node: { text: `${spy.taken++}`.padEnd(1000) }, depth: 1 };
      await ending();
    } finally {
      spy.ended = true;
    }
  }
  return Object.assign(spy, { entries: generate() });
}
