import type { CellSite, NetlistBuilder } from "../../netlist/builder.js";
import type { CellKind } from "../../netlist/cells.js";
import { LatchworkError, plural } from "../../netlist/errors.js";
import { Gates } from "../../netlist/gates.js";
import { bitsToInteger } from "../../netlist/integers.js";
import { CONSTANT_NETS, HIGH, type Logic, type Net } from "../../netlist/logic.js";
import type { Operand } from "../../netlist/netlist.js";

/** A parameter is bits, least significant first, or text. */
export type CellParameter = readonly Logic[] | string;

interface CellInstance {
  readonly type: string;
  readonly site: CellSite;
  readonly pins: ReadonlyMap<string, readonly Net[]>;
  readonly parameters: ReadonlyMap<string, CellParameter>;
}

/** Builds one type of cell from our own. */
export type Recipe = (use: CellUse) => void;

/** One instance of a cell type that a file takes as given, with checked access to its pins and parameters. */
export class CellUse {
  readonly site: CellSite;
  /** For the gates round the main cell, if it needs any. */
  readonly gates: Gates;
  private readonly unread: Set<string>;

  constructor(
    readonly builder: NetlistBuilder,
    private readonly instance: CellInstance,
    inverses: Map<Net, Net>,
  ) {
    this.site = instance.site;
    this.gates = new Gates(builder, { scope: this.site.scope, source: this.site.source }, inverses);
    this.unread = new Set(instance.pins.keys());
  }

  build(recipe: Recipe): void {
    recipe(this);
    for (const pin of this.unread) throw this.error(`has no pin "${pin}"`);
  }

  error(problem: string, cure?: string): LatchworkError {
    return new LatchworkError(`the ${this.instance.type} cell ${problem}`, cure, this.site.source);
  }

  /** A constant that is too wide loses its upper bits, as an unsized Verilog number must. */
  input(pin: string, width?: number): readonly Net[] {
    this.unread.delete(pin);
    const nets = this.instance.pins.get(pin) ?? [];
    if (nets.length === (width ?? Math.max(1, nets.length))) return nets;
    if (nets.length === 0) throw this.error(`has nothing on its pin "${pin}"`);
    if (nets.length > width! && nets.every((net) => net < CONSTANT_NETS)) return nets.slice(0, width);
    throw this.error(`needs ${plural(width!, "bit")} on its pin "${pin}", not ${nets.length}`);
  }

  bit(pin: string): Net {
    return this.input(pin, 1)[0];
  }

  /** The nets on an output pin, or new ones if it is left open. */
  output(pin: string, width?: number): readonly Net[] {
    if (this.instance.pins.get(pin)?.length) return this.input(pin, width);
    this.unread.delete(pin);
    return this.builder.addNets(width ?? 1, this.site.source);
  }

  drive(pin: string, values: readonly Net[]): void {
    this.output(pin, values.length).forEach((net, bit) => this.builder.connect(net, values[bit], this.site.source));
  }

  /** Notes that the gates behind pin Y are one operation on the other pins. */
  noteOperator(): void {
    const { type, pins } = this.instance;
    const names: Record<string, string> =
      type === "$mux" ? { S: "s", B: "1", A: "0" } : { A: "a", B: "b", S: "s", EN: "enable" };
    const operands = Object.keys(names).flatMap((pin): Operand[] =>
      pins.has(pin) ? [[names[pin], pins.get(pin)!]] : [],
    );
    this.gates.operator(
      type.slice(1),
      operands,
      pins.get("Y") ?? [],
      type !== "$shr" && this.number("A_SIGNED", 0) !== 0,
    );
  }

  /** Adds the cell that the instance stands for, exactly as it is. */
  place(kind: CellKind, inputs: readonly Net[], outputs: readonly Net[], extras: Partial<CellSite> = {}): void {
    const { site } = this;
    const details = extras.details ? { ...site.details, ...extras.details } : site.details;
    this.builder.addCell(kind, inputs, outputs, {
      ...site,
      ...extras,
      details,
      flags: (site.flags ?? 0) | (extras.flags ?? 0),
    });
  }

  has(parameter: string): boolean {
    return this.instance.parameters.has(parameter);
  }

  /** Exactly `width` bits: a shorter value is filled with `fill`. */
  bits(parameter: string, width: number, fill: Logic = 0): Logic[] {
    const value = this.instance.parameters.get(parameter) ?? [];
    if (typeof value === "string") throw this.error(`needs a number for its parameter ${parameter}`);
    return Array.from({ length: width }, (_, bit) => value[bit] ?? fill);
  }

  number(parameter: string, fallback?: number): number {
    const value = this.instance.parameters.get(parameter);
    if (value === undefined && fallback !== undefined) return fallback;
    const isNumber =
      typeof value === "object" && value.every((bit, index) => bit === 0 || (bit === HIGH && index < 53));
    if (!isNumber) throw this.error(`needs a number for its parameter ${parameter}`);
    return Number(bitsToInteger(value.slice(0, 53)));
  }

  text(parameter: string): string | undefined {
    const value = this.instance.parameters.get(parameter);
    return typeof value === "string" ? value : undefined;
  }
}
