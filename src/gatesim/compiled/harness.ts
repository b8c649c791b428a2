// Where a cycle's inputs come from and its outputs go, as part of the cycle's own logic.
import type { Netlist } from "../../netlist/netlist.js";
import { MIX_SHIFTS } from "../random.js";
import { inputLayout, outputLayout } from "../rows.js";
import { FALSE, inWords, type Literal, type LogicGraph, Op } from "./logic-graph.js";
import type { Unroller } from "./unroller.js";

export interface Harness {
  readonly name: string;
  /** The words that each cycle takes from the input rows and adds to the output rows. */
  rowWords(netlist: Netlist, lanes: number): [input: number, output: number];
  /** Gives the inputs' values, unless they stay as they are. */
  inputs?(unroller: Unroller, count: number): Literal[];
  sample?(unroller: Unroller, outputs: readonly Literal[]): void;
}

export function writeOutputRow(unroller: Unroller, bits: readonly Literal[]): void {
  const { graph } = unroller;
  inWords(bits).forEach((word, index) =>
    unroller.perform(graph.node(Op.output, graph.pack(word), FALSE, FALSE, 4 * index)),
  );
}

export const HELD_INPUTS: Harness = { name: "held", rowWords: () => [0, 0] };

/** Each lane has a row of inputs and a row of outputs for each cycle. */
export const ROWS: Harness = {
  name: "rows",
  rowWords: (netlist, lanes) => [lanes * inputLayout(netlist).words, lanes * outputLayout(netlist).words],
  inputs: ({ graph }, count) =>
    Array.from({ length: count }, (_, bit) =>
      graph.extract(graph.node(Op.rowWord, FALSE, FALSE, FALSE, 4 * (bit >> 5)), bit & 31),
    ),
  sample: writeOutputRow,
};

/** `mix` on a word that is held as 32 separate bits, where a shift costs nothing. */
function mixBits(graph: LogicGraph, word: readonly Literal[]): Literal[] {
  return MIX_SHIFTS.reduce(
    (bits, shift) => bits.map((bit, index) => graph.xor(bit, bits[index - shift] ?? FALSE)),
    [...word],
  );
}

function loadWord({ graph, map }: Unroller, address: number): Literal[] {
  return Array.from({ length: 32 }, (_, bit) => graph.load(address + bit * map.bitBytes));
}

function storeWord(unroller: Unroller, address: number, bits: readonly Literal[]): void {
  bits.forEach((value, bit) => unroller.store(address + bit * unroller.map.bitBytes, value));
}

/** Each lane makes its own standard stimulus and signature. */
export const RANDOM: Harness = {
  name: "random",
  rowWords: () => [0, 0],
  inputs(unroller, count) {
    const bits: Literal[] = [];
    let state = loadWord(unroller, unroller.map.stimulus);
    while (bits.length < count) bits.push(...(state = mixBits(unroller.graph, state)));
    storeWord(unroller, unroller.map.stimulus, state);
    return bits;
  },
  sample(unroller, outputs) {
    const { graph, map } = unroller;
    let hash = loadWord(unroller, map.signature);
    for (const word of inWords(outputs))
      hash = mixBits(
        graph,
        hash.map((bit, index) => graph.xor(bit, word[index] ?? FALSE)),
      );
    storeWord(unroller, map.signature, hash);
  },
};

const sharedRowBit = (graph: LogicGraph, bit: number): Literal => graph.node(Op.rowBit, FALSE, FALSE, FALSE, bit);

/** All lanes share a row of inputs, expected outputs and which of those matter. A lane that differs stops being active. */
export const CHECKED: Harness = {
  name: "checked",
  rowWords: (netlist) => [inputLayout(netlist).words + 2 * outputLayout(netlist).words, 0],
  inputs: ({ graph }, count) => Array.from({ length: count }, (_, bit) => sharedRowBit(graph, bit)),
  sample(unroller, outputs) {
    const { graph, map, netlist } = unroller;
    const expected = 32 * inputLayout(netlist).words;
    const cared = expected + 32 * outputLayout(netlist).words;
    const stillActive = outputs.reduce((active, output, bit) => {
      const wrong = graph.and(graph.xor(output, sharedRowBit(graph, expected + bit)), sharedRowBit(graph, cared + bit));
      return graph.and(active, wrong ^ 1);
    }, graph.load(map.active));
    unroller.store(map.active, stillActive);
  },
};
