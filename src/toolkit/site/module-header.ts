// What a Mesa module says before its body:
//
//     DIRECTORY Rope USING [ROPE], Target: TYPE MachineParms, Old: FROM "Queue";
//     QueueImpl: CEDAR PROGRAM IMPORTS Rope EXPORTS Old = BEGIN

export interface ModuleHeader {
  /** Each name in the `DIRECTORY`, with the module that it stands for. */
  directory: Map<string, string>;
  /** The modules that this one implements. */
  exports: string[];
  /** A configuration's body is a list of modules. */
  isConfiguration: boolean;
}

/** A header is looked for in this many characters of code. */
const MAX_LENGTH = 30_000;

const COMMENT = /--.*?(?:--|$)|<<[^]*?(?:>>|(?![^]))/gm;
const BODY = /\bBEGIN\b|\{/;
const DIRECTORY_ENTRY = /^\s*(\w+)(?:\s*:\s*(?:TYPE\s+(?!USING\b)(\w+)|FROM\s*"(\w+)[."]))?/;

/** `texts` are those of the module's nodes that are no comments. */
export function readModuleHeader(texts: readonly string[]): ModuleHeader {
  const [code] = texts.join("\n").slice(0, MAX_LENGTH).replace(COMMENT, " ").split(BODY, 1);
  const directory = directoryOf(code);
  const [, exported = ""] = /\bEXPORTS\s+(\w+(?:\s*,\s*\w+)*)/.exec(code) ?? [];
  return {
    directory,
    exports: (exported.match(/\w+/g) ?? []).map((name) => directory.get(name) ?? name),
    isConfiguration: /:\s*(?:CEDAR\s+)?CONFIG(?:URATION)?\b/.test(code),
  };
}

/** Whether the header ends in this code. */
export function opensBody(code: string): boolean {
  return BODY.test(code.replace(COMMENT, " "));
}

function directoryOf(code: string): Map<string, string> {
  const directory = new Map<string, string>();
  const [, clause = ""] = /\bDIRECTORY\b([^;]*)/.exec(code) ?? [];
  for (const entry of clause.replace(/\[[^[\]]*\]/g, "").split(",")) {
    const [, name, type, file] = DIRECTORY_ENTRY.exec(entry) ?? [];
    if (name !== undefined) directory.set(name, type ?? file ?? name);
  }
  return directory;
}
