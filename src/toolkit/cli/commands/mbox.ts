// `tioga mbox`: the messages of any mailboxes as one mbox.

import type { Command } from "commander";
import type { MailProblem } from "../../../mail/problem.js";
import { mboxEntry } from "../../../mail/writing/mbox-entry.js";
import { counted } from "../../display/wording.js";
import type { FoundFile } from "../find-files.js";
import { addMailInput, listMailFiles, readMessages, type MailOptions } from "../mail.js";
import { checkOutput, modeFor, writeOutput } from "../output.js";

interface Flags extends MailOptions {
  output: string;
}

/** Small messages are written together, in about this many bytes. */
const BATCH_BYTES = 1 << 18;

const MORE_HELP = `
Dates, addresses and ids are rewritten in modern form, and the old values kept
in X-Original- fields. If any input cannot be read, the output is not written.`;

export function define(command: Command): void {
  command.option("-o, --output <file>", "the mbox to write; - for standard output", "-");
  addMailInput(command).addHelpText("after", MORE_HELP).action(run);
}

async function run(inputs: string[], flags: Flags, command: Command): Promise<void> {
  const { output, terminal } = flags;
  // All are listed first, so that the output's own temporary file is never among them.
  const files = listMailFiles(inputs, flags);
  for (const { path } of files) checkOutput(command, path, output, false);
  const mode = modeFor([...inputs, ...files.map(({ path }) => path)], output);
  await terminal.attempt(output === "-" ? "standard output" : output, () =>
    writeOutput(output, batchesOf(files, flags), { terminal, mode }),
  );
}

/** Throws at its end unless every input was read whole, so that an earlier output stays. */
async function* batchesOf(files: FoundFile[], flags: Flags): AsyncGenerator<Uint8Array> {
  const { output, terminal } = flags;
  const batch: Uint8Array[] = [];
  let count = 0;
  let size = 0;
  for (const file of files) {
    try {
      let lastFault: MailProblem | undefined;
      for await (const message of readMessages(file, flags)) {
        const { problems } = message.headers;
        const doubt = problems.find(({ code }) => code === "MORE_MESSAGES");
        const offset = (message.offset ?? 0) + (doubt?.offset ?? 0);
        if (doubt) terminal.warn(`${doubt.message} (at offset ${offset})`, file.path);
        lastFault = problems.find(({ code }) => code === "BAD_LENGTH" || code === "BAD_STAMP");
        const entry = mboxEntry(message);
        count++;
        batch.push(entry);
        if ((size += entry.length) < BATCH_BYTES) continue;
        yield Buffer.concat(batch.splice(0));
        size = 0;
      }
      // Wrong lengths are common, and lose nothing, but a wrong last one may mean a cut file.
      if (lastFault) terminal.warn(`The last message may be cut. ${lastFault.message}`, file.path);
    } catch (error) {
      // The other files are still read, so that one run names every fault.
      terminal.fail(error, file.path);
    }
  }
  yield Buffer.concat(batch);
  const outcome = output === "-" ? "incomplete" : "not written";
  if (terminal.status) throw new Error(`${outcome}, since some input could not be read`);
  if (count === 0) throw new Error("not written, since there is no mail in the input");
  if (terminal.io.stderr.isTTY) terminal.report(`${counted(count, "message")} converted`);
}
