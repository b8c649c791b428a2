import { spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, scratch } from "./helpers.js";

const MEMORY_CAP_KB = 8_000_000;

/** A path in the folder of public test data, which lies beside the checkout. */
export function shared(path) {
  const full = join(ROOT, "../shared", path);
  if (!existsSync(full)) throw new Error(`the comparisons need ${full}`);
  return full;
}

/** Runs a program and gives what it printed. A missing or failing one fails the test. */
export function run(program, args, cwd = ROOT) {
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd,
    encoding: "utf8",
    timeout: 600_000,
    maxBuffer: 1 << 30,
  });
  if (status !== 0)
    throw new Error(`${program} ${args.join(" ")} failed: ${error ?? ""}\n${stderr}\n${stdout?.slice(-3000)}`);
  return stdout;
}

/** Runs another tool under a memory cap, since some take all there is on input that they dislike. */
export function peer(program, args, cwd = ROOT) {
  return run("bash", ["-c", `ulimit -v ${MEMORY_CAP_KB}; exec "$@"`, "peer", program, ...args], cwd);
}

/** A Verilog test bench for the standard stimulus and signature, written from their definition. */
export function signatureBench({ name, ports }, { cycles, seed = 1, clocks = ["clk"], reset = "rst" }) {
  const has = (port) => ports.some((each) => each.name === port);
  const bits = { input: 0, output: 0 };
  const connections = ports.map(({ name: port, direction, width }) => {
    if (clocks.includes(port) || port === reset) return `.\\${port} (${port === reset ? "reset" : "clock"})`;
    return `.\\${port} (${direction}s[${(bits[direction] += width) - width} +: ${width}])`;
  });
  const words = { input: Math.ceil(bits.input / 32), output: Math.ceil(bits.output / 32) };
  return `\`timescale 1ns / 1ps
module bench;
  reg clock = 0, reset = 0;
  reg [${32 * words.input}:0] inputs = 0, next;
  wire [${bits.output - 1}:0] outputs;
  wire [${32 * words.output}:0] padded = outputs;
  reg [31:0] x = ${seed}, h = 1;
  integer cycle, word;
  function [31:0] mix(input [31:0] v);
    begin mix = v ^ (v << 13); mix = mix ^ (mix >> 17); mix = mix ^ (mix << 5); end
  endfunction
  \\${name}  circuit(${connections.join(", ")});
  initial begin
    ${has(reset) ? "#1 reset = 1; #100 clock = 1; #100 clock = 0; #100 reset = 0;" : ""}
    for (cycle = 0; cycle < ${cycles}; cycle = cycle + 1) begin
      for (word = 0; word < ${words.input}; word = word + 1) begin x = mix(x); next[32 * word +: 32] = x; end
      #1 inputs = next;
      #100 for (word = 0; word < ${words.output}; word = word + 1) h = mix(h ^ padded[32 * word +: 32]);
      clock = 1; #100 clock = 0; #100;
    end
    $display("%h", h);
  end
endmodule
`;
}

/** What Icarus prints for a test bench and some Verilog files. */
export function icarus(bench, files) {
  const cwd = scratch();
  writeFileSync(join(cwd, "bench.v"), bench);
  peer("iverilog", ["-s", "bench", "-o", "run", "bench.v", ...files], cwd);
  return peer("vvp", ["-n", "run"], cwd).trim();
}
