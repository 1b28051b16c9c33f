// A small use of each entry of the package, with its right answer. Each is run as source text.

export const USES = {
  "tioga-io": [
    ({ readDocument, writeDocument, styledText }) => {
      const document = { root: styledText("a ← é"), props: { id: 7 } };
      const { root, props } = readDocument(writeDocument(document, { log: true }));
      return [root.text, props.id];
    },
    ["a ← é", 7],
  ],
  "tioga-io/diff": [
    ({ mergeDocuments }) => {
      const versions = ["a b c", "A b c", "a b C"].map((text) => ({ root: { text } }));
      return mergeDocuments(...versions).document.root.text;
    },
    "A b C",
  ],
  "tioga-io/lex822": [
    ({ CharStream, lexToken }) => lexToken(new CharStream("ann@example.org")).token,
    "ann",
  ],
  "tioga-io/mail": [
    async ({ editHeaders, readMailbox }) => {
      const message = "Subject: =?koi8-r?B?5ME=?=\n\nHello\n\x1f";
      const file = editHeaders(message, { To: [{ name: "Zoë", address: "zoe@example.org" }] });
      const { format, headers } = (await readMailbox(new Blob([file]).stream()).next()).value;
      return [format, headers.subject, headers.to[0].name];
    },
    ["its", "Да", "Zoë"],
  ],
  "tioga-io/convert": [
    ({ fromMarkdown, toMarkdown }) => toMarkdown(fromMarkdown("**Caf&eacute;** &hearts;")),
    "**Café** ♥\n",
  ],
  "tioga-io/arbitraries": [
    ({ documentArbitrary }) => typeof documentArbitrary({ content: "prose" }).generate,
    "function",
  ],
};

export const NODE_USES = {
  ...USES,
  "tioga-io/node": [
    async ({ fileSink, fileSource }) => {
      const sink = await fileSink("a", { lock: "fail" });
      await sink.write(new Uint8Array(3));
      await sink.close();
      const source = await fileSource("a");
      await source.close();
      return source.size;
    },
    3,
  ],
};
