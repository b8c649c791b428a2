import type { TimingGraph } from "../../netlist/arcs/graph.js";
import type { Quad } from "../../netlist/arcs/net-load.js";
import { type ClockDefinition, Constraints } from "../../netlist/constraints.js";
import { formatProblem, LatchworkError, quote } from "../../netlist/errors.js";
import { librariesOf } from "../../netlist/library/instances.js";
import { closestName, suggestNames } from "../../netlist/spelling.js";
import { type Matching, Objects } from "./objects.js";
import { Interpreter } from "./tcl.js";
import { type DesignObject, leavesOf, type ObjectKind, textOf, type Value } from "./values.js";

/** A command's options and its other arguments. */
export class Call {
  readonly rest: Value[] = [];
  /** In the order given. */
  readonly options: [name: string, value: Value][] = [];

  /** In `syntax`, an option that takes a value ends with `=`. An option may be cut short while that is clear. */
  constructor(
    readonly name: string,
    syntax: string,
    words: readonly Value[],
  ) {
    const known = new Map(
      (syntax.match(/\S+/g) ?? []).map((option) => [option.replace("=", ""), option.endsWith("=")]),
    );
    for (let at = 0; at < words.length; at++) {
      const word = words[at];
      if (typeof word !== "string" || !/^-[a-z]/i.test(word)) {
        this.rest.push(word);
        continue;
      }
      const [option, rival] = known.has(word) ? [word] : [...known.keys()].filter((each) => each.startsWith(word));
      if (option === undefined || rival !== undefined)
        throw new LatchworkError(`${name} ${word} is not supported`, suggestNames(word, known.keys(), "options"));
      if (known.get(option) && at + 1 === words.length) throw new LatchworkError(`${name} ${option} needs a value`);
      this.options.push([option, known.get(option) ? words[++at] : ""]);
    }
  }

  has(option: string): boolean {
    return this.get(option) !== undefined;
  }

  get(option: string): Value | undefined {
    return this.options.findLast(([name]) => name === option)?.[1];
  }

  /** The one of two flags that was given alone. */
  only<Name extends string>(first: Name, second: Name): Name | undefined {
    return this.has(`-${first}`) === this.has(`-${second}`) ? undefined : this.has(`-${first}`) ? first : second;
  }

  /** Puts `value` in the corners and edges that the flags choose. */
  fill<T>(quad: (T | undefined)[] | Quad, value: T): void {
    const [corner, edge] = [
      this.only("min", "max") ?? { early: "min", late: "max", "": undefined }[this.only("early", "late") ?? ""],
      this.only("fall", "rise"),
    ];
    for (let at = 0; at < 4; at++)
      if (corner !== (at < 2 ? "max" : "min") && edge !== (at % 2 ? "fall" : "rise")) quad[at] = value;
  }
}

export const CORNERS = "-min -max -rise -fall";

/** What the commands of one SDC file share. */
export class Session {
  readonly constraints: Constraints;
  readonly objects: Objects;
  readonly tcl: Interpreter = new Interpreter();
  /** Those of the first library, until the file says otherwise. */
  timeUnit: number;
  capacitanceUnit: number;

  constructor(
    file: string,
    readonly graph: TimingGraph,
  ) {
    this.constraints = new Constraints(file);
    this.objects = new Objects(graph, this.constraints);
    const library = librariesOf(graph.netlist).at(0);
    this.timeUnit = library?.timeUnit ?? 1000;
    this.capacitanceUnit = library?.capacitanceUnit ?? 1000;
  }

  /** `takes` names the arguments that are not options; one that may be left out ends with `?`. */
  define(name: string, syntax: string, takes: readonly string[], run: (call: Call) => Value | void): void {
    this.tcl.define(name, 0, (words) => {
      const call = new Call(name, `${syntax} -comment=`, words);
      const least = takes.filter((each) => !each.endsWith("?")).length;
      if (call.rest.length >= least && call.rest.length <= takes.length) return run(call);
      const wanted = takes.map((each) => each.replace("?", "")).join(" and ") || "nothing";
      throw new LatchworkError(
        `besides its options, ${name} takes ${wanted}, but has ${quote(textOf(call.rest))}`,
        "Put a list in braces.",
      );
    });
  }

  warn(problem: string, cure?: string): void {
    if (this.constraints.warnings.length < 100)
      this.constraints.warnings.push(formatProblem(problem, cure, this.tcl.source));
  }

  number(value: Value): number {
    const text = textOf(value).trim();
    if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) {
      if (Math.abs(Number(text)) < 1e12) return Number(text);
      throw new LatchworkError(`${text} is too large`);
    }
    throw new LatchworkError(
      `${quote(text)} is not a number`,
      "SDC's numbers have no unit, and a point for their decimals.",
    );
  }

  count(value: Value, least: number): number {
    const count = this.number(value);
    if (Number.isInteger(count) && count >= least) return count;
    throw new LatchworkError(`${count} is not a whole number from ${least} up`);
  }

  /** To a millionth of a picosecond, so that 4.36 ns is 4360. */
  time(value: Value): number {
    return Math.round(this.number(value) * this.timeUnit * 1e6) / 1e6;
  }

  /** A name is looked for among `kinds` in order. One that finds nothing gives a warning. */
  resolve(value: Value, kinds: readonly ObjectKind[], matching?: Matching, isQuiet: boolean = false): DesignObject[] {
    return leavesOf(value).flatMap((leaf) => {
      if (typeof leaf !== "string" && kinds.includes(leaf.kind)) return leaf;
      const name = textOf(leaf);
      for (const kind of kinds) {
        const found = this.objects.find(kind, name, matching);
        if (found.length > 0) return found;
      }
      const nouns = kinds.join(" or ");
      if (typeof leaf !== "string")
        throw new LatchworkError(`a ${nouns} is needed here, but ${quote(name)} is a ${leaf.kind}`);
      if (isQuiet) return [];
      const closest = closestName(
        name,
        this.objects.all(kinds[0]).map((each) => each.name),
      );
      const [problem, cure] = [`no ${nouns} matches ${quote(name)}`, closest && `Did you mean "${closest}"?`];
      // Without its clock, a constraint would mean something else.
      if (nouns === "clock") throw new LatchworkError(problem, cure);
      this.warn(problem, cure);
      return [];
    });
  }

  clocks(value: Value): ClockDefinition[] {
    return this.resolve(value, ["clock"]).map(({ clock }) => clock!);
  }

  oneClock(value: Value): ClockDefinition {
    const clocks = this.clocks(value);
    if (clocks.length === 1) return clocks[0];
    throw new LatchworkError(`one clock is needed here, not ${clocks.length}`);
  }
}
