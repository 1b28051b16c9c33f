import type { Command } from "commander";

interface Subcommand {
  name: string;
  summary: string;
  /** `define` adds the arguments, options and action. */
  load: () => Promise<{ define: (command: Command) => void }>;
}

export const subcommands: Subcommand[] = [];
