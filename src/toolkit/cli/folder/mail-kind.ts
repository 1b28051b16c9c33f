import { stat } from "node:fs/promises";
import { readMailbox } from "../../../mail/mailboxes/read-mailbox.js";
import { rethrowNaming, systemPath } from "../../../node/paths.js";
import type { FoundFile } from "../input/find-files.js";
import { maildirPart } from "../mail/input.js";
import { openMail } from "../mail/open-mail.js";
import { reportWarning } from "../report.js";

/** A `"message"` is a file to itself, and a `"delivery"` is one in a maildir. */
export type MailKind = "mailbox" | "message" | "delivery";

/** False for a file that is not mail. One that the user named is taken for a mailbox. */
export async function kindOfMail({ path, named }: FoundFile): Promise<MailKind | false> {
  if (!named) {
    const part = await maildirPart(path);
    return part ? part !== "tmp" && "delivery" : kindOfContent(path);
  }
  if (path === "-" || !(await stat(systemPath(path)).catch(rethrowNaming(path))).isFile()) {
    throw new Error("A site reads its mail twice, so it needs a file or a folder and not a pipe");
  }
  if (!(await kindOfContent(path))) reportWarning("It is neither a mailbox nor a message", path);
  return "mailbox";
}

async function kindOfContent(path: string): Promise<MailKind | false> {
  for await (const content of openMail(path)) {
    if (content.kind !== "mail") break;
    for await (const { format } of readMailbox(content.chunks, { skipBodies: true })) {
      const isAlone = format === "message" || format === "emlx" || /\.eml$/i.test(path);
      return isAlone ? "message" : "mailbox";
    }
  }
  return false;
}
