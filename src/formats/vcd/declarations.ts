import { LatchworkError, quote, type SourceLocation } from "../../netlist/errors.js";
import { addTo } from "../../netlist/groups.js";
import { checkLimit } from "../../netlist/limits.js";

/** What an identifier code stands for. Several declarations may share one. */
export interface Variable {
  readonly index: number;
  readonly width: number;
  readonly type: string;
}

/** A named signal. A bus that the file declares bit by bit has a part for each, the highest index first. */
export interface DumpSignal {
  readonly scope: readonly string[];
  readonly name: string;
  readonly parts: readonly Variable[];
  /** The indices of its first and last bits, where the file gives them. */
  readonly range?: readonly [first: number, last: number];
}

const FEMTOSECONDS: Readonly<Record<string, bigint>> = {
  s: 10n ** 15n,
  ms: 10n ** 12n,
  us: 10n ** 9n,
  ns: 10n ** 6n,
  ps: 1000n,
  fs: 1n,
};

export const widthOf = ({ parts }: DumpSignal): number => parts.reduce((sum, part) => sum + part.width, 0);
export const isSplit = ({ parts }: DumpSignal): boolean => parts.length > 1;
export const isRealOrString = ({ parts }: DumpSignal): boolean => /real|string/.test(parts[0].type);
export const isAscending = ({ range }: DumpSignal): boolean => range !== undefined && range[0] < range[1];
export const reversed = (text: string): string => [...text].reverse().join("");
export const pathOf = ({ scope, name }: DumpSignal): string => [...scope, name].join(".");

/** The header of a dump. */
export class Declarations {
  readonly variables: Map<string, Variable> = new Map();
  /** How many `$var`s there are. */
  count: number = 0;
  /** The length of a tick in femtoseconds; 1 ns if the file does not say. */
  tick: bigint = FEMTOSECONDS.ns;
  private readonly declared: (DumpSignal & { readonly bit?: number })[] = [];
  private scope: readonly string[] = [];

  /** Takes one command, with the words between it and its `$end`. Those that say nothing of signals are ignored. */
  add(command: string, words: readonly string[], source: SourceLocation): void {
    const damaged = (): LatchworkError =>
      new LatchworkError(`cannot read ${quote([command, ...words, "$end"].join(" "))}`, undefined, source);
    if (command === "$scope") {
      checkLimit("hierarchy", this.scope.length, source);
      this.scope = [...this.scope, words.slice(1).join(" ").replace(/^\\/, "")];
    } else if (command === "$upscope") this.scope = this.scope.slice(0, -1);
    else if (command === "$timescale") {
      const [, count, unit] = /^([1-9]\d{0,8})(?:\.0+)?([munpf]?s)$/.exec(words.join("").toLowerCase()) ?? [];
      if (!unit) throw damaged();
      this.tick = BigInt(count) * FEMTOSECONDS[unit];
    } else if (command === "$var") {
      const [type, size, code, ...reference] = words;
      if (reference.length === 0 || !/^\d+$/.test(size) || reference.includes("$var")) throw damaged();
      const width = checkLimit("width", Number(size), source);
      const variable = this.variables.get(code) ?? { index: this.variables.size, width, type };
      if (variable.width !== width)
        throw new LatchworkError(`the code ${quote(code)} is declared with two widths`, undefined, source);
      this.variables.set(code, variable);
      checkLimit("cells", ++this.count, source);
      this.declare(reference, variable);
    }
  }

  /** Bits of one bus that are declared apart, as some simulators do, are joined. */
  signals(): DumpSignal[] {
    const groups = new Map<string, typeof this.declared>();
    this.declared.forEach((signal, index) => {
      const key = signal.bit === undefined ? `#${index}` : `.${pathOf(signal)}`;
      addTo(groups, key, signal);
    });
    return [...groups.values()].flatMap((group) => {
      const bits = group.toSorted((a, b) => b.bit! - a.bit!);
      const isWhole =
        bits.every(({ bit }, index) => bit === bits[0].bit! - index) && (bits.length > 1 || bits[0].bit === 0);
      if (isWhole)
        return {
          ...bits[0],
          parts: bits.flatMap(({ parts }) => parts),
          range: [bits[0].bit!, bits.at(-1)!.bit!] as const,
        };
      return group.map((signal) =>
        signal.bit === undefined ? signal : { ...signal, name: `${signal.name}[${signal.bit}]` },
      );
    });
  }

  private declare(reference: readonly string[], variable: Variable): void {
    const text = reference.join(" ").replace(/^\\/, "");
    const [, name = text, first, last, bit] = (/^(.+?) ?\[(?:(-?\d+):(-?\d+)|(\d+))\]$/.exec(
      text.length < 1000 ? text : "",
    ) ?? []) as (string | undefined)[];
    // One index on something wider than a bit is a word of an array, and part of its name.
    const isWord = bit !== undefined && variable.width !== 1;
    this.declared.push({
      scope: this.scope,
      name: isWord ? `${name}[${bit}]` : name,
      parts: [variable],
      range: first === undefined ? undefined : [Number(first), Number(last)],
      bit: bit === undefined || isWord ? undefined : Number(bit),
    });
  }
}
