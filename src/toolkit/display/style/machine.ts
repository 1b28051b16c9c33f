// The stack machine that runs styles.

import { standardFormat, type Parameters } from "./standard-style.js";
import { MAX_DEPTH, tokenize, type Token } from "./tokens.js";
import { BAD_OPERAND, WORDS } from "./words.js";

/** A document's own rules, by name. */
export type Rules = ReadonlyMap<string, { tokens: readonly Token[]; isForScreen: boolean }>;

export const NO_RULES: Rules = new Map();

/** What the machines of one node share. Rules may ask about the node's `comment` and `depth`. */
interface Context {
  comment: boolean;
  depth: number;
  /** The steps that the whole document may still take. */
  budget: { steps: number };
}

const MAX_STACK = 64;
/** For one property, or one format's rule. */
const MAX_STEPS = 2000;

/**
 * Runs styles for one node or one stretch of text. A word that is unknown or lacks its operands
 * clears the stack, and the rest runs. Passing a limit stops the machine for good.
 */
export class Machine {
  /** Once it is set, the parameters and rules must not be used. */
  isOverLimit = false;
  /** The last standard format that the program called by name. */
  calledFormat?: string;
  stack: (Token | boolean)[] = [];
  private steps = 0;
  private depth = 0;

  constructor(
    readonly context: Context,
    public rules: Rules,
    public parameters: Parameters,
  ) {}

  /** Runs a program, as text or as tokens, on an empty stack. */
  run(program: string | readonly Token[]): this {
    this.stack = [];
    this.steps = MAX_STEPS;
    if (typeof program !== "string") this.call(program);
    else if (this.context.budget.steps < program.length / 4) this.isOverLimit = true;
    else {
      this.context.budget.steps -= program.length / 4;
      this.call(tokenize(program) ?? []);
    }
    return this;
  }

  call(tokens: readonly Token[]): void {
    if (this.depth++ > MAX_DEPTH) this.isOverLimit = true;
    for (const token of tokens) {
      this.isOverLimit ||= --this.steps < 0 || --this.context.budget.steps < 0;
      if (this.isOverLimit) break;
      try {
        if (typeof token === "string") this.runWord(token);
        else this.push(token);
      } catch (error) {
        if (error !== BAD_OPERAND) throw error;
        this.stack = [];
      }
    }
    this.depth--;
  }

  push(value: Token | boolean): void {
    if (typeof value === "number" && !Number.isFinite(value)) throw BAD_OPERAND;
    if (this.stack.push(value) > MAX_STACK) this.isOverLimit = true;
  }

  private runWord(name: string): unknown {
    const own = this.rules.get(name);
    if (own) return this.call(own.tokens);
    const word = WORDS.get(name);
    if (word) return word(this);
    const format = standardFormat(name);
    if (!format) throw BAD_OPERAND;
    this.calledFormat = name;
    return this.call(format);
  }
}
