// As much of Tcl as constraint files use: variables, lists, expr, if and foreach.
import { dirname, resolve } from "node:path";
import { LatchworkError, quote, type SourceLocation, withLocation } from "../../netlist/errors.js";
import { closestName } from "../../netlist/spelling.js";
import { readText } from "../read-file.js";
import { evaluateExpression } from "./tcl-expression.js";
import { type Command, linesIn, parseCommands, parseText, type Piece, splitScript } from "./tcl-syntax.js";
import { itemsOf, textOf, type Value } from "./values.js";

/** `runWord` runs one of the arguments as a script. */
type Procedure = (words: readonly Value[], runWord: (index: number) => void) => Value | void;

const MOST_SCRIPTS_DEEP = 20;
const MOST_COMMANDS = 1_000_000;
const MOST_CHARACTERS = 10_000_000;

function indexIn(items: readonly Value[], index: Value): number {
  const [, end, offset = "0"] = /^(end)?([+-]?\d+)?$/.exec(textOf(index)) ?? [];
  if (end === undefined && !/\d/.test(textOf(index)))
    throw new LatchworkError(`${quote(textOf(index))} is not an index`);
  return (end ? items.length - 1 : 0) + Number(offset);
}

export class Interpreter {
  /** Of the command that is running. */
  source: SourceLocation = { file: "", line: 0 };
  private readonly variables: Map<string, Value> = new Map();
  private readonly procedures: Map<string, { least: number; run: Procedure }> = new Map();
  /** A loop's body is read only once. */
  private readonly parsed: Map<string, Command[]> = new Map();
  private depth: number = 0;
  private commandCount: number = 0;

  constructor() {
    this.defineVariables();
    this.defineLists();
    this.defineControl();
  }

  /** `least` is the number of arguments that it needs. */
  define(name: string, least: number, run: Procedure): void {
    this.procedures.set(name, { least, run });
  }

  runFile(file: string): void {
    this.runScript(readText(file), { file, line: 1 });
  }

  private runScript(script: string, start: SourceLocation): void {
    if (++this.depth > MOST_SCRIPTS_DEEP) throw new LatchworkError("scripts are nested too deeply here");
    for (const [text, source] of splitScript(script, start)) {
      try {
        if (!this.parsed.has(text)) this.parsed.set(text, parseCommands(text, source));
        this.source = source;
        for (const command of this.parsed.get(text)!) this.run(command, text);
      } catch (error) {
        throw withLocation(error, source);
      }
    }
    this.depth--;
  }

  private run(command: Command, text: string): Value {
    const { source } = this;
    if (++this.commandCount > MOST_COMMANDS) throw new LatchworkError("this file runs too many commands");
    const [first, ...words] = command.map(({ pieces }) => this.substitute(pieces, text));
    const name = textOf(first);
    const procedure = this.procedures.get(name);
    if (!procedure) {
      const closest = closestName(name, [...this.procedures.keys()]);
      throw new LatchworkError(
        `the command ${quote(name)} is not supported`,
        closest ? `Did you mean "${closest}"?` : "Write what it does in plain SDC, or remove it.",
      );
    }
    if (words.length < procedure.least) throw new LatchworkError(`${name} needs more arguments`);
    const runWord = (index: number): void => {
      if (index >= words.length) throw new LatchworkError(`${name} needs more arguments`);
      this.runScript(textOf(words[index]), {
        file: source.file,
        line: source.line + linesIn(text.slice(0, command[index + 1].offset)),
      });
      this.source = source;
    };
    return procedure.run(words, runWord) ?? "";
  }

  /** A word that is one variable or one command keeps its objects. */
  private substitute(pieces: readonly Piece[], text: string): Value {
    const values = pieces.map((piece): Value => {
      if (typeof piece === "string") return piece;
      if ("variable" in piece) return this.valueOf(textOf(this.substitute(piece.variable, text)));
      return piece.commands.map((command) => this.run(command, text)).at(-1) ?? "";
    });
    return values.length === 1 ? values[0] : this.bounded(values.map(textOf).join(""));
  }

  private bounded<T extends string | readonly Value[]>(value: T): T {
    if (value.length > MOST_CHARACTERS) throw new LatchworkError("this value is too long");
    return value;
  }

  private lookUp(name: string): Value | undefined {
    const [, key] = /^(?:::)?env\((.*)\)$/.exec(name) ?? [];
    return (
      this.variables.get(name.replace(/^::/, "")) ??
      (key !== undefined && Object.hasOwn(process.env, key) ? process.env[key] : undefined)
    );
  }

