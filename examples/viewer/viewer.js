// `npm run viewer` bundles this for index.html.

import { recoverDocument } from "tioga-io";
import { htmlStyles, toHtml, toMarkdown } from "tioga-io/convert";

const element = (selector) => document.querySelector(selector);
const [picker, save] = [element("#picker"), element("#save")];

/** The document on show, with its file's name. */
let shown;

async function show(file) {
  if (!file) return;
  shown = undefined;
  let html = "";
  const notes = [];
  try {
    const bytes = new Uint8Array(await file.arrayBuffer());
    // Unlike readDocument, this gives what is left of a damaged file.
    const { document, outcome, problems, losses } = recoverDocument(bytes);
    html = toHtml(document, { fragment: true });
    shown = { document, name: file.name };
    notes.push(...problems.map(({ message }) => message));
    if (outcome === "repaired") notes.push("The damage was undone.");
    notes.push(...losses.map((loss) => `Lost: ${loss}`));
  } catch (error) {
    notes.push(`${file.name} can't be shown. ${error.message}`);
  }
  // toHtml escapes all that comes from the file.
  element("main").innerHTML = html;
  element("#notice").textContent = notes.join("\n");
  element("#name").textContent = document.title = file.name;
  element("#hint").hidden = shown !== undefined;
  save.disabled = shown === undefined;
  scrollTo(0, 0);
}

function saveAsMarkdown() {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(
    new Blob([toMarkdown(shown.document)], { type: "text/markdown" }),
  );
  link.download = `${shown.name.replace(/(\.tioga2?)?(!\d+)?$/i, "")}.md`;
  link.click();
  // Some browsers read the address only after the click has returned.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

document.head.appendChild(document.createElement("style")).textContent = htmlStyles;
element("#hint").textContent = "Drop a Tioga file here. It stays on your machine.";
element("#open").addEventListener("click", () => picker.click());
save.addEventListener("click", saveAsMarkdown);
picker.addEventListener("change", async () => {
  await show(picker.files[0]);
  // Otherwise choosing the same file again would do nothing.
  picker.value = "";
});
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  show(event.dataTransfer.files[0]);
});
