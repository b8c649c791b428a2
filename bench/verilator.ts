import { mkdirSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { type BenchCircuit, inWords, verilogBody } from "./circuits.js";
import { runOnce } from "./measure.js";

/** Ports as one word for each 32 bits, or a port for each bit. Neither is the faster on every circuit. */
export type PortStyle = "words" | "bits";

const FLAGS = "--cc --exe --build -O3 --x-assign fast --x-initial fast --noassert -Wno-fatal -Wno-lint -Wno-style";

function verilog(circuit: BenchCircuit, style: PortStyle): string {
  const [inputs, outputs] = [circuit.inputs, circuit.outputs].map((bits) =>
    style === "words" ? inWords(bits) : bits.map((bit) => [bit]),
  );
  const declare = (direction: string, bits: readonly string[], port: number): string =>
    `${direction}put [${bits.length - 1}:0] ${direction}${port}`;
  const ports = [
    ...inputs.map((bits, port) => declare("in", bits, port)),
    ...outputs.map((bits, port) => declare("out", bits, port)),
  ];
  return [
    `module top(input clk,\n${ports.join(",\n")});`,
    ...inputs.flatMap((bits, port) => bits.map((bit, index) => `wire ${bit} = in${port}[${index}];`)),
    verilogBody(circuit, ""),
    ...outputs.map((bits, port) => `assign out${port} = {${bits.toReversed().join(", ")}};`),
    "endmodule\n",
  ].join("\n");
}

/** `main cycles rounds [file.vcd]` prints each round's signature and seconds. Round r starts from seed r. */
function testBench({ inputs, outputs, flipFlops }: BenchCircuit, style: PortStyle): string {
  const drive = (bits: readonly string[], word: number): string =>
    style === "words"
      ? `top.in${word} = x & ${2 ** bits.length - 1}u;`
      : bits.map((_, bit) => `top.in${32 * word + bit} = x >> ${bit} & 1;`).join(" ");
  const sample = (bits: readonly string[], word: number): string =>
    style === "words"
      ? `top.out${word}`
      : bits.map((_, bit) => `uint32_t(top.out${32 * word + bit}) << ${bit}`).join(" | ");
  return `#include <chrono>
#include "Vtop.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#define TRACED(statement) statement
#else
#define TRACED(statement)
#endif
static inline uint32_t mix(uint32_t v) { v ^= v << 13; v ^= v >> 17; return v ^ (v << 5); }
int main(int, char** argv) {
  TRACED(Verilated::traceEverOn(true));
  Vtop top;
  TRACED(VerilatedVcdC vcd; top.trace(&vcd, 99); vcd.open(argv[3]); uint64_t now = 0);
  const long cycles = atol(argv[1]);
  for (int round = 1; round <= atoi(argv[2]); round++) {
    const auto start = std::chrono::steady_clock::now();
    uint32_t x = round, h = 1;
    for (long cycle = 0; cycle < cycles; cycle++) {
      ${inWords(inputs)
        .map((bits, word) => `x = mix(x); ${drive(bits, word)}`)
        .join("\n")}
      top.clk = 0; top.eval(); TRACED(vcd.dump(now += 5000));
      ${inWords(outputs)
        .map((bits, word) => `h = mix(h ^ (${sample(bits, word)}));`)
        .join("\n")}
      ${flipFlops.length > 0 ? "top.clk = 1; top.eval(); TRACED(vcd.dump(now += 5000));" : ""}
    }
    printf("%08x %f\\n", h, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  TRACED(vcd.close());
}
`;
}

export interface VerilatorBuild {
  readonly program: string;
  readonly seconds: number;
}

/** Builds on every core, in a folder of its own. */
export function buildWithVerilator(
  circuit: BenchCircuit,
  parent: string,
  style: PortStyle,
  extraFlags: readonly string[] = [],
): VerilatorBuild {
  const folder = join(parent, [circuit.name, style, ...extraFlags].join("_"));
  mkdirSync(folder);
  writeFileSync(join(folder, "top.v"), verilog(circuit, style));
  writeFileSync(join(folder, "main.cpp"), testBench(circuit, style));
  const flags = [...FLAGS.split(" "), ...extraFlags, "-j", `${availableParallelism()}`, "-MAKEFLAGS", "OPT_FAST=-O2"];
  const { seconds } = runOnce(["verilator", ...flags, "top.v", "main.cpp"], folder);
  return { program: join(folder, "obj_dir/Vtop"), seconds };
}
