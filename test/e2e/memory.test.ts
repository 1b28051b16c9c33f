// What the library keeps in memory. Each case runs in a process of its own, with no background
// threads, since another test's garbage or a compiler's job can hold any amount for a while.
import { expect, it } from "vitest";
import { startNode } from "../support/children.js";

/** How many more bytes are in use after the function `action` than before, given `input`. */
async function bytesKeptBy(action, input = "undefined") {
  const program = `
    import { openDocument, readDocument, writeDocument } from "tioga-io";
    function inUse() {
      // The second collection frees the buffers that the first found dead.
      gc();
      gc();
      const { heapUsed, external } = process.memoryUsage();
      return heapUsed + external;
    }
    globalThis.input = (() => ${input})();
    // The encoder that made the input is kept until the task ends.
    await new Promise(setImmediate);
    const before = inUse();
    globalThis.result = await (${action})(globalThis.input);
    console.log(inUse() - before);`;
  const flags = ["--expose-gc", "--single-threaded", "--input-type=module"];
  const { stdout, stderr } = await startNode([...flags, "-e", program]).ended;
  expect(stderr).toBe("");
  return parseInt(stdout);
}

it("a few nodes that are kept from a stream hold no other texts", async () => {
  const file = `writeDocument({ root: { text: "", children: Array.from({ length: 60000 }, (_, at) =>
    ({ text: at + " word".repeat(40), data: { id: "the entry numbered " + at } })) } })`;
  const sample = `async (file) => {
    const kept = [];
    for await (const { node } of (await openDocument(file)).nodes()) {
      if (parseInt(node.text) % 100 === 0) kept.push(node);
    }
    if (kept.length !== 600) throw new Error("The sample is wrong");
    return kept;
  }`;
  expect(await bytesKeptBy(sample, file)).toBeLessThan(2e6);
});

it("nothing is kept after a large file property", async () => {
  const carry = `() => {
    readDocument(writeDocument({ root: { text: "" }, props: { big: new Uint8Array(10e6) } }));
  }`;
  expect(await bytesKeptBy(carry)).toBeLessThan(2e6);
});

it("nothing piles up while one task changes dialect and fails, over and over", async () => {
  const churn = `() => {
    for (let round = 0; round < 3000; round++) {
      try { writeDocument({ root: { text: 5 } }); } catch {}
      for (const dialect of ["classic", "tioga2"]) writeDocument({ root: { text: "←" } }, { dialect });
    }
  }`;
  expect(await bytesKeptBy(churn)).toBeLessThan(2e6);
});
