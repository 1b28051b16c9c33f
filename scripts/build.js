// Compiles src to plain modules in dist, and bundles the one script that a site's pages load.
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { buildSync } from "esbuild";

// Starting empty keeps the output of deleted sources out of the package.
rmSync("dist", { recursive: true, force: true });
try {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc], { stdio: "inherit" });
} catch {
  process.exit(1);
}

// A classic script, since a page from `file://` may not load modules.
buildSync({
  entryPoints: ["dist/toolkit/site/browser/main.js"],
  outfile: "dist/toolkit/site/search.bundle.js",
  bundle: true,
  format: "iife",
});
chmodSync("dist/toolkit/cli/main.js", 0o755);
