// What the READMEs of SCALP and Hades set beside the papers. Times are simulated, with unit delays, so no figure depends on the machine.
import { readdirSync } from "node:fs";
import { measure, type RunResult, simulate } from "latchwork";
import { hades, scalp } from "latchwork/designs";
import { fromRoot, type Target } from "./measure.js";
import { scalpStreams } from "./scalp-streams.js";

const GATE_DELAY = 100;

const delaysEach = ({ time, instructions }: RunResult): number => time! / GATE_DELAY / instructions;

function programsOf(processor: string): [name: string, file: string][] {
  const folder = fromRoot(`designs/processors/${processor}/programs`);
  return readdirSync(folder).map((name) => [name, `${folder}/${name}`]);
}

/** The rows of the thesis's Table 6.5, where queues are counted apart from their units. */
function scalpCensus(): Target[] {
  const modules = measure(simulate(scalp.circuit())).modules();
  const cellsIn = (pattern: string): number =>
    modules.reduce((sum, { name, cells }) => sum + (new RegExp(`^(${pattern})$`).test(name) ? cells : 0), 0);
  const alone = (unit: string): number => cellsIn(unit) - cellsIn(`${unit}\\.(instructionQueue|resultQueue(Entry)?)`);
  const blocks = {
    issuer: cellsIn("issuer") - cellsIn("issuer\\.fifo"),
    network: cellsIn("network"),
    "register bank": alone("registers"),
    ALU: alone("alu"),
    "operand queues": cellsIn("(alu[ab]|regd|mem[ad]|move[ab]|brc|CBRAN|CMOVE|LINK)(Entry)?"),
    branch: cellsIn("branch"),
    "load/store": alone("loadStore"),
    fetcher: cellsIn("fetcher"),
    "FIG FIFO": cellsIn("issuer\\.fifo"),
    move: alone("move"),
    "instruction queues": cellsIn("\\w+\\.instructionQueue"),
    "result queues": cellsIn("\\w+\\.resultQueue(Entry)?"),
    memory: cellsIn("memory"),
  };
  const detail = Object.entries(blocks).map(([name, cells]) => `${name} ${cells}`);
  return [{ name: "SCALP's cells", value: modules[0].cells, detail: detail.join(", ") }];
}

export function scalpFigures(): Target[] {
  const programs = [
    ...Object.entries(scalpStreams()).map(([name, text]) => [name, scalp.assemble(text)] as const),
    ...programsOf("scalp").map(([name, file]) => [name, scalp.assembleFile(file)] as const),
  ];
  return [
    ...scalpCensus(),
    ...programs.map(([name, program]): Target => {
      const result = scalp.run(program, { gates: true });
      const { unitsActive, moveInstructions, registerInstructions } = result.counts;
      const overhead = moveInstructions + registerInstructions;
      return {
        name: `SCALP's gate delays an instruction, ${name}`,
        value: delaysEach(result),
        detail: `${result.instructions} instructions; ${unitsActive.toFixed(2)} units active; ${(overhead / (result.instructions - overhead)).toFixed(2)} register and move instructions for each other one`,
      };
    }),
  ];
}

const repeated = (line: (index: number) => string): string =>
  `${Array.from({ length: 200 }, (_, index) => line(index)).join("\n")}\ntrap`;

const HADES_STREAMS = {
  independent: repeated((index) => `add r${1 + (index % 20)}, r0, 1`),
  chain: repeated((index) => `add r${1 + ((index + 1) % 20)}, r${1 + (index % 20)}, 1`),
  "one register": repeated(() => "add r1, r1, 1"),
};

export function hadesFigures(): Target[] {
  const sources = [
    ...Object.entries(HADES_STREAMS).map(([name, text]) => ({ name, text, file: undefined })),
    ...programsOf("hades").map(([name, file]) => ({ name, text: "", file })),
  ];
  return sources.map(({ name, text, file }): Target => {
    const [on, off] = [true, false].map((forwarding) => {
      const options = { parameters: { forwarding } };
      return hades.run(file ? hades.assembleFile(file, options) : hades.assemble(text, options), { gates: true });
    });
    const side = (result: RunResult): string =>
      `${delaysEach(result).toFixed(1)} gate delays an instruction, ${result.counts.fileReads} file reads`;
    return {
      name: `Hades's time without forwarding / with it, ${name}`,
      value: off.time! / on.time!,
      detail: `${on.instructions} instructions; with: ${side(on)}, ${on.counts.forwards} forwards; without: ${side(off)}`,
    };
  });
}
