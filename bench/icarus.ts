import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type BenchCircuit, inWords, verilogBody } from "./circuits.js";
import { runOnce } from "./measure.js";

/** Longer than the deepest path of any of the circuits, in gate delays. */
const HALF_PERIOD = 500;

/** The gates stand in the test bench itself, since ports and vectors would only slow Icarus down. */
function testBench(circuit: BenchCircuit): string {
  const joined = (bits: readonly string[]): string => `{${bits.toReversed().join(", ")}}`;
  return `module bench;
reg clk = 0, ${circuit.inputs.map((bit) => `${bit} = 0`).join(", ")};
${verilogBody(circuit, "#1")}
reg [31:0] x = 1, h = 1;
integer cycles;
function [31:0] mix(input [31:0] v);
  begin mix = v ^ (v << 13); mix = mix ^ (mix >> 17); mix = mix ^ (mix << 5); end
endfunction
initial begin
  if ($value$plusargs("cycles=%d", cycles)) #${HALF_PERIOD};
  repeat (cycles) begin
    ${inWords(circuit.inputs)
      .map((bits) => `x = mix(x); ${joined(bits)} = x;`)
      .join("\n")}
    #${HALF_PERIOD} ${inWords(circuit.outputs)
      .map((bits) => `h = mix(h ^ ${joined(bits)});`)
      .join("\n")}
    clk = 1; #${HALF_PERIOD} clk = 0;
  end
  $display("%h", h);
end
endmodule
`;
}

/** Gives the command that runs so many cycles with unit delays, and prints the signature. */
export function buildWithIcarus(circuit: BenchCircuit, folder: string): (cycles: number) => string[] {
  const [source, program] = [".v", ".vvp"].map((extension) => join(folder, circuit.name + extension));
  writeFileSync(source, testBench(circuit));
  runOnce(["iverilog", "-o", program, source]);
  return (cycles) => ["vvp", "-n", program, `+cycles=${cycles}`];
}
