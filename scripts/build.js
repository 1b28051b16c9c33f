// Compiles src to build/, then bundles that into dist/, beside the type declarations.
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { bundleCommand, bundleLibrary, bundleSearchScript } from "./bundle.js";

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");

// Starting empty keeps the output of deleted sources out of the package.
for (const folder of ["build", "dist"]) rmSync(folder, { recursive: true, force: true });
try {
  execFileSync(process.execPath, [tsc], { stdio: "inherit" });
} catch {
  process.exit(1);
}
// Nobody imports the command or the site.
for (const folder of ["dist/cli", "dist/site"]) rmSync(folder, { recursive: true });
await bundleLibrary();
await bundleCommand();
await bundleSearchScript();
chmodSync("dist/cli/main.js", 0o755);
