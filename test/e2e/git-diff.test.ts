import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, it } from "vitest";
import { styledText } from "../../src/index.js";
import { folderWith, projectRoot, tiogaPath } from "../support/command.js";
import { fileOf, n } from "../support/notation.js";

it("the recipe for git diff shows a change of looks, on its node's line alone", () => {
  const page = readFileSync(join(projectRoot, "docs/recipes.md"), "utf8");
  const [, recipe] = /```sh\n(.*?)```/s.exec(page);
  const { cwd } = folderWith({
    "a.tioga": fileOf(n("", "first", "second", "third"), "classic"),
    bold: fileOf(n("", "first", styledText({ text: "second", looks: "b" }), "third"), "classic"),
    tioga: `#!/bin/sh\nexec "${process.execPath}" "${tiogaPath}" "$@"\n`,
  });
  chmodSync(join(cwd, "tioga"), 0o755);
  const script = `git init -q\n${recipe}git add a.tioga && cp bold a.tioga && git diff`;
  const env = { PATH: cwd + delimiter + process.env.PATH, HOME: cwd };
  const diff = execFileSync("sh", ["-ec", script], { cwd, env, encoding: "utf8" });
  expect(diff.match(/^[-+] .*/gm)).toEqual([
    '- {"text":"second"},',
    '+ {"text":"second","runs":[{"length":6,"looks":"b"}]},',
  ]);
});
