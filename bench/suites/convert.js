// The converters on real files: fromJson against JSON.parse, and each exporter against
// JSON.stringify of the same trees, which is the plainest way to turn them into text.
import { styledText } from "tioga-io";
import * as convert from "tioga-io/convert";
import { sampleRoots } from "../inputs.js";
import { medians, report } from "../measure.js";
import { figure } from "../table.js";

const { fromJson, toHtml, toJson } = convert;
const TIMING = { rounds: 3, time: 1, iterations: 1 };

const documents = sampleRoots()
  .roots.filter((_, at) => at % 3 === 0)
  .map((root) => ({ root, dialect: "classic" }));
const each = (inputs, call) => () => inputs.forEach((input) => call(input));

const jsons = documents.map((document) => Buffer.from(toJson(document)).toString());
const parsing = { ours: each(jsons, fromJson), peer: each(jsons, JSON.parse) };
const parsed = await medians(parsing, { ...TIMING, rounds: 7 });
report("fromJson, against JSON.parse", parsed.peer / parsed.ours, "×", { atLeast: 0.6 });
await figure("from-json", (parsed.peer / parsed.ours).toFixed(1));

// Measuring its bytes makes a string flat, as writing it would.
const exporting = (call) => each(documents, (document) => Buffer.byteLength(call(document)));
const names = ["toJson", "toText", "toMarkdown", "toPandoc", "toHtml"];
const jobs = Object.fromEntries(names.map((name) => [name, exporting(convert[name])]));
const ms = await medians({ ...jobs, peer: exporting(JSON.stringify) }, TIMING);
for (const name of names) report(`${name}, against JSON.stringify`, ms.peer / ms[name], "×");
const megabytes = documents.reduce((sum, each) => sum + Buffer.byteLength(toHtml(each)), 0) / 1e6;
report("toHtml, of HTML", megabytes / (ms.toHtml / 1000), "MB/s");
await figure("to-html", (megabytes / (ms.toHtml / 1000)).toFixed(0));

/** One stretch of text with `count` properties, across `count` runs. */
function crowded(count) {
  const runs = Array.from({ length: count }, (_, at) => ({ text: "ab", looks: at % 2 ? "b" : "" }));
  const props = runs.map((_, at) => ({ name: `P${at}`, value: "v" }));
  return { root: { ...styledText(...runs), charProps: [{ length: 2 * count, props }] } };
}

const [small, large] = [crowded(1000), crowded(8000)];
const scaled = await medians({ small: () => toHtml(small), large: () => toHtml(large) }, TIMING);
report("toHtml, time for 8 times the runs and properties", scaled.large / scaled.small, "×", {
  atMost: 16,
});
