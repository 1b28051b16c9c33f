// `npm run viewer` bundles this for index.html.

import { getProp, recoverDocument, walk } from "tioga-io";
import { htmlStyles, toHtml, toMarkdown, toSvg } from "tioga-io/convert";

const element = (selector) => document.querySelector(selector);
const [picker, save] = [element("#picker"), element("#save")];

/** The document on show, with its Markdown and its file's name less the extension. */
let shown;

/** What the commonest kinds of damage mean to someone who only wants to read the file. */
const CAUSES = {
  TRUNCATED: "The end of this file is missing.",
  TRAILING_JUNK: "This file has extra bytes at its end.",
  LEADING_JUNK: "This file has extra bytes at its start.",
  BYTES_SWAPPED: "This file's bytes are swapped in pairs, as some tapes leave them.",
  LINE_ENDS_CONVERTED: "This file was copied as if it were text, which changed its line ends.",
  RESAVED_AS_UTF8: "This file was saved by a text editor, which changed its bytes.",
  GZIP_COMPRESSED: "This file is compressed.",
  BAD_TEXT: "Some characters of this file can't be read.",
};

async function show([file, ...others]) {
  if (!file) return;
  shown = undefined;
  let html = "";
  let notes;
  try {
    const bytes = new Uint8Array(await file.arrayBuffer());
    if (bytes.length === 0) throw new Error("It is empty: it has no bytes.");
    // Unlike readDocument, this gives what is left of a damaged file.
    const recovery = recoverDocument(bytes, { plainText: true });
    html = toHtml(recovery.document, { fragment: true });
    const stem = file.name.replace(/(\.tioga(?:2|log)?)?(!\d+)?$/i, "");
    const markdown = toMarkdown(recovery.document);
    if (markdown.trim() !== "") shown = { document: recovery.document, markdown, stem };
    notes = notesOn(recovery);
  } catch (error) {
    notes = [`${file.name} can't be shown. ${error.message}`];
  }
  if (others.length > 0) {
    const names = others.map(({ name }) => name).join(", ");
    notes.unshift(`The viewer shows one file at a time, so it did not open ${names}.`);
  }
  // toHtml escapes all that comes from the file.
  element("main").innerHTML = html;
  element("#notice").textContent = notes.join("\n");
  element("#pictures").replaceChildren();
  element("#name").textContent = document.title = file.name;
  element("#hint").hidden = shown !== undefined;
  save.disabled = shown === undefined;
  scrollTo(0, 0);
}

/** What is wrong with a file, and how much of it is shown. */
function notesOn({ document, outcome, problems }) {
  const text = Array.from(walk(document.root), ({ node }) => node.text).join("");
  const characters = `${text.length.toLocaleString("en-US")} characters`;
  const causes = problems.map(({ code }) => CAUSES[code] ?? "This file is damaged.");
  const notes = outcome === "intact" ? [] : [...new Set(causes)];
  if (outcome === "repaired") notes.push("The damage was undone.");
  if (outcome === "salvaged") {
    notes.push(
      `${characters} were recovered. Some text or formatting may be missing.`,
      "The command `tioga recover` lists what was lost.",
    );
  }
  // A Tioga file has its text first, so its front alone can't be told from a text file.
  if (document.dialect === "plain") {
    notes.push(
      "This file has no formatting: it is plain text, or a Tioga file that was cut short.",
      `All of its ${characters} are shown. A cut file has lost its formats, looks, comments and the rest of its text.`,
    );
  }
  if (text.trim() === "") notes.push("The document is empty: it has no text.");
  return notes;
}

function saveAsMarkdown() {
  const { document, markdown, stem } = shown;
  downloadLink(`${stem}.md`, "text/markdown", markdown).click();

  const pictures = Array.from(walk(document.root), ({ node }) => node).filter(
    (node) => ![undefined, "Rule"].includes(getProp(node, "Artwork")),
  );
  if (pictures.length === 0) return;
  const links = pictures
    .flatMap((node) => toSvg(node) ?? [])
    .map((svg, at) => downloadLink(`${stem}.picture-${at + 1}.svg`, "image/svg+xml", svg));
  const count = pictures.length === 1 ? "1 picture" : `${pictures.length} pictures`;
  const offer = links.length > 0 ? " Those that can be drawn can be saved from here:" : "";
  element("#pictures").replaceChildren(
    `The document has ${count}, and the Markdown has only a label for each.${offer}`,
    ...links,
  );
}

/** It lasts as long as the page. */
function downloadLink(name, type, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = link.textContent = name;
  return link;
}

document.head.appendChild(document.createElement("style")).textContent = htmlStyles;
element("#hint").textContent = "Drop a Tioga file here. It stays on your machine.";
element("#open").addEventListener("click", () => picker.click());
save.addEventListener("click", saveAsMarkdown);
picker.addEventListener("change", async () => {
  await show(picker.files);
  // Otherwise choosing the same file again would do nothing.
  picker.value = "";
});
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  show(event.dataTransfer.files);
});
