// The built-in words of the style language. An unknown word only clears the stack, which is just
// right for those that mean nothing on a page, such as `PrintRule`, `style` and `Nest`.

import type { Machine } from "./machine.js";
import { CHOICES, INITIAL, NUMBERS, STANDARD_WORDS } from "./standard-style.js";
import type { Token } from "./tokens.js";

/** A word throws `BAD_OPERAND` unless it finds the operands that it needs. */
type Word = (machine: Machine) => unknown;

export const BAD_OPERAND = new Error("A style's word is unknown, or lacks its operands");

const MAX_STOPS = 32;
const MAX_RULES = 256;

/** In points. `fil` and `fill` stretch almost without end. */
const UNITS = { pt: 1, bp: 1.00375, pc: 12, in: 72.27, cm: 28.45, mm: 2.845, fil: 1e4, fill: 1e8 };
/** As parts of the font's size. */
const FONT_UNITS = { em: 1, en: 0.5, sp: 0.4 };

const ALIGNMENTS = ["flushLeft", "flushRight", "centered", "justified"];

const FACES = new Map<string, { bold?: boolean; italic?: boolean }>([
  ["regular", { bold: false, italic: false }],
  ["bold", { bold: true, italic: false }],
  ["italic", { bold: false, italic: true }],
  ["bold+italic", { bold: true, italic: true }],
  ["+bold", { bold: true }],
  ["-bold", { bold: false }],
  ["+italic", { italic: true }],
  ["-italic", { italic: false }],
]);

const MODIFIERS = ["the", "bigger", "smaller", "percent", "IF", "THEN", "ELSE"];
const VALUES = ["none", "all", "visible", "letters+digits", ...ALIGNMENTS, ...FACES.keys()];

export const WORDS = new Map<string, Word>([
  [".add", (m) => m.push(popNumber(m) + popNumber(m))],
  [".sub", (m) => m.push(-popNumber(m) + popNumber(m))],
  [".mul", (m) => m.push(popNumber(m) * popNumber(m))],
  [".div", (m) => m.push(popNumbers(m, 2).reduce((left, right) => left / right))],
  [".dup", (m) => m.push(m.stack.at(-1) ?? fail())],
  ["FI", conditional],
  ["isPrint", (m) => m.push(false)],
  ["isComment", (m) => m.push(m.context.comment)],
  ["nestingLevel", (m) => m.push(m.context.depth)],

  ["StyleRule", (m) => define(m, false)],
  ["ScreenRule", (m) => define(m, true)],
  ["standard", (m) => (m.parameters = { ...INITIAL, leftIndent: m.parameters.leftIndent })],

  ["face", (m) => Object.assign(m.parameters, FACES.get(popName(m)) ?? fail())],
  ["tabStop", tabStop],
  ["clearTabStops", (m) => (m.parameters.stops = [])],
]);

// These words push themselves. Tioga's manual spells a value with a capital, as in `FlushLeft`.
for (const text of [...MODIFIERS, ...VALUES]) WORDS.set(text, (m) => m.push(text));
for (const text of VALUES) WORDS.set(text[0].toUpperCase() + text.slice(1), WORDS.get(text)!);

for (const [name, points] of Object.entries(UNITS)) {
  WORDS.set(name, (m) => m.push(popNumber(m) * points));
}
for (const [name, part] of Object.entries(FONT_UNITS)) {
  WORDS.set(name, (m) => m.push(popNumber(m) * (part * m.parameters.size)));
}

for (const [name, tokens] of STANDARD_WORDS) WORDS.set(name, (m) => m.call(tokens));