  private valueOf(name: string): Value {
    const value = this.lookUp(name);
    if (value === undefined) throw new LatchworkError(`the variable ${quote(name)} is not set`);
    return value;
  }

  private assign(name: Value, value: Value): Value {
    this.variables.set(textOf(name).replace(/^::/, ""), value);
    return value;
  }

  private evaluate(words: readonly Value[]): string {
    const text = words.map(textOf).join(" ");
    const pieces = parseText(text, this.source).map((piece, at, all) => {
      const value = textOf(this.substitute([piece], text));
      const isQuoted =
        all
          .slice(0, at)
          .filter((each) => typeof each === "string")
          .join("")
          .split('"').length %
          2 ===
        0;
      return typeof piece === "string" || isQuoted || /^[\d.e+-]+$/i.test(value) ? value : `"${value}"`;
    });
    return evaluateExpression(pieces.join(""));
  }

  private defineVariables(): void {
    this.define("set", 1, ([name, value, extra]) => {
      if (extra !== undefined) throw new LatchworkError("set takes a name and one value");
      return value === undefined ? this.valueOf(textOf(name)) : this.assign(name, value);
    });
    this.define("unset", 1, (names) => names.forEach((name) => this.variables.delete(textOf(name))));
    this.define("incr", 1, ([name, step = "1"]) =>
      this.assign(name, this.evaluate([this.lookUp(textOf(name)) ?? "0", "+", step])),
    );
    this.define("expr", 1, (words) => this.evaluate(words));
    this.define("info", 2, ([question, name]) => {
      if (question !== "exists") throw new LatchworkError('of "info", only "info exists" is supported');
      return this.lookUp(textOf(name)) === undefined ? "0" : "1";
    });
  }

  private defineLists(): void {
    const joined = (lists: readonly Value[]): readonly Value[] => this.bounded(lists.flatMap(itemsOf));
    const flat = (words: readonly Value[]): readonly Value[] =>
      this.bounded(words.flatMap((word) => (typeof word === "string" ? word : itemsOf(word))));
    this.define("list", 0, flat);
    this.define("concat", 0, joined);
    this.define("add_to_collection", 2, joined);
    this.define("llength", 1, ([list]) => `${itemsOf(list).length}`);
    this.define("lindex", 2, ([list, index]) => itemsOf(list)[indexIn(itemsOf(list), index)] ?? "");
    this.define("lappend", 1, ([name, ...more]) =>
      this.assign(name, joined([this.lookUp(textOf(name)) ?? [], flat(more)])),
    );
    this.define("lsearch", 2, (words) => {
      const flags = words.slice(0, -2).map(textOf);
      const stranger = flags.find((flag) => !["-exact", "-all", "-inline", "-not"].includes(flag));
      if (stranger !== undefined) throw new LatchworkError(`lsearch ${stranger} is not supported`);
      const [items, wanted] = [itemsOf(words.at(-2)!), textOf(words.at(-1)!)];
      const found = items.flatMap((item, at): Value[] =>
        (textOf(item) === wanted) === flags.includes("-not") ? [] : [flags.includes("-inline") ? item : `${at}`],
      );
      return flags.includes("-all") ? found : (found.at(0) ?? (flags.includes("-inline") ? "" : "-1"));
    });
    this.define("lreplace", 3, ([list, first, last, ...more]) => {
      const items = itemsOf(list);
      const start = Math.max(0, indexIn(items, first));
      return items.toSpliced(start, indexIn(items, last) - start + 1, ...more);
    });
  }

  private defineControl(): void {
    // Standard output belongs to the report.
    this.define("puts", 1, () => undefined);
    this.define("source", 1, (words) => {
      const { source } = this;
      this.runFile(resolve(dirname(source.file), textOf(words.at(-1)!)));
      this.source = source;
    });
    for (const name of ["foreach", "foreach_in_collection"]) {
      this.define(name, 3, (words, runWord) => {
        if (words.length > 3 || itemsOf(words[0]).length !== 1)
          throw new LatchworkError(`${name} is supported with one variable and one list`);
        for (const item of itemsOf(words[1])) {
          this.assign(words[0], item);
          runWord(2);
        }
      });
    }
    this.define("if", 2, (words, runWord) => {
      for (let at = 0; ; at += 2) {
        const isMet = Number(this.evaluate([`!!(${textOf(words[at] ?? "")})`])) === 1;
        at += words[at + 1] === "then" ? 2 : 1;
        if (isMet) return runWord(at);
        if (words[at + 1] === "else") return runWord(at + 2);
        if (words[at + 1] === undefined) return;
        if (words[at + 1] !== "elseif") return runWord(at + 1);
      }
    });
  }
}
