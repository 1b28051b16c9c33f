import type { Command } from "commander";

interface Subcommand {
  name: string;
  summary: string;
  /** `define` adds the arguments, options and action. */
  load: () => Promise<{ define: (command: Command) => void }>;
}

export const subcommands: Subcommand[] = [
  {
    name: "convert",
    summary: "convert a file or a folder: Tioga, text, Markdown, HTML, JSON",
    load: () => import("./commands/convert.js"),
  },
  {
    name: "info",
    summary: "show a file's dialect, sizes, counts, formats and properties",
    load: () => import("./commands/info.js"),
  },
  {
    name: "check",
    summary: "list every problem in files and folders",
    load: () => import("./commands/check.js"),
  },
  {
    name: "inspect",
    summary: "dump a file's parts, ops and trailer with their offsets",
    load: () => import("./commands/inspect.js"),
  },
  {
    name: "recover",
    summary: "undo the damage to a file, or save what is left",
    load: () => import("./commands/recover.js"),
  },
  {
    name: "catalog",
    summary: "list the titles, authors, keywords and abstracts in a folder",
    load: () => import("./commands/catalog.js"),
  },
  {
    name: "grep",
    summary: "search the text of Tioga files",
    load: () => import("./commands/grep.js"),
  },
  {
    name: "headers",
    summary: "print the headers of messages, mailboxes and folders of mail",
    load: () => import("./commands/headers.js"),
  },
  {
    name: "mbox",
    summary: "turn mailboxes of any age into one mbox for today's mail programs",
    load: () => import("./commands/mbox.js"),
  },
  {
    name: "attachments",
    summary: "save the attachments of messages and mailboxes to a folder",
    load: () => import("./commands/attachments.js"),
  },
];
