// Latchwork beside Verilator and Icarus, on the same circuits and stimulus. Every pair of runs must agree.
import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { type BenchCircuit, CIRCUIT_SETS, readCircuit, type SetName } from "./circuits.js";
import { buildWithIcarus } from "./icarus.js";
import { fromRoot, inScratchFolder, latchwork, measure, median, runOnce, type Target } from "./measure.js";
import { buildWithVerilator, type PortStyle, type VerilatorBuild } from "./verilator.js";

const ROUNDS = 5;
const ROUND_SECONDS = 0.2;
/** We go on for at least this long, so that the last rounds are past all compiling. */
const OUR_SECONDS = 3;

interface Rate {
  readonly signatures: readonly string[];
  /** Microseconds a cycle: the median of the last rounds. */
  readonly time: number;
}

function rateOf(command: readonly string[], cycles: number): Rate {
  const rounds = runOnce(command)
    .stdout.trim()
    .split("\n")
    .map((line) => line.split(" "));
  const seconds = median(rounds.slice(-ROUNDS).map(([, text]) => Number(text)));
  return { signatures: rounds.map(([signature]) => signature), time: (1e6 * seconds) / cycles };
}

function ourRate(file: string, cycles: number, settings: object = {}): Rate {
  const argument = JSON.stringify({ file, cycles, rounds: ROUNDS, seconds: OUR_SECONDS, ...settings });
  return rateOf([process.execPath, fromRoot("bench/rounds.js"), argument], cycles);
}

function agree(what: string, ours: readonly string[], theirs: readonly string[]): void {
  if (theirs.some((signature, round) => signature !== ours[round]))
    throw new Error(`${what}: our signatures are ${ours.slice(0, theirs.length).join()}, against ${theirs.join()}`);
}

/** The peer's time and ours, for one circuit. */
type Pair = readonly [theirs: number, ours: number];

class Contest {
  private readonly signature: string;
  private readonly builds: readonly (VerilatorBuild & { style: PortStyle; time: number })[];
  private readonly cycles: number;
  private readonly verilator: Rate;

  constructor(
    private readonly circuit: BenchCircuit,
    private readonly folder: string,
  ) {
    this.signature = (JSON.parse(runOnce(this.firstCycles()).stdout) as { signature: string }).signature;
    this.builds = (["words", "bits"] as const)
      .map((style) => {
        const build = this.correctBuild(style, []);
        return { ...build, style, time: rateOf([build.program, "20000", `${ROUNDS}`], 20_000).time };
      })
      .sort((a, b) => a.time - b.time);
    this.cycles = Math.ceil((1e6 * ROUND_SECONDS) / this.builds[0].time);
    this.verilator = rateOf([this.builds[0].program, `${this.cycles}`, `${ROUNDS}`], this.cycles);
  }

  oneLane(): Pair {
    return this.against(ourRate(this.circuit.file, this.cycles));
  }

  /** No idle logic is skipped, and a spare flip-flop keeps the cycles of a circuit without state from sharing lanes. */
  everyGate(): Pair {
    const file = join(this.folder, `${this.circuit.name}-clocked.bench`);
    writeFileSync(file, `${readFileSync(this.circuit.file, "utf8")}\nspare_state = DFF(spare_state)\n`);
    // Users cannot turn the skipping off, so this takes a build of its own.
    const outfile = join(this.folder, "every-gate.mjs");
    const contents = `export * from "./src/index.ts";
      import { TUNING } from "./src/gatesim/compiled/cycle.ts";
      TUNING.idle.cycles = Infinity;`;
    buildSync({
      stdin: { contents, resolveDir: fromRoot("") },
      bundle: true,
      platform: "node",
      format: "esm",
      outfile,
    });
    return this.against(ourRate(file, this.cycles, { library: pathToFileURL(outfile).href }));
  }

  lanes(): Pair {
    const { signatures, time } = ourRate(this.circuit.file, this.cycles, { lanes: 128 });
    return this.against({ signatures, time: time / 128 });
  }

  /** Against whichever build is done sooner. */
  fromFile(): Pair {
    const theirs = this.builds.map(({ program, seconds }) => seconds + runOnce([program, "1000", "1"]).seconds);
    return [Math.min(...theirs), measure(this.firstCycles())[0].seconds];
  }

