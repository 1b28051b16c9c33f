// The file that a test tries to replace, alone in its folder.
import fs from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { scratchFolder } from "../../support/command.js";

export let folder, path;

export function makeOldFile() {
  folder = scratchFolder();
  path = join(folder, "out");
  fs.writeFileSync(path, "old");
}

export const names = () => fs.readdirSync(folder).sort();

export function expectOld() {
  expect([fs.readFileSync(path, "utf8"), names()]).toEqual(["old", ["out"]]);
}
