// Users' programs that end, or race each other, while they write.
import fs from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, it } from "vitest";
import { saveDocument } from "../../../src/node/index.js";
import { textsIn } from "../../support/appending.js";
import { startNode } from "../../support/children.js";
import { scratchFolder } from "../../support/command.js";

let folder, path;
beforeEach(() => {
  folder = scratchFolder();
  path = join(folder, "file");
});

function run(code, options?) {
  const program = `import * as tioga from "tioga-io/node"; const path = ${JSON.stringify(path)}; ${code}`;
  return startNode(["--input-type=module", "-e", program], options).ended;
}

describe("an appender that is never closed", () => {
  it.each([
    ["process.exit(3)", 3, 1],
    ["throw new Error('bug')", 1, 1],
    ["Promise.reject(new Error('bug'))", 1, 1],
    ["", 0, 1],
    ["log.flush(); process.exit(0)", 0, 1],
    ["log.close(); process.exit(0)", 0, 50],
    ["process.exit(0)", 0, 50],
  ])("keeps every node after `%s`", async (ending, status, count) => {
    const ended = await run(`
      const log = await tioga.appendDocument(path, { log: { segmentBytes: 20 } });
      for (let i = 0; i < ${count}; i++) log.addNode({ text: String(i) });
      ${ending}`);
    expect(ended.status).toBe(status);
    expect(textsIn(path)).toEqual(Array.from({ length: count }, (_, index) => `${index}`));
    expect(fs.readdirSync(folder)).toEqual(["file"]);
  });

  it.each([
    ["at the exit", "process.exit(0)"],
    ["in a timed flush", ""],
    ["before another node", "setTimeout(() => log.addNode({ text: 'next' }), 300)"],
  ])("fails its program when the disk fills %s", async (_, ending) => {
    const code = `const log = await tioga.appendDocument(path); log.addNode({ text: "x".repeat(5000) }); ${ending}`;
    const ended = await run(code, { shell: 'ulimit -f 2; exec "$@"' });
    expect(ended).toMatchObject({ status: 1, stderr: expect.stringContaining("EFBIG") });
  });
});

it("programs that load, edit and save one file lose no edit", async () => {
  await saveDocument(path, { root: { text: "" } });
  const code = `
    for (let saved = 0; saved < 25;) {
      const document = await tioga.loadDocument(path);
      (document.root.children ??= []).push({ text: process.pid + "." + saved });
      await tioga.saveDocument(path, document, { fsync: false }).then(() => saved++, (error) => {
        if (!["SOURCE_CHANGED", "LOCKED"].includes(error.code)) throw error;
      });
    }`;
  for (const { stderr } of await Promise.all([run(code), run(code), run(code)])) {
    expect(stderr).toBe("");
  }
  expect(new Set(textsIn(path)).size).toBe(75);
});