  /** Icarus's time for loading and for its first cycle is taken off. */
  events(): Pair {
    const icarus = buildWithIcarus(this.circuit, this.folder);
    const CYCLES = 1000;
    const [short, long] = [1, CYCLES].map((cycles) => [0, 1, 2].map(() => runOnce(icarus(cycles))));
    const ours = ourRate(this.circuit.file, CYCLES, { options: { delays: "unit" }, seconds: 1 });
    agree(`${this.circuit.name} on Icarus`, ours.signatures, [long[0].stdout.trim()]);
    const [start, whole] = [short, long].map((runs) => median(runs.map(({ seconds }) => seconds)));
    return [(1e6 * (whole - start)) / (CYCLES - 1), ours.time];
  }

  waveform(): Pair {
    const vcd = join(this.folder, "run.vcd");
    const { program } = this.correctBuild(this.builds[0].style, ["--trace"], vcd);
    const cycles = Math.ceil(4e7 / this.circuit.gates.length);
    const rounds = 2 * ROUNDS;
    const theirs = rateOf([program, `${cycles}`, `${rounds}`, vcd], cycles);
    const theirBytes = statSync(vcd).size;
    rmSync(vcd);
    const ours = ourRate(this.circuit.file, cycles, { options: { vcd }, rounds, seconds: 0 });
    agree(`${this.circuit.name} with a waveform`, ours.signatures, theirs.signatures);
    const share = statSync(vcd).size / theirBytes;
    rmSync(vcd);
    if (share < 0.5) throw new Error(`our waveform of ${this.circuit.name} is under half the size of Verilator's`);
    return [theirs.time, ours.time];
  }

  private firstCycles(): string[] {
    return latchwork("sim", this.circuit.file, "--random", "1000", "--json");
  }

  private against(ours: Rate): Pair {
    agree(this.circuit.name, ours.signatures, this.verilator.signatures);
    return [this.verilator.time, ours.time];
  }

  /** One of Verilator 5.006's optimisations can give a wrong result, and is turned off only where it does. */
  private correctBuild(style: PortStyle, flags: readonly string[], vcd: string = ""): VerilatorBuild {
    for (const repair of [[], ["-fno-const-bit-op-tree"]]) {
      const build = buildWithVerilator(this.circuit, this.folder, style, [...flags, ...repair]);
      if (rateOf([build.program, "1000", "1", vcd], 1000).signatures[0] === this.signature) return build;
    }
    throw new Error(`Verilator does not give our signature for ${this.circuit.name}, ${this.signature}`);
  }
}

const MEASURES = [
  { method: "oneLane", name: "one lane against Verilator", unit: "us", least: { tuned: 2, untuned: 1.5 } },
  { method: "everyGate", name: "the same, every gate in every cycle", unit: "us", least: { tuned: 2, untuned: 1.5 } },
  { method: "lanes", name: "128 lanes against Verilator", unit: "us", least: { tuned: 100, untuned: 100 } },
  { method: "fromFile", name: "file to cycle 1,000 against Verilator", unit: "s", least: { tuned: 40, untuned: 40 } },
  { method: "events", name: "unit delays against Icarus", unit: "us", least: { tuned: 10, untuned: 10 } },
  { method: "waveform", name: "full VCD against Verilator", unit: "us", least: { tuned: 1, untuned: 1 } },
] as const;

export function againstPeers(set: SetName): Target[] {
  const circuits = CIRCUIT_SETS[set].map(readCircuit);
  const results = circuits.map((circuit) =>
    inScratchFolder((folder) => {
      const contest = new Contest(circuit, folder);
      return MEASURES.map(({ method }) => contest[method]());
    }),
  );
  return MEASURES.map(({ name, unit, least }, index) => {
    const pairs = results.map((each) => each[index]);
    const lines = pairs.map(
      ([theirs, ours], at) =>
        `${circuits[at].name} ${(theirs / ours).toPrecision(3)} (${theirs.toPrecision(3)} ${unit}, ours ${ours.toPrecision(3)})`,
    );
    const product = pairs.reduce((total, [theirs, ours]) => (total * theirs) / ours, 1);
    return {
      name: `${set}: ${name}`,
      value: product ** (1 / pairs.length),
      least: least[set],
      detail: lines.join("; "),
    };
  });
}
