import type { CellSite } from "../netlist/builder.js";
import { Cell } from "../netlist/cells.js";
import { plural, showHostValue } from "../netlist/errors.js";
import { bitsFor, type Integer } from "../netlist/integers.js";
import { checkLimit } from "../netlist/limits.js";
import { HIGH, LOW, type Net } from "../netlist/logic.js";
import { memoryCell, type ReadPort, type WritePort } from "../netlist/memory.js";
import { wrap } from "./aggregates.js";
import type { Bit, UInt } from "./bits.js";
import { caller, checkOptions, designError } from "./caller.js";
import { type ClockOptions, domainOf } from "./domains.js";
import { checkName, currentModule, type ModuleBuild } from "./module-build.js";
import { register } from "./registers.js";
import { type Layout, layoutOf, type Shape } from "./shape.js";
import { assignValue, bitOf, constantFor, netsFor, type Source, type Value } from "./value.js";

/** One value for every word, a list with one for each, or a function of the address. */
export type Contents<Literal> = Literal | ArrayLike<Literal> | ((address: number) => Literal);

/** For `ram`. */
export interface RamOptions<Literal> {
  /** The number of words. */
  readonly depth: number;
  /** What it holds at power-up; reset does not restore it. Without this it starts unknown. */
  readonly initial?: Contents<Literal>;
}

/** For a memory's clocked port. */
export interface PortOptions extends ClockOptions {
  /** The port acts only at edges where this is high. */
  readonly enable?: Bit;
}

/** Each call of a method adds a port. An address is exactly `addressWidth` bits; past the end, a read gives zeros. */
export interface Rom<V extends Value> {
  /** The number of words. */
  readonly depth: number;
  /** `bitsFor(depth)`. */
  readonly addressWidth: number;
  /** The word at `address`, in the same cycle. */
  read(address: UInt | Integer): V;
  /** The word at `address`, a cycle later, in a register called `name`. A write in the same cycle is not seen. */
  readRegistered(name: string, address: UInt | Integer, options?: PortOptions): V;
}

/** A memory that can also be written. */
export interface Ram<V extends Value> extends Rom<V> {
  /** Writes at the clock edge, subject to any enclosing `when`, and never during reset. The later port wins. */
  write(address: UInt | Integer, data: Source<V>, options?: PortOptions): void;
}

function contentsOf(name: string, layout: Layout, depth: number, contents: unknown): Uint8Array {
  const isList =
    typeof contents === "object" && contents !== null && (Array.isArray(contents) || ArrayBuffer.isView(contents));
  const list = contents as ArrayLike<unknown>;
  if (isList && list.length !== depth) {
    throw designError(
      `memory "${name}" has ${plural(depth, "word")}, but its contents have ${list.length}`,
      "Give every word, or a function of the address.",
    );
  }
  const bits = new Uint8Array(depth * layout.width);
  let previous: { word: unknown; bits: readonly Net[] } | undefined;
  for (let address = 0; address < depth; address++) {
    const word =
      typeof contents === "function"
        ? (contents as (address: number) => unknown)(address)
        : isList
          ? list[address]
          : contents;
    if (!previous || previous.word !== word || (typeof word === "object" && word !== contents))
      previous = { word, bits: constantFor(layout, word, `word ${address} of "${name}"`) };
    bits.set(previous.bits, address * layout.width);
  }
  return bits;
}

class Memory implements Ram<Value> {
  readonly addressWidth: number;
  private readonly module: ModuleBuild = currentModule();
  private readonly reads: ReadPort[] = [];
  private readonly writes: WritePort[] = [];

  constructor(
    private readonly name: string,
    private readonly layout: Layout,
    readonly depth: number,
    initial: unknown,
    private readonly writable: boolean,
  ) {
    if (!Number.isInteger(depth) || depth < 1)
      throw designError(`memory "${name}" needs a depth of 1 or more, not ${showHostValue(depth)}`);
    checkLimit("memoryBits", depth * layout.width, caller());
    this.addressWidth = bitsFor(depth);
    const site = this.module.site();
    this.module.claimName(name, "a memory", site.source);
    const contents = initial === undefined ? undefined : contentsOf(name, layout, depth, initial);
    this.module.finishers.push(() => this.addCell(site, contents));
  }

