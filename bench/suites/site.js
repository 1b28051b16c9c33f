// A whole archive as a site, against its pages alone. The archive is made of copies of the corpus.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { dataFileName, RECEIVER } from "../../dist/toolkit/site/search/files.js";
import { Searcher } from "../../dist/toolkit/site/search/searcher.js";
import { toHtml } from "../../dist/toolkit/convert/index.js";
import { readDocument, walk, writeDocument } from "../../dist/index.js";
import { realFolder } from "../inputs.js";
import { report } from "../measure.js";
import { figure } from "../table.js";

const PAGES = 3840;
const HEAP_MB = 128;
const QUERIES = [
  "rope",
  "Rope.Concat",
  "the",
  "atkinson 1985",
  '"end of file"',
  "get*",
  "how to use the viewer package",
];
const RESULTS_IN_VIEW = 10;

const command = fileURLToPath(new URL("../../dist/toolkit/cli/main.js", import.meta.url));

/** Each copy but the first has its compound names changed, so that it brings words of its own. */
function* archiveFiles(corpus) {
  const names = fs
    .readdirSync(corpus, { recursive: true })
    .filter((name) => /\.(tioga|mesa)$/.test(name));
  for (let copy = 0; ; copy++) {
    const renamed = (text) =>
      copy === 0 ? text : text.replace(/\b[A-Za-z](?=[a-z]*[A-Z][a-z])/g, "QJZK"[copy - 1]);
    // Source code is nine tenths of the real archive.
    for (const name of names.filter((name) => copy === 0 || name.endsWith(".mesa"))) {
      const document = readDocument(fs.readFileSync(join(corpus, name)));
      for (const { node } of walk(document.root)) node.text = renamed(node.text);
      const path = renamed(name).replace(/^[^/]+\/([^/]+)/, `$1${copy || ""}`);
      yield [path, writeDocument(document, { dialect: "classic" })];
    }
  }
}

function save(path, content) {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.writeFileSync(path, content);
}

function seconds(job) {
  const start = performance.now();
  job();
  return (performance.now() - start) / 1000;
}

/** What the front page would load to show the first results. */
async function bytesFor(query, folder) {
  const sizes = new Map([["search.js", fs.statSync(join(folder, "search.js")).size]]);
  const searcher = new Searcher(async (kind, number) => {
    const script = fs.readFileSync(join(folder, dataFileName(kind, number)));
    sizes.set(dataFileName(kind, number), script.length);
    return new Function(RECEIVER, `return ${script}`)((_, data) => data);
  });
  const { results } = await searcher.search(query);
  for (const result of results.slice(0, RESULTS_IN_VIEW)) await searcher.detailsOf(result);
  return [...sizes.values()].reduce((total, size) => total + size);
}

async function measure(corpus, folder) {
  const [archive, pages, site] = ["archive", "pages", "site"].map((name) => join(folder, name));
  const names = [];
  for (const [name, bytes] of archiveFiles(corpus)) {
    save(join(archive, name), bytes);
    if (names.push(name) === PAGES) break;
  }
  const alone = seconds(() => {
    for (const name of names) {
      const document = readDocument(fs.readFileSync(join(archive, name)));
      save(join(pages, name), toHtml(document, { source: name.endsWith(".mesa") || undefined }));
    }
  });
  const convert = (...flags) => {
    const line = [...flags, command, "convert", archive, "-o", site, "--to", "html"];
    execFileSync(process.execPath, line, { stdio: "pipe" });
  };
  const whole = seconds(convert);
  const cramped = seconds(() => convert(`--max-old-space-size=${HEAP_MB}`));

  report(`${PAGES} pages alone, with toHtml on one thread`, alone, "s");
  report("the site, which needs idle cores", whole / alone, "× that", { atMost: 2 });
  report(`again, in ${HEAP_MB} MB heaps`, cramped / alone, "× that");
  const frontPage = fs.statSync(join(site, "index.html")).size / 1000;
  report("front page", frontPage, "KB", { atMost: 150 });
  let largest = 0;
  for (const query of QUERIES) {
    const bytes = await bytesFor(query, join(site, "search-index"));
    report(`loaded for ${query}`, bytes / 1000, "KB", { atMost: 2000 });
    largest = Math.max(largest, bytes);
  }
  figure("site", whole.toFixed(0));
  figure("site-front", frontPage.toFixed(0));
  figure("site-query", (largest / 1e6).toFixed(1));
}

const corpus = realFolder("TIOGA_CORPUS", "corpus");
if (corpus) {
  const folder = fs.mkdtempSync(join(tmpdir(), "tioga-bench-"));
  await measure(corpus, folder).finally(() => fs.rmSync(folder, { recursive: true }));
} else {
  console.log("  skipped: TIOGA_CORPUS is not set");
}
