// The stack machine that runs styles, and the parameters that they set. Lengths are in points.

import { standardFormat, standardWord } from "./standard-style.js";
import { MAX_DEPTH, type Block, type Name, type Token } from "./tokens.js";

const MAX_STACK = 64;
const MAX_RULES = 256;
/** For one property, or one format's rule. */
const MAX_STEPS = 2000;

export type Value = Token | boolean;

/** A built-in word. It returns whether it found the operands that it needs. */
export type Word = (machine: Machine) => boolean;

export interface Rule {
  tokens: readonly Token[];
  isForScreen: boolean;
}

/** A document's own rules, by name. */
export type Rules = ReadonlyMap<string, Rule>;

export const NO_RULES: Rules = new Map();

/** The steps that a whole document may still take. */
export interface Budget {
  steps: number;
}

/** What rules may ask about their node. */
export interface Subject {
  comment: boolean;
  depth: number;
}

/**
 * Runs styles for one node or one stretch of text. A word that is unknown or lacks its operands
 * clears the stack, and the rest runs. Passing a limit stops the machine for good.
 */
export class Machine {
  /** Once it is set, the parameters and rules must not be used. */
  isOverLimit = false;
  /** The last standard format that the program called by name. */
  calledFormat?: string;
  private stack: Value[] = [];
  private steps = 0;
  private depth = 0;
  private ownRules?: Map<string, Rule>;

  constructor(
    private readonly words: ReadonlyMap<string, Word>,
    public rules: Rules,
    public parameters: Parameters,
    readonly subject: Subject,
    private readonly budget: Budget,
  ) {}

  /** Starts with an empty stack. */
  run(tokens: readonly Token[]): void {
    this.stack = [];
    this.steps = MAX_STEPS;
    this.call(tokens);
  }

  call(tokens: readonly Token[]): true {
    if (this.depth++ > MAX_DEPTH) this.isOverLimit = true;
    for (const token of tokens) {
      if (!this.spend(1)) break;
      const isWord = typeof token === "object" && token.kind === "word";
      if (!(isWord ? this.runWord(token.text) : this.push(token))) this.stack.length = 0;
    }
    this.depth--;
    return true;
  }

  /** Refuses a number that is not finite. */
  push(value: Value): boolean {
    if (typeof value === "number" && !Number.isFinite(value)) return false;
    if (this.stack.push(value) > MAX_STACK) this.isOverLimit = true;
    return true;
  }

  pop(): Value | undefined {
    return this.stack.pop();
  }

  popNumber(): number | undefined {
    const value = this.pop();
    return typeof value === "number" ? value : undefined;
  }

  /** A string, or a word that pushed itself. */
  popName(): string | undefined {
    const value = this.pop();
    return isName(value) ? value.text : undefined;
  }

  popBlock(): Block | undefined {
    const value = this.pop();
    return typeof value === "object" && value.kind === "block" ? value : undefined;
  }

  /** Pops the top only if it is one of these words. */
  popWord(...words: string[]): string | undefined {
    const top = this.stack.at(-1);
    return isName(top) && top.kind === "word" && words.includes(top.text)
      ? this.popName()
      : undefined;
  }

  /** Other nodes share the rules that this one started with, so it changes a copy. */
  define(name: string, rule: Rule): void {
    if (!this.ownRules) {
      this.spend(this.rules.size);
      this.rules = this.ownRules = new Map(this.rules);
    }
    for (const key of [name, name.toLowerCase()]) {
      if (rule.isForScreen || !this.ownRules.get(key)?.isForScreen) this.ownRules.set(key, rule);
    }
    // A rule may have two names.
    if (this.ownRules.size > 2 * MAX_RULES) this.isOverLimit = true;
  }

  reset(): true {
    this.parameters = initialParameters(this.parameters.numbers.leftIndent);
    return true;
  }

  private runWord(name: string): boolean {
    const own = this.rules.get(name);
    if (own) return this.call(own.tokens);
    const word = this.words.get(name);
    if (word) return word(this);
    const helper = standardWord(name);
    if (helper) return this.call(helper);
    const format = standardFormat(name);
    if (!format) return false;
    this.calledFormat = name;
    return this.call(format);
  }

  private spend(steps: number): boolean {
    if (this.isOverLimit) return false;
    this.steps -= steps;
    this.budget.steps -= steps;
    this.isOverLimit = this.steps < 0 || this.budget.steps < 0;
    return !this.isOverLimit;
  }
}

function isName(value?: Value): value is Name {
  return typeof value === "object" && value.kind !== "block";
}

/**
 * The parameters that hold a number, with their first values.
 * Those about paper are here because rules compute others from them.
 */
export const NUMBERS = {
  size: 10,
  leftIndent: 0,
  firstIndent: 0,
  restIndent: 0,
  tabStops: 20,
  vShift: 0,
  letterspacing: 0,
  backgroundAscent: 0,
  backgroundDescent: 0,
  outlineBoxThickness: 0,
  outlineBoxBearoff: 0,
  leading: 12,
  topLeading: 12,
  bottomLeading: 12,
  lineLength: 432,
};

/** Those that hold a name. */
export const CHOICES = {
  family: "Tioga",
  underlining: "none",
  strikeout: "none",
  lineFormatting: "flushLeft",
  lastLineFormatting: "flushLeft",
};

/** Hue, saturation and brightness, each from 0 to 1. */
export type Color = readonly number[];

const BLACK: Color = [0, 0, 0];

export const COLORS = { text: BLACK, background: BLACK, underline: BLACK, strikeout: BLACK };

export interface Parameters {
  numbers: typeof NUMBERS;
  choices: typeof CHOICES;
  colors: typeof COLORS;
  bold: boolean;
  italic: boolean;
  /** The stops that `tabStop` listed, in ascending order. */
  stops: readonly number[];
}

/** A node gets only the left indent from its parent. */
export function initialParameters(leftIndent = 0): Parameters {
  return {
    numbers: { ...NUMBERS, leftIndent },
    choices: { ...CHOICES },
    colors: { ...COLORS },
    bold: false,
    italic: false,
    stops: [],
  };
}

export function copyOf(parameters: Parameters): Parameters {
  const { numbers, choices, colors } = parameters;
  return {
    ...parameters,
    numbers: { ...numbers },
    choices: { ...choices },
    colors: { ...colors },
  };
}
