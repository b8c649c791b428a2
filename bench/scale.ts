import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { inScratchFolder, latchwork, measure, ratioOf, runOnce, type Target } from "./measure.js";

const KINDS = ["AND", "NAND", "OR", "NOR", "XOR", "XNOR", "XOR", "NOT"];
const [INPUTS, OUTPUTS, GATES_PER_FLIP_FLOP, REACH] = [64, 64, 20, 2000];

/**
 * Random gates, each of which reads the one before it, so that none is dead, and another from nearby, a flip-flop or an
 * input. Every twentieth feeds a flip-flop.
 */
function randomCircuit(gates: number): { output: string; kind: string; inputs: string[] }[] {
  let state = 1;
  const below = (limit: number): number => (state = (state * 48271) % 0x7fffffff) % limit;
  const flipFlops = gates / GATES_PER_FLIP_FLOP;
  const anyBefore = (gate: number): string =>
    gate > 0 && below(4) > 0
      ? `g${gate - 1 - below(Math.min(gate, REACH))}`
      : below(8) > 0
        ? `q${below(flipFlops)}`
        : `i${below(INPUTS)}`;
  const cells = Array.from({ length: gates }, (_, gate) => {
    const kind = KINDS[below(KINDS.length)];
    const first = gate % GATES_PER_FLIP_FLOP === 0 ? anyBefore(gate) : `g${gate - 1}`;
    return { output: `g${gate}`, kind, inputs: kind === "NOT" ? [first] : [first, anyBefore(gate)] };
  });
  for (let index = 0; index < flipFlops; index++)
    cells.push({ output: `q${index}`, kind: "DFF", inputs: [`g${GATES_PER_FLIP_FLOP * (index + 1) - 1}`] });
  return cells;
}

const numbered = (prefix: string, count: number): string[] => Array.from({ length: count }, (_, at) => prefix + at);

const FORMATS: Readonly<Record<string, (gates: number) => string[]>> = {
  bench: (gates) => [
    ...numbered("i", INPUTS).map((name) => `INPUT(${name})`),
    ...numbered("q", OUTPUTS).map((name) => `OUTPUT(${name})`),
    ...randomCircuit(gates).map(({ output, kind, inputs }) => `${output} = ${kind}(${inputs.join(", ")})`),
  ],
  v(gates) {
    const cells = randomCircuit(gates);
    return [
      `module top(input clk, ${numbered("input i", INPUTS).join(", ")}, ${numbered("output o", OUTPUTS).join(", ")});`,
      ...cells.map(({ output, kind }) => `${kind === "DFF" ? "reg" : "wire"} ${output};`),
      ...cells.map(({ output, kind, inputs }) =>
        kind === "DFF"
          ? `always @(posedge clk) ${output} <= ${inputs[0]};`
          : `${kind.toLowerCase()} (${output}, ${inputs.join(", ")});`,
      ),
      ...numbered("", OUTPUTS).map((at) => `assign o${at} = q${at};`),
      "endmodule",
    ];
  },
};

/** Loads, compiles and runs 100 cycles. The event engine, which shares no code with that, must give the same signature. */
export function millionGates(): Target[] {
  return inScratchFolder((folder) =>
    Object.entries(FORMATS).flatMap(([extension, lines]) => {
      const [small, large] = [1e5, 1e6].map((gates) => {
        const file = join(folder, `${gates}.${extension}`);
        writeFileSync(file, `${lines(gates).join("\n")}\n`);
        return latchwork("sim", file, "--random", "100", "--init", "0", "--json");
      });
      const [tenth, whole] = measure(small, large);
      const [ours, events] = [whole, runOnce([...large, "--engine", "event"])].map(
        ({ stdout }) => (JSON.parse(stdout) as { signature: string }).signature,
      );
      if (ours !== events) throw new Error(`the compiled engine gives ${ours}, and the event engine ${events}`);
      return [
        ratioOf(`.${extension}: a million gates / 100,000`, whole, tenth, 15),
        {
          name: `.${extension}: a million gates, peak MB`,
          value: whole.megabytes,
          most: 1000,
          detail: `signature ${ours}`,
        },
      ];
    }),
  );
}
