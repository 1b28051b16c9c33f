import fc from "fast-check";
import { expect, it } from "vitest";
import { encodedFileArbitrary } from "../../src/arbitraries/encoded-files.js";
import { recoverDocument } from "../../src/index.js";
import { join } from "../support/notation.js";
import { tar } from "../support/tar.js";

it.each([
  ["cat", join],
  ["tar", tar],
])("every document is kept after %s", (_, bundle) => {
  const files = fc.array(encodedFileArbitrary({ maxNodes: 6 }), { minLength: 2, maxLength: 4 });
  fc.assert(
    fc.property(files, (files) => {
      const { outcome, document } = recoverDocument(bundle(...files.map(({ bytes }) => bytes)));
      const [first, ...others] = files.map(({ document }) => document.root);
      expect(outcome).toBe("salvaged");
      expect(document.root).toEqual({ ...first, children: [...(first.children ?? []), ...others] });
    }),
  );
});
