// Node takes longer to find and link many small modules than to run them, so dist has few.
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { relative } from "node:path";
import commonjs from "@rollup/plugin-commonjs";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { rollup } from "rollup";
import license from "rollup-plugin-license";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));

/** Any other library is copied in: docs/architecture.md says why. */
const OUTSIDE = Object.keys({
  ...manifest.dependencies,
  ...manifest.peerDependencies,
  ...manifest.imports,
});

/** Most of `tioga-io/convert`. In a file of its own, a user's bundler can leave it out. */
const MARKDOWN = /markdown|micromark|mdast|unist|character-(entities|reference)/;

/** The entries share their chunks, so there is one `TiogaError`. */
export function bundleLibrary() {
  const entries = Object.values(manifest.exports).flatMap((entry) => entry.default ?? []);
  const input = Object.fromEntries(
    [...entries, manifest.imports["#zlib"].default].map((path) => [
      path.slice("./dist/".length, -".js".length),
      path.replace("dist", "build"),
    ]),
  );
  return bundle(input, "dist", {
    chunkFileNames: "chunks/[name].js",
    onlyExplicitManualChunks: true,
    manualChunks: (id) => (MARKDOWN.test(relative("", id)) ? "markdown" : undefined),
  });
}

/** Apart from the library, whose chunks its on-demand imports would cut into many. */
export function bundleCommand() {
  const input = { main: "build/cli/main.js", worker: "build/cli/folder/worker.js" };
  return bundle(input, "dist/cli", { chunkFileNames: "[name].js", sourcemap: false });
}

/** A classic script, since a page from `file://` may not load modules. The command copies it. */
export function bundleSearchScript() {
  const input = { search: "build/site/browser/main.js" };
  return bundle(input, "dist/site", { format: "iife", sourcemap: false });
}

async function bundle(input, dir, output) {
  const bundled = await rollup({
    input,
    external: (id) =>
      isBuiltin(id) || OUTSIDE.some((name) => id === name || id.startsWith(`${name}/`)),
    treeshake: { moduleSideEffects: "no-external" },
    plugins: [
      compiledWithMaps,
      // Neither "node" nor "browser": the code that is left runs anywhere.
      nodeResolve({ exportConditions: ["worker", "production"] }),
      commonjs(),
      licenses(`${dir}/THIRD-PARTY-LICENSES.txt`),
    ],
    onwarn({ code, ids, message }) {
      if (code === "CIRCULAR_DEPENDENCY" && ids[0].includes("node_modules")) return;
      throw new Error(message);
    },
  });
  await bundled.write({ dir, sourcemap: true, hoistTransitiveImports: false, ...output });
}

/** Makes the bundles' source maps lead back to the TypeScript. */
const compiledWithMaps = {
  name: "compiled-with-maps",
  load(id) {
    if (id.includes("\0") || relative("", id).includes("node_modules")) return null;
    return { code: readFileSync(id, "utf8"), map: readFileSync(`${id}.map`, "utf8") };
  },
};

function licenses(output) {
  const plugin = license({ thirdParty: { output } });
  // It leaves the code as it is, but its result would make each source map four times as large.
  return { ...plugin, renderChunk: (...chunk) => void plugin.renderChunk(...chunk) };
}
