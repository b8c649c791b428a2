import type { DataItem, DataLayout } from "../../formats/assembly/data-section.js";
import { addTo } from "../../netlist/groups.js";
import type { ParametersOf, ParameterSpecs } from "../parameters.js";
import type { ProcessorSpec } from "./processor.js";
import type { Program } from "./program.js";

const VALUES_A_LINE = 16;

export function readValues(memory: Uint8Array, { address, size, count, bigEndian }: Omit<DataItem, "name">): bigint[] {
  return Array.from({ length: count }, (_, index) => {
    const bytes = memory.subarray(address + index * size, address + (index + 1) * size);
    const value = (bigEndian ? bytes : bytes.toReversed()).reduce((high, byte) => (high << 8n) | BigInt(byte), 0n);
    return size === 1 ? value : BigInt.asIntN(8 * size, value);
  });
}

export const addressesOf = ({ addresses, code }: Program): readonly number[] => addresses ?? [...code.keys()];

export interface Disassembly {
  readonly slotsAt: (address: number) => readonly string[];
  /** The position in the code of the word at an address, if there is one. */
  readonly indexOf: (address: number) => number | undefined;
  /** The labels at each address: the program's own, and those made up for what has been disassembled so far. */
  readonly labels: ReadonlyMap<number, readonly string[]>;
}

export function disassembly<Specs extends ParameterSpecs>(
  spec: ProcessorSpec<Specs>,
  program: Program,
  parameters: ParametersOf<Specs>,
): Disassembly {
  const labels = new Map<number, string[]>();
  for (const [name, address] of program.labels) addTo(labels, address, name);
  const taken = new Set([...program.labels.keys(), ...program.dataItems.map(({ name }) => name)]);
  const indexes = new Map(addressesOf(program).map((address, index) => [address, index]));
  const indexOf = (address: number): number | undefined => indexes.get(address);
  const labelOf = (address: number): string => {
    if (!indexes.has(address)) return String(address);
    let name = `L${address}`;
    while (taken.has(name)) name += "_";
    if (!labels.has(address)) labels.set(address, [name]);
    return labels.get(address)![0];
  };
  const slotsAt = (address: number): readonly string[] =>
    spec.disassemble(program.code[indexOf(address) ?? -1] ?? 0n, address, parameters, labelOf);
  return { labels, slotsAt, indexOf };
}

function* valueLines(values: readonly bigint[], size: number, wordBytes: number): Generator<string> {
  const directive = size === 1 ? ".byte" : size === wordBytes ? ".word" : size === 2 ? ".half" : undefined;
  for (let at = 0, count; at < values.length; at += count) {
    for (count = 1; values[at + count] === values[at];) count++;
    if (!directive || count > VALUES_A_LINE) yield `.fill ${count}, ${size}, ${values[at]}`;
    else yield `${directive} ${values.slice(at, at + (count = VALUES_A_LINE)).join(", ")}`;
  }
}

function* dataLines({ data, dataItems }: Program, layout: DataLayout): Generator<string> {
  const { wordBytes, bigEndian, alignsByExponent } = layout;
  const indented = (address: number, size: number, count: number): string[] =>
    [...valueLines(readValues(data, { address, size, count, bigEndian }), size, wordBytes)].map(
      (line) => `    ${line}`,
    );
  let end = dataItems[0]?.address ?? data.length;
  // An item reaches to its last value, so what follows it is padding, and would join it if it were written as bytes.
  const padding = (to: number): string[] =>
    to > end ? [`    .align ${alignsByExponent ? Math.log2(to & -to) : to & -to}`] : [];
  yield* indented(0, 1, end);
  for (const [index, { name, address, size, count }] of dataItems.entries()) {
    yield* padding(address);
    yield `${name}:`;
    end = address;
    if (dataItems[index + 1]?.address === address) continue;
    yield* indented(address, size, count);
    end += size * count;
  }
  yield* padding(data.length);
}

/** The whole program as assembly, in columns, with each word's address and source lines in a comment. */
export function listing<Specs extends ParameterSpecs>(
  spec: ProcessorSpec<Specs>,
  program: Program,
  parameters: ParametersOf<Specs>,
): string {
  const { slotsAt, labels } = disassembly(spec, program, parameters);
  const addresses = addressesOf(program);
  const words = addresses.map((address) =>
    slotsAt(address).map((text, slot, all) => (slot + 1 < all.length ? `${text};` : text)),
  );
  const widths = words[0].map((_, slot) => words.reduce((most, word) => Math.max(most, word[slot].length), 0));
  const code = words.flatMap((word, index) => {
    const address = addresses[index];
    const lines = [...new Set(program.sources[index].flatMap((source) => source?.line ?? []))].sort((a, b) => a - b);
    const origin = lines.length === 0 ? "" : `, from ${lines.length === 1 ? "line" : "lines"} ${lines.join(" ")}`;
    return [
      ...(labels.get(address) ?? []).map((label) => `${label}:`),
      `    ${word.map((text, slot) => text.padEnd(widths[slot])).join(" ")}  // ${address}${origin}`,
    ];
  });
  const data = [...dataLines(program, spec.dialect(parameters))];
  return [...code, ...(data.length > 0 ? ["", ".data", ...data] : []), ""].join("\n");
}
