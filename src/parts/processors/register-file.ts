import type { Bit, UInt } from "../../dsl/bits.js";
import { checkOptions } from "../../dsl/caller.js";
import { mux } from "../../dsl/combine.js";
import type { ClockOptions } from "../../dsl/domains.js";
import { ram } from "../../dsl/memories.js";

/** A result on its way to a register. */
export interface RegisterWrite<W extends number = number> {
  /** There is a write only while this is high. */
  readonly enable: Bit;
  /** The register's number. */
  readonly index: UInt;
  /** What it is to hold. */
  readonly value: UInt<W>;
}

/** The options of `registerFile`. */
export interface RegisterFileOptions {
  /** How many registers there are. */
  readonly count: number;
  /** Register 0 ignores writes, and so stays 0. */
  readonly hasZero?: boolean;
}

/** Each call adds a port. */
export interface RegisterFile<W extends number = number> {
  /** The register's value in this same cycle. */
  read(index: UInt): UInt<W>;
  /** Writes at the clock's edge. The later port wins a collision. */
  write(write: RegisterWrite<W>, options?: ClockOptions): void;
}

/** Registers in a memory called `name`. They are 0 at power-up, and a reset leaves them alone. */
export function registerFile<W extends number>(name: string, width: W, options: RegisterFileOptions): RegisterFile<W> {
  checkOptions(options, ["count", "hasZero"]);
  const memory = ram(name, width, { depth: options.count, initial: 0 });
  return {
    read: (index) => memory.read(index),
    write: ({ enable, index, value }, clocking) =>
      memory.write(index, value, { ...clocking, enable: options.hasZero ? enable.and(index.any()) : enable }),
  };
}

/** Register `index` after `writes`, the youngest first, given what was `stored`. Do not enable a write to a constant register. */
export function bypass<W extends number>(index: UInt, stored: UInt<W>, writes: readonly RegisterWrite<W>[]): UInt<W> {
  return writes.reduceRight((older, write) => mux(write.enable.and(write.index.eq(index)), write.value, older), stored);
}
