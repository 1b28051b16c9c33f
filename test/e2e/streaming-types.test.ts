import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith, projectRoot } from "../support/command.js";

const PIPELINES = `
  import * as tioga from "tioga-io";
  import { streamSource } from "tioga-io/node";

  const { body } = new Response(tioga.documentStream(tioga.walk({ text: "root" })));
  const file = await tioga.openDocument(await streamSource(body!));
  const { dialect } = file;
  await tioga.writeNodes(tioga.ropeSink(), tioga.mapNodes(file.nodes(), ({ node }) => node), file);
  await new tioga.DocumentWriter(tioga.ropeSink(), { dialect }).close();
  await new tioga.FileWriter(tioga.ropeSink(), { dialect }).close();
  tioga.writeDocument({ root: { text: "" } }, { dialect });
  export const open = (init: RequestInit) => tioga.urlSource("file.tioga", init);`;

const USING = `
  import { DocumentWriter, FileWriter, openDocument, writeDocument } from "tioga-io";

  const bytes = writeDocument({ root: { text: "" } });
  const read = async (offset: number, length: number) => bytes.subarray(offset, offset + length);
  const sink = { write() {}, close() {}, abort: () => console.log("aborted") };
  await using file = await openDocument({ size: bytes.length, read, close: () => console.log("closed") });
  await using abandoned = new DocumentWriter(sink);
  await using bare = new FileWriter(sink);
  await using finished = new DocumentWriter(sink);
  await finished.close();`;

/** What the compiler and then the program print. */
function compileAndRun(program, moreLibraries, types = []) {
  const lib = ["es2022", "dom", "dom.asynciterable", ...moreLibraries];
  const compilerOptions = { module: "nodenext", target: "es2022", strict: true, lib, types };
  const { cwd } = folderWith({
    "user.mts": program,
    "tsconfig.json": JSON.stringify({ compilerOptions }),
  });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(projectRoot, join(cwd, "node_modules/tioga-io"));
  symlinkSync(join(projectRoot, "node_modules/@types"), join(cwd, "node_modules/@types"));
  return [join(projectRoot, "node_modules/typescript/bin/tsc"), "user.mjs"]
    .map((script) => spawnSync(process.execPath, [script], { cwd }))
    .map(({ stdout, stderr }) => `${stdout}${stderr}`)
    .join("");
}

it("type-checks pipelines for a user who lacks the library of `using`", () => {
  expect(compileAndRun(PIPELINES, [])).toBe("");
});

it.each([[[]], [["node"]]])("works with `await using`, given the types %j", (types) => {
  expect(compileAndRun(USING, ["esnext.disposable"], types)).toBe("aborted\naborted\nclosed\n");
});