  read(address: UInt | Integer): Value {
    const data = this.module.builder.addNets(this.layout.width);
    this.reads.push({ address: this.addressNets(address), data });
    return wrap({ layout: this.layout, nets: data, owner: this.module });
  }

  readRegistered(name: string, address: UInt | Integer, options: PortOptions = {}): Value {
    checkOptions(options, ["enable", "clock", "edge"]);
    const data = register(name, this.layout as unknown as Shape, options);
    assignValue(data, this.read(address));
    return data;
  }

  write(address: UInt | Integer, data: unknown, options: PortOptions = {}): void {
    if (!this.writable) throw designError(`"${this.name}" is a ROM and cannot be written`, "Make it with ram().");
    checkOptions(options, ["enable", "clock", "edge"]);
    const { clocking, block } = this.module;
    const gates = this.module.gates();
    const enable = options.enable === undefined ? HIGH : bitOf(options.enable, "a write enable");
    clocking.within(domainOf(options), () => {
      this.writes.push({
        address: this.addressNets(address),
        data: netsFor(this.layout, data, `the data written to "${this.name}"`),
        clock: clocking.clock(),
        falling: clocking.domain.edge === "falling",
        // Registers are still unknown at the first edge of a reset, and a write steered by them would ruin the contents.
        enable: gates.and(block.condition, enable, gates.not(clocking.optionalReset() ?? LOW)),
      });
    });
  }

  private addressNets(address: UInt | Integer): readonly Net[] {
    if (currentModule() !== this.module) {
      throw designError(
        `memory "${this.name}" belongs to module ${this.module.moduleName}, not to this one`,
        "Pass its address and data through ports.",
      );
    }
    if (typeof address !== "object" && address >= this.depth) {
      throw designError(`memory "${this.name}" has no word ${address}`, `Its words run from 0 to ${this.depth - 1}.`);
    }
    return netsFor(layoutOf(this.addressWidth), address, `the address of "${this.name}"`);
  }

  private addCell(site: CellSite, contents: Uint8Array | undefined): void {
    const { name, depth, addressWidth, reads, writes, layout } = this;
    const words = { width: layout.width, depth, addressWidth, contents, signed: layout.kind === "signed" };
    const { inputs, outputs, memory } = memoryCell(words, { reads, writes });
    this.module.builder.addCell(Cell.memory, inputs, outputs, { ...site, details: { name, memory } });
  }
}

/** A memory with any number of read and write ports. It is one cell, as an SRAM macro is, until it is lowered. */
export function ram<W extends number>(name: string, width: W, options: RamOptions<Integer>): Ram<UInt<W>>;
export function ram<V extends Value>(name: string, shape: Shape<V>, options: NoInfer<RamOptions<Source<V>>>): Ram<V>;
export function ram(name: string, shape: Shape | number, options?: RamOptions<unknown>): Ram<Value> {
  checkName(name, "a memory");
  if (typeof options !== "object") throw designError(`memory "${name}" needs a depth`, "Pass { depth: words }.");
  checkOptions(options, ["depth", "initial"]);
  return new Memory(name, layoutOf(shape), options.depth, options.initial, true);
}

/** A read-only memory that holds `words`. */
export function rom<W extends number>(name: string, width: W, words: ArrayLike<Integer>): Rom<UInt<W>>;
export function rom<V extends Value>(name: string, shape: Shape<V>, words: ArrayLike<NoInfer<Source<V>>>): Rom<V>;
export function rom(name: string, shape: Shape | number, words: ArrayLike<unknown>): Rom<Value> {
  checkName(name, "a memory");
  return new Memory(name, layoutOf(shape), words?.length, (address: number) => words[address], false);
}
