// How the time for hostile headers, messages and threads grows with their size.
import { parseHeaders, parseMessage, splitDigest, threadMessages } from "tioga-io/mail";
import { cpuMedians, report } from "../measure.js";

const HEADERS = {
  "nested comments": (n) => `To: a@b ${"(".repeat(n)}${")".repeat(n)}`,
  "unclosed comments": (n) => `To: ${"(a ".repeat(n)}`,
  recipients: (n) => `To: ${"Ann <a@b.c>, ".repeat(n)}`,
  "recipients with no commas": (n) => `To: ${"a@b ".repeat(n)}`,
  "commas in a name": (n) => `To: ${"Roe, ".repeat(n)}Ann <a@b.c>`,
  "nested groups": (n) => `To: ${"g: ".repeat(n)}${";".repeat(n)}`,
  "unclosed brackets": (n) => `To: ${"a <[".repeat(n)}`,
  "encoded words": (n) => `Subject: ${"=?utf-8?Q?=C3=A9?= ".repeat(n)}`,
  "unclosed encoded words": (n) => `From: ${"=?utf-8?Q?a".repeat(n)}`,
  "parameter sections": (n) =>
    `Content-Type: a/b${Array.from({ length: n }, (_, i) => `; p*${i}*=%41`).join("")}`,
  "message ids": (n) => `References: ${"<a@b> ".repeat(n)}`,
  hops: (n) => `Received: ${"from a by b 1 ".repeat(n)}`,
  "list addresses": (n) => `List-Help: ${"<a:b> ( <".repeat(n)}`,
  "cut base64": (n) => `Subject: ${"=?utf-8?B?QUJDR?= ".repeat(n)}`,
  folds: (n) => `Date: ${"1\r\n ".repeat(n)}`,
  fields: (n) => "To: a@b\r\n".repeat(n),
};

const each = (n, make) => Array.from({ length: n }, (_, i) => make(i));
const multipart = (boundary) =>
  `Content-Type: multipart/mixed; boundary=${boundary}\n\n--${boundary}\n`;
const encoded = (name) => `Content-Type: a/b\nContent-Transfer-Encoding: ${name}\n\n`;

const MESSAGES = {
  parts: (n) => multipart("b") + "Content-Type: a/b\n\nx\n--b\n".repeat(n - 1),
  "100 MB of base64": (n) => encoded("base64") + `${"QUJD".repeat(19)}\n`.repeat(13 * n),
  "hyphens, 250 levels down": (n) => each(250, multipart).join("") + "\n--x".repeat(n),
  "padding in quoted-printable": (n) => encoded("quoted-printable") + "=   x   ".repeat(n),
  "one flowed paragraph": (n) => `Content-Type: text/plain; format=flowed\n\n${"a \n".repeat(n)}`,
  "unclosed HTML tags": (n) => `Content-Type: text/html\n\n${"<font>a ".repeat(n)}`,
  "quotes in HTML": (n) => `Content-Type: text/html\n\n${"<blockquote>a<br>".repeat(n / 10)}`,
  "begin lines": (n) => `To: a@b\n\n${"begin 644 a\n".repeat(n)}`,
  "rules with no header": (n) => `Subject: Digest\n\n${"---\nTo: a\n".repeat(n)}`,
  "a text digest": (n) => `Subject: Digest\n\n${"---\nFrom: a\nTo: b\n\nx\n".repeat(n / 4)}`,
};

const reply = (i) => `Message-ID: <${i}@a>\nReferences: <${i - 1}@a>\nSubject: Re: x`;
const dateOf = (minute) => new Date(4e11 + minute * 60_000).toUTCString();

const THREADS = {
  "threads of ten": (n) =>
    each(n, (i) => `${reply(i + Math.floor(i / 10))}${Math.floor(i / 10)}\nDate: ${dateOf(i)}`),
  "one chain": (n) => each(n, reply),
  "one chain, even messages first": (n) => each(n, (i) => reply((2 * i) % (n + 1))),
  "loops in a chain": (n) =>
    each(n, (i) => (i < n / 2 ? reply(i) : `References: <${n / 2 - 1}@a> <-1@a>`)),
  "replies by date": (n) =>
    each(n, (i) => `Date: ${dateOf(i)}\nIn-Reply-To: Your message of ${dateOf(i - 1)}`),
  "replies to one minute": (n) =>
    each(
      n,
      (i) => `From: u${i}@a\nDate: ${dateOf(0)}\nIn-Reply-To: Msg of ${dateOf(0)} from u${i - 1}`,
    ),
  "marks in a subject": (n) => [`Subject: ${"[a] Re: ".repeat(n)}`],
};

/** Linear time gives about 4, and quadratic time 16. */
async function measure(title, inputs, prepare, run) {
  console.log(`  ${title}: CPU time for 100,000 over time for 25,000`);
  for (const [name, make] of Object.entries(inputs)) {
    const jobFor = (count) => run.bind(null, prepare(make(count)));
    const { large, small } = await cpuMedians({ large: jobFor(100_000), small: jobFor(25_000) }, 3);
    report(`  ${name} (${large.toFixed(0)} ms)`, large / small, "×", { atMost: 10 });
  }
}

await measure("Headers", HEADERS, String, (text) =>
  parseHeaders(text, { maxHeaderBytes: Infinity }).toJSON(),
);
await measure("Messages", MESSAGES, Buffer.from, (bytes) => {
  const message = parseMessage(bytes);
  return [message.problems, splitDigest(message)];
});
await measure(
  "Threads",
  THREADS,
  (blocks) => blocks.map((block) => ({ headers: parseHeaders(block) })),
  threadMessages,
);
