// Bundles the viewer's script into examples/viewer, or into the folder given.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

const [folder = "examples/viewer"] = process.argv.slice(2);

await build({
  entryPoints: ["examples/viewer/viewer.js"],
  outfile: resolve(folder, "viewer.bundle.js"),
  bundle: true,
  minify: true,
  // Browsers load no module from file://.
  format: "iife",
});
console.log(`Open ${pathToFileURL(resolve(folder, "index.html"))}`);
