import { Random, simulate, type SimulateOptions } from "latchwork";
import type { FifoModule } from "./fifo.js";

export interface Traffic {
  written: bigint[];
  read: bigint[];
  mostHeld: number;
}

/** Drives each side at random on its own clock, and records the words that pass. Periods are in picoseconds. */
export function runTraffic(
  fifo: FifoModule<8>,
  periods: { write: number; read: number },
  words: number,
  options: SimulateOptions,
): Traffic {
  const clocks = { writeClock: { period: periods.write }, readClock: { period: periods.read } };
  const sim = simulate(fifo, { ...options, clocks });
  const random = new Random(1);
  const traffic: Traffic = { written: [], read: [], mostHeld: 0 };
  // Time enough for every word to cross alone, so a FIFO that hangs fails the test.
  const deadline = 10 * words * (periods.write + periods.read);

  function driveWriter(): void {
    const write = traffic.written.length < words && random.chance(0.9);
    const writeData = random.bits(8);
    if (write && !sim.get("full")) traffic.written.push(writeData);
    sim.set({ write, writeData });
  }

  function driveReader(): void {
    // The reader starts late, so that even a slow writer fills the FIFO.
    const read = sim.time > deadline / 50 && random.chance(0.9);
    if (read && !sim.get("empty")) traffic.read.push(sim.get("readData"));
    sim.set({ read });
  }

  sim.reset();
  while (traffic.read.length < words && sim.time < deadline) {
    // A side acts as its clock falls: its flags have settled, and hold until the next rise.
    const starting = sim.nextCycle();
    if (starting.includes("writeClock")) driveWriter();
    if (starting.includes("readClock")) driveReader();
    traffic.mostHeld = Math.max(traffic.mostHeld, traffic.written.length - traffic.read.length);
  }
  return traffic;
}
