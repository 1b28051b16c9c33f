// Compiles src to plain modules in dist, and adds the bundles that Node and the site load.
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { rollup } from "rollup";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const entries = Object.values(manifest.exports).filter((entry) => entry.node);

// Starting empty keeps the output of deleted sources out of the package.
rmSync("dist", { recursive: true, force: true });
try {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc], { stdio: "inherit" });
} catch {
  process.exit(1);
}

// Node takes longer to find and link many small modules than to run them. The entries share their
// chunks, so there is one `TiogaError`.
const library = await link(
  Object.fromEntries(entries.map((entry) => [/([^/]+)\.js$/.exec(entry.node)[1], entry.default])),
);
// Apart from the library, whose chunks its on-demand imports would cut into many.
const command = await link({ main: "dist/cli/main.js", worker: "dist/cli/folder/worker.js" });
const search = await link({ search: "dist/site/browser/main.js" });

await library.write({
  dir: "dist/bundled",
  chunkFileNames: "chunks/[name].js",
  hoistTransitiveImports: false,
  sourcemap: true,
  // The maps of the plain modules have them.
  sourcemapExcludeSources: true,
});
rmSync("dist/cli", { recursive: true });
await command.write({
  dir: "dist/cli",
  chunkFileNames: "[name].js",
  hoistTransitiveImports: false,
});
// A classic script, since a page from `file://` may not load modules.
await search.write({ dir: "dist/bundled", format: "iife" });
chmodSync("dist/cli/main.js", 0o755);

/** Joins our own modules. No library is copied in. */
function link(input) {
  return rollup({
    input,
    external: (id, importer) => importer !== undefined && !/^[./]/.test(id),
    treeshake: { moduleSideEffects: "no-external" },
    plugins: [{ name: "maps-that-lead-to-typescript", load: loadWithMap }],
    onwarn({ message }) {
      throw new Error(message);
    },
  });
}

function loadWithMap(path) {
  return { code: readFileSync(path, "utf8"), map: readFileSync(`${path}.map`, "utf8") };
}
