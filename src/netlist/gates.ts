import type { CellSite, NetlistBuilder } from "./builder.js";
import { Cell, type CellKind, inverseOf, REDUCTIONS } from "./cells.js";
import { HIGH, LOW, type Net, UNKNOWN } from "./logic.js";
import type { Operand } from "./netlist.js";

/** Real libraries stop at about four inputs, so wider functions become trees. */
const TREE_FAN_IN = 4;

const HEEDS_SIGNS = /^([lg][te]|s?shr|mul|addWide|subWide)$/;

export const muxOperands = (...words: (readonly Net[])[]): Operand[] => words.map((nets, at) => ["s10"[at], nets]);
export const letteredOperands = (...words: (readonly Net[])[]): Operand[] => words.map((nets, at) => ["ab"[at], nets]);

/** Adds gates to one scope, leaving out those that constants make needless. */
export class Gates {
  /** `inverses` lets the gates of one scope share their inverters. */
  constructor(
    private readonly builder: NetlistBuilder,
    private readonly site: CellSite,
    private readonly inverses: Map<Net, Net> = new Map(),
  ) {}

  /** Notes that the gates which made `result` are one operation, unless it is on single bits. */
  operator<Result extends Net | readonly Net[]>(
    name: string,
    operands: readonly Operand[],
    result: Result,
    isSigned: boolean = false,
  ): Result {
    const { scope, source } = this.site;
    if (operands.some(([, nets]) => nets.length > 1))
      this.builder.operators.push({
        name,
        signed: (isSigned && HEEDS_SIGNS.test(name)) || undefined,
        scope,
        source,
        operands,
        result: typeof result === "number" ? [result] : result,
      });
    return result;
  }

  /** A multiplexer for each bit. */
  muxWord(select: Net, whenOne: readonly Net[], whenZero: readonly Net[]): Net[] {
    const result = whenOne.map((net, bit) => this.mux(select, net, whenZero[bit]));
    return select <= HIGH ? result : this.operator("mux", muxOperands([select], whenOne, whenZero), result);
  }

  not(input: Net): Net {
    if (input <= UNKNOWN) return input === UNKNOWN ? UNKNOWN : input ^ 1;
    let inverse = this.inverses.get(input);
    if (inverse === undefined) this.inverses.set(input, (inverse = this.builder.addGate(Cell.not, [input], this.site)));
    return inverse;
  }

  and(...inputs: Net[]): Net {
    return this.gate(Cell.and, inputs);
  }

  or(...inputs: Net[]): Net {
    return this.gate(Cell.or, inputs);
  }

  xor(a: Net, b: Net): Net {
    return this.gate(Cell.xor, [a, b]);
  }

  mux(select: Net, whenOne: Net, whenZero: Net): Net {
    if (select === HIGH || whenOne === whenZero) return whenOne;
    if (select === LOW) return whenZero;
    if (whenOne === HIGH) return this.or(select, whenZero);
    if (whenZero === LOW) return this.and(select, whenOne);
    if (whenOne === LOW) return this.and(this.not(select), whenZero);
    if (whenZero === HIGH) return this.or(this.not(select), whenOne);
    return this.builder.addGate(Cell.mux, [select, whenOne, whenZero], this.site);
  }

  /** One AND, OR or XOR gate, or the inverse of one, with any number of inputs. */
  gate(kind: CellKind, inputs: readonly Net[]): Net {
    const { operation, inverted } = REDUCTIONS[kind]!;
    let live = inputs.filter((net) => net > HIGH);
    let invert = inverted;
    if (operation === "xor") {
      for (const net of inputs) if (net === HIGH) invert = !invert;
    } else {
      const decisive = operation === "and" ? LOW : HIGH;
      if (inputs.includes(decisive)) return inverted ? decisive ^ 1 : decisive;
      if (live.length === 2 && live[0] === live[1]) live = [live[0]];
    }
    if (live.length > 1) {
      const plain = operation === "and" ? Cell.and : operation === "or" ? Cell.or : Cell.xor;
      return this.builder.addGate(invert ? inverseOf(plain) : plain, live, this.site);
    }
    const result = live[0] ?? (operation === "and" ? HIGH : LOW);
    return invert ? this.not(result) : result;
  }

  /** A balanced tree of AND, OR or XOR gates. */
  tree(kind: typeof Cell.and | typeof Cell.or | typeof Cell.xor, inputs: readonly Net[]): Net {
    const fanIn = kind === Cell.xor ? 2 : TREE_FAN_IN;
    const neutral = kind === Cell.and ? HIGH : LOW;
    let level = inputs.filter((net) => net !== neutral);
    while (level.length > fanIn) {
      const below = level;
      level = [];
      for (let start = 0; start < below.length; start += fanIn)
        level.push(this.gate(kind, below.slice(start, start + fanIn)));
    }
    return this.gate(kind, level);
  }

  /** High when the two words are equal. */
  equal(a: readonly Net[], b: readonly Net[]): Net {
    return this.tree(
      Cell.and,
      a.map((net, bit) => this.gate(Cell.xnor, [net, b[bit]])),
    );
  }

  /** One line for each of the first `count` addresses, high when `enable` is and `address` names it. */
  decode(address: readonly Net[], count: number, enable: Net): Net[] {
    let lines = [enable];
    for (let bit = address.length - 1; bit >= 0; bit--) {
      const above = lines;
      lines = Array.from({ length: Math.ceil(count / 2 ** bit) }, (_, line) =>
        this.and(above[line >> 1], line & 1 ? address[bit] : this.not(address[bit])),
      );
    }
    return lines;
  }

  /** A tree of multiplexers that picks `choices[address]`, or 0 past the end. */
  select(address: readonly Net[], choices: readonly Net[]): Net {
    let level = choices;
    for (const select of address) {
      const below = level;
      level = Array.from({ length: Math.ceil(below.length / 2) }, (_, pair) =>
        this.mux(select, below[2 * pair + 1] ?? LOW, below[2 * pair]),
      );
    }
    return level[0];
  }
}
