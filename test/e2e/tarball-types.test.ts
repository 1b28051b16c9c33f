// What a fresh project sees: the packed files, fast-check, and no other package's types.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import ts from "typescript";
import { afterAll, beforeAll, expect, it } from "vitest";
import { projectRoot } from "../support/command.js";
import { installPacked } from "../support/tarball.js";

const { exports } = JSON.parse(readFileSync(join(projectRoot, "package.json"), "utf8"));
const entries = Object.keys(exports)
  .filter((entry) => exports[entry].types)
  .map((entry) => `tioga-io${entry.slice(1)}`);
const folder = mkdtempSync(join(tmpdir(), "tioga-"));
const user = join(folder, "user.mts");

beforeAll(() => {
  installPacked(folder, ["fast-check"]);
  writeFileSync(
    user,
    entries.map((entry, at) => `import * as entry${at} from "${entry}";`).join("\n"),
  );
});
afterAll(() => rmSync(folder, { recursive: true }));

function programWith(settings) {
  const strict = { target: "es2022", strict: true, exactOptionalPropertyTypes: true, types: [] };
  const { options } = ts.convertCompilerOptionsFromJson({ ...strict, ...settings }, folder);
  return ts.createProgram([user], { ...options, skipDefaultLibCheck: true });
}

it.each([
  ["nodenext", "nodenext"],
  ["bundler", "esnext"],
])("every entry compiles under %s resolution, without skipLibCheck", (moduleResolution, module) => {
  const diagnostics = ts.getPreEmitDiagnostics(programWith({ module, moduleResolution }));
  expect(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({}))).toBe("");
});

it("every optional member of an argument accepts undefined", () => {
  const program = programWith({ module: "nodenext" });
  const checker = program.getTypeChecker();
  const isOurs = (symbol) => symbol.declarations?.[0].getSourceFile().fileName.includes("tioga-io");
  // Documents and messages are data that we also return, where a member is there or is not.
  const DATA =
    /^(TiogaNode|TiogaDocument|Headers|Message|MailMessage|Mailbox|Group|Address|Change|Conflict)/;
  const [seen, refusing, accepting] = [new Set(), new Set(), new Set()];

  function checkArgument(type) {
    if (seen.has(type) || DATA.test((type.aliasSymbol ?? type.symbol)?.name)) return;
    seen.add(type);
    if (type.isUnion()) return type.types.forEach(checkArgument);
    if (checker.isArrayType(type)) return checker.getTypeArguments(type).forEach(checkArgument);
    for (const member of type.getProperties().filter(isOurs)) {
      const [declaration] = member.declarations;
      if (!ts.isPropertySignature(declaration)) continue;
      const declared = checker.getTypeFromTypeNode(declaration.type);
      if (declaration.questionToken) {
        const accepts = checker.isTypeAssignableTo(checker.getUndefinedType(), declared);
        const name = `${declaration.parent.name?.text ?? "an object"}.${member.name}`;
        (accepts ? accepting : refusing).add(name);
      }
      checkArgument(declared);
    }
  }

  function checkCalls(type) {
    if (seen.has(type)) return;
    seen.add(type);
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      for (const parameter of signature.parameters) {
        checkArgument(checker.getTypeOfSymbol(parameter));
      }
      checkCalls(checker.getAwaitedType(signature.getReturnType()));
    }
    for (const member of type.getProperties().filter(isOurs)) {
      if (member.flags & ts.SymbolFlags.Method) checkCalls(checker.getTypeOfSymbol(member));
    }
  }

  for (const { moduleSpecifier } of program.getSourceFile(user).statements) {
    for (const name of checker.getExportsOfModule(checker.getSymbolAtLocation(moduleSpecifier))) {
      checkCalls(checker.getTypeOfSymbol(name));
    }
  }
  expect([...refusing]).toEqual([]);
  expect(accepting).toContain("Limits.maxDepth");
});
