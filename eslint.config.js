import js from "@eslint/js";
import { createTypeScriptImportResolver } from "eslint-import-resolver-typescript";
import { importX } from "eslint-plugin-import-x";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

// A folder may import only from those before it.
const layers = [
  "rope",
  "document",
  "format",
  "writer",
  "reader",
  "lex822",
  "mail",
  "convert",
  "arbitraries",
  "node",
  "cli",
];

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
      "import-x/no-restricted-paths": [
        "error",
        {
          zones: layers.map((layer, rank) => ({
            target: `./src/${layer}`,
            from: ["./src/index.ts", ...layers.slice(rank + 1).map((later) => `./src/${later}`)],
          })),
        },
      ],
    },
  },
  {
    files: ["src/**/*.ts"],
    ignores: ["src/node/**", "src/cli/**"],
    rules: { "import-x/no-nodejs-modules": "error" },
  },
);
