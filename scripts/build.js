// Compiles src to ES modules in dist, and bundles the one script that a site's pages load.
import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { relative, sep } from "node:path";
import { buildSync } from "esbuild";
import { rollup } from "rollup";

/**
 * Node takes longer to find and link a small module than to run it, so each of these folders becomes
 * one module. The other files stay apart, so that a user's bundler can leave out what is not used.
 */
const JOINED = new RegExp(
  "^(rope|document|format|writer|reader|log|repair|mail/messages|mail" +
    "|toolkit/display|toolkit/convert/(?:html|markdown|pandoc))/",
);
/** The entries, the `#platform` pair, and the small files that spare an entry a whole folder. */
const APART =
  /\/(index|error|arguments|limits|text-builder|v8-tuning|byte-arrays|unicode|xerox|wording|in-document)\.js$|\/platform\//;
/** A reader needs only the rest of that folder, and so no gzip. */
const RECOVERY = /^repair\/(archives|check|contents|inspect|recover|salvage)\./;

// Starting empty keeps the output of deleted sources out of the package.
rmSync("dist", { recursive: true, force: true });
try {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc], { stdio: "inherit" });
} catch {
  process.exit(1);
}

const nameOf = (path) => relative("dist", path).replaceAll(sep, "/");
function folderOf(path) {
  const name = nameOf(path);
  if (RECOVERY.test(name)) return "recovery";
  return APART.test(name) ? undefined : JOINED.exec(name)?.[1];
}
const modules = readdirSync("dist", { recursive: true })
  .filter((name) => name.endsWith(".js"))
  .map((name) => `dist/${name}`);
const separate = modules.filter((path) => folderOf(path) === undefined);
const linked = await rollup({
  input: Object.fromEntries(separate.map((path) => [nameOf(path).replace(/\.js$/, ""), path])),
  external: (id, importer, isResolved) =>
    importer !== undefined && !isResolved && !id.startsWith("."),
  treeshake: { moduleSideEffects: false },
  onwarn({ code, message }) {
    // A file that has only types compiles to an empty module.
    if (code !== "EMPTY_BUNDLE") throw new Error(message);
  },
});
for (const path of modules) rmSync(path);
await linked.write({
  dir: "dist",
  chunkFileNames: "[name].js",
  manualChunks: folderOf,
  onlyExplicitManualChunks: true,
  hoistTransitiveImports: false,
  minifyInternalExports: false,
});

// A classic script, since a page from `file://` may not load modules.
buildSync({
  entryPoints: ["dist/toolkit/site/browser/main.js"],
  outfile: "dist/toolkit/site/search.bundle.js",
  bundle: true,
  format: "iife",
});
chmodSync("dist/toolkit/cli/main.js", 0o755);
