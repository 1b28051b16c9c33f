import js from "@eslint/js";
import { createTypeScriptImportResolver } from "eslint-import-resolver-typescript";
import { importX } from "eslint-plugin-import-x";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

// A folder may import only from those before it. Those in one list may not import each other.
const layers = [
  "rope",
  "document",
  "format",
  ["writer", "reader"],
  "log",
  "repair",
  "io",
  "diff",
  "lex822",
  "mail",
  "arbitraries",
  "node",
  "toolkit/interpress",
  "toolkit/display",
  "toolkit/convert",
  "toolkit/site",
  "toolkit/cli",
];

const zones = layers.flatMap((layer, rank) =>
  [layer].flat().map((folder) => {
    const barred = layers
      .slice(rank)
      .flat()
      .filter((other) => other !== folder);
    return {
      target: `./src/${folder}`,
      from: ["./src/index.ts", ...barred.map((other) => `./src/${other}`)],
    };
  }),
);

export default defineConfig(
  { ignores: ["dist", "docs/api", "examples/viewer/viewer.bundle.js"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { curly: ["error", "multi-line"] },
  },
  {
    files: ["src/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts"],
      "import-x/resolver-next": [createTypeScriptImportResolver()],
    },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/prefer-promise-reject-errors": ["error", { allowThrowingUnknown: true }],
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
      "import-x/no-restricted-paths": ["error", { zones }],
    },
  },
  {
    files: ["src/**/*.ts"],
    ignores: ["src/node/**", "src/toolkit/cli/**", "src/format/platform/node.ts"],
    rules: { "import-x/no-nodejs-modules": "error" },
  },
);
