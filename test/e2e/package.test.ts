import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { projectRoot, scratchFolder, tiogaPath } from "../support/command.js";

// Each name is a promise: add to these lists, and never take from them.
const EXPORTS = {
  ".": `DocumentWriter FileWriter Rope RopeBuilder TiogaError applyChanges buildTree checkDocument documentStream
    getProp insertNode inspectDocument joinNodes mapNodes moveNode nodeAt openDocument readDocument
    readNodes recoverDocument removeNode replaceRange replaceText ropeSink setLooks setProp sliceNode
    spans splitNode streamSink styledText textBetween urlSource walk writeDocument writeNodes`,
  "./node": "appendDocument fileSink fileSource followNodes loadDocument saveDocument streamSource",
  "./diff": "describeDifferences diffDocuments markConflicts mergeDocuments",
  "./lex822": `CharStream MIME_SPECIALS getSequence lexFieldName lexText lexToken peekToken
    skipWhiteSpace unquote`,
  "./mail": `decodeWords editHeaders flattenAddresses formatField parseAddressList parseDate
    parseHeaders parseMessage parseMessageIds parseParameters readMailbox splitDigest threadMessages`,
  "./convert": `displaySpans fromJson fromMail fromMarkdown fromText htmlStyles toHtml toJson
    toMarkdown toPandoc toSvg toText`,
  "./arbitraries": `damagedFileArbitrary documentArbitrary encodedFileArbitrary
    headerBlockArbitrary mailboxArbitrary messageArbitrary ropeArbitrary tokensArbitrary`,
};

const node = (...args) => String(execFileSync(process.execPath, args, { cwd: projectRoot }));
const importing = (entry) => `import("tioga-io${entry.slice(1)}")`;

describe("the package", () => {
  it("has just these entries", () => {
    const { exports } = JSON.parse(readFileSync(join(projectRoot, "package.json"), "utf8"));
    expect(Object.keys(exports)).toEqual([...Object.keys(EXPORTS), "./package.json"]);
  });

  it.each(Object.entries(EXPORTS))("exports just these names from %s", (entry, names) => {
    const script = `${importing(entry)}.then((entry) => console.log(...Object.keys(entry)))`;
    expect(node("-e", script).trim()).toBe(names.replace(/\s+/g, " "));
  });

  it("throws one class of error from every entry", () => {
    const script = `
      const { TiogaError } = await ${importing(".")};
      const failures = await Promise.allSettled([
        ${importing("./node")}.then(({ fileSource }) => fileSource(7)),
        ${importing("./lex822")}.then(({ CharStream }) => new CharStream(7)),
        ${importing("./mail")}.then(({ parseHeaders }) => parseHeaders(7)),
        ${importing("./convert")}.then(({ fromJson }) => fromJson("{")),
      ]);
      console.log(...failures.map(({ reason }) => reason instanceof TiogaError));`;
    expect(node("--input-type=module", "-e", script)).toBe("true true true true\n");
  });

  it("can be required", () => {
    for (const entry of Object.keys(EXPORTS)) {
      expect(node("-p", `typeof require("tioga-io${entry.slice(1)}")`)).toBe("object\n");
    }
  });

  /** The packages that are imported or required while Node runs with these arguments. */
  function librariesLoadedBy(...args) {
    const folder = scratchFolder();
    const [hooks, log] = ["hooks.mjs", "log"].map((name) => join(folder, name));
    writeFileSync(
      hooks,
      `import { appendFileSync } from "node:fs";
      import { createRequire, register } from "node:module";
      import { isMainThread } from "node:worker_threads";
      const note = (path) => appendFileSync(${JSON.stringify(log)}, path + "\\n");
      export const load = (url, context, next) => (note(url), next(url, context));
      if (isMainThread) {
        register(import.meta.url);
        process.on("exit", () => Object.keys(createRequire(import.meta.url).cache).forEach(note));
      }`,
    );
    node("--import", pathToFileURL(hooks).href, ...args);
    const names = readFileSync(log, "utf8").match(/(?<=node_modules\/)(@[^/]+\/)?[^/]+/g);
    return [...new Set(names)].sort();
  }

  it.each([
    ["tioga-io/lex822", ["-e", importing("./lex822")], []],
    ["tioga --help", [tiogaPath, "--help"], ["commander"]],
  ])("loads little for %s", (_, args, libraries) => {
    expect(librariesLoadedBy(...args)).toEqual(libraries);
  });
});