// A parameter's word reads it after `the`, and otherwise sets it.
for (const name of Object.keys(NUMBERS) as (keyof typeof NUMBERS)[]) {
  const word: Word = (m) => (m.parameters[name] = adjusted(m, m.parameters[name]));
  WORDS.set(name, word).set(`${name}Glue`, (m) => {
    popNumbers(m, 2);
    word(m);
  });
}
for (const name of Object.keys(CHOICES) as (keyof typeof CHOICES)[]) {
  WORDS.set(name, (m) => {
    if (takeWord(m, "the")) m.push({ string: m.parameters[name] });
    else m.parameters[name] = popName(m);
  });
}
for (const subject of ["text", "background", "underline", "strikeout"] as const) {
  const name = `${subject}Color` as const;
  WORDS.set(name, (m) => {
    if (takeWord(m, "the")) for (const part of m.parameters[name]) m.push(part);
    else m.parameters[name] = popNumbers(m, 3);
  });
  ["Hue", "Saturation", "Brightness"].forEach((part, at) => {
    WORDS.set(subject + part, (m) => {
      m.parameters[name] = m.parameters[name].with(at, adjusted(m, m.parameters[name][at]));
    });
  });
}

/** A number after a phrase such as `10 percent bigger`. `the` pushes it, and leaves it as it is. */
function adjusted(machine: Machine, current: number): number {
  if (takeWord(machine, "the")) {
    machine.push(current);
    return current;
  }
  const direction = takeWord(machine, "bigger", "smaller");
  const isPercent = takeWord(machine, "percent") !== undefined;
  const amount = isPercent ? (current * popNumber(machine)) / 100 : popNumber(machine);
  const value = direction ? current + (direction === "bigger" ? amount : -amount) : amount;
  return Number.isFinite(value) ? value : fail();
}

/** `IF condition THEN {…} ELSE {…} FI`, read backwards. */
function conditional(machine: Machine): void {
  const last = popBlock(machine);
  const [then, otherwise] = takeWord(machine, "ELSE") ? [popBlock(machine), last] : [last, []];
  const condition = takeWord(machine, "THEN") && machine.stack.pop();
  if (typeof condition !== "boolean" || !takeWord(machine, "IF")) fail();
  machine.call(condition ? then : otherwise);
}

/** Cedar drew every stop as flush left, so its alignment is dropped. */
function tabStop(machine: Machine): void {
  takeWord(machine, ...ALIGNMENTS);
  const { parameters } = machine;
  parameters.stops = [...parameters.stops, popNumber(machine)].sort((a, b) => a - b);
  if (parameters.stops.length > MAX_STOPS) machine.isOverLimit = true;
}

/** `(name) "remark" {body} StyleRule`. Other nodes share the rules, so it changes a copy. */
function define(machine: Machine, isForScreen: boolean): void {
  const [tokens, , name] = [popBlock(machine), popName(machine), popName(machine)];
  const rules = new Map(machine.rules);
  for (const key of [name, name.toLowerCase()]) {
    if (isForScreen || !rules.get(key)?.isForScreen) rules.set(key, { tokens, isForScreen });
  }
  machine.rules = rules;
  machine.context.budget.steps -= rules.size;
  // A rule may have two names.
  if (rules.size > 2 * MAX_RULES) machine.isOverLimit = true;
}

function popNumber({ stack }: Machine): number {
  const value = stack.pop();
  return typeof value === "number" ? value : fail();
}

/** In the order that they were pushed. */
function popNumbers(machine: Machine, count: number): number[] {
  return Array.from({ length: count }, () => popNumber(machine)).reverse();
}

/** A string, or a word that pushed itself. */
function popName({ stack }: Machine): string {
  const value = stack.pop();
  if (typeof value === "string") return value;
  return typeof value === "object" && "string" in value ? value.string : fail();
}

function popBlock({ stack }: Machine): Token[] {
  const value = stack.pop();
  return Array.isArray(value) ? value : fail();
}

/** Pops the top of the stack only if it is one of these words. */
function takeWord(machine: Machine, ...words: string[]): string | undefined {
  return words.some((word) => word === machine.stack.at(-1)) ? popName(machine) : undefined;
}

function fail(): never {
  throw BAD_OPERAND;
}
