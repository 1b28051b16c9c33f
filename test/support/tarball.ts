import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { projectRoot } from "./command.js";

/** Unpacks what `npm pack` makes into a project, beside just these libraries. Gives its folder. */
export function installPacked(project, libraries) {
  const installed = join(project, "node_modules/tioga-io");
  mkdirSync(installed, { recursive: true });
  const pack = ["pack", "--ignore-scripts", "--silent", "--pack-destination", project];
  const tarball = execFileSync("npm", pack, { cwd: projectRoot, encoding: "utf8" }).trim();
  execFileSync("tar", ["-xzf", join(project, tarball), "--strip-components=1", "-C", installed]);
  for (const name of libraries) {
    const link = join(project, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(projectRoot, "node_modules", name), link);
  }
  return installed;
}
