import { existsSync, statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { checkLimit } from "../../../netlist/limits.js";
import { readText } from "../../read-file.js";
import { Lexer, TIME_UNITS, Token } from "./lexer.js";
import { type Settings, TokenList } from "./tokens.js";

interface Piece {
  readonly kind: number;
  readonly text: string;
}

interface Macro {
  readonly parameters?: readonly string[];
  readonly body: readonly Piece[];
}

const TIMESCALE = /\s*(1|10|100)\s*([munpf]?s)\s*\/\s*(1|10|100)\s*([munpf]?s)/y;
const DEFAULT_SETTINGS: Settings = { timeUnit: 1000, precision: 1, allowsImplicitNets: true };

const WITHOUT_EFFECT =
  /^(celldefine|endcelldefine|nounconnected_drive|end_keywords|(en|dis)able_portfaults|(no)?suppress_faults|delay_mode_(path|distributed)|(no)?accelerate)$/;
const WITHOUT_EFFECT_TO_LINE_END = /^(line|pragma|begin_keywords|default_decay_time|default_trireg_strength)$/;
const ATTRIBUTES_THAT_MATTER = /\b(latchwork_\w+|init|top)\b/;
const MOST_NESTED_INCLUDES = 32;
const MOST_NESTED_MACROS = 100;

/** A file that another names: beside it, or else in the working folder. */
export function findNamedFile(name: string, namedIn: string): string | undefined {
  const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();
  return [isAbsolute(name) ? name : join(dirname(namedIn), name), name].find(isFile);
}

class Preprocessor {
  /** As in Yosys, code for simulation alone is left out. */
  private readonly macros: Map<string, Macro> = new Map([["SYNTHESIS", { body: [] }]]);
  private readonly included: Set<string> = new Set();
  private settings: Settings = DEFAULT_SETTINGS;
  private expanded: number = 0;

  constructor(readonly tokens: TokenList) {}

  read(lexer: Lexer, includeDepth: number): void {
    /** For each open conditional: whether its code counts now, and whether an earlier branch did. */
    const conditions: { active: boolean; done: boolean; line: number }[] = [];
    for (;;) {
      const isActive = conditions.at(-1)?.active ?? true;
      if (!isActive) lexer.skipToDirective();
      if (!lexer.next()) break;
      const { kind, text, line } = lexer;
      if (kind !== Token.directive) this.emit(kind, text, lexer);
      else if (text === "ifdef" || text === "ifndef") {
        const holds = this.macros.has(macroName(lexer)) === (text === "ifdef");
        conditions.push({ active: isActive && holds, done: !isActive || holds, line });
      } else if (text === "elsif" || text === "else" || text === "endif") {
        const open = conditions.pop();
        if (!open) throw lexer.error(`\`${text} has no \`ifdef`);
        const active = (text !== "elsif" || this.macros.has(macroName(lexer))) && !open.done;
        if (text !== "endif") conditions.push({ ...open, active, done: open.done || active });
      } else if (isActive) this.directive(text, lexer, includeDepth);
    }
    if (conditions.length > 0)
      throw Object.assign(lexer, { line: conditions[0].line }).error("this conditional has no `endif");
  }

  private emit(kind: number, text: string, lexer: Lexer): void {
    const { tokens } = this;
    if (kind === Token.attribute) {
      if (ATTRIBUTES_THAT_MATTER.test(text))
        tokens.attributes.set(tokens.length, [tokens.attributes.get(tokens.length), text].join());
      return;
    }
    if (kind === Token.symbol && text.endsWith("module")) tokens.settings.set(tokens.length, this.settings);
    tokens.push(kind, text, lexer.file, lexer.line);
  }

  private directive(name: string, lexer: Lexer, includeDepth: number): void {
    if (name === "define") this.define(lexer);
    else if (name === "undef") this.macros.delete(macroName(lexer));
    else if (name === "include") this.include(lexer, includeDepth);
    else if (name === "resetall") this.settings = DEFAULT_SETTINGS;
    else if (name === "default_nettype") {
      if (!lexer.next() || !["none", "wire", "tri"].includes(lexer.text))
        throw lexer.error("the default type of net must be wire, tri or none");
      this.settings = { ...this.settings, allowsImplicitNets: lexer.text !== "none" };
    } else if (name === "timescale") {
      const match = lexer.takeRaw(TIMESCALE);
      if (!match) throw lexer.error("cannot read this `timescale", "Write it as `timescale 1ns / 1ps.");
      this.settings = {
        ...this.settings,
        timeUnit: Number(match[1]) * TIME_UNITS[match[2]],
        precision: Number(match[3]) * TIME_UNITS[match[4]],
      };
    } else if (WITHOUT_EFFECT_TO_LINE_END.test(name)) lexer.restOfLine();
    else if (!WITHOUT_EFFECT.test(name))
      this.expand(name, () => (lexer.next() ? { kind: lexer.kind, text: lexer.text } : undefined), lexer, 0);
  }

  private define(lexer: Lexer): void {
    const name = macroName(lexer);
    const parameters = lexer
      .takeRaw(/\(([\w\s,]*)\)/y)?.[1]
      .split(",")
      .map((each) => each.trim());
    const { line } = lexer;
    const bodyLexer = new Lexer(lexer.restOfLine(), lexer.file, line);
    const body: Piece[] = [];
    while (bodyLexer.next()) body.push({ kind: bodyLexer.kind, text: bodyLexer.text });
    this.macros.set(name, { parameters, body });
  }

  private include(lexer: Lexer, depth: number): void {
    if (!lexer.next() || lexer.kind !== Token.string) throw lexer.error("`include needs a file name in quotes");
    const file = findNamedFile(lexer.text, lexer.file);
    if (file === undefined)
      throw lexer.error(`cannot find "${lexer.text}" to include`, "Put it beside this file, or in the working folder.");
    if (depth >= MOST_NESTED_INCLUDES)
      throw lexer.error(`includes are nested more than ${MOST_NESTED_INCLUDES} deep`, "Does the file include itself?");
    const text = readText(file);
    // Opening a file costs about as much as a thousand tokens, however short it is.
    if (this.included.has(file)) checkLimit("expansion", (this.expanded += 1000 + text.length / 4), lexer.source);
    this.included.add(file);
    this.read(new Lexer(text, file), depth + 1);
  }

  private expand(name: string, next: () => Piece | undefined, lexer: Lexer, depth: number): void {
    const macro = this.macros.get(name);
    if (!macro) throw lexer.error(`\`${name} is not a macro that has been defined, nor a directive that we read`);
    if (depth > MOST_NESTED_MACROS) throw lexer.error(`the macro \`${name} expands to itself`);
    const values = macro.parameters ? readArguments(next) : [];
    if (values?.length !== (macro.parameters?.length ?? 0))
      throw lexer.error(`the macro \`${name} needs ${macro.parameters?.length} arguments in brackets`);
    const parts = macro.body.map(
      (piece) => (piece.kind === Token.name && values[macro.parameters?.indexOf(piece.text) ?? -1]) || [piece],
    );
    checkLimit("expansion", (this.expanded += parts.reduce((sum, part) => sum + part.length, 10)), lexer.source);
    const pieces = parts.flat();
    for (let index = 0; index < pieces.length;) {
      const { kind, text } = pieces[index++];
      if (kind === Token.directive) this.expand(text, () => pieces.at(index++), lexer, depth + 1);
      else this.emit(kind, text, lexer);
    }
  }
}

function macroName(lexer: Lexer): string {
  const name = lexer.takeRaw(/[ \t]+(\w+)/y)?.[1];
  if (name === undefined) throw lexer.error("this directive needs a name after it");
  return name;
}

function readArguments(next: () => Piece | undefined): Piece[][] | undefined {
  if (next()?.text !== "(") return undefined;
  const values: Piece[][] = [[]];
  for (let piece = next(), depth = 0; piece; piece = next()) {
    const symbol = piece.kind === Token.symbol ? piece.text : "";
    if (/^[)\]}]$/.test(symbol) && --depth < 0) return values;
    if (/^[([{]$/.test(symbol)) depth++;
    if (symbol === "," && depth === 0) values.push([]);
    else values[values.length - 1].push(piece);
  }
  return undefined;
}

/** Follows the directives, and gives the tokens that are left. */
export function preprocess(text: string, file: string): TokenList {
  const preprocessor = new Preprocessor(new TokenList(text.length));
  preprocessor.read(new Lexer(text, file), 0);
  return preprocessor.tokens;
}
