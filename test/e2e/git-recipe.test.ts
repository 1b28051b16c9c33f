import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, it } from "vitest";
import { styledText } from "../../src/index.js";
import { folderWith, projectRoot, tiogaPath } from "../support/command.js";
import { fileOf, n } from "../support/notation.js";

const [, recipe] = /```sh\n(.*?)```/s.exec(
  readFileSync(join(projectRoot, "docs/archive/git.md"), "utf8"),
);
const version = (...nodes) => fileOf(n("", ...nodes), "classic");
const clock = styledText("A ", { text: "clock", looks: "b" });

/** Runs a script in a repository that follows the recipe, and has `a.tioga` committed. */
function inRepository(script) {
  const { cwd, read } = folderWith({
    "a.tioga": version("The quick pendulum", "A clock"),
    slow: version("The slow pendulum", "A clock"),
    heavy: version("The heavy pendulum", "A clock"),
    bold: version("The quick pendulum", clock),
    tioga: `#!/bin/sh\nexec "${process.execPath}" "${tiogaPath}" "$@"\n`,
  });
  chmodSync(join(cwd, "tioga"), 0o755);
  const setUp = `git init -q; git config user.name Ann; git config user.email ann@example.org
    ${recipe}git add a.tioga .gitattributes; git commit -qm base`;
  const env = { PATH: cwd + delimiter + process.env.PATH, HOME: cwd };
  return {
    ...spawnSync("sh", ["-ec", `${setUp}\n${script}`], { cwd, env, encoding: "utf8" }),
    read,
  };
}

const merging = (
  ours,
  theirs,
) => `git checkout -qb theirs; cp ${theirs} a.tioga; git commit -qam theirs
  git checkout -q -; cp ${ours} a.tioga; git commit -qam ours; git merge -q --no-edit theirs`;

describe("the recipe for git", () => {
  it("shows changed words, and files that are new", () => {
    const { status, stdout } = inRepository(
      "cp slow a.tioga; cp bold b.tioga; git add b.tioga; git diff HEAD",
    );
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /^a.tioga\nchanged 0\n {2}The \[-quick-\]\{\+slow\+\} pendulum\nb.tioga\n.*added 0/s,
    );
  });

  it("gives both names of a file that was renamed", () => {
    const { status, stdout } = inRepository('git mv a.tioga "new name.tioga"; git diff HEAD');
    expect([status, stdout]).toEqual([0, "a.tioga renamed to new name.tioga\n"]);
  });

  it("shows a change of looks in the history, on its node's line alone", () => {
    const { stdout } = inRepository("cp bold a.tioga; git commit -qam bold; git show");
    expect(stdout.match(/^[-+] .*/gm)).toEqual([
      expect.stringMatching(/^- {"text":"A clock"}/),
      expect.stringMatching(/^\+ {"text":"A clock".*"looks":"b"/),
    ]);
  });

  it("merges words on one side with looks on the other", () => {
    const { status, read } = inRepository(merging("slow", "bold"));
    expect([status, read("a.tioga")]).toEqual([0, version("The slow pendulum", clock)]);
  });

  it("leaves a conflict between markers, and can still show differences", () => {
    const script = `${merging("slow", "heavy")} || { git diff; git diff --cached; git status -s a.tioga; tioga convert a.tioga; }`;
    const { status, stdout } = inRepository(script);
    expect(status).toBe(0);
    expect(stdout).toContain(
      "UU a.tioga\n<<<<<<< ours\nThe slow pendulum\n=======\nThe heavy pendulum\n>>>>>>> theirs\n",
    );
  });
});
