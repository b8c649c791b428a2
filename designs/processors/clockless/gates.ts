// Runs one program on a clockless processor's gates.
import { type Counts, type FreeRun, measure, type Meter, type Simulator } from "latchwork";
import type { MemorySizes } from "../../shared/memory-sizes.js";
import { readData, wordsOfBytes } from "../../shared/runs/word-images.js";
import { WORD_BITS } from "./host.js";
import { type Fields, START, writeOfToken } from "./tokens.js";

/** A memory, and the index of its word that holds address 0. */
export type Region = readonly [path: string, first: number];

/** What must be known of a circuit to run programs on it. */
export interface Layout {
  readonly code: Region;
  readonly data: Region;
  /** The ports that report writes. */
  readonly reports: readonly string[];
  /** A channel that has about one token for each instruction, or fewer. */
  readonly progress: string;
  readonly registers: (sim: Simulator) => Readonly<Record<string, bigint>>;
  readonly counts: (meter: Meter, time: number) => Counts;
}

/** Picoseconds between looks at the progress. They grow, and the second is longer than any instruction takes. */
const [FIRST_STRIDE, LONG_STRIDE] = [100_000, 10_000_000];

/** The registers in a memory, from number `first` on. */
export function readRegisters(
  sim: Simulator,
  path: string,
  prefix: string,
  first: number,
  count: number,
): Record<string, bigint> {
  const numbers = Array.from({ length: count - first }, (_, index) => first + index);
  return Object.fromEntries(numbers.map((at) => [prefix + at, BigInt.asIntN(WORD_BITS, sim.readMemory(path, at))]));
}

/** Gates that run on far beyond the model's `instructions` are stopped. */
export function runToTheHalt(
  sim: Simulator,
  layout: Layout,
  sizes: MemorySizes,
  image: { readonly code: readonly bigint[]; readonly data: Uint8Array },
  instructions: number,
): FreeRun {
  sim.loadMemory(layout.code[0], image.code, layout.code[1]);
  sim.loadMemory(layout.data[0], wordsOfBytes(image.data, false), layout.data[1]);
  sim.settle();
  const meter = measure(sim);
  const halted = sim.sink("halted");
  const reports = layout.reports.map((port) => [port, sim.sink(port)] as const);
  sim.source("host", [START]);

  let [progress, isMoving] = [0, true];
  for (
    let stride = FIRST_STRIDE;
    isMoving && halted.length === 0 && progress <= 4 * instructions + 20;
    stride *= 1.25
  ) {
    sim.advance(Math.round(stride));
    const { tokens } = meter.channel(layout.progress);
    [isMoving, progress] = [tokens > progress || stride < LONG_STRIDE, tokens];
  }
  // Units may still be at work after the halt. Without one, this says who waits for whom.
  if (halted.length > 0 || !isMoving) sim.drain();

  const time = halted.length > 0 ? meter.latency("host", "halted").max : sim.time;
  return {
    writes: reports.flatMap(([port, tokens]) => tokens.map((token) => writeOfToken(port, token as Fields))),
    stop: halted.length > 0 ? 0 : undefined,
    registers: layout.registers(sim),
    memory: readData(sim, ...layout.data, sizes.dataBits, false),
    time,
    counts: layout.counts(meter, time),
  };
}
