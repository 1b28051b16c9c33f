// The workloads of the text suites: real prose in many languages, and the shapes that people give it.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { styledText } from "tioga-io";
import { fromMarkdown } from "tioga-io/convert";
import typescript from "typescript";
import { sampleRoots } from "./inputs.js";

const MODULES = new URL("../node_modules/", import.meta.url);

/** TypeScript's translations, by their folders. A star marks those that the code was tuned on. */
const LANGUAGES = {
  fr: "French *",
  pl: "Polish *",
  de: "German *",
  ru: "Russian *",
  ja: "Japanese *",
  cs: "Czech",
  es: "Spanish",
  it: "Italian *",
  "pt-br": "Portuguese",
  tr: "Turkish",
  ko: "Korean",
  "zh-cn": "Chinese, simplified",
  "zh-tw": "Chinese, traditional",
};

/** The least speeds over msgpackr's, for reading and writing. Other rows should reach 1. */
export const TARGETS = {
  "English *": [1.3, 1.5],
  "French *": [1.3, 1],
  "Polish *": [1.3, 1],
  "Russian *": [2, 1],
  "Japanese *": [2, 1],
  Korean: [2, 1],
  "READMEs, by `fromMarkdown` *": [1.4, 1],
  "The Cedar archive *": [1.5, 1.7],
};

let seed = 1;
const below = (bound) => (seed = (seed * 48271) % 0x7fffffff) % bound;
const oneOf = (choices) => choices[below(choices.length)];

/** Each workload's name, and its documents as JSON, which every contender's process can parse. */
export function* workloads() {
  const english = Object.values(typescript.Diagnostics).map(({ message }) => message);
  yield ["English *", documentsOf(() => paragraph(english))];
  for (const [folder, name] of Object.entries(LANGUAGES)) {
    const file = new URL(`typescript/lib/${folder}/diagnosticMessages.generated.json`, MODULES);
    const messages = Object.values(JSON.parse(readFileSync(file, "utf8")));
    yield [name, documentsOf(() => paragraph(messages))];
  }
  const withEmoji = (at) => paragraph(english, at % 2 ? ` ${oneOf(["😀", "🎉", "👍"])}` : "");
  yield ["English, an emoji in every other node *", documentsOf(withEmoji)];
  yield ["Notes, each with an id and a link *", documentsOf(() => note(english))];
  yield ["READMEs, by `fromMarkdown` *", JSON.stringify(readmes())];
  const { roots, isReal } = sampleRoots();
  yield [
    isReal ? "The Cedar archive *" : "Generated code",
    JSON.stringify(roots.map((root) => ({ root }))),
  ];
}

function documentsOf(makeNode) {
  const children = () => Array.from({ length: 200 }, (_, at) => makeNode(at));
  return JSON.stringify(
    Array.from({ length: 100 }, () => ({ root: { text: "", children: children() } })),
  );
}

/** Two or three messages. In one paragraph of three, the second is bold. */
function paragraph(messages, end = "") {
  const [first, second] = [`${oneOf(messages)} `, oneOf(messages)];
  const rest = (below(2) ? ` ${oneOf(messages)}` : "") + end;
  if (below(3) > 0) return { text: first + second + rest, format: "body" };
  return { ...styledText(first, { text: second, looks: "b" }, rest), format: "body" };
}

function note(messages) {
  const link = { name: "Link", value: `https://example.org/notes/${below(1e6)}` };
  const words = styledText(
    `${oneOf(messages)} `,
    { text: "See this", looks: "", props: [link] },
    ".",
  );
  return { ...words, props: [{ name: "id", value: below(2 ** 30).toString(36) }] };
}

function readmes() {
  return readdirSync(MODULES)
    .map((name) => new URL(`${name}/README.md`, MODULES))
    .filter((file) => existsSync(file))
    .map((file) => ({ root: fromMarkdown(readFileSync(file, "utf8")).root }));
}
