import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";
import { folderWith, projectRoot } from "../support/command.js";

const PIPELINES = `
  import * as tioga from "tioga-io";
  import { followNodes, streamSource } from "tioga-io/node";

  const { body } = new Response(tioga.documentStream(tioga.walk({ text: "root" })));
  const file = await tioga.openDocument(await streamSource(body!));
  const { dialect } = file;
  await tioga.writeNodes(tioga.ropeSink(), tioga.mapNodes(file.nodes(), ({ node }) => node), file);
  await new tioga.DocumentWriter(tioga.ropeSink(), { dialect }).close();
  await new tioga.FileWriter(tioga.ropeSink(), { dialect }).close();
  tioga.writeDocument({ root: { text: "" } }, { dialect });
  export const copy = () => tioga.documentStream(followNodes("log"), { log: true });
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

it("type-checks pipelines, and works with `await using`", () => {
  const { cwd } = folderWith({ "pipelines.mts": PIPELINES, "using.mts": USING });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(projectRoot, join(cwd, "node_modules/tioga-io"));
  const lib = ["es2022", "dom", "dom.asynciterable", "esnext.disposable"];
  const settings = { module: "nodenext", target: "es2022", strict: true, lib, types: [] };
  const { options } = ts.convertCompilerOptionsFromJson(settings, cwd);
  const program = ts.createProgram([join(cwd, "pipelines.mts"), join(cwd, "using.mts")], options);

  // Our declaration of the symbol must merge with the library's.
  const files = program.getSourceFiles().filter((file) => /\.mts$|signals\.d/.test(file.fileName));
  const faults = files.flatMap((file) => program.getSemanticDiagnostics(file));
  expect([files.length, ts.formatDiagnostics(faults, ts.createCompilerHost({}))]).toEqual([3, ""]);
  program.emit();
  const { stdout, stderr } = spawnSync(process.execPath, ["using.mjs"], { cwd });
  expect(`${stdout}${stderr}`).toBe("aborted\naborted\nclosed\n");
});
