import { join } from "node:path";
import { elaborate, saveNetlist } from "latchwork";
import { harpPipe } from "latchwork/designs";
import { expect, test } from "vitest";
import { loadAndRun } from "../support/harp-loading.js";
import { ROOT, scratch } from "../support/helpers.js";
import { icarus, peer } from "../support/peers.js";

/** Loads a program through the ports, runs it until it halts, and prints the cycles and then each byte of its data. */
function benchFor(program) {
  const loads = [...loadAndRun(program.parameters, program, 0)].map(
    ({ loadCode, loadData, loadAddress, loadValue }) =>
      `code = ${Number(loadCode)}; data = ${Number(loadData)}; address = ${loadAddress}; value = 128'h${loadValue.toString(16)}; tick;`,
  );
  const bytes = [...program.data].map((_, at) => `$display("%0d", circuit.memory.lane${at % 4}[${at >> 2}]);`);
  return `module bench;
  reg clk = 0, rst = 1, run = 0, code = 0, data = 0;
  reg [11:0] address = 0;
  reg [127:0] value = 0;
  wire halted;
  integer cycles;
  HarpPipe circuit(.clk(clk), .rst(rst), .run(run), .loadCode(code), .loadData(data), .loadAddress(address), .loadValue(value), .halted(halted));
  task tick; begin #100 clk = 1; #100 clk = 0; #1; end endtask
  initial begin
    tick; rst = 0;
    ${loads.join("\n    ")}
    code = 0; data = 0; run = 1;
    for (cycles = 0; halted !== 1 && cycles < 20000; cycles = cycles + 1) tick;
    $display("%0d", cycles);
    ${bytes.join("\n    ")}
  end
endmodule`;
}

function exported(parameters) {
  const file = join(scratch(), "harp.v");
  saveNetlist(elaborate(harpPipe.circuit(parameters)), file);
  return file;
}

test.each([
  ["twoPhase", "quicksort"],
  ["twoPhase", "matrix-product"],
  ["flipFlop", "bubble-sort"],
])("Icarus runs the exported %s circuit to the model's result and cycles on %s", (storage, name) => {
  const program = harpPipe.assembleFile(join(ROOT, `designs/harp-pipe/programs/${name}.s`), {
    parameters: { storage },
  });
  const { cycles, data } = harpPipe.run(program);
  const [theirCycles, ...bytes] = icarus(benchFor(program), [exported({ storage })])
    .split("\n")
    .map(Number);
  const memory = Buffer.from(bytes);
  expect(theirCycles).toBe(cycles);
  expect(memory.equals(program.data)).toBe(false);
  for (const { name: label, address, size, count } of program.dataItems) {
    const read = (index) => BigInt(size === 1 ? memory[address + index] : memory.readInt32LE(address + 4 * index));
    expect(Array.from({ length: count }, (_, index) => read(index))).toEqual(data[label]);
  }
});

test("GTKWave's tools keep the rows of text", () => {
  const cwd = scratch();
  harpPipe.run(harpPipe.assemble("größe: TB1 BRA größe\nNOP"), { vcd: join(cwd, "ours.vcd") });
  peer("vcd2fst", ["ours.vcd", "ours.fst"], cwd);
  expect(peer("fst2vcd", ["ours.fst"], cwd)).toContain("s[TB1\\040BRA\\040gr\\303\\266\\303\\237e] ");
});
