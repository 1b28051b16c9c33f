import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { startNode } from "../../support/children.js";
import { folderWith, projectRoot, tiogaPath } from "../../support/command.js";
import { fileOf, n } from "../../support/notation.js";

/** The limit is 1,024 bytes, and the file has room for one more. */
async function runAtLimit(args, redirection) {
  const { cwd } = folderWith({
    a: fileOf(n("", "first words", "second words")),
    mail: "From: ann@example.com\nSubject: Hello\n\nBody\n",
  });
  writeFileSync(join(cwd, "out"), Buffer.alloc(1023));
  const shell = `ulimit -f 1; exec "$@" ${redirection} out`;
  const result = await startNode(args, { cwd, shell }).ended;
  expect(statSync(join(cwd, "out")).size).toBe(1024);
  return result;
}

const command = (line) => [tiogaPath, ...line.split(" ")];

describe("a write that takes part of the output", () => {
  it.each([
    "convert a --to classic",
    "recover a",
    "info a",
    "check a",
    "inspect a",
    "catalog a",
    "grep first a",
    "headers mail",
    "mbox mail",
    "--help",
  ])("fails %s, which says why and no more", async (line) => {
    const stderr = "tioga: standard output: file too large (EFBIG)\n";
    const status = line.startsWith("grep") ? 2 : 1;
    expect(await runAtLimit(command(line), ">>")).toMatchObject({ status, stderr });
  });

  it("fails streamSink(process.stdout), though it is the last", async () => {
    const program = `
      import { streamSink } from ${JSON.stringify(join(projectRoot, "dist/index.js"))};
      const sink = streamSink(process.stdout);
      await sink.write(new Uint8Array(9)).then(sink.close).catch(({ code }) => console.error(code));`;
    const result = await runAtLimit(["--input-type=module", "-e", program], ">>");
    expect(result).toMatchObject({ status: 0, stderr: "EFBIG\n" });
  });

  it("fails a command whose report is lost", async () => {
    expect(await runAtLimit(command("recover a -o b"), "2>>")).toMatchObject({ status: 1 });
  });
});
