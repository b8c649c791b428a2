import { type Bit, constant, instance, type UInt } from "latchwork";
import { ContextTable, registerFile, ValueTable } from "latchwork/parts";

/** A write to a listed register, which has that `row` in every table. */
export interface Write {
  readonly row: UInt;
  readonly train: Bit;
  readonly value: UInt;
}

export interface Component {
  readonly name: string;
  readonly hasValue: Bit;
  readonly value: UInt;
}

/** Without tags or confidence, a table of last values is a plain memory. */
export function lastComponent({ row, train, value }: Write): Component {
  const values = registerFile("last", value.width, { count: 2 ** row.width });
  values.write({ enable: train, index: row, value });
  return { name: "last", hasValue: constant(1, 1), value: values.read(row) };
}

export function strideComponent({ row, train, value }: Write): Component {
  const table = ValueTable({
    kind: "stride",
    indexBits: row.width,
    tagBits: 0,
    valueBits: value.width,
    hasConfidence: false,
  });
  const { predicted } = instance("stride", table, { key: row, train, value });
  return { name: "stride", hasValue: constant(1, 1), value: predicted };
}

export function contextComponent({ row, train, value }: Write, depth: number, order: number): Component {
  const table = ContextTable({ indexBits: row.width, depth, valueBits: value.width, order });
  const { hasValue, predicted } = instance("context", table, { index: row, train, value });
  return { name: "context", hasValue, value: predicted };
}
