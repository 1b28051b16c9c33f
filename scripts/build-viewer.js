// Builds the viewer in examples/viewer, or in the folder given.
import { copyFileSync } from "node:fs";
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
if (resolve(folder) !== resolve("examples/viewer")) {
  copyFileSync("examples/viewer/index.html", resolve(folder, "index.html"));
}
console.log(`Open ${pathToFileURL(resolve(folder, "index.html"))}`);
